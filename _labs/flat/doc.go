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
// Each file is one step, and uses only those before it:
//
//	thread.go   threads, the ready queue, yield, exit and join
//	mask.go     masking of interrupts, which nests
//	preempt.go  preemption by the timer
//	sleep.go    sleep, and an idle CPU
//	lock.go     semaphores, mutexes and conditions
//
// start.go joins the steps to each other and to the board, with report.go for
// failures and sync.go for the standard library's own locks.
//
// There is one CPU. So one rule guards all of the kernel's data: it is read and
// changed only with interrupts off. docs/kernel.md has the rest.
package kernel
