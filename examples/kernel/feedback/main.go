// Feedback is a scheduling policy of a program's own. Run it with feather boot.
//
// At each tick it charges the running thread, lets every thread's charge decay, and so works
// out all priorities afresh. A thread that computes sinks, and one that mostly sleeps stays on top.
// So the editor gets the CPU as soon as it wakes, although three other threads never stop.
package main

import (
	"slices"
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/thread"
)

// usage is how much of the CPU each thread has had of late. The less, the more urgent it is.
var usage = thread.NewLocal[int](nil)

type feedback struct{ ready []*thread.Thread }

func (f *feedback) Add(t *thread.Thread) { f.ready = append(f.ready, t) }

func (f *feedback) Next() *thread.Thread {
	if len(f.ready) == 0 {
		return nil
	}
	best := 0
	for i, t := range f.ready {
		if f.Outranks(t, f.ready[best]) {
			best = i
		}
	}
	t := f.ready[best]
	f.ready = slices.Delete(f.ready, best, best+1)
	return t
}

func (f *feedback) Outranks(a, b *thread.Thread) bool { return *usage.Of(a) < *usage.Of(b) }

var tick = clock.Alarm{Deferrable: true}

func recompute() {
	on := thread.Enter()
	*usage.Of(thread.Current()) += 1000
	for t := range thread.All() {
		*usage.Of(t) -= *usage.Of(t) / 8
	}
	thread.Leave(on)
	thread.Preempt()
	tick.Set(clock.Now() + time.Millisecond)
}

func main() {
	thread.SetPolicy(new(feedback))
	tick.Ring = recompute
	recompute()

	var work [3]int
	for i := range work {
		thread.Create("compiler", func() {
			for {
				work[i] += step()
			}
		})
	}
	var worst time.Duration
	thread.Create("editor", func() {
		clock.Sleep(10 * time.Millisecond) // by when the others have sunk
		for range 20 {
			due := clock.Now() + 4300*time.Microsecond
			clock.SleepUntil(due)
			worst = max(worst, clock.Now()-due)
		}
	}).Join()
	println("the editor always ran within 100 µs:", worst < 100*time.Microsecond)
	println("the compilers shared the rest evenly:", slices.Max(work[:]) < slices.Min(work[:])*12/10)
}

//go:noinline
func step() int { return 1 }
