// Package interrupt is the step of the kernel family that lets devices into the kernel:
// handlers in two halves, masking that nests, and a CPU that halts until it has work.
//
// An interrupt enters entry.s on the stack of whichever thread is running. The handler's
// first half, its prologue, runs at once with interrupts off, and only serves the device.
// Its second half, its epilogue, runs with interrupts on, and may wake threads. So a long
// epilogue never makes another device wait. Epilogues run one at a time, and all of them
// before any thread goes on. Neither half may wait, as it has no thread of its own.
package interrupt

import (
	"strconv"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/thread"
)

// A Handler serves one source of interrupts.
type Handler struct {
	Name string // for reports

	// Prologue must quiet the device, or the same interrupt comes again at once.
	// It says whether the epilogue has work to do.
	Prologue func() bool

	// Epilogue may be nil. If several prologues ask for it before it begins, it runs only once.
	Epilogue func()

	// Expected says whether this source may yet wake a thread. It is asked with interrupts
	// off, when no thread is ready. If none may, that is a deadlock. Nil stands for always.
	Expected func() bool
}

// A line is a source with its handler.
type line struct {
	Handler
	prologue, epilogue string // what reports call the halves
	pending            bool   // the epilogue is to run
}

var lines [board.Input + 1]line

func init() {
	if board.Booted {
		thread.SetIdle(halt)
	}
}

// Register makes h the handler of a source, which must not have one yet.
// Package clock has that of [board.Timer], and package console that of [board.Input].
func Register(source board.Source, h Handler) {
	defer thread.Leave(thread.Enter())
	name := "handler " + strconv.Quote(h.Name)
	switch {
	case int(source) >= len(lines):
		misuse.Stop("interrupt.Register", "the board has no source "+strconv.Itoa(int(source)))
	case h.Prologue == nil:
		misuse.Stop("interrupt.Register", name+" has no Prologue")
	case lines[source].Prologue != nil:
		misuse.Stop("interrupt.Register", "the source of "+name+" has handler "+strconv.Quote(lines[source].Name)+" already")
	}
	lines[source] = line{Handler: h, prologue: "the prologue of " + name, epilogue: "the epilogue of " + name}
}

// serve is called for every interrupt, with interrupts off. If it ends by a switch, it
// returns when the interrupted thread's turn comes again, and so does the interrupt.
//
//lint:ignore U1000 entry.s calls it
func serve() {
	source := board.Acknowledge()
	l := &lines[source]
	interrupted := thread.Borrow(l.prologue)
	switch {
	case l.Prologue != nil:
		l.pending = l.Prologue() && l.Epilogue != nil || l.pending
	case source != board.Timer: // which this package sets too
		board.Fail("an interrupt has come from a source that has no handler: call interrupt.Register first")
	}
	thread.Borrow(interrupted)

	switch {
	case interrupted != "":
		// This came during an epilogue, so the loop below is under way further up the stack.
	case !board.Preemptible():
		postponed = true
		board.RetryAtUnlock()
		SetTimer(time.Second) // which makes it much sooner
	default:
		postponed = false
		for l := nextPending(); l != nil; l = nextPending() {
			l.pending = false
			thread.Borrow(l.epilogue)
			board.Nest(l.Epilogue)
		}
		thread.Borrow("")
		thread.Reschedule()
	}
}

func nextPending() *line {
	for i := range lines {
		if lines[i].pending {
			return &lines[i]
		}
	}
	return nil
}

// An epilogue is ordinary Go, so it cannot run while the Go runtime is in the middle of
// changing its own data. The timer makes serve try again when that is over, or soon.
var (
	postponed bool
	retries   time.Duration
)

// SetTimer is [board.SetTimer] for a kernel that has this step, which may need the timer
// sooner. So the timer's handler must expect interrupts that come early. Interrupts must be off.
func SetTimer(d time.Duration) {
	if postponed {
		retries++
		d = min(d, 5*time.Microsecond+retries%37*250) // an even delay could fall in step with a loop
	}
	board.SetTimer(d)
}

// halt stops the CPU until an interrupt has been served, unless none is expected.
func halt() bool {
	for i := range lines {
		if l := &lines[i]; l.pending || l.Prologue != nil && (l.Expected == nil || l.Expected()) {
			board.Idle()
			return true
		}
	}
	return false
}
