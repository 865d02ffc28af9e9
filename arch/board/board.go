// Package board is a machine with no operating system: one CPU, memory, a console
// with input, a clock and a timer, behind the same names on amd64, arm64 and ppc64le.
// "feather boot" makes an image of a program that uses it, and boots that.
//
// The board starts the machine, runs the packages' initializers and main, and
// turns the machine off. It stands in for the parts of the Go runtime that need
// an operating system, so that this is ordinary Go. It knows nothing of threads.
// A kernel brings them, with the macros of board.h and [Attach].
//
// In a program that was not booted, every function panics.
package board

import "unsafe"

// Mask turns interrupts off, and says whether they were on.
// They are off when the machine starts.
func Mask() (wasOn bool) { return mask() }

// Restore turns interrupts on if wasOn is true. One that came meanwhile is taken now.
func Restore(wasOn bool) {
	if wasOn {
		unmask()
	}
}

// Idle waits for an interrupt, and takes it. Interrupts must be off, and they
// are off again afterwards. So none can slip in between a test and the wait.
//
// If the timer is not set, a spurious interrupt ends the wait after a second.
// A halted CPU could not report that the time of feather boot --timeout is up.
func Idle() {
	if hunted {
		hunt.skipAhead()
		idle()
		return
	}
	counts, isSet := timerLeft()
	if !isSet {
		counts = timerCounts(longestTimer)
		startTimer(counts)
	}
	if image.input != deviceInput && counts > 0 { // only the timer can end the wait
		skip(counts)
	}
	idle()
}

// A Source is a device that interrupts.
type Source uint8

// The sources of interrupts.
const (
	Timer Source = iota // the time given to [SetTimer] has passed
	Input               // [ReadInput] has something to return, unless that has been read since
)

// Acknowledge tells a handler which interrupt it is serving. The handler calls it
// once, before anything else, with interrupts off. A spurious interrupt counts as [Timer].
//
// The timer is then quiet until the next [SetTimer]. The handler must quiet the input
// itself, with [ReadInput] or [EnableInput]. After that it may turn interrupts on, or switch threads.
func Acknowledge() Source {
	source := acknowledge()
	if hunted {
		hunt.interrupted()
		return Timer
	}
	switch {
	case image.input == scriptedInput:
		return whichAlarm()
	case source == Input && inputWanted():
		return Input
	}
	return Timer
}

// unhandled is the handler of a program that has none. A timer then only ends an [Idle].
//
//lint:ignore U1000 board.s calls it
func unhandled() {
	if Acknowledge() == Input {
		Fail("the input has interrupted, and the program has no handler: import kernel/console, or define one with INTERRUPT")
	}
}

// Seed returns the number that was given to feather boot --seed.
func Seed() uint64 {
	Restore(Mask()) // which panics if there is no board
	return image.seed
}

// at returns a pointer to an address. Every address is its own physical one.
func at[T any](address uintptr) *T { return (*T)(unsafe.Add(nil, address)) }
