// Package unhosted is the contract with a Go runtime that has no operating system
// under it, and never starts its scheduler, its allocator or its collector.
//
// What is left of such a runtime still runs maps, interfaces, defer, panic and
// tracebacks. It needs the few fields that are laid out here. The image of a
// program ties it to arch/board by a table of [Link]s, in both directions.
// A test in arch/board compares the fields, and both ends of each link, with the
// toolchain's runtime for each CPU.
package unhosted

import (
	"runtime"
	"unsafe"
)

// A G is the runtime's g: a stack, and the state of the Go code on it.
// Here and below, each named field is the runtime's of that name.
type G struct {
	Stack        struct{ Lo, Hi uintptr }
	Stackguard0  uintptr // a function whose frame would reach below this calls morestack
	Stackguard1  uintptr // the same, for a function that runs only on the system stack
	_            [2]uintptr
	M            *M
	Sched        Gobuf // where the code stood when it went to the system stack
	_            [3]uintptr
	Stktopsp     uintptr // where unwinding must end
	_            uintptr
	Atomicstatus uint32
	_            uint32
	Goid         uint64
	_            [64]byte
	Sig          uint32 // the signal that sigpanic turns into a panic,
	_            [28]byte
	Sigcode0     uintptr // its variety,
	Sigcode1     uintptr // and the address that caused it
	_            [240]byte
}

// A Gobuf is a place to go on from.
type Gobuf struct {
	SP, PC uintptr
	G      *G
	_      uintptr
	LR     uintptr
	_      uintptr
}

// An M is the start of the runtime's m: a CPU.
type M struct {
	G0        *G // the system stack
	_         [176]byte
	Curg      *G
	_         [16]byte
	P         *P
	_         [48]byte
	Locks     int32 // while it is above zero, Curg must keep the CPU
	_         [1372]byte
	Cheaprand uint32 // the generator by which select chooses, or in Go 1.26 its lower half
}

// A P is the runtime's p: a CPU's caches.
type P struct {
	_          [104]byte
	Deferpool  []unsafe.Pointer // it must have some capacity
	_          [2352]byte
	Sudogcache []unsafe.Pointer // the same, or the record of each wait is never reused
	_          [11168]byte
	Timers     Timers
	_          [2648]byte
}

// Timers is the runtime's heap of them. A time of zero stands for none.
type Timers struct {
	_               [6]uint64
	MinWhenHeap     int64 // when the first in the heap is due
	MinWhenModified int64 // the same, of those that have been reset and not yet moved
}

// A Pool is the start of a sync.Pool.
type Pool struct{ Local *[]any }

// SystemstackFrame returns where the frame of runtime.systemstack holds the address to
// which it returns, and that frame's size. It has no variables, so its frame is the CPU's least.
func SystemstackFrame() (link, size uintptr) {
	switch runtime.GOARCH {
	case "amd64":
		return 8, 16
	case "arm64":
		return 0, 16
	}
	return 0, 32
}

// An Unwinder is the runtime's: it walks a stack.
type Unwinder struct{ _ [16]uintptr }

// The runtime's constants. The test knows each by its comment.
const (
	Running      = 2  // runtime._Grunning
	BadAddress   = 11 // runtime._SIGSEGV
	BadDivision  = 8  // runtime._SIGFPE
	ByZero       = 1  // runtime._FPE_INTDIV
	UnwindSilent = 2  // runtime.unwindSilentErrors
	UnwindTrap   = 4  // runtime.unwindTrap
)
