package board

import (
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// A Stack is memory on which Go code can run. It begins as a goroutine's
// descriptor does, so the compiler's own check finds an overflow, and defer,
// panic and recover work. It never grows or moves. board.h changes stacks.
type Stack struct {
	g           unhosted.G
	left        place // where its code last gave up the CPU
	interrupted place // where the interrupt that it is serving came, or zero
	nestedIn    place // where the one came whose handler has called Nest, or zero

	parker  Parker  // through which it last waited for the runtime
	permits permits // which is that, if there is no Scheduler
}

// A place is all that a traceback needs to begin.
type place struct{ pc, sp, lr uintptr }

// headroom lies under every stack, for an interrupt's frame and for the
// functions that do not check for overflow.
const headroom = 16 << 10

// NewStack takes a stack from the heap, with room for size bytes of frames.
func NewStack(size int) *Stack {
	s, length := new(Stack), uintptr(max(size, 0))+headroom
	s.g.Stack.Lo = reserve(length)
	s.g.Stack.Hi = s.g.Stack.Lo + length
	s.Reset()
	if hunted {
		hunt.noteStack(s)
	}
	return s
}

// Reset makes s as good as new. No code may be running or suspended on it.
func (s *Stack) Reset() {
	*s = Stack{g: unhosted.G{Stack: s.g.Stack, M: cpu, Atomicstatus: unhosted.Running}}
	s.g.Stackguard0 = s.g.Stack.Lo + headroom
	s.g.Sched.G = &s.g
	s.g.Goid = uint64(s.g.Stack.Lo) // a number that no other stack has, and no goroutine
}

// Memory returns the segment in which the stack pointer of s may lie.
func (s *Stack) Memory() []byte {
	return unsafe.Slice(at[byte](s.g.Stack.Lo), s.g.Stack.Hi-s.g.Stack.Lo)
}

// CurrentStack returns the caller's stack. The board makes the first, for main.
func CurrentStack() *Stack { return currentStack() }

// running is the stack of the code that has the CPU, even while that borrows the system stack.
func running() *Stack { return (*Stack)(unsafe.Pointer(cpu.Curg)) }

// Preemptible tells an interrupt's handler whether it may change stacks. It may
// not in the short stretches where the Go runtime holds one of its own locks, as
// it does for each println, or uses the system stack.
func Preemptible() bool {
	s := currentStack()
	return s == running() && cpu.Locks == 0 && s.holds(s.interrupted.sp)
}

var retryWanted bool

// RetryAtUnlock is for a handler that has found [Preemptible] false. It asks for a [Timer] interrupt
// as soon as the runtime releases its lock, which a retry by the clock might miss again and again.
// The runtime has short stretches that end in other ways, so the handler should set the timer too.
func RetryAtUnlock() { retryWanted = cpu.Locks > 0 }

// Nest lets an interrupt's handler run f with interrupts on. They must be off, and are off again
// afterwards. [Preemptible] must be true, so that f can be any Go code that does not wait.
func Nest(f func()) {
	// Another interrupt would overwrite the one, and a visit to the system stack the other.
	s := currentStack()
	sched := s.g.Sched
	s.nestedIn, s.interrupted = s.interrupted, place{}
	unmask()
	f()
	mask()
	s.interrupted, s.nestedIn, s.g.Sched = s.nestedIn, place{}, sched
}

func (s *Stack) holds(sp uintptr) bool { return s.g.Stack.Lo <= sp && sp <= s.g.Stack.Hi }
