package main

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"time"
	"unsafe"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel"
)

func APanic() {
	work(func() {
		defer println("deferred")
		panic("boom")
	})
	// Prints:
	// deferred
	// Reports:
	// panic: boom
	// thread "worker" is running, at panic("boom")
}

func APanicDuringAPanic() {
	defer func() {
		panic(fmt.Errorf("second: %w", os.ErrClosed))
	}()
	panic(errors.New("first"))
	// Reports:
	// panic: first
	// 	panic: second: file already closed
	// thread "main" is running, at panic(fmt.Errorf("second: %w", os.ErrClosed))
}

func AnIndexOutOfRange() {
	work(func() {
		sink = make([]int, 3)[sink+5]
	})
	// Reports:
	// panic: runtime error: index out of range [5] with length 3
	// thread "worker" is running, at sink = make([]int, 3)[sink+5]
}

func ADivisionByZero() {
	work(func() {
		sink = 1 / sink
	})
	// Reports:
	// panic: runtime error: integer divide by zero
	// thread "worker" is running, at sink = 1 / sink
}

var (
	nowhere  *int
	noFunc   func()
	noMap    map[int]int
	noMutex  *kernel.Mutex
	noThread *kernel.Thread
)

//go:noinline
func store(p *int) {
	*p = 1
}

func ANilPointerInALeaf() {
	work(func() { store(nil) })
	// Reports:
	// panic: runtime error: invalid memory address or nil pointer dereference
	// thread "worker" is running, at *p = 1
}

func ANilPointerWithInterruptsOff() {
	kernel.DisableInterrupts()
	sink = *nowhere
	// Reports:
	// …invalid memory address or nil pointer dereference
	// thread "main" is running, at sink = *nowhere
}

func ANilFunc() {
	work(func() {
		noFunc()
	})
	// Reports:
	// panic: runtime error: invalid memory address or nil pointer dereference
	// thread "worker" is running, at noFunc()
}

func ANilMap() {
	noMap[1] = 1
	// Reports:
	// panic: assignment to entry in nil map
	// thread "main" is running, at noMap[1] = 1
}

func AWildPointer() {
	work(func() { store((*int)(unsafe.Add(nil, 0xb000_0000))) })
	// Reports:
	// fault: invalid memory address 0xb0000000
	// thread "worker" is running, at *p = 1
}

func AWildJump() {
	code := new(uintptr)
	*code = 0xb000_0000
	work(func() {
		(*(*func())(unsafe.Pointer(&code)))()
	})
	// Reports:
	// fault: a jump to an address that holds no code, 0xb0000000
	// thread "worker" is running, at (*(*func())(unsafe.Pointer(&code)))()
}

func AnIllegalInstruction() {
	work(illegal)
	// Reports:
	// fault: illegal instruction
	// thread "worker" is running, at TRAP
}

func ALostStackPointer() {
	work(loseStack)
	// Reports:
	// fault: invalid memory address…, with a stack pointer outside the stack, 0x…
	// thread "worker" is running, at JUMP(again)…
}

func recurse(n int) int { return recurse(n+1) + 1 }

func AStackOverflow() {
	work(func() { recurse(0) })
	// Reports:
	// stack overflow: the thread's stack holds 256 KiB, and does not grow
	// thread "worker" is running, at func recurse(n int) int { return recurse(n+1) + 1 }
}

func AStackOverflowInMain() {
	recurse(0)
	// Reports:
	// stack overflow: the thread's stack holds 8192 KiB, and does not grow
	// thread "main" is running, at func recurse(n int) int { return recurse(n+1) + 1 }
}

func recurseHugely(n int) int { var a [12_000]int; a[n] = n; return recurseHugely(n+1) + a[sink] }

func AStackOverflowByLargeFrames() {
	work(func() { recurseHugely(0) })
	// Reports:
	// stack overflow: …
	// thread "worker" is running, at func recurseHugely(…
}

var kept []byte

func MemoryRunsOut() {
	board.NewStack(980 << 20) // which is quicker than clearing it all
	work(func() {
		for {
			kept = make([]byte, 1<<20)
		}
	})
	// Reports:
	// out of memory: 1048576 bytes are wanted, and … are left. Nothing collects garbage, so reuse what you allocate
	// thread "worker" is running, at kept = make([]byte, 1<<20)
}

func ThreadsUseUpMemory() {
	board.NewStack(900 << 20)
	for forever := new(kernel.Semaphore); ; {
		kernel.Create("worker", forever.Acquire)
	}
	// Reports:
	// out of memory: …
	// thread "main" is running, at kernel.Create("worker", forever.Acquire)
}

func ADeadlockOfEveryKindOfWait() {
	m, s, c := &kernel.Mutex{Name: "m"}, &kernel.Semaphore{Name: "s"}, new(kernel.Cond)
	var group sync.WaitGroup
	kernel.SetQuantum(0)
	group.Add(1)
	kernel.Create("a", func() {
		m.Lock()
		c.Wait(m)
	})
	kernel.Create("b", func() {
		m.Lock()
		s.Acquire()
	})
	kernel.Create("c", func() {
		group.Wait()
	})
	work(func() {
		m.Lock()
	})
	// Reports:
	// deadlock: every thread waits for another
	// thread "main" waits for thread "worker", at func work(…
	// thread "a" waits for a condition, at c.Wait(m)
	// thread "b" waits for semaphore "s", at s.Acquire()
	// thread "c" waits for a sync.WaitGroup, at group.Wait()
	// thread "worker" waits for mutex "m", held by thread "b", at m.Lock()
}

func ADeadlockBesideAThreadThatRuns() {
	m := &kernel.Mutex{Name: "m"}
	m.Lock()
	kernel.Create("busy", func() {
		for {
		}
	})
	work(func() {
		m.Lock()
	})
	// Reports:
	// deadlock: some threads wait for each other, in a circle
	// thread "main" waits for thread "worker", at func work(…
	// thread "busy" is running, at …
	// thread "worker" waits for mutex "m", held by thread "main", at m.Lock()
}

func AnAbandonedMutexBesideASleeper() {
	m := &kernel.Mutex{Name: "m"}
	work(m.Lock)
	kernel.Create("clock", func() {
		kernel.Sleep(1000 * time.Hour)
	})
	m.Lock()
	// Reports:
	// deadlock: thread "worker" has ended, and still holds a mutex
	// thread "main" waits for mutex "m", held by thread "worker", which has ended, at m.Lock()
	// thread "clock" waits for the clock to reach 1000h…, at kernel.Sleep(1000 * time.Hour)
}

func ABodyThatIsAKernelCall() {
	kernel.Create("worker", new(kernel.Mutex).Unlock).Join()
	// Reports:
	// kernel.Mutex.Unlock: thread "worker" does not hold a mutex, which is free
	// thread "worker" is running…
}

func LockingTwice() {
	m := kernel.Mutex{Name: "m"}
	m.Lock()
	m.Lock() // again
	// Reports:
	// kernel.Mutex.Lock: thread "main" already holds mutex "m"
	// thread "main" is running, at m.Lock() // again
}

func UnlockingAnothersMutex() {
	var m kernel.Mutex
	m.Lock()
	work(func() {
		m.Unlock()
	})
	// Reports:
	// kernel.Mutex.Unlock: thread "worker" does not hold a mutex, held by thread "main"
	// thread "worker" is running, at m.Unlock()
}

func WaitingWithoutTheMutex() {
	new(kernel.Cond).Wait(&kernel.Mutex{Name: "m"})
	// Reports:
	// kernel.Cond.Wait: thread "main" does not hold mutex "m", which is free
	// thread "main" is running, at new(kernel.Cond).Wait(…
}

func WaitingWithTwoMutexes() {
	c := kernel.Cond{Name: "c"}
	kernel.SetQuantum(0)
	together(2, func(i int) {
		m := &kernel.Mutex{Name: "ab"[i : i+1]}
		m.Lock()
		c.Wait(m)
	})
	// Reports:
	// kernel.Cond.Wait: condition "c" is in use with mutex "a", not mutex "b"
	// thread "worker" is running, at c.Wait(m)
}

func ANilMutex() {
	noMutex.Lock()
	// Reports:
	// fault: invalid memory address or nil pointer dereference
	// thread "main" is running, at noMutex.Lock()
}

func NegativePermits() {
	(&kernel.Semaphore{Permits: -1}).Acquire()
	// Reports:
	// kernel.Semaphore.Acquire: a semaphore has negative Permits: -1
	// thread "main" is running, at …Acquire()
}

func EnablingTooOften() {
	kernel.EnableInterrupts()
	// Reports:
	// kernel.EnableInterrupts: thread "main" has not disabled them
	// thread "main" is running, at kernel.EnableInterrupts()
}

func JoiningItself() {
	kernel.Current().Join()
	// Reports:
	// kernel.Thread.Join: thread "main" would wait for itself
	// thread "main" is running, at kernel.Current().Join()
}

func JoiningNil() {
	noThread.Join()
	// Reports:
	// kernel.Thread.Join: the thread is nil, or was not made by Create
	// thread "main" is running, at noThread.Join()
}

func ANilBody() {
	kernel.Create("empty", nil)
	// Reports:
	// kernel.Create: the body of thread "empty" is nil
	// thread "main" is running, at kernel.Create("empty", nil)
}

func ATinyQuantum() {
	kernel.SetQuantum(5)
	// Reports:
	// kernel.SetQuantum: 5ns is neither 0 nor from 10µs to 500ms
	// thread "main" is running, at kernel.SetQuantum(5)
}

func TheRuntimesOwnFatalError() {
	new(sync.Mutex).Unlock()
	// Reports:
	// fatal error: sync: unlock of unlocked mutex
	// thread "main" is running, at new(sync.Mutex).Unlock()
}

func AnExitStatus() {
	os.Exit(3)
	// Reports:
	// exit status 3
	// thread "main" is running, at os.Exit(3)
}

func AnExitStatusOfZero() {
	work(func() { println("leaving"); os.Exit(0) })
	println("never")
	// Prints:
	// leaving
}
