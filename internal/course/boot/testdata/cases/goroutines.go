package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/featherweight/featherweight/kernel"
	"github.com/featherweight/featherweight/threads/coro"
)

func TenThousandGoroutinesLiveAtOnce() {
	first := make(chan int)
	last := first
	for range 10_000 {
		from, to := last, make(chan int)
		go func() { to <- 1 + <-from }()
		last = to
	}
	time.Sleep(time.Second)
	println(runtime.NumGoroutine())
	first <- 0
	println(<-last)
	time.Sleep(time.Second)
	println(runtime.NumGoroutine())
	// Prints:
	// 10001
	// 10000
	// 1
}

func AChannelWaitsWithoutAllocating() {
	c := make(chan int)
	go func() {
		for range c {
		}
	}()
	send := func() {
		for i := range 1000 {
			c <- i
		}
	}
	send()
	println(allocated(send) < 1000)
	// Prints:
	// true
}

func TimersTickersAndContextsKeepTime() {
	start := time.Now()
	since := func() string { return time.Since(start).Round(time.Millisecond).String() }
	time.AfterFunc(90*time.Minute, func() { println("func", since()) })
	time.AfterFunc(time.Minute, func() { println("stopped") }).Stop()
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Hour)
	defer cancel()
	ticker, timer := time.NewTicker(50*time.Minute), time.NewTimer(10*time.Hour)
	timer.Reset(time.Millisecond)
	for ctx.Err() == nil {
		select {
		case <-ticker.C:
			println("tick", since())
		case <-timer.C:
			println("timer", since())
		case <-ctx.Done():
		}
	}
	println(errors.Is(ctx.Err(), context.DeadlineExceeded), since())
	// Prints:
	// timer 1ms
	// tick 50m0s
	// func 1h30m0s
	// tick 1h40m0s
	// true 2h0m0s
}

func ATimerFiresBesideAGoroutineThatSpins() {
	kernel.SetQuantum(0)
	fired := time.After(time.Millisecond)
	go func() { <-fired }()
	var done atomic.Bool
	time.AfterFunc(2*time.Millisecond, func() { done.Store(true) })
	for !done.Load() {
		runtime.Gosched()
	}
	println(runtime.NumGoroutine())
	// Prints:
	// 1
}

func ATimerThatIsResetToSoonerFiresOnTime() {
	fired := make(chan time.Duration)
	time.AfterFunc(800*time.Millisecond, func() {})
	start := time.Now()
	time.AfterFunc(time.Hour, func() { fired <- time.Since(start) }).Reset(5 * time.Millisecond)
	time.Sleep(time.Millisecond)
	println((<-fired).Truncate(5 * time.Millisecond).String())
	// Prints:
	// 5ms
}

func ATickerFasterThanTheKernelStillLetsThreadsRun() {
	for period := time.Nanosecond; period < 30*time.Microsecond; period += 1700 {
		ticker := time.NewTicker(period)
		for range 11 {
			<-ticker.C
		}
		ticker.Stop()
	}
	println("done")
	// Prints:
	// done
}

func AStoppedTimerHidesNoDeadlock() {
	time.AfterFunc(1e6*time.Hour, func() {}).Stop()
	time.NewTicker(time.Millisecond)
	select {}
	// Reports:
	// deadlock: every thread waits for another
	// thread "main" waits for a select with no cases, at select {}
}

func AReportSaysWhereEachGoroutineBeganAndWhatItWaitsFor() {
	kernel.SetQuantum(0)
	var m sync.Mutex
	var rw sync.RWMutex
	m.Lock()
	rw.RLock()
	a, b, cond := make(chan int), make(chan int), sync.NewCond(new(sync.Mutex))
	go func() { // first
		<-a
	}()
	go func() { // second
		b <- 1
	}()
	go m.Lock()
	go func() { rw.Lock() }()
	go func() { rw.RLock() }()
	time.AfterFunc(time.Second, func() { // by a timer
		cond.L.Lock()
		cond.Wait()
	})
	iter.Pull(slices.Values([]int{1}))
	select { // of two
	case <-a:
	case b <- 1:
	}
	// Reports:
	// deadlock: every thread waits for another
	// thread "main" waits for a case of a select, at select { // of two
	// goroutine 2 (started at go func() { // first) waits for a value from a channel, at <-a
	// goroutine 3 (started at go func() { // second) waits for a channel to take its value, at b <- 1
	// goroutine 4 (started at go m.Lock()) waits for a sync.Mutex…
	// goroutine 5 (started at go func() { rw.Lock() }()) waits for a sync.RWMutex, to write, at go func() { rw.Lock() }()
	// goroutine 6 (started at go func() { rw.RLock() }()) waits for a sync.RWMutex, to read, at go func() { rw.RLock() }()
	// goroutine 7 (started at iter.Pull(…) waits for its turn in an iter.Pull…
	// goroutine 8 (started at time.AfterFunc(time.Second, func() { // by a timer) waits for a sync.Cond, at cond.Wait()
}

func APanicInAGoroutine() {
	go func() {
		c := make(chan int)
		close(c)
		close(c) // again
	}()
	time.Sleep(time.Second)
	// Reports:
	// panic: close of closed channel
	// goroutine 2 (started at go func() {) is running, at close(c) // again
}

func APanicIsNotLostWhenItsDeferredCallLetsMainReturn() {
	var group sync.WaitGroup
	group.Add(1)
	kernel.Create("worker", func() {
		defer spin(10_000) // for several quanta
		defer group.Done()
		panic("boom")
	})
	group.Wait()
	// Reports:
	// panic: boom
	// thread "worker" is running, at panic("boom")
}

func APanicThatIsRecoveredAfterMainsReturnIsNoFailure() {
	done := make(chan int)
	go func() {
		defer func() { recover() }()
		defer spin(10_000)
		defer close(done)
		panic("boom")
	}()
	<-done
	println("done")
	// Prints:
	// done
}

func GoexitRunsDeferredCallsAndEndsOneGoroutine() {
	done := make(chan string)
	go func() {
		defer func() { done <- "deferred" }()
		runtime.Goexit()
		done <- "never"
	}()
	println(<-done)
	// Prints:
	// deferred
}

func PullPassesOnValuesPanicsAndGoexit() {
	next, stop := iter.Pull2(slices.All([]string{"a", "b"}))
	fmt.Println(next())
	stop()
	fmt.Println(next())
	for _, end := range []func(){func() { panic("boom") }, runtime.Goexit} {
		work(func() {
			defer func() { fmt.Println(recover()) }()
			next, _ := iter.Pull(func(func(int) bool) { end() })
			next()
			println("never")
		})
	}
	time.Sleep(time.Second)
	println(runtime.NumGoroutine())
	// Prints:
	// 0 a true
	// 0  false
	// boom
	// <nil>
	// 1
}

func TheKitsOwnGoThreadsRunOnGoroutines() {
	next, stop := coro.Pull(slices.Values([]int{7}))
	defer stop()
	fmt.Println(next())
	c := coro.New(func(c *coro.Coroutine[int, int], n int) int { return c.Yield(n+1) * 2 })
	fmt.Println(c.Resume(1))
	fmt.Println(c.Resume(4))
	// Prints:
	// 7 true
	// 2 true
	// 8 false
}

func GOMAXPROCSIsKeptAndGoroutinesHaveNumbers() {
	println(runtime.GOMAXPROCS(4), runtime.GOMAXPROCS(0), runtime.NumCPU())
	heading := func() string {
		buffer := make([]byte, 100)
		text, _, _ := strings.Cut(string(buffer[:runtime.Stack(buffer, false)]), "\n")
		return text
	}
	other := make(chan string)
	go func() {
		runtime.LockOSThread()
		other <- heading()
	}()
	println(heading(), <-other)
	// Prints:
	// 1 4 1
	// goroutine 1 [running]: goroutine 2 [running, locked to thread]:
}

func GoroutinesMixWithTheKernelsThreadsAndLocks() {
	kernel.SetQuantum(10 * time.Microsecond)
	var m kernel.Mutex
	var once sync.Once
	var rw sync.RWMutex
	pool := sync.Pool{New: func() any { return new(int) }}
	done, total, made := make(chan int), 0, 0
	body := func() {
		once.Do(func() { kernel.Sleep(time.Millisecond); made++ })
		for i := range 300 {
			p := pool.Get().(*int)
			*p = i
			rw.RLock()
			m.Lock()
			n := total
			spin(20)
			total = n + 1 + *p - i
			m.Unlock()
			rw.RUnlock()
			pool.Put(p)
			rw.Lock()
			rw.Unlock()
		}
		done <- 1
	}
	for range 3 {
		go body()
		kernel.Create("thread", body)
	}
	for range 6 {
		<-done
	}
	println(total, made)
	// Prints:
	// 1800 1
}
