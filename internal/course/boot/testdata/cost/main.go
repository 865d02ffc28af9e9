// Cost has two threads that yield to each other under seed 0, and that only ticks switch under another.
// The test adds a file that imports the steps of one member of the family.
package main

import (
	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/thread"
)

func main() {
	yielding := board.Seed() == 0
	body := func() {
		for n := 0; ; n++ {
			if n == 3000 {
				warm()
			}
			if yielding {
				thread.Yield()
			}
		}
	}
	thread.Create("other", body)
	body()
}

// warm is called when each thread has been suspended many times.
//
//go:noinline
func warm() {}
