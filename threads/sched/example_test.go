package sched_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
	"time"

	"github.com/featherweight/featherweight/threads/sched"
)

// must runs main on k, and ends the program if that fails.
func must(k *sched.Kernel, main func(*sched.Thread)) {
	if err := k.Run(context.Background(), main); err != nil {
		log.Fatal(err)
	}
}

func ExampleKernel_Run() {
	var k sched.Kernel
	err := k.Run(context.Background(), func(t *sched.Thread) {
		for _, name := range []string{"ping", "pong"} {
			t.Create(name, func(t *sched.Thread) {
				for range 2 {
					fmt.Println(t.Name())
					t.Yield()
				}
			})
		}
	})
	fmt.Println(err)
	// Output:
	// ping
	// pong
	// ping
	// pong
	// <nil>
}

func ExampleKernel_trace() {
	must(&sched.Kernel{VirtualClock: true, Trace: os.Stdout}, func(t *sched.Thread) {
		t.Sleep(time.Millisecond)
	})
	// Output:
	// {"displayTimeUnit":"ns","traceEvents":[
	// {"ph":"M","pid":1,"tid":0,"name":"process_name","args":{"name":"kernel"}},
	// {"ph":"M","pid":1,"tid":1,"name":"thread_name","args":{"name":"main"}},
	// {"ph":"X","pid":1,"tid":1,"name":"ready","cat":"ready","ts":0.000,"dur":0.000},
	// {"ph":"X","pid":1,"tid":1,"name":"running","cat":"running","ts":0.000,"dur":0.000},
	// {"ph":"X","pid":1,"tid":1,"name":"sleeping","cat":"sleeping","ts":0.000,"dur":1000.000},
	// {"ph":"X","pid":1,"tid":1,"name":"ready","cat":"ready","ts":1000.000,"dur":0.000},
	// {"ph":"X","pid":1,"tid":1,"name":"running","cat":"running","ts":1000.000,"dur":0.000}
	// ]}
}

func ExampleThread_Suspend() {
	must(new(sched.Kernel), func(t *sched.Thread) {
		main := t
		helper := t.CreateSuspended("helper", func(t *sched.Thread) {
			defer t.Continue(main)
			fmt.Println("helper runs")
			t.Exit()
		})
		t.Continue(helper)
		t.Suspend(t)
		fmt.Println("main goes on")
	})
	// Output:
	// helper runs
	// main goes on
}

func ExampleThread_YieldTo() {
	must(new(sched.Kernel), func(t *sched.Thread) {
		greet := func(t *sched.Thread) { fmt.Println(t.Name()) }
		first, second := t.Create("first", greet), t.Create("second", greet)
		t.YieldTo(second)
		t.Join(first)
	})
	// Output:
	// second
	// first
}

func ExampleThread_Sleep() {
	must(&sched.Kernel{VirtualClock: true}, func(t *sched.Thread) {
		t.Sleep(24 * time.Hour)
		fmt.Println(t.Now())
	})
	// Output: 24h0m0s
}

func ExampleThread_Block() {
	must(new(sched.Kernel), func(t *sched.Thread) {
		r, w := io.Pipe()
		t.Create("closer", func(*sched.Thread) { w.CloseWithError(errors.New("hung up")) })
		var err error
		t.Block(func(context.Context) { _, err = io.ReadAll(r) })
		fmt.Println(err)
	})
	// Output: hung up
}

func ExampleThread_DisableInterrupts() {
	var k sched.Kernel
	must(&k, func(t *sched.Thread) {
		t.Create("other", func(*sched.Thread) { fmt.Println("the other thread runs") })
		t.DisableInterrupts()
		k.Interrupt()
		t.PreemptionPoint()
		fmt.Println("the tick is kept")
		t.EnableInterrupts()
		fmt.Println("main again")
	})
	// Output:
	// the tick is kept
	// the other thread runs
	// main again
}

func ExampleCond() {
	must(new(sched.Kernel), func(t *sched.Thread) {
		var m sched.Mutex
		var changed sched.Cond
		answer := 0
		t.Create("thinker", func(t *sched.Thread) {
			m.Lock(t)
			defer m.Unlock(t)
			answer = 42
			changed.Signal(t)
		})
		m.Lock(t)
		defer m.Unlock(t)
		for answer == 0 {
			changed.Wait(t, &m)
		}
		fmt.Println(answer)
	})
	// Output: 42
}

func ExampleSemaphore() {
	must(&sched.Kernel{VirtualClock: true}, func(t *sched.Thread) {
		tills := sched.Semaphore{Permits: 2}
		for _, name := range []string{"a", "b", "c"} {
			t.Create(name, func(t *sched.Thread) {
				tills.Acquire(t)
				defer tills.Release(t)
				fmt.Println(name, "is served at", t.Now())
				t.Sleep(time.Minute)
			})
		}
	})
	// Output:
	// a is served at 0s
	// b is served at 0s
	// c is served at 1m0s
}

func ExampleMailbox() {
	must(new(sched.Kernel), func(t *sched.Thread) {
		box := sched.Mailbox[string]{Capacity: 1}
		t.Create("sender", func(t *sched.Thread) {
			defer box.Close(t)
			for word := range strings.FieldsSeq("first in out") {
				box.Send(t, word)
			}
		})
		for word, ok := box.Receive(t); ok; word, ok = box.Receive(t) {
			fmt.Println(word)
		}
	})
	// Output:
	// first
	// in
	// out
}

func ExamplePriority() {
	must(&sched.Kernel{Policy: new(sched.Priority)}, func(t *sched.Thread) {
		var m sched.Mutex
		m.Lock(t)
		urgent := t.Create("urgent", func(t *sched.Thread) {
			m.Lock(t)
			defer m.Unlock(t)
		})
		t.SetPriority(urgent, 5) // it runs at once, and waits for m
		fmt.Println("holding the mutex:", t.Priority())
		m.Unlock(t)
		fmt.Println("afterwards:", t.Priority())
	})
	// Output:
	// holding the mutex: 5
	// afterwards: 0
}

func ExampleExplore() {
	program := func(t *sched.Thread) {
		a, b := &sched.Mutex{Name: "a"}, &sched.Mutex{Name: "b"}
		both := func(t *sched.Thread, first, second *sched.Mutex) {
			first.Lock(t)
			defer first.Unlock(t)
			second.Lock(t)
			defer second.Unlock(t)
		}
		t.Create("other", func(t *sched.Thread) { both(t, b, a) })
		both(t, a, b)
	}
	ctx := context.Background()
	var found *sched.SeedError
	if errors.As(sched.Explore(ctx, 100, program), &found) {
		err := sched.Replay(found.Seed).Run(ctx, program)
		var deadlock *sched.DeadlockError
		if errors.As(err, &deadlock) {
			for _, w := range deadlock.Waits {
				fmt.Println(w.Thread, "waits for", w.For, "of", w.Holder)
			}
		}
	}
	// Output:
	// main waits for mutex "b" of other
	// other waits for mutex "a" of main
}

func ExampleThread_Within() {
	must(&sched.Kernel{VirtualClock: true}, func(t *sched.Thread) {
		teller := sched.Semaphore{Permits: 1}
		customer := func(t *sched.Thread) {
			if !t.Within(5*time.Minute, teller.OnAcquire()) {
				fmt.Println(t.Name(), "leaves at", t.Now())
				return
			}
			t.Sleep(10 * time.Minute)
			teller.Release(t)
		}
		t.Create("first", customer)
		t.Create("second", customer)
	})
	// Output: second leaves at 5m0s
}

func ExampleThread_Try() {
	must(new(sched.Kernel), func(t *sched.Thread) {
		box := sched.Mailbox[int]{Capacity: 1}
		fmt.Println(t.Try(box.OnSend(1)), t.Try(box.OnSend(2)))
	})
	// Output: true false
}

func ExampleThread_Select() {
	must(&sched.Kernel{VirtualClock: true}, func(t *sched.Thread) {
		var results sched.Mailbox[string]
		worker := t.Create("worker", func(t *sched.Thread) {
			t.Sleep(1500 * time.Millisecond)
			results.Send(t, "a result")
		})
		for {
			var result string
			switch t.Select(results.OnReceive(&result, nil), worker.OnEnd(), sched.After(time.Second)) {
			case 0:
				fmt.Println(result)
			case 1:
				return
			case 2:
				fmt.Println("still waiting")
			}
		}
	})
	// Output:
	// still waiting
	// a result
}

func ExampleKernel_serveByPriority() {
	must(&sched.Kernel{Policy: new(sched.Priority), ServeByPriority: true}, func(t *sched.Thread) {
		var s sched.Semaphore
		for _, priority := range []int{21, 30, 25} {
			t.SetPriority(t.Create("", func(t *sched.Thread) {
				s.Acquire(t)
				fmt.Println(t.Priority())
			}), priority)
		}
		for range 3 {
			s.Release(t)
		}
	})
	// Output:
	// 30
	// 25
	// 21
}

func ExampleLivelockError() {
	k := sched.Kernel{VirtualClock: true, MaxSpin: 1000}
	err := k.Run(context.Background(), func(t *sched.Thread) {
		t.Create("sleeper", func(t *sched.Thread) { t.Sleep(time.Second) })
		for t.Now() == 0 {
			t.Yield()
		}
	})
	var livelock *sched.LivelockError
	if errors.As(err, &livelock) {
		for _, w := range livelock.Waits {
			fmt.Println(w.Thread, "waits for", w.For)
		}
	}
	// Output:
	// main waits for its turn
	// sleeper waits for the time 1s
}

func ExampleThread_EndRun() {
	must(&sched.Kernel{VirtualClock: true}, func(t *sched.Thread) {
		customers := 0
		t.Create("arrivals", func(t *sched.Thread) {
			for {
				t.Sleep(7 * time.Minute)
				customers++
			}
		})
		t.Sleep(8 * time.Hour)
		fmt.Println(customers, "customers came")
		t.EndRun()
	})
	// Output: 68 customers came
}

func ExampleExplorer() {
	ctx := context.Background()
	program := func(t *sched.Thread) {
		done := false
		t.Create("worker", func(*sched.Thread) { done = true })
		t.Sleep(time.Millisecond) // should be a Join
		if !done {
			panic("not done yet")
		}
	}
	err := sched.Explorer{}.Run(ctx, program)
	var found *sched.SeedError
	if errors.As(err, &found) {
		err = sched.Explorer{}.Replay(found.Seed).Run(ctx, program)
	}
	var panicked *sched.PanicError
	if errors.As(err, &panicked) {
		fmt.Println(panicked.Value)
	}
	fmt.Println(sched.Explorer{PunctualClock: true}.Run(ctx, program))
	// Output:
	// not done yet
	// <nil>
}

func ExampleExplorer_Replay() {
	ctx := context.Background()
	program := func(t *sched.Thread) {
		t.Create("worker", func(*sched.Thread) {})
		t.Sleep(time.Millisecond)
	}
	var steps strings.Builder
	k := sched.Explorer{}.Replay(3)
	k.Log = &steps // or os.Stderr
	err := k.Run(ctx, program)
	for line := range strings.Lines(steps.String()) {
		step, _, _ := strings.Cut(line, ", at ") // without the file and line
		fmt.Println(step)
	}
	fmt.Println(err)
	// Output:
	// 1 [0s] thread "main": Thread.Create(thread "worker")
	// 2 [0s] thread "main": Thread.Sleep(1ms)
	// <nil>
}

func Example() {
	ctx := context.Background()
	k := sched.Kernel{VirtualClock: true}
	err := k.Run(ctx, func(t *sched.Thread) {
		box := sched.Mailbox[string]{Name: "box", Capacity: 1}
		t.Create("sender", func(t *sched.Thread) {
			t.Sleep(time.Hour)
			box.Send(t, "hello")
		})
		message, _ := box.Receive(t)
		fmt.Println(message, "at", t.Now()) // hello at 1h0m0s
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: hello at 1h0m0s
}
