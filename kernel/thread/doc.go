// Package thread is the first step of the kernel family: threads that take turns
// on a machine with no operating system. "feather boot" builds a program that
// uses it, and boots that. docs/kernel.md describes the other steps.
//
//	func main() {
//		t := thread.Create("worker", func() { println("hello") })
//		t.Join()
//	}
//
// main is the first thread, and the machine stops when it returns. With this
// step alone, a thread keeps the CPU until it yields, waits or ends.
//
// A thread is in one of three states. It is running; or it is ready, and the
// [Policy] holds it; or it waits in a [Queue]. The later steps are made of those two.
//
// There is one CPU, so one rule guards all of the kernel's data: it is read and
// changed only with interrupts off, between [Enter] and [Leave].
//
// Read the files in this order: list.go, cpu.go, policy.go, thread.go, queue.go, local.go, report.go.
package thread
