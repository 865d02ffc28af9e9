// Package sched is a user-level thread system composed from the kit. It has
// threads, locks, priorities, a virtual clock and deadlock reports, and it can
// search for a schedule that breaks a program, and replay it.
//
// A [Kernel] is like a computer with one processor: it runs one [Thread] at a time.
// It switches threads only inside a kernel call, so between two such calls a thread
// has the program's data to itself. For parallelism, run several kernels, each on
// its own goroutine.
//
// The kernel calls are the methods of [Mutex], [Semaphore], [Cond], [Mailbox] and
// Thread. Each is given the running thread, as its receiver or its first argument.
// Name, Priority, Now, Rand and the methods that make a [Case] are not kernel calls.
//
// [Thread.Select] waits for the first of several things, and [Thread.Within] puts
// a time limit on any wait. An [Explorer] runs a program under many schedules.
//
// # Preemption
//
// Go code cannot be interrupted just anywhere. A timer interrupt only leaves a
// mark, which the running thread notices at the end of its next kernel call. A
// loop that makes none keeps the kernel to itself, and cannot be cancelled: put
// [Thread.PreemptionPoint] in it. Likewise, a thread that waits on a channel or
// a file stops its whole kernel, unless it does so inside [Thread.Block].
//
// # Unwinding
//
// The kernel stops at a deadlock, a livelock, a panic, a cancelled context or a
// call of [Thread.EndRun]. It then unwinds the threads that are left, youngest
// first: each runs its deferred functions and ends, as with [runtime.Goexit].
//
// Those functions may make kernel calls, such as Unlock. But no other thread will
// run again, so a call that would wait or yield ends the deferred function instead.
// So does [Thread.PreemptionPoint]. If a thread was in the middle of a panic when
// the kernel stopped, that panic is reported too.
//
// # Misuse
//
// A kernel call that breaks a rule changes nothing and panics with an error
// that names the call and the rule. Like any panic in a thread, it comes out of
// [Kernel.Run] as a [PanicError].
package sched
