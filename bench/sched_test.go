package bench_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/sched"
)

// In this file one op is one switch, unless a benchmark says otherwise. Two
// helpers are kept out of line, because the compiler inlines nothing into the
// function literals of a function that it has inlined.

func runKernel(b *testing.B, k *sched.Kernel, main func(*sched.Thread)) {
	b.ReportAllocs()
	if err := k.Run(context.Background(), main); err != nil {
		b.Fatal(err)
	}
}

//go:noinline
func yields(b *testing.B, policy sched.Policy) {
	runKernel(b, &sched.Kernel{Policy: policy}, func(t *sched.Thread) {
		t.Create("partner", func(t *sched.Thread) {
			for range b.N / 2 {
				t.Yield()
			}
		})
		for range b.N / 2 {
			t.Yield()
		}
	})
}

// BenchmarkSchedYield has two threads, or two goroutines, give way to each other.
func BenchmarkSchedYield(b *testing.B) {
	b.Run("sched", func(b *testing.B) { yields(b, nil) })
	b.Run("priority", func(b *testing.B) { yields(b, new(sched.Priority)) })
	b.Run("Gosched", func(b *testing.B) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // or each would keep a processor, and never switch
		b.ResetTimer()
		var wg kittest.WaitGroup
		for range 2 {
			wg.Go(func() {
				for range b.N / 2 {
					runtime.Gosched()
				}
			})
		}
		wg.Wait()
	})
}

// pingPongBeside has two threads wake each other, while so many others wait.
//
//go:noinline
func pingPongBeside(b *testing.B, bystanders int) {
	runKernel(b, new(sched.Kernel), func(t *sched.Thread) {
		var ping, pong, end sched.Semaphore
		for range bystanders {
			t.Create("", end.Acquire)
		}
		t.Create("partner", func(t *sched.Thread) {
			for range b.N / 2 {
				ping.Acquire(t)
				pong.Release(t)
			}
		})
		t.Yield()
		runtime.GC() // or the cycle that the bystanders began would be timed
		b.ResetTimer()
		for range b.N / 2 {
			ping.Release(t)
			pong.Acquire(t)
		}
		b.StopTimer()
		for range bystanders {
			end.Release(t)
		}
	})
}

// BenchmarkSchedPingPong has each of two sides wake the other and wait.
func BenchmarkSchedPingPong(b *testing.B) {
	b.Run("semaphore", func(b *testing.B) { pingPongBeside(b, 0) })
	b.Run("mailbox", func(b *testing.B) {
		runKernel(b, new(sched.Kernel), func(t *sched.Thread) {
			var ping, pong sched.Mailbox[int]
			t.Create("partner", func(t *sched.Thread) {
				for range b.N / 2 {
					n, _ := ping.Receive(t)
					pong.Send(t, n)
				}
			})
			for n := range b.N / 2 {
				ping.Send(t, n)
				pong.Receive(t)
			}
		})
	})
	b.Run("channel", func(b *testing.B) {
		ping, pong := make(chan struct{}), make(chan struct{})
		go func() {
			for range b.N / 2 {
				pong <- <-ping
			}
		}()
		for range b.N / 2 {
			ping <- struct{}{}
			<-pong
		}
	})
}

// patience is a time limit that never runs out in a benchmark.
const patience = time.Minute

// timedSelects is the peer of a timed wait. Each side gets its time limits from a limiter of its own.
func timedSelects(b *testing.B, limiter func() func() <-chan time.Time) {
	b.ReportAllocs()
	ping, pong := make(chan struct{}, 1), make(chan struct{}, 1)
	side := func(in, out chan struct{}) {
		limit := limiter()
		for range b.N / 2 {
			select {
			case <-in:
				out <- struct{}{}
			case <-limit():
				panic("the time ran out")
			}
		}
	}
	ping <- struct{}{}
	var wg kittest.WaitGroup
	wg.Go(func() { side(ping, pong) })
	side(pong, ping)
	wg.Wait()
}

// BenchmarkSchedTimedWait is a ping-pong on the real clock, in which each wait has a time limit.
func BenchmarkSchedTimedWait(b *testing.B) {
	b.Run("semaphore", func(b *testing.B) {
		side := func(t *sched.Thread, in, out *sched.Semaphore) {
			for range b.N / 2 {
				if !t.Within(patience, in.OnAcquire()) {
					panic("the time ran out")
				}
				out.Release(t)
			}
		}
		runKernel(b, new(sched.Kernel), func(t *sched.Thread) {
			ping, pong := &sched.Semaphore{Permits: 1}, new(sched.Semaphore)
			t.Create("partner", func(t *sched.Thread) { side(t, ping, pong) })
			side(t, pong, ping)
		})
	})
	b.Run("mailbox", func(b *testing.B) {
		side := func(t *sched.Thread, in, out *sched.Mailbox[int]) {
			for range b.N / 2 {
				var n int
				if !t.Within(patience, in.OnReceive(&n, nil)) {
					panic("the time ran out")
				}
				out.Send(t, n+1)
			}
		}
		runKernel(b, new(sched.Kernel), func(t *sched.Thread) {
			ping, pong := &sched.Mailbox[int]{Capacity: 1}, &sched.Mailbox[int]{Capacity: 1}
			ping.Send(t, 0)
			t.Create("partner", func(t *sched.Thread) { side(t, ping, pong) })
			side(t, pong, ping)
		})
	})
	b.Run("Reset", func(b *testing.B) {
		timedSelects(b, func() func() <-chan time.Time {
			timer := time.NewTimer(patience)
			return func() <-chan time.Time {
				timer.Reset(patience)
				return timer.C
			}
		})
	})
	b.Run("After", func(b *testing.B) {
		timedSelects(b, func() func() <-chan time.Time {
			return func() <-chan time.Time { return time.After(patience) }
		})
	})
}

// An mm1 is the model of examples/queue: its random numbers, and its result.
type mm1 struct {
	random *rand.Rand
	waited time.Duration
}

const (
	arrivalRate, serviceRate = 0.8, 1.0
	waitingRoom              = 1024 // never full at this load
)

func newMM1() *mm1 { return &mm1{random: rand.New(rand.NewPCG(1, 2))} }

func (m *mm1) delay(rate float64) time.Duration {
	return 1 + time.Duration(m.random.ExpFloat64()*(float64(time.Second)/rate))
}

func (m *mm1) onThreads(b *testing.B, customers int) time.Duration {
	line := sched.Mailbox[time.Duration]{Capacity: waitingRoom}
	runKernel(b, &sched.Kernel{VirtualClock: true}, func(t *sched.Thread) {
		t.Create("server", func(t *sched.Thread) {
			for range customers {
				arrived, _ := line.Receive(t)
				m.waited += t.Now() - arrived
				t.Sleep(m.delay(serviceRate))
			}
		})
		for range customers {
			t.Sleep(m.delay(arrivalRate))
			line.Send(t, t.Now())
		}
	})
	return m.waited
}

// onGoroutines is as lean as goroutines allow. There is no coordinator and no
// heap: a process that waits advances the clock itself, and passes the turn
// through a channel only if the other is due first.
func (m *mm1) onGoroutines(customers int) time.Duration {
	const source, server, never = 0, 1, time.Duration(math.MaxInt64)
	var now time.Duration
	due := [2]time.Duration{server: never}
	turn := [2]chan struct{}{make(chan struct{}), make(chan struct{})}
	line := make(chan time.Duration, waitingRoom)
	waitUntil := func(self int, then time.Duration) {
		if due[self] = then; due[1-self] <= then {
			turn[1-self] <- struct{}{}
			<-turn[self]
		}
		now = due[self]
	}

	go func() {
		<-turn[server]
		for range customers {
			if len(line) == 0 {
				waitUntil(server, never)
			}
			m.waited += now - <-line
			waitUntil(server, now+m.delay(serviceRate))
		}
		turn[source] <- struct{}{}
	}()
	for range customers {
		waitUntil(source, now+m.delay(arrivalRate))
		line <- now
		if due[server] == never {
			due[server] = now
		}
	}
	waitUntil(source, never)
	return m.waited
}

// BenchmarkSchedQueue simulates an M/M/1 queue. One op is one customer.
func BenchmarkSchedQueue(b *testing.B) {
	if ours, theirs := newMM1().onThreads(b, 1000), newMM1().onGoroutines(1000); ours != theirs {
		b.Fatalf("the models differ: customers waited %v on threads, %v on goroutines", ours, theirs)
	}
	b.Run("sched", func(b *testing.B) { newMM1().onThreads(b, b.N) })
	b.Run("goroutines", func(b *testing.B) { newMM1().onGoroutines(b.N) })
}

// BenchmarkSchedLife creates a thread, or a goroutine, and waits for its end. One op is one life.
func BenchmarkSchedLife(b *testing.B) {
	b.Run("sched", func(b *testing.B) {
		runKernel(b, new(sched.Kernel), func(t *sched.Thread) {
			for range b.N {
				t.Join(t.Create("", func(*sched.Thread) {}))
			}
		})
	})
	b.Run("goroutine", func(b *testing.B) {
		b.ReportAllocs()
		var wg kittest.WaitGroup
		for range b.N {
			wg.Go(func() {})
			wg.Wait()
		}
	})
}

// A crowd times the steps of many threads that are all alive. Each goes on
// stepping for as long as more says, and only one runs at a time.
type crowd struct {
	b    *testing.B
	left int // steps to take, negative once enough have been timed
	size int
}

func liveBytes() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc + stats.StackInuse
}

func newCrowd(b *testing.B, size int) *crowd {
	return &crowd{b: b, left: 2*size + b.N, size: size}
}

// more leaves two steps for each thread untimed, so that all have their stacks.
func (c *crowd) more() bool {
	switch c.left--; c.left {
	case c.b.N - 1:
		perThread := float64(liveBytes()) / float64(c.size)
		c.b.ResetTimer()
		c.b.ReportMetric(perThread, "B/thread")
	case -1:
		c.b.StopTimer()
	}
	return c.left >= 0
}

// BenchmarkSchedCrowd shows how the cost of a step grows with the number of threads.
// Setting up takes seconds and gigabytes, so give it a count: -benchtime 3000000x.
func BenchmarkSchedCrowd(b *testing.B) {
	for _, size := range []int{1_000, 100_000, 1_000_000} {
		if testing.Short() && size > 1_000 {
			break
		}
		steps := func(name string, policy func() sched.Policy, step func(t *sched.Thread, i int)) {
			b.Run(fmt.Sprint(size, "/", name), func(b *testing.B) {
				c := newCrowd(b, size)
				runKernel(b, &sched.Kernel{Policy: policy(), VirtualClock: true}, func(t *sched.Thread) {
					for i := range size {
						t.Create("", func(t *sched.Thread) {
							for c.more() {
								step(t, i)
							}
						})
					}
				})
			})
		}
		roundRobin := func() sched.Policy { return nil }
		steps("yield", roundRobin, func(t *sched.Thread, _ int) { t.Yield() })
		steps("priority", func() sched.Policy { return new(sched.Priority) }, func(t *sched.Thread, _ int) { t.Yield() })
		steps("sleep", roundRobin, func(t *sched.Thread, i int) { t.Sleep(time.Hour + time.Duration(i*7919%size)) })

		b.Run(fmt.Sprint(size, "/bystanders"), func(b *testing.B) { pingPongBeside(b, size) })
		b.Run(fmt.Sprint(size, "/channel"), func(b *testing.B) {
			c := newCrowd(b, size)
			ring := make([]chan struct{}, size)
			for i := range ring {
				ring[i] = make(chan struct{}, 1)
			}
			var wg kittest.WaitGroup
			for i := range ring {
				wg.Go(func() {
					for more := true; more; ring[(i+1)%size] <- struct{}{} {
						<-ring[i]
						more = c.more()
					}
				})
			}
			ring[0] <- struct{}{}
			wg.Wait()
		})
	}
}
