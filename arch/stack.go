package arch

import (
	"runtime"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

// A Stack is a goroutine that runs one thread at a time. The goroutine starts
// with the first thread, and may wait for another when that one has finished.
type Stack struct {
	label                  // the present thread
	branch  func() *Thread // what it runs, unless it serves a Client
	bound   call           // what that calls, if it came from Bind
	heir    *Thread        // whom it resumes once it has unwound
	release func(spare *Stack) (kept bool)
	idle    Thread                 // where the goroutine waits between threads
	handles *[handlesAtOnce]Thread // for the threads to come
	taken   uint8                  // how many of them are in use
	started bool                   // the goroutine exists
	exiting bool                   // the thread has named its heir
}

const handlesAtOnce = 12

// largestKept is the size in bytes of the largest stack that serves again. The next
// thread may be shallow and live long, and only collections would shrink its stack.
const largestKept = 16 << 10

// NewStack returns a stack that has no goroutine yet. Each time a thread is done
// with it, release is called, unless it is nil: with the stack if that can serve
// again, and else with nil. A kept stack must see Reserve or Dismiss.
func NewStack(release func(spare *Stack) (kept bool)) *Stack {
	return &Stack{release: release}
}

// Reserve returns the handle of the next thread to run on s. A handle outlives
// its thread, so none serves twice.
func (s *Stack) Reserve() (t *Thread) {
	switch {
	case s.release == nil:
		t = &s.idle // which a stack that serves once has no other use for
	case !s.started:
		t = new(Thread)
	default: // a stack that serves again will need more, and gets several at a time
		if s.handles == nil {
			s.handles, s.taken = new([handlesAtOnce]Thread), 0
		}
		t = &s.handles[s.taken]
		if s.taken++; s.taken == handlesAtOnce {
			s.handles = nil
		}
	}
	t.word, t.stack = reserved, s
	return t
}

// Occupy makes flux a thread that will run branch, for a caller that will
// suspend in self. If the stack's goroutine waits in idle, the caller resumes
// it. If idle is nil, the caller starts a goroutine, which calls Run.
func Occupy(self, flux *Thread, branch func() *Thread) (s *Stack, idle *Thread) {
	if branch == nil {
		panic(Misuse("branch is nil"))
	}
	self.mustBeMine()
	if self == flux {
		panic(Misuse("cannot start a thread on flux: it is the same handle as self"))
	}
	if flux == nil || flux.State() != Fresh {
		panic(refuse("start a thread on flux", flux))
	}
	s, idle = flux.occupy()
	s.branch = branch
	return s, idle
}

func (t *Thread) occupy() (s *Stack, idle *Thread) {
	t.store(running)
	if s = t.stack; s == nil {
		s = spareStack()
	}
	switch {
	case !s.started:
	case s.takeOver():
		idle = &s.idle
	default:
		s.Dismiss()
		s = &Stack{release: s.release, bound: s.bound}
	}
	t.stack, s.thread, s.started = s, t, true
	return s, idle
}

// takeOver makes the goroutine of a kept stack like one that the caller has just
// started, and reports whether it could.
func (s *Stack) takeOver() bool {
	if allowed() == Portable {
		return false
	}
	parent := contract.Current()
	if parent.MarksChildren() {
		return false
	}
	s.awaitIdle()
	s.idle.g.Inherit(parent)
	return true
}

// Run runs the thread that occupies s, and returns the thread to resume next,
// or nil. If s was kept, the caller must then suspend in idle and call Run again.
// Otherwise idle is nil, and the caller's goroutine must end.
func (s *Stack) Run() (idle, next *Thread) {
	if s.thread == nil {
		return nil, nil // dismissed
	}
	returned := false
	defer func() {
		if !returned {
			s.unwound(recover())
		}
	}()
	s.attach()
	if c := s.client(); c != nil {
		if body := c.begin(); body != nil {
			body()
		}
		next = &c.Thread
	} else {
		next = s.branch()
	}
	returned = true

	if s.thread.load() != running {
		panic(Misuse("a thread ended between its Setup and its Badge"))
	}
	if s.end(finished, next, s.scrub()) {
		idle = &s.idle
	}
	return idle, next
}

// scrub readies the goroutine for another thread, and reports whether it could.
func (s *Stack) scrub() bool {
	gp := s.thread.g
	return s.release != nil && gp != nil && gp.StackSize() <= largestKept && gp.Scrub()
}

// end parts s from its thread, which will resume next, and releases s. The final
// step comes last, so whoever sees it finds the stack back in its pool.
func (s *Stack) end(final uintptr, next *Thread, reusable bool) (kept bool) {
	if next != nil && !next.isSuspended() {
		panic(refuse("resume the successor of a thread that ends", next))
	}
	t := s.thread
	s.detach()
	t.stack, s.thread, s.branch, s.bound = nil, nil, nil, call{}
	if reusable {
		kept = s.release(s)
	} else if s.release != nil {
		s.release(nil)
	}
	t.store(final)
	return kept
}

// Dismiss ends the goroutine of a stack that was kept.
func (s *Stack) Dismiss() {
	if s.started {
		s.awaitIdle()
		Wake(&s.idle)
	}
}

// awaitIdle covers the moment between a stack's release and its goroutine's
// parking, which only a caller on another processor can meet.
func (s *Stack) awaitIdle() {
	for !s.idle.isParked(s.idle.load()) {
		runtime.Gosched()
	}
}
