package main

import (
	"time"
	"unsafe"

	"github.com/featherweight/featherweight/kernel"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/thread"
)

var probe *byte

// allocated returns how many bytes f takes from the heap, which is handed out from the bottom up.
func allocated(f func()) uintptr {
	probe = new(byte)
	before := uintptr(unsafe.Pointer(probe))
	f()
	probe = new(byte)
	return uintptr(unsafe.Pointer(probe)) - before - 8
}

func ALimitAllocatesNothingEvenTheFirstTime() {
	s, held, m, c := new(kernel.Semaphore), new(kernel.Mutex), new(kernel.Mutex), new(kernel.Cond)
	t := kernel.Create("holder", func() {
		held.Lock()
		kernel.Sleep(time.Hour)
	})
	kernel.Yield()
	m.Lock()
	println(allocated(func() {
		const d = time.Minute
		println(s.AcquireUntil(clock.After(d)), held.LockUntil(clock.After(d)), c.WaitUntil(m, clock.After(d)), t.JoinUntil(clock.After(d)))
	}), kernel.Now().Round(time.Second).String())
	println(allocated(func() { kept = make([]byte, 64) }))
	// Prints:
	// false false false false
	// 0 4m0s
	// 64
}

func AWaitThatRanOutLeavesNoTrace() {
	kernel.SetQuantum(0)
	var s kernel.Semaphore
	var m, other kernel.Mutex
	var c kernel.Cond
	m.Lock()
	for i, limit := range []time.Duration{time.Hour, time.Second, time.Hour} {
		kernel.Create("waiter", func() {
			kernel.Sleep(time.Duration(i+1) * time.Millisecond)
			print(" s", i, s.AcquireUntil(clock.After(limit)))
		})
	}
	work(func() {
		m.LockUntil(clock.After(time.Minute))
		other.Lock()
		c.WaitUntil(&other, clock.After(time.Minute))
		other.Unlock()
	})
	s.Release()
	s.Release()
	s.Release()
	m.Unlock()
	m.Lock()                                  // which no one has inherited
	c.WaitUntil(&m, clock.After(time.Second)) // and with another mutex
	println("", s.AcquireUntil(clock.After(0)), s.AcquireUntil(clock.After(0)))
	// Prints:
	//  s1false s0true s2true true false
}

func AWaitThatSucceededLeavesNoAlarm() {
	s := &kernel.Semaphore{Name: "s"}
	kernel.Create("giver", s.Release)
	println(s.AcquireUntil(clock.After(time.Second)))
	println(s.AcquireUntil(thread.Limit{}))
	// Prints:
	// true
	// Reports:
	// deadlock: every thread waits for another
	// thread "main" waits for semaphore "s", at println(s.AcquireUntil(thread.Limit{}))
}

func ACircleWithALimitIsNoDeadlock() {
	var a, b kernel.Mutex
	a.Lock()
	t := kernel.Create("other", func() {
		b.Lock()
		a.Lock()
	})
	kernel.Yield()
	println(b.LockUntil(clock.After(time.Hour)))
	a.Unlock()
	t.Join()
	// Prints:
	// false
}

func OnlyAWaitWithALimitCanBeGivenUp() {
	var s kernel.Semaphore
	plain, sleeper := kernel.Create("plain", s.Acquire), kernel.Create("sleeper", func() { kernel.Sleep(time.Hour) })
	limited := kernel.Create("limited", func() { println(s.AcquireUntil(clock.After(time.Hour))) })
	kernel.Sleep(time.Second)
	println(plain.GiveUp(), sleeper.GiveUp(), kernel.Current().GiveUp(), limited.GiveUp(), limited.GiveUp())
	limited.Join()
	// Prints:
	// false false false true false
	// false
}

func NoPermitIsLostWhenALimitAndAReleaseMeet() {
	var s kernel.Semaphore
	got := 0
	t := kernel.Create("giver", func() {
		for i := range 500 {
			kernel.Sleep(time.Duration(20_000 + i*40))
			s.Release()
		}
	})
	missed := 0
	for !t.JoinUntil(clock.After(0)) {
		if s.AcquireUntil(clock.After(30 * time.Microsecond)) {
			got++
		} else {
			missed++
		}
	}
	for s.AcquireUntil(clock.After(0)) {
		got++
	}
	println(got, missed > 50)
	// Prints:
	// 500 true
}
