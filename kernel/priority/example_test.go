package priority_test

import (
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/priority"
	"github.com/featherweight/featherweight/kernel/thread"
)

// go test cannot run these. The tests of feather boot do, and compare what they print.

func Example() {
	var m lock.Mutex
	m.Lock()
	priority.Create("urgent", 50, func() {
		m.Lock()
		println("urgent has the mutex")
	})
	println("main runs at", priority.Of(thread.Current()))
	m.Unlock()
	println("main runs at", priority.Of(thread.Current()))
	// Prints:
	// main runs at 50
	// urgent has the mutex
	// main runs at 31
}
