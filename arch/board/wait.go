package board

import (
	"runtime"
	"strings"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// A Wait is what a thread waits for, when it does so in the Go runtime.
type Wait uint8

// itsTurn is a Wait of our own. The others are the runtime's waitReason.
const itsTurn Wait = 255

func (w Wait) reason() string {
	if w == itsTurn {
		return "its turn in an iter.Pull"
	}
	return unsafe.Slice(&unhosted.WaitReasons[0], w+1)[w]
}

// Describe returns the words that follow "waits for" in a report.
func (w Wait) Describe() string {
	switch reason := w.reason(); reason {
	case "chan receive":
		return "a value from a channel"
	case "chan send":
		return "a channel to take its value"
	case "chan receive (nil chan)", "chan send (nil chan)":
		return "a nil channel"
	case "select":
		return "a case of a select"
	case "select (no cases)":
		return "a select with no cases"
	case "sleep":
		return "the end of a time.Sleep"
	case "sync.Mutex.Lock", "sync.Cond.Wait", "sync.WaitGroup.Wait":
		return "a " + reason[:strings.LastIndex(reason, ".")]
	case "sync.RWMutex.RLock":
		return "a sync.RWMutex, to read"
	case "sync.RWMutex.Lock":
		return "a sync.RWMutex, to write"
	default:
		return reason
	}
}

// refuseIfHidden stops a thread that has interrupts off, and is about to wait for a lock inside the standard
// library. The program cannot see that wait, so it still trusts its masking to keep other threads out.
func (w Wait) refuseIfHidden() {
	on := Mask()
	Restore(on)
	inHandler := running().interrupted.pc|running().nestedIn.pc != 0 // where every wait is misuse, as the kernel will say
	if on || inHandler || scheduler == (noScheduler{}) || !strings.Contains(w.reason(), "Mutex") {
		return
	}
	if call := libraryCall(); call != "" && !strings.HasPrefix(call, "sync.") || strings.HasPrefix(call, "sync.(*Map)") {
		Fail(call + " has to wait for a lock of its own while interrupts are off, which would let other threads in: call it with interrupts on")
	}
}

// libraryCall returns the function of the standard library through which the program has come to the board, or "".
func libraryCall() (name string) {
	var calls [32]uintptr
	frames := runtime.CallersFrames(calls[:runtime.Callers(1, calls[:])])
	for call, more := frames.Next(); more && !own(call); call, more = frames.Next() {
		if standard(call) && !strings.HasPrefix(call.Function, "runtime.") {
			name = call.Function
		}
	}
	return name
}

// own says whether a call is the program's, and not the kit's or the standard library's.
func own(call runtime.Frame) bool {
	inKit, ofKit := strings.CutPrefix(call.Function, kit)
	return (!ofKit || strings.HasPrefix(inKit, "examples/")) && !standard(call)
}
