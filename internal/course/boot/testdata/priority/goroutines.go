package main

import (
	"iter"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	_ "github.com/featherweight/featherweight/kernel/goroutine"
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/priority"
	"github.com/featherweight/featherweight/kernel/thread"
)

func EveryWakeOfTheRuntimesPreemptsAtOnce() {
	var m sync.Mutex
	var group sync.WaitGroup
	c, closed, cond := make(chan int), make(chan int), sync.NewCond(new(sync.Mutex))
	m.Lock()
	group.Add(1)
	step := 0
	priority.Create("urgent", 40, func() {
		cond.L.Lock()
		for _, wait := range []func(){func() { <-c }, func() { c <- 1 }, func() { <-closed }, m.Lock, group.Wait, cond.Wait} {
			wait()
			step++
		}
	})
	for _, wake := range []func(){func() { c <- 1 }, func() { <-c }, func() { close(closed) }, m.Unlock, group.Done, cond.Signal} {
		wake()
		print(step)
	}
	println()
	// Prints:
	// 123456
}

// A thread of low priority is stopped at each point of its time.Sleep in turn, and cannot go on.
func ATimerNeedsNoHelpFromAThreadThatWasPreemptedSettingAnother() {
	setMine(60)
	late := 0
	for offset := time.Duration(0); offset < 30*time.Microsecond; offset += 48 {
		start := clock.Now() + 100*time.Microsecond
		low := priority.Create("low", 10, func() {
			for clock.Now() < start {
			}
			time.Sleep(200 * time.Microsecond)
		})
		clock.SleepUntil(start + offset)
		done := false
		priority.Create("middle", 40, func() {
			for !done && clock.Now() < start+time.Millisecond {
			}
		})
		time.Sleep(300 * time.Microsecond)
		if done = true; clock.Now() > start+800*time.Microsecond {
			late++
		}
		low.Join()
	}
	println(late)
	// Prints:
	// 0
}

func APanicIsNotLostToAMainThatOutranksIt() {
	var done lock.Semaphore
	priority.Create("worker", 10, func() {
		defer done.Release()
		panic("boom")
	})
	done.Acquire()
	// Reports:
	// panic: boom
	// thread "worker" is running, at panic("boom")
}

// lottery draws the next thread by lot, and lets any thread preempt any other.
type lottery struct {
	ready []*thread.Thread
	rng   uint64
}

func (l *lottery) draw(n int) int {
	l.rng = l.rng*6364136223846793005 + 1442695040888963407
	return int(l.rng>>33) % n
}

func (l *lottery) Add(t *thread.Thread)              { l.ready = append(l.ready, t) }
func (l *lottery) Outranks(a, b *thread.Thread) bool { return l.draw(2) == 0 }

func (l *lottery) Next() *thread.Thread {
	if len(l.ready) == 0 {
		return nil
	}
	i := l.draw(len(l.ready))
	t := l.ready[i]
	l.ready = slices.Delete(l.ready, i, i+1)
	return t
}

func GoroutinesRunUnderAPolicyOfOnesOwn() {
	policy := new(lottery)
	thread.SetPolicy(policy)
	tick := &clock.Alarm{Deferrable: true}
	tick.Ring = func() {
		thread.Preempt()
		tick.Set(clock.Now() + time.Duration(8000+policy.draw(20_000)))
	}
	tick.Set(0)

	var group sync.WaitGroup
	var m sync.Mutex
	var own lock.Mutex
	numbers, totals := make(chan int, 2), [2]int{}
	for range 8 {
		group.Add(1)
		go func() {
			defer group.Done()
			for n := range numbers {
				m.Lock()
				sum := totals[0]
				runtime.Gosched()
				totals[0] = sum + n
				m.Unlock()
				own.Lock()
				sum = totals[1]
				time.Sleep(time.Duration(n%3) * time.Microsecond)
				totals[1] = sum + n
				own.Unlock()
			}
		}()
	}
	next, _ := iter.Pull(func(yield func(int) bool) {
		for n := 1; n <= 1000 && yield(n); n++ {
		}
	})
	for n, ok := next(); ok; n, ok = next() {
		for sent := false; !sent; {
			select {
			case numbers <- n:
				sent = true
			case <-time.After(30 * time.Microsecond):
			}
		}
	}
	close(numbers)
	group.Wait()
	println(totals[0], totals[1])
	// Prints:
	// 500500 500500
}
