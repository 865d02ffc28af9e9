// Package kernel is a preemptive kernel for a machine with no operating system.
// Its threads are bare threads, switched by the levels' macros, and they run
// ordinary Go. "feather boot" builds a program that uses it, and boots it.
//
//	func main() {
//		t := kernel.Create("worker", func() { println("hello") })
//		t.Join()
//	}
//
// main is the first thread, and the machine stops when it returns. A timer can
// take the CPU from a thread between any two instructions. Misuse, a deadlock and
// an unrecovered panic stop the machine, with the cause, the thread and the line.
//
// This kernel is one member of a family. It has no mechanism of its own, and only gathers
// the steps thread, lock, interrupt, clock, preempt and goroutine under one name. A program
// may add priority or console to it, or import just the steps that it needs.
// docs/kernel.md describes them.
package kernel

import (
	"strings"
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	_ "github.com/featherweight/featherweight/kernel/goroutine"
	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/interrupt"
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/preempt"
	"github.com/featherweight/featherweight/kernel/thread"
)

type (
	// A Thread runs a function on a stack of its own. [Create] makes one.
	Thread = thread.Thread

	// A Semaphore counts permits.
	Semaphore = lock.Semaphore

	// A Mutex is a lock with a holder.
	Mutex = lock.Mutex

	// A Cond is a condition variable.
	Cond = lock.Cond
)

// Create makes a thread that runs body, and makes it ready. The name is for reports.
func Create(name string, body func()) *Thread { return thread.Create(name, body) }

// Current returns the calling thread.
func Current() *Thread { return thread.Current() }

// Yield lets every other thread that is ready have a turn.
func Yield() { thread.Yield() }

// Exit runs the calling thread's deferred calls, and ends it. See [thread.Exit].
func Exit() { thread.Exit() }

// DisableInterrupts keeps the calling thread from being preempted. See [interrupt.Disable].
func DisableInterrupts() { interrupt.Disable() }

// EnableInterrupts undoes one [DisableInterrupts].
func EnableInterrupts() { interrupt.Enable() }

// SetQuantum sets the mean time between ticks. See [preempt.SetQuantum].
func SetQuantum(d time.Duration) { preempt.SetQuantum(d) }

// Preemptions returns how often a thread has lost the CPU to another, without having asked to.
func Preemptions() int { return thread.Preemptions() }

// Now returns the time since the machine started. See [clock.Now].
func Now() time.Duration { return clock.Now() }

// Sleep suspends the calling thread for at least d. If d is not positive, it yields.
func Sleep(d time.Duration) { clock.Sleep(d) }

// A report of misuse names the call as this package has it.
func init() {
	misuse.Rename = func(op string) string {
		switch step, call, _ := strings.Cut(op, "."); {
		case op == "interrupt.Enable":
			return "kernel.EnableInterrupts"
		case step == "lock" || strings.HasPrefix(call, "Thread."),
			call == "Yield" || call == "Exit" || call == "Sleep" || call == "SetQuantum" || op == "thread.Create":
			return "kernel." + call
		}
		return op
	}
}
