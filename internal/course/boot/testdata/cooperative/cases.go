// The cases of a kernel that has only threads and locks.
package main

import (
	"crypto/rand"
	"fmt"
	"sync"
	"time"

	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/thread"
)

func NothingPreemptsAThread() {
	ran := false
	thread.Create("other", func() { ran = true })
	for start := time.Now(); time.Since(start) < 20*time.Millisecond; {
	}
	fmt.Println(ran, len(rand.Text()))
	// Prints:
	// false 26
}

func ADeadlockIsFoundWithNoClock() {
	(&lock.Semaphore{Name: "s"}).Acquire()
	// Reports:
	// deadlock: every thread waits for another
	// thread "main" waits for semaphore "s", at …Acquire()
}

func APanicIsNotLostIfItsDeferredCallYieldsToMain() {
	thread.Create("worker", func() {
		defer thread.Yield()
		panic("boom")
	})
	thread.Yield()
	// Reports:
	// panic: boom
	// thread "worker" is running, at panic("boom")
}

func AGoStatementNamesTheStepThatItNeeds() {
	go println()
	// Reports:
	// the kernel has no goroutines: import package kernel/goroutine, …
	// thread "main" is running, at go println()
}

func SoDoesATimer() {
	time.AfterFunc(time.Second, func() {})
	// Reports:
	// the kernel has no timers of package time, which time.AfterFunc needs: import package kernel/goroutine, …
	// thread "main" is running, at time.AfterFunc(…
}

func AndAWaitOfPackageSync() {
	var m sync.Mutex
	m.Lock()
	m.Lock() // again
	// Reports:
	// the kernel has no waits for channels or package sync, which sync.(*Mutex).Lock needs: import package kernel/goroutine, …
	// thread "main" is running, at m.Lock() // again
}

func AThreadThatIsNeverStarted() {
	thread.New(thread.Spec{Name: "forgotten"}, func() {}).Join()
	// Reports:
	// deadlock: every thread waits for another
	// thread "main" waits for thread "forgotten", at …
	// thread "forgotten" waits for its Start
}

func StartingTwice() {
	thread.Create("eager", func() {}).Start()
	// Reports:
	// thread.Thread.Start: thread "eager" has been started, or was not made by New
	// thread "main" is running, at …Start()
}

func recurse(n int) int { return recurse(n+1) + 1 }

func AStackOfOnesOwnSize() {
	t := thread.New(thread.Spec{Name: "small", StackSize: 4 << 10}, func() { recurse(0) })
	t.Start()
	t.Join()
	// Reports:
	// stack overflow: the thread's stack holds 4 KiB, and does not grow
	// thread "small" is running, at func recurse(…
}

// A faulty policy keeps its threads in a list, and has the Next that it is given.
type faulty struct {
	thread.List
	next func(*thread.List) *thread.Thread
}

func (p *faulty) Add(t *thread.Thread)              { p.Push(t) }
func (p *faulty) Next() *thread.Thread              { return p.next(&p.List) }
func (p *faulty) Outranks(a, b *thread.Thread) bool { return false }

func under(next func(*thread.List) *thread.Thread) {
	thread.SetPolicy(&faulty{next: next})
	thread.Create("worker", func() {}).Join()
}

func APolicyThatLosesAThread() {
	under(func(*thread.List) *thread.Thread { return nil })
	// Reports:
	// thread.Policy.Next: it returned nil, but thread "worker" is ready
	// thread "main" waits for thread "worker", at …
	// thread "worker" is ready
}

func APolicyThatReturnsAThreadThatWaits() {
	under(func(*thread.List) *thread.Thread { return thread.Current() })
	// Reports:
	// thread.Policy.Next: it returned thread "main", which is not ready
	// thread "main" waits for thread "worker", at …
}

func APolicyThatKeepsWhatItReturns() {
	under((*thread.List).First)
	// Reports:
	// thread.Policy.Next: it returned thread "worker", which is still in a list
	// thread "main" waits for thread "worker", at …
}

func APolicyThatWaits() {
	under(func(*thread.List) *thread.Thread { thread.Yield(); return nil })
	// Reports:
	// thread.Yield: the policy must not wait, as it has no thread of its own
	// thread "main" is interrupted by the policy, at …
}

func AThreadInTwoLists() {
	var list thread.List
	list.Push(thread.Create("worker", func() {}))
	// Reports:
	// thread.List.Push: thread "worker" is in a list already
	// thread "main" is running, at list.Push(…
}

func AWaitWithInterruptsOn() {
	var s lock.Semaphore
	new(thread.Queue).Wait(&s, nil)
	// Reports:
	// thread.Queue.Wait: interrupts are on: call it between thread.Enter and thread.Leave
	// thread "main" is running, at new(thread.Queue).Wait(&s, nil)
}

func AListKeepsItsOrderWhicheverIsRemoved() {
	for gone := range 3 {
		var list thread.List
		var threads []*thread.Thread
		for _, name := range "abcd" {
			threads = append(threads, thread.New(thread.Spec{Name: string(name)}, func() {}))
		}
		for _, t := range threads[:3] {
			list.Push(t)
		}
		print(list.Remove(threads[gone]), " ", list.Remove(threads[gone]), " ")
		list.Push(threads[3])
		for t := list.Pop(); t != nil; t = list.Pop() {
			print(t.Name())
		}
		println()
	}
	// Prints:
	// true false bcd
	// true false acd
	// true false abd
}
