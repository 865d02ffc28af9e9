package goroutine_test

import (
	_ "github.com/featherweight/featherweight/kernel/goroutine"
	"github.com/featherweight/featherweight/kernel/thread"
)

// go test cannot run these. The tests of feather boot do, and compare what they print.

func Example() {
	names := make(chan string)
	go func() { names <- "from a goroutine" }()
	thread.Create("reader", func() { println(<-names, "to a thread") }).Join()
	// Prints:
	// from a goroutine to a thread
}
