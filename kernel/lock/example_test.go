package lock_test

import (
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/thread"
)

// go test cannot run these. The tests of feather boot do, and compare what they print.

func ExampleSemaphore_AcquireUntil() {
	var s lock.Semaphore
	println(s.AcquireUntil(clock.After(time.Second)))
	s.Release()
	println(s.AcquireUntil(clock.After(time.Second)))
	// Prints:
	// false
	// true
}

func ExampleCond_WaitUntil() {
	var m lock.Mutex
	var changed lock.Cond
	level := 0
	thread.Create("pump", func() {
		for {
			clock.Sleep(time.Minute)
			m.Lock()
			level++
			m.Unlock()
			changed.Signal()
		}
	})

	limit := clock.After(150 * time.Second) // for the whole loop
	m.Lock()
	for level < 10 && changed.WaitUntil(&m, limit) {
	}
	println("level", level)
	m.Unlock()
	// Prints:
	// level 2
}
