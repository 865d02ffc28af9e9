package coro

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"weak"

	"github.com/featherweight/featherweight/level1"
)

// A fault is a panic on its way from a body to its caller. It is the value of a first
// panic there, which a second one, with the body's value, then replaces. So recover
// gets that very value, while a crash prints both.
type fault struct {
	value    any
	bodies   [][]uintptr    // the frames of those that it has left, innermost first
	skipped  int            // how many are left out, before the last
	raisedIn *level1.Thread // the caller
}

// A crash prints at most so much.
const (
	mostFrames   = 100 // of each body
	mostBodies   = 5
	mostHeadline = 200 // characters
)

// newFault is for a deferred call in the body, while the frames that panicked still stand.
func newFault(value any) *fault {
	var pcs [mostFrames]uintptr
	frames := slices.Clone(pcs[:runtime.Callers(3, pcs[:])])
	f := &fault{value: value}
	if slices.ContainsFunc(frames, isInRaise) {
		if inner := raised.last(); inner != nil {
			kept := min(len(inner.bodies), mostBodies-1)
			f.bodies, f.skipped = inner.bodies[:kept:kept], inner.skipped+len(inner.bodies)-kept
		}
	}
	f.bodies = append(f.bodies, frames)
	return f
}

func isInRaise(pc uintptr) bool {
	return strings.HasSuffix(runtime.FuncForPC(pc-1).Name(), "/coro.(*fault).raise")
}

func (f *fault) raise() {
	raised.add(f)
	defer panicWith(f.value)
	panic(f)
}

func panicWith(value any) { panic(value) }

// Error runs only if the program crashes. It begins with the panic's message.
func (f *fault) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\ncoro: this panic began in a coroutine, at\n", headline(f.value))
	for i, pcs := range f.bodies {
		if i == len(f.bodies)-1 && f.skipped > 0 {
			fmt.Fprintf(&text, "and passed through %d more that are not shown,\n", f.skipped)
		}
		if i > 0 {
			text.WriteString("which came out in another, at\n")
		}
		for frames, more := runtime.CallersFrames(pcs), true; more; {
			var frame runtime.Frame
			frame, more = frames.Next()
			fmt.Fprintf(&text, "%s(...)\n\t%s:%d\n", frame.Function, frame.File, frame.Line)
		}
	}
	return text.String()
}

// headline is the start of what the runtime will print for a panic with value.
// Like the runtime, it does not look into a value that may be large or cyclic.
func headline(value any) string {
	switch value.(type) {
	case error, fmt.Stringer:
	default:
		if kind := reflect.TypeOf(value).Kind(); kind > reflect.Complex128 && kind != reflect.String {
			return fmt.Sprintf("(%T)", value)
		}
	}
	return fmt.Sprintf("%.*s", mostHeadline, fmt.Sprint(value))
}

// raised has the latest faults. If one was raised in another body, recover will give
// that body only the value, and it looks here. Only the panic keeps a fault alive.
var raised history

type history struct {
	mu     sync.Mutex
	next   int
	faults [64]weak.Pointer[fault]
}

func (h *history) add(f *fault) {
	f.raisedIn = level1.Label()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.faults[h.next] = weak.Make(f)
	h.next = (h.next + 1) % len(h.faults)
}

// last returns the last fault that was raised in the caller, or nil.
func (h *history) last() *fault {
	caller := level1.Label()
	h.mu.Lock()
	defer h.mu.Unlock()
	for age := range h.faults {
		if f := h.faults[(h.next+len(h.faults)-1-age)%len(h.faults)].Value(); f != nil && f.raisedIn == caller {
			return f
		}
	}
	return nil
}
