// Package seam is all that a kernel and an explorer know of each other. The kernel
// is the mechanism: it keeps threads, queues and the clock. The explorer is a policy:
// where a plain kernel follows a fixed rule, it may decide otherwise.
//
// A thread is known here by its number, which counts from 1 in the order of creation.
package seam

import (
	"iter"
	"time"
)

// An Explorer steers one run. The kernel calls it at each point where it has a choice.
type Explorer interface {
	// Seed returns the seed of the run.
	Seed() uint64

	// BeforeCall is called at the start of each kernel call, if interrupts are enabled.
	// It reports whether the policy is to be asked for a switch there.
	BeforeCall(thread int) bool

	// Step is called at the end of each kernel call. Running is false if the thread has
	// begun to wait. An error says why the run is taken for a livelock, and stops it.
	Step(thread int, running bool) error

	// Idle is called while no thread is ready, before the clock moves.
	// It reports whether it may have woken one, and is then called again.
	Idle() bool

	// ClockRead is called when the running thread asks for the time.
	ClockRead()

	// Shuffles reports whether the kernel is to leave that kind of choice to Pick.
	Shuffles(c Choice) bool

	// Pick returns one of n candidates. Usual is the one that a plain kernel would take.
	Pick(c Choice, n, usual int) int

	// Withholds reports whether a mutex or permit that o's waiters could have is to stay free
	// for now, so that a latecomer may take it. If so, the explorer calls o.Serve later.
	Withholds(o Object) bool

	// CondWait is called as a thread begins to wait on a condition. The explorer may call cond.Serve later.
	CondWait(cond Object)
}

// A Choice is a kind of decision among several candidates.
type Choice uint8

const (
	LockWaiter Choice = iota // which waiter gets a mutex or a permit
	CondWaiter               // which waiter a signal wakes
	SelectCase               // in which order a Select tries its cases
)

// An Object is a mutex, a semaphore or a condition.
type Object interface {
	// Serve gives a free mutex or free permits to the waiters, if any are left. On a
	// condition it wakes a waiter with no signal, and reports whether there was one.
	Serve() (spurious bool)
}

// A Kernel is what an explorer may see of its kernel, and do to it.
type Kernel interface {
	// Now returns the time on the virtual clock.
	Now() time.Duration

	// SetClock moves the clock forward, and wakes the threads whose timers are due.
	SetClock(now time.Duration)

	// NextTimer returns when the earliest sleep or time limit ends, if there is one.
	NextTimer() (due time.Duration, ok bool)

	// Timers yields when each sleep and time limit ends, in no order.
	Timers() iter.Seq[time.Duration]

	// NumReady returns how many threads are ready, not counting the running one.
	NumReady() int

	// AppendReady appends the ready threads. It reports false if the user has
	// replaced the policy by one that cannot list them.
	AppendReady(threads []int) ([]int, bool)

	// UseLottery moves the ready threads to a new Random policy.
	UseLottery(seed uint64)

	// InBlock reports whether a thread is in a blocking call, and if so for how long the run has lasted in real time.
	InBlock() (elapsed time.Duration, ok bool)
}
