//go:build featherweight_hunt

package board

import (
	"runtime"
	"slices"
	"strconv"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// A Trail says where a thread stood. To find its line takes thousands of instructions,
// and few trails are ever read. So it is a copy of the latest frames, to be unwound later.
type Trail struct {
	at     place
	exact  bool
	frames [4 << 10]byte
}

// Note notes where s stands, which must be suspended.
func (t *Trail) Note(s *Stack) {
	if t.at, t.exact = s.left, s.interrupted.pc != 0; t.exact {
		t.at = s.interrupted
	}
	copy(t.frames[:], unsafe.Slice(at[byte](t.at.sp), s.g.Stack.Hi-t.at.sp))
}

// Line returns the file and line of the program's own at which the thread stood, or "".
func (t *Trail) Line() string {
	s := copied(t.frames[:])
	_, line := ownLine(s.callsFrom(place{t.at.pc, s.g.Stack.Lo, t.at.lr}, t.exact))
	return line
}

// copied returns a stack that holds a copy of some frames, for the unwinder.
func copied(frames []byte) *Stack {
	s := new(Stack)
	s.g.M = cpu
	s.g.Stack.Lo = uintptr(unsafe.Pointer(&frames[0]))
	s.g.Stack.Hi = s.g.Stack.Lo + uintptr(len(frames))
	return s
}

// callersLater is runtime.Callers, but leaves the unwinding to the function that it returns. That
// would be most of a short run. skip is how many calls to leave out, from its caller up. Interrupts must be off.
//
//go:noinline
func (*hunter) callersLater(skip int) func() []uintptr {
	unhosted.OnSystemStack(noteCaller)
	from := lastCaller
	frames := slices.Clone(unsafe.Slice(at[byte](from.sp), min(running().g.Stack.Hi-from.sp, 2<<10)))
	return func() []uintptr {
		var u unhosted.Unwinder
		s := copied(frames)
		unhosted.Unwind(&u, from.pc, s.g.Stack.Lo, 0, &s.g, unhosted.UnwindSilent)
		calls := make([]uintptr, 5)
		return calls[:unhosted.Callers(&u, 1+skip, calls)]
	}
}

var lastCaller place

func noteCaller(g *unhosted.G) {
	lastCaller = place{pc: g.Sched.PC, sp: g.Sched.SP}
	resume(&g.Sched)
}

// Line returns the line of the program's own at which s stands, and the function of the standard
// library that it has called there. Either may be "". s must be suspended, or have failed.
func (s *Stack) Line() (call, line string) { return ownLine(s.calls()) }

func lineOf(call runtime.Frame) string { return call.File + ":" + strconv.Itoa(call.Line) }

func ownLine(calls []runtime.Frame) (library, line string) {
	for _, call := range calls {
		if own(call) {
			return library, lineOf(call)
		}
		if standard(call) {
			library = call.Function
		}
	}
	return library, ""
}
