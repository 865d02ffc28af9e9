//go:build featherweight_hunt

package guest

import (
	"strconv"
	"strings"
	"unsafe"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
	"github.com/featherweight/featherweight/kernel/thread"
)

// Every run keeps what a report would need, at the same cost as its replay does. These
// records are large, so they lie where no rewind has to copy them.
var (
	output  = board.Keep[recorder]()
	history = board.Keep[switches]()
)

// A recorder holds the start and the end of what the program has printed.
type recorder struct {
	size       int
	head, tail [32 << 10]byte // tail is a ring
}

// Stdout, unless it is nil, also gets what the program prints on its standard output.
var Stdout *[]byte

func write(file uintptr, data []byte) {
	if Stdout != nil && file == 1 {
		*Stdout = append(*Stdout, data...)
	}
	for r := output; len(data) > 0; {
		room := r.tail[r.size%len(r.tail):]
		if r.size < len(r.head) {
			room = r.head[r.size:]
		}
		n := copy(room, data)
		data, r.size = data[n:], r.size+n
	}
}

func (r *recorder) String() string {
	head := string(r.head[:min(r.size, len(r.head))])
	lost := r.size - len(r.head) - len(r.tail)
	if lost <= 0 {
		return head + string(r.tail[:r.size-len(head)])
	}
	oldest := r.size % len(r.tail)
	return head + "\n[" + strconv.Itoa(lost) + " bytes are left out]\n" + string(r.tail[oldest:]) + string(r.tail[:oldest])
}

// A reason is why a goroutine has lost the CPU.
type reason int

const (
	yields reason = iota
	waits
	ends
	preempted
	outOfTime
)

var reasons = [...]string{yields: "yields", waits: "waits for", ends: "ends", preempted: "is preempted", outOfTime: "has had its time slice"}

// switches is a ring of the last ones.
type switches struct {
	count int
	ring  [20]struct {
		from    *thread.Thread
		why     reason
		awaited thread.Awaited
		noted   bool
		trail   board.Trail
	}
}

// add notes that from is about to lose the CPU. It is nil if the CPU was idle.
func (s *switches) add(from *thread.Thread, why reason) {
	s.noteTrail()
	if from != nil {
		e := &s.ring[s.count%len(s.ring)]
		e.from, e.why, e.awaited, e.noted = from, why, from.WaitsFor(), why == ends
		s.count++
	}
}

// noteTrail completes the last entry, whose goroutine has been suspended since.
func (s *switches) noteTrail() {
	if s.count > 0 {
		if e := &s.ring[(s.count-1)%len(s.ring)]; !e.noted {
			e.noted = true
			e.trail.Note(e.from.Stack())
		}
	}
}

func (s *switches) String() string {
	s.noteTrail()
	var text strings.Builder
	for i := max(s.count-len(s.ring), 0); i < s.count; i++ {
		e := &s.ring[i%len(s.ring)]
		what, line := reasons[e.why], ""
		if e.why == waits {
			what += " " + e.awaited.Describe()
		}
		if e.why != ends {
			line = e.trail.Line()
		}
		text.WriteString(sentence(e.from, what, line))
	}
	return text.String()
}

// sentence says what t does. It is empty for the goroutines that only package testing runs on.
func sentence(t *thread.Thread, what, line string) string {
	name := t.Describe()
	switch {
	case t == run.test:
		name = Name
	case line == "" && notes.Of(t).elder:
		return ""
	}
	if line != "" {
		what += ", at " + line
	}
	return name + " " + what + "\n"
}

// maxListed is how many goroutines a report lists.
const maxListed = 100

// described is how things stood when the run failed.
var described struct {
	done                 bool
	goroutines, switches string
}

// describeRun fills that in, once. After a test's failure the program goes on, through package testing.
func describeRun() {
	if described.done {
		return
	}
	var text strings.Builder
	count := 0
	for t := range thread.All() {
		if run.leaver != nil && !leftOver(t) {
			continue
		}
		if count++; count > maxListed {
			continue
		}
		what, line := "is ready", ""
		if t != thread.Current() || stopped {
			_, line = t.Stack().Line()
		}
		switch {
		case t.WaitsFor() != nil:
			what = "waits for " + t.WaitsFor().Describe()
		case t == thread.Current() && !stopped:
			what = "has failed"
		case t == thread.Current():
			what = "is running"
		}
		text.WriteString(sentence(t, what, line))
	}
	if count > maxListed {
		text.WriteString("and " + strconv.Itoa(count-maxListed) + " more\n")
	}
	described.done, described.goroutines, described.switches = true, text.String(), history.String()
}

// stopped says that the board is stopping the machine.
var stopped bool

func failing(cause string, all bool) {
	failure := wire.Failure{Schedule: lots.Schedule, Kind: wire.OneStopped, Clock: int64(board.Now())}
	exited := strings.HasPrefix(cause, "exit status ")
	switch {
	case run.endless:
		failure.Kind = wire.Endless
	case run.leaver != nil && strings.HasPrefix(cause, "deadlock"):
		failure.Kind = wire.Leaked
	case all:
		failure.Kind = wire.AllStopped
	case exited && run.failed:
		failure.Kind = wire.TestFailed
	case exited && !run.begun:
		failure.Kind = wire.NeverBegun
	}
	if !run.begun {
		failure.Schedule = job.First
	}
	search.confirm()

	stopped = true
	describeRun()
	call, line := thread.Current().Stack().Line()
	if line != "" {
		call += " at " + line
	} else {
		call += " in " + thread.Current().Describe()
	}
	tellValue(wire.Failed, &failure)
	tell(wire.Output, []byte(output.String()))
	tell(wire.Goroutines, []byte(described.goroutines))
	tell(wire.Switches, []byte(described.switches))
	tell(wire.Call, []byte(call))
	tell(wire.Collected, []byte(board.Collected()))
}

// tell sends the command a frame. It allocates nothing, which would move the next run's data.
func tell(kind byte, body []byte) {
	n := len(body)
	board.Tell([]byte{kind, byte(n), byte(n >> 8), byte(n >> 16), byte(n >> 24)})
	board.Tell(body)
}

func tellValue[T wire.Progress | wire.Failure](kind byte, value *T) {
	tell(kind, unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value)))
}
