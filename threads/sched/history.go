package sched

import (
	"fmt"
	"hash/maphash"
	"strings"
	"time"

	"github.com/featherweight/featherweight/threads/sched/internal/frames"
)

// A subject is a thread or an object, as a step names it.
type subject interface {
	describe() string
	number() int
}

// A step is one kernel call, as it began.
type step struct {
	number   int // from 1
	now      time.Duration
	thread   subject
	op       string
	subjects []subject
	duration time.Duration // of a sleep or a time limit
	timed    bool
	stack    *frames.Stack // nil if the history does not pay for lines
}

// call returns the kernel call with its arguments, such as `Mutex.Lock(mutex "a")`.
func (s *step) call() string {
	var args []string
	for _, subject := range s.subjects {
		args = append(args, subject.describe())
	}
	if s.timed {
		args = append(args, s.duration.String())
	}
	return s.op + "(" + strings.Join(args, ", ") + ")"
}

// line returns the program's file and line. It is empty if that is not known, or
// the thread's body is the kernel call itself.
func (s *step) line() string {
	if s.stack != nil {
		if at := s.stack.Site()[0]; at.File != "" {
			return fmt.Sprintf("%s:%d", at.File, at.Line)
		}
	}
	return ""
}

func (s *step) String() string {
	text := fmt.Sprintf("%d [%v] %s: %s", s.number, s.now, s.thread.describe(), s.call())
	if line := s.line(); line != "" {
		text += ", at " + line
	}
	return text
}

// A history keeps the last steps of a run, and a digest of them all.
//
// A source line costs several times what the rest of a step does. So a search takes
// none, and the replay of a failure takes those that the report will show.
type history struct {
	keep       int         // how many steps to keep; at least 1
	linesAfter int         // the steps up to this number get no line
	over       func() bool // if not nil, reports that further steps are of no interest

	count  int
	digest uint64
	last   []step // a ring, in which step n has the index (n-1) % keep
}

// next returns the room for another step. The caller fills it in, and calls seal.
func (h *history) next() *step {
	i := h.count % h.keep
	if i == len(h.last) {
		h.last = append(h.last, step{})
	}
	h.count++
	s := &h.last[i]
	s.number, s.subjects, s.timed, s.duration = h.count, s.subjects[:0], false, 0
	if h.count > h.linesAfter {
		if s.stack == nil {
			s.stack = new(frames.Stack)
		}
		s.stack.Capture()
	}
	return s
}

var digestSeed = maphash.MakeSeed()

// seal adds s to the digest.
func (h *history) seal(s *step) {
	const prime = 0x100000001b3 // FNV's
	mix := func(n uint64) { h.digest = (h.digest ^ n) * prime }
	mix(maphash.String(digestSeed, s.op))
	mix(uint64(s.now))
	mix(uint64(s.thread.number()))
	for _, subject := range s.subjects {
		mix(uint64(subject.number()))
	}
}

// list returns a heading and the last n steps, each line after a newline. It is empty if there are none.
func (h *history) list(n int) string {
	var b strings.Builder
	if n = min(n, h.count); n < h.count {
		fmt.Fprintf(&b, "\nthe last %d of %d steps:", n, h.count)
	} else if n > 0 {
		b.WriteString("\nits steps:")
	}
	for i := h.count - n; i < h.count; i++ {
		fmt.Fprint(&b, "\n\t", &h.last[i%h.keep])
	}
	return b.String()
}
