package main

import (
	"sync"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/thread"
)

func AKernelThatOnlyAttachesItsCountsHasPackageSyncAndChannels() {
	main, patient := board.CurrentStack(), false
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
			if !patient {
				thread.Yield() // which needs the thread's own stack
			}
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

	// A waiter that has been passed over for long is handed the mutex, by another way through the runtime.
	m.Lock()
	heir := thread.Create("heir", m.Lock)
	thread.Yield()
	for end := board.Now() + 2*time.Millisecond; board.Now() < end; {
	}
	patient = true
	m.Unlock()
	m.Lock()
	thread.Yield()
	m.Unlock()
	heir.Join()
	println(total)
	// Prints:
	// 7
}
