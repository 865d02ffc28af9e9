// Priority shows a priority inversion, and its cure. Run it with feather boot.
//
// An urgent thread needs a lock that an unimportant one holds. A third thread, of
// middle priority, needs no lock but computes for 20 ms. If the lock is a semaphore,
// the holder cannot run meanwhile, so the urgent thread waits for the middle one too.
// A mutex knows its holder. The urgent thread donates its priority to it, and waits only for the lock.
package main

import (
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/priority"
)

const low, middle, high = 10, 20, 30

// compute keeps the CPU busy for about d.
func compute(d time.Duration) {
	for end := clock.Now() + d; clock.Now() < end; {
	}
}

func try(kind string, take, give func()) {
	holder := priority.Create("holder", low, func() {
		take()
		compute(2 * time.Millisecond)
		give()
	})
	clock.Sleep(time.Millisecond) // so that it has the lock

	priority.Create("bystander", middle, func() { compute(20 * time.Millisecond) })
	priority.Create("urgent", high, func() {
		start := clock.Now()
		take()
		println("with a", kind, "the urgent thread waited", (clock.Now() - start).Round(time.Millisecond).String())
		give()
	})
	holder.Join()
}

func main() {
	s, m := lock.Semaphore{Permits: 1}, lock.Mutex{}
	try("semaphore", s.Acquire, s.Release)
	try("mutex", m.Lock, m.Unlock)
}
