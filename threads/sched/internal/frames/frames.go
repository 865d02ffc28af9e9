// Package frames reads the running thread's stack, to learn where the user's
// program made a kernel call, and whether it is panicking.
package frames

import (
	"path"
	"runtime"
	"strings"
	"sync"
)

// The runtime's functions that run deferred calls, as a stack trace names them.
const gopanic, goexit = "runtime.gopanic", "runtime.Goexit"

// maxFrames is how far down its stack a thread looks.
const maxFrames = 128

// InPanic reports whether the caller is in a deferred call of a panic.
func InPanic() bool {
	var pcs [maxFrames]uintptr
	for _, pc := range pcs[:runtime.Callers(2, pcs[:])] {
		switch runtime.FuncForPC(pc - 1).Name() {
		case gopanic:
			return true
		case goexit:
			return false // it has discarded any panic below
		}
	}
	return false
}

// A Line is a line of the user's program. The zero Line is none.
type Line struct {
	File string
	Line int
}

// A Position is where a thread made its kernel call.
type Position struct {
	Call     Line // the program's innermost frame, if it has one
	Panic    Line // where the panic under way began, if there is one
	Deferred bool // the kernel call is itself a deferred call of that panic
}

// Locate returns the position of the running thread.
func Locate() (at Position) {
	var pcs [maxFrames]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs[:])])
	for panicking, exiting, more := false, false, true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		switch {
		case frame.Function == goexit:
			exiting = true
		case frame.Function == gopanic && !exiting:
			panicking, at.Deferred = true, at.Call.File == ""
		case isBottom(frame):
			return at
		case isProgram(frame):
			if at.Call.File == "" {
				at.Call = Line{frame.File, frame.Line}
			}
			if panicking {
				at.Panic = Line{frame.File, frame.Line}
				return at
			}
		}
	}
	return at
}

// A Stack is a thread's innermost frames: enough to reach through the deepest kernel
// call to a whole Site. It is cheap to take and to compare, and slow to read.
type Stack [24]uintptr

// Capture fills s with the stack of the caller's caller.
func (s *Stack) Capture() { clear(s[runtime.Callers(3, s[:]):]) }

// A Site is a point of the program: the line of a kernel call, and those of the
// two calls that led to it, in case it is in a helper. Unlike a Stack, it does not
// depend on how the program was compiled.
type Site [3]Line

// Site returns the site at which s was captured.
func (s Stack) Site() (site Site) {
	depth := 0
	for depth < len(s) && s[depth] != 0 {
		depth++
	}
	frames := runtime.CallersFrames(s[:depth])
	for n, more := 0, depth > 0; more && n < len(site); {
		var frame runtime.Frame
		if frame, more = frames.Next(); isBottom(frame) {
			break
		}
		if isProgram(frame) {
			site[n] = Line{frame.File, frame.Line}
			n++
		}
	}
	return site
}

// isProgram reports whether a frame is the user's: neither the runtime's, nor that of
// sched or one of its internal packages. A mistake here would change what seeds mean.
func isProgram(frame runtime.Frame) bool {
	internal := internalFolder()
	ours := path.Dir(frame.File) == path.Dir(internal) || path.Dir(path.Dir(frame.File)) == internal
	return !strings.HasPrefix(frame.Function, "runtime.") && (!ours || strings.HasSuffix(frame.File, "_test.go"))
}

// isBottom reports whether a frame is the one that called a thread's body. Those below are the kit's.
func isBottom(frame runtime.Frame) bool {
	return strings.HasSuffix(frame.Function, ".runBody") && !isProgram(frame)
}

// internalFolder returns where sched's internal packages were when they were compiled.
var internalFolder = sync.OnceValue(func() string {
	_, file, _, _ := runtime.Caller(0)
	return path.Dir(path.Dir(file))
})
