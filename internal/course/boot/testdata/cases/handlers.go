package main

import (
	"fmt"
	"io"
	"log"
	"runtime"
	"sync"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/interrupt"
)

// onKey serves the first byte of input with these halves.
func onKey(prologue, epilogue func()) {
	interrupt.Register(board.Input, interrupt.Handler{Name: "keys", Epilogue: epilogue, Prologue: func() bool {
		board.EnableInput(false)
		prologue()
		return true
	}})
	board.EnableInput(true)
}

func interruptsAreOn() bool {
	on := board.Mask()
	board.Restore(on)
	return on
}

func APrologueHasInterruptsOffAndAnEpilogueHasThemOn() {
	var done kernel.Semaphore
	onKey(func() { fmt.Println("prologue", interruptsAreOn()) }, func() {
		done.Release()
		fmt.Println("epilogue", interruptsAreOn())
	})
	done.Acquire()
	println("thread")
	// Prints:
	// prologue false
	// epilogue true
	// thread
}

func APrologueInterruptsAnEpilogueButAnotherEpilogueWaits() {
	var done kernel.Semaphore
	came := false
	alarm := clock.Alarm{Ring: func() {
		onKey(func() { came = true; println("prologue") }, func() { println("second epilogue"); done.Release() })
		for !came {
			spin(1)
		}
		spin(10_000) // for several quanta
		println("first epilogue")
	}}
	kernel.Create("other", func() {
		for !came {
			spin(1)
		}
		println("thread")
	})
	alarm.Set(0)
	done.Acquire()
	kernel.Sleep(time.Second)
	// Prints:
	// prologue
	// first epilogue
	// second epilogue
	// thread
}

func WaitingInAPrologue() {
	free := kernel.Semaphore{Permits: 1}
	onKey(func() {
		free.Acquire()
	}, nil)
	spin(1 << 40)
	// Reports:
	// kernel.Semaphore.Acquire: the prologue of handler "keys" must not wait, as it has no thread of its own
	// thread "main" is interrupted by the prologue of handler "keys", at free.Acquire()
}

func WaitingInAnEpilogue() {
	onKey(func() {}, func() {
		kernel.Sleep(time.Second)
	})
	kernel.Sleep(time.Hour)
	// Reports:
	// kernel.Sleep: the epilogue of handler "keys" must not wait, as it has no thread of its own
	// thread "idle" is interrupted by the epilogue of handler "keys", at kernel.Sleep(time.Second)
}

func WaitingForPackageSyncInAPrologue() {
	var m sync.Mutex
	m.Lock()
	onKey(func() {
		m.Lock() // in vain
	}, nil)
	spin(1 << 40)
	// Reports:
	// the prologue of handler "keys" must not wait for a sync.Mutex, as it has no thread of its own
	// thread "main" is interrupted by the prologue of handler "keys", at m.Lock() // in vain
}

func EndingAThreadFromAHandler() {
	onKey(func() {}, runtime.Goexit)
	spin(1 << 40)
	// Reports:
	// kernel.Exit: the epilogue of handler "keys" has no thread of its own to end
	// thread "main" is interrupted by the epilogue of handler "keys", at …
}

func InputWithNoHandler() {
	board.EnableInput(true)
	spin(1 << 40)
	// Reports:
	// an interrupt has come from a source that has no handler: call interrupt.Register first
	// thread "main" is running, at …
}

func AnEpilogueMayUseTheRuntimeWhateverItInterrupts() {
	kernel.SetQuantum(0)
	c, rings, sent := make(chan int, 1), 0, 0
	var alarm clock.Alarm
	alarm.Ring = func() {
		select {
		case c <- 1:
			sent++
		default:
		}
		runtime.Caller(0) // which visits the system stack
		if rings++; rings < 3000 {
			alarm.Set(clock.Now() + time.Duration(12_000+rings*7%9000))
		}
	}
	alarm.Set(0)
	got, echo := 0, make(chan int)
	go func() {
		for range echo {
		}
	}()
	for rings < 3000 || len(c) > 0 {
		select {
		case <-c:
			got++
		case echo <- 1:
		}
	}
	println(got == sent, got > 1000)
	// Prints:
	// true true
}

func PrintingWithInterruptsOffLetsNoOneIn() {
	kernel.SetQuantum(10 * time.Microsecond)
	balance := 0
	together(2, func(int) {
		for range 200 {
			fmt.Print("")
			kernel.DisableInterrupts()
			b := balance
			fmt.Printf("%.0s", fmt.Sprint(b, 1.5))
			balance = b + 1
			kernel.EnableInterrupts()
		}
	})
	println(balance)
	// Prints:
	// 400
}

type slowWriter struct{ io.Writer }

func (slowWriter) Write(p []byte) (int, error) { kernel.Sleep(time.Second); return len(p), nil }

func AnyOtherHiddenLockIsReported() {
	log.SetOutput(slowWriter{})
	go log.Println()
	kernel.Sleep(time.Millisecond)
	kernel.DisableInterrupts()
	log.Println("masked")
	// Reports:
	// log.Println has to wait for a lock of its own while interrupts are off, which would let other threads in: call it with interrupts on
	// thread "main" is running, at log.Println("masked")
}

// starve makes another thread wait for m so long that the next Unlock hands m straight to it.
func starve(m *sync.Mutex, then func()) {
	m.Lock()
	kernel.Create("heir", func() {
		m.Lock()
		then()
	})
	kernel.Sleep(2 * time.Millisecond)
	kernel.DisableInterrupts()
	m.Unlock()
	m.Lock()
	kernel.EnableInterrupts()
	kernel.Sleep(2 * time.Millisecond)
}

func UnlockingWithInterruptsOffLetsNoOneIn() {
	var m sync.Mutex
	starve(&m, func() { println("heir") })
	kernel.DisableInterrupts()
	m.Unlock()
	println("main", m.TryLock())
	kernel.Yield()
	// Prints:
	// main false
	// heir
}

func AThreadThatKeepsPrintingHoldsNoEpilogueUpForLong() {
	go func() {
		for e := kernel.Current().Name()[:0]; ; { // the runtime holds a lock for the whole of each print
			print(e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e, e)
		}
	}()
	worst := time.Duration(0)
	for range 100 {
		due := kernel.Now() + time.Millisecond
		clock.SleepUntil(due)
		worst = max(worst, kernel.Now()-due)
	}
	println(worst < 300*time.Microsecond)
	// Prints:
	// true
}

func AnAlarmThatNeverRestsStillLetsThreadsRun() {
	var alarm clock.Alarm
	for _, work := range []int{0, 1000} {
		alarm.Ring = func() {
			if work > 0 {
				board.SetTimer(0) // as if the timer had come again meanwhile
			}
			spin(work)
			alarm.Set(clock.Now() + 1)
		}
		alarm.Set(0)
		together(2, func(int) { spin(1000) })
	}
	println("done")
	// Prints:
	// done
}

func AVisibleLockMayBeAwaitedWithInterruptsOff() {
	var m sync.Mutex
	m.Lock()
	time.AfterFunc(time.Second, m.Unlock)
	kernel.DisableInterrupts()
	m.Lock()
	println(interruptsAreOn())
	// Prints:
	// false
}
