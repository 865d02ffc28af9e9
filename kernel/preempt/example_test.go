package preempt_test

import (
	"sync/atomic"
	"time"

	"github.com/featherweight/featherweight/kernel/preempt"
	"github.com/featherweight/featherweight/kernel/thread"
)

// go test cannot run these. The tests of feather boot do, and compare what they print.

func ExampleSetQuantum() {
	preempt.SetQuantum(time.Millisecond)
	var ran atomic.Bool
	thread.Create("other", func() { ran.Store(true) })
	for !ran.Load() { // main never yields
	}
	println(thread.Preemptions())
	// Prints:
	// 1
}
