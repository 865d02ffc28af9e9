package main

import (
	"sync"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/thread"
)

func AKernelThatOnlyAttachesItsCountsHasPackageSyncAndChannels() {
	main := board.CurrentStack()
	board.Attach(board.Kernel{
		Report: func(bool) { main.Report("main") },
		Exit:   func() { board.Fail("no thread exits here") },
		Acquire: func(count *uint32) {
			for *count == 0 {
				thread.Yield()
			}
			*count--
		},
		Release: func(count *uint32) {
			*count++
			thread.Yield() // which needs the thread's own stack
		},
	})
	var m sync.Mutex
	var group sync.WaitGroup
	c, total := make(chan int), 0
	for range 3 {
		group.Add(1)
		thread.Create("worker", func() {
			defer group.Done()
			m.Lock()
			total += <-c
			m.Unlock()
		})
	}
	for i := range 3 {
		c <- 1 << i
	}
	group.Wait()
	println(total)
	// Prints:
	// 7
}
