package sched_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/synctest"
	"github.com/featherweight/featherweight/threads/sched"
)

// A counter has one of each thing to wait for. A clerk keeps them all from
// happening, until it does what the test asks of it at the time 5.
type counter struct {
	m, guard sched.Mutex
	s        sched.Semaphore
	c        sched.Cond
	in, out  sched.Mailbox[string]
	worker   *sched.Thread
	got      string
}

func newCounter(th *sched.Thread, atFive func(*sched.Thread, *counter)) *counter {
	c := new(counter)
	c.m.Name, c.s.Name, c.c.Name, c.in.Name, c.out.Name = "m", "s", "c", "in", "out"
	c.guard.Lock(th)
	c.worker = th.CreateSuspended("worker", func(*sched.Thread) {})
	th.YieldTo(th.Create("clerk", func(th *sched.Thread) {
		c.m.Lock(th)
		th.Sleep(5)
		atFive(th, c)
	}))
	return c
}

func (c *counter) cases() []sched.Case {
	return []sched.Case{
		c.m.OnLock(), c.s.OnAcquire(), c.c.OnSignal(&c.guard),
		c.in.OnReceive(&c.got, nil), c.out.OnSend("letter"), c.worker.OnEnd(),
	}
}

// causes has what makes each of the cases happen.
var causes = []func(*sched.Thread, *counter){
	func(th *sched.Thread, c *counter) { c.m.Unlock(th) },
	func(th *sched.Thread, c *counter) { c.s.Release(th) },
	func(th *sched.Thread, c *counter) { c.c.Signal(th) },
	func(th *sched.Thread, c *counter) {
		if !th.Try(c.in.OnSend("parcel")) {
			c.in.Close(th)
		}
	},
	func(th *sched.Thread, c *counter) { th.Try(c.out.OnReceive(&c.got, nil)) },
	func(th *sched.Thread, c *counter) { th.Continue(c.worker) },
}

func TestTheFirstCaseHappensAndTheOthersLeaveNoTrace(t *testing.T) {
	for first, want := range []string{
		`0 at 5ns "" mutex:false permit:true`,
		`1 at 5ns "" mutex:true permit:false`,
		`2 at 5ns "" mutex:true permit:true`,
		`3 at 5ns "parcel" mutex:true permit:true`,
		`4 at 5ns "letter" mutex:true permit:true`,
		`5 at 5ns "" mutex:true permit:true`,
	} {
		expect(t, want, virtual, func(th *sched.Thread, d *diary) {
			var free string
			c := newCounter(th, func(th *sched.Thread, c *counter) {
				for i := range causes { // all before the waiter runs again
					causes[(first+i)%len(causes)](th, c)
					if first == 5 && i == 0 {
						th.Join(c.worker)
					}
				}
				free = fmt.Sprintf("mutex:%v permit:%v", th.Try(c.m.OnLock()), th.Try(c.s.OnAcquire()))
			})
			d.note(fmt.Sprint(th.Select(append(c.cases(), sched.After(10))...), " at ", th.Now()))
			c.guard.Unlock(th)
			th.Sleep(20)
			assert.EqualValues(t, 25, th.Now(), "the time limit is gone")
			d.note(fmt.Sprintf("%q %s", c.got, free))
		})
	}
}

func TestATimeLimitLeavesNoTrace(t *testing.T) {
	expect(t, `6 at 3ns "" true true`, virtual, func(th *sched.Thread, d *diary) {
		c := newCounter(th, func(th *sched.Thread, c *counter) {
			for _, cause := range causes {
				cause(th, c)
			}
		})
		d.note(fmt.Sprint(th.Select(append(c.cases(), sched.After(3))...), " at ", th.Now()))
		c.guard.Unlock(th)
		th.Sleep(20)
		d.note(fmt.Sprintf("%q %v %v", c.got, th.Try(c.m.OnLock()), th.Try(c.s.OnAcquire())))
	})
}

func TestThoseWhoGiveUpLeaveTheLineInOrder(t *testing.T) {
	for gone, want := range []string{"b c", "a c", "a b"} {
		expect(t, want, virtual, func(th *sched.Thread, d *diary) {
			var s sched.Semaphore
			for i, name := range []string{"a", "b", "c"} {
				th.Create(name, func(th *sched.Thread) {
					if i != gone {
						s.Acquire(th)
					} else if !th.Within(1, s.OnAcquire()) {
						return
					}
					d.sign(th)
				})
			}
			th.Sleep(2)
			s.Release(th)
			s.Release(th)
		})
	}
}

func TestTiesGoToTheFirstInTheList(t *testing.T) {
	expect(t, "", virtual, func(th *sched.Thread, _ *diary) {
		full, empty := sched.Semaphore{Permits: 9}, sched.Semaphore{}
		var m sched.Mutex
		assert.Equal(t, 1, th.Select(empty.OnAcquire(), full.OnAcquire(), m.OnLock()))
		assert.Equal(t, 0, th.Select(m.OnLock(), full.OnAcquire()))
		assert.Equal(t, 0, th.Select(sched.After(0), full.OnAcquire()))
		assert.Equal(t, 1, th.Select(sched.After(1), full.OnAcquire()))
		assert.Equal(t, 1, th.Select(sched.After(1), sched.After(-1), sched.After(-2)))
		assert.Equal(t, 2, th.Select(sched.Case{}, sched.After(3), sched.After(2), sched.After(2)))

		th.Create("", empty.Release)
		assert.Equal(t, 1, th.Select(sched.After(1), empty.OnAcquire(), empty.OnAcquire()))
		assert.False(t, th.Try(empty.OnAcquire()))
		assert.EqualValues(t, 2, th.Now())
	})
}

func TestATimeLimitRunsOutBeforeAnyThreadRunsAtThatInstant(t *testing.T) {
	for _, sleepsFirst := range []bool{false, true} {
		expect(t, "false true", virtual, func(th *sched.Thread, d *diary) {
			var s sched.Semaphore
			th.Create("", func(th *sched.Thread) {
				th.Sleep(5)
				s.Release(th)
			})
			if sleepsFirst {
				th.Yield()
			}
			d.note(fmt.Sprint(th.Within(5, s.OnAcquire()), th.Within(1, s.OnAcquire())))
		})
	}
}

func TestAConditionsWaiterGetsItsMutexBackAndKnowsWhyItWoke(t *testing.T) {
	for cause, want := range []string{"signal at 9ns", "message hello at 9ns", "time at 9ns"} {
		expect(t, want, virtual, func(th *sched.Thread, d *diary) {
			var (
				m       sched.Mutex
				c       sched.Cond
				box     sched.Mailbox[string]
				message string
			)
			m.Lock(th)
			defer m.Unlock(th)
			th.Create("", func(th *sched.Thread) {
				m.Lock(th)
				defer m.Unlock(th)
				switch cause {
				case 0:
					c.Signal(th)
				case 1:
					box.Send(th, " hello")
				}
				th.Sleep(9)
				c.Signal(th) // too late
			})
			why := []string{"message", "signal", "time"}[th.Select(box.OnReceive(&message, nil), c.OnSignal(&m), sched.After(5))]
			d.note(fmt.Sprint(why, message, " at ", th.Now()))
		})
	}
}

func TestASignalPassesOverAWaiterThatHasGivenUp(t *testing.T) {
	expect(t, "hasty:false patient:true", virtual, func(th *sched.Thread, d *diary) {
		var m sched.Mutex
		var c sched.Cond
		for i, name := range []string{"hasty", "patient"} {
			th.Create(name, func(th *sched.Thread) {
				m.Lock(th)
				defer m.Unlock(th)
				d.note(fmt.Sprint(name, ":", th.Within(time.Duration(2+9*i), c.OnSignal(&m))))
			})
		}
		th.Sleep(1)
		m.Lock(th)
		th.Sleep(2)
		c.Signal(th)
		m.Unlock(th)
	})
}

func TestAThreadDoesNotMeetItselfAtAMailbox(t *testing.T) {
	expect(t, "2 0 7", virtual, func(th *sched.Thread, d *diary) {
		var box sched.Mailbox[int]
		got := 0
		both := []sched.Case{box.OnSend(7), box.OnReceive(&got, nil), sched.After(1)}
		d.note(fmt.Sprint(th.Select(both...)))
		other := th.Create("", func(th *sched.Thread) { th.Select(both[1], both[0]) })
		d.note(fmt.Sprint(th.Select(both...)))
		th.Join(other)
		d.note(fmt.Sprint(got))
	})
}

func TestClosingAMailboxIsAReceiveWithNoMessage(t *testing.T) {
	expect(t, "true 0 false true 0 false", virtual, func(th *sched.Thread, d *diary) {
		var box sched.Mailbox[int]
		th.Create("", box.Close)
		for range 2 { // during the wait, and before it
			got, ok := 1, true
			happened := th.Within(1, box.OnReceive(&got, &ok))
			d.note(fmt.Sprint(happened, got, ok))
		}
	})
}

func TestASuspendedThreadsSelectIsDecidedWithoutIt(t *testing.T) {
	expect(t, "false 9ns", virtual, func(th *sched.Thread, d *diary) {
		var s sched.Semaphore
		waiter := th.Create("", func(th *sched.Thread) { d.note(fmt.Sprint(th.Within(5, s.OnAcquire()), th.Now())) })
		th.Yield()
		th.Suspend(waiter)
		th.Sleep(9)
		s.Release(th)
		th.Continue(waiter)
	})
}

// A withdrawn limit leaves the alarm set. It must neither wake a later wait nor keep one from waking.
func TestTimeLimitsRunOutOnTheRealClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		require.NoError(t, plain().Run(t.Context(), func(th *sched.Thread) {
			var s sched.Semaphore
			for _, limit := range []time.Duration{time.Second, time.Minute, time.Hour} {
				th.Create("", s.Release)
				assert.True(t, th.Within(time.Minute, s.OnAcquire()))
				start := time.Now()
				assert.False(t, th.Within(limit, s.OnAcquire()))
				assert.Equal(t, limit, time.Since(start))
			}
		}))
	})
}

func TestAWithdrawnTimeLimitDoesNotPutOffADeadlock(t *testing.T) {
	errorOf[*sched.DeadlockError](t, plain().Run(t.Context(), func(th *sched.Thread) {
		var s sched.Semaphore
		th.Create("", s.Release)
		th.Within(time.Hour, s.OnAcquire())
		s.Acquire(th)
	}))
}

func TestReportsAndTracesShowEveryCase(t *testing.T) {
	const all = `mutex "m" or semaphore "s" or condition "c" or mailbox "in" or room in mailbox "out" or the end of thread "worker"`
	var trace bytes.Buffer
	var at string
	err := (&sched.Kernel{VirtualClock: true, Trace: &trace}).Run(t.Context(), func(th *sched.Thread) {
		main := th
		c := newCounter(th, func(th *sched.Thread, _ *counter) { th.Join(main) })
		th.Select(append(c.cases(), sched.After(time.Microsecond))...)
		at = nextLine()
		th.Select(c.cases()...)
	})
	assert.Contains(t, tracks(t, trace.Bytes())["main"], "waiting for "+all+" or the time 1µs@0+1")
	assert.ErrorContains(t, err, `thread "main" waits for mutex "m", held by thread "clerk", or semaphore "s", or condition "c", `+
		`or mailbox "in", or room in mailbox "out", or the end of thread "worker", at `+at)
	assert.ErrorContains(t, err, `cycle: "main" -> "clerk" -> "main"`)
	assert.Equal(t, all, errorOf[*sched.DeadlockError](t, err).Waits[0].For)
}

func TestACycleMayRunThroughAnyCase(t *testing.T) {
	e := errorOf[*sched.DeadlockError](t, plain().Run(t.Context(), func(th *sched.Thread) {
		main := th
		idle := th.CreateSuspended("idle", func(*sched.Thread) {})
		th.Select(idle.OnEnd(), th.Create("other", func(th *sched.Thread) { th.Join(main) }).OnEnd())
	}))
	assert.Equal(t, []int{0, 2}, e.Cycle)
	assert.Equal(t, "other", e.Waits[0].Holder)
}

func TestAStopUnwindsASelect(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var d diary
	assert.Equal(t, context.Canceled, virtual().Run(ctx, func(th *sched.Thread) {
		c := newCounter(th, func(th *sched.Thread, c *counter) {
			defer c.s.Release(th)
			cancel()
			th.Sleep(1)
		})
		defer func() {
			c.guard.Unlock(th)
			d.note(fmt.Sprint(th.Try(c.s.OnAcquire()), th.Try(c.s.OnAcquire())))
			th.Within(1, c.s.OnAcquire())
			d.note("waited")
		}()
		th.Select(append(c.cases(), sched.After(time.Hour))...)
		d.note("went on")
	}))
	assert.Equal(t, "true false", d.String())
}

func TestMisuseOfSelectIsNamedAndChangesNothing(t *testing.T) {
	expect(t, "true false", plain, func(th *sched.Thread, d *diary) {
		a, b, free := sched.Mutex{Name: "a"}, sched.Mutex{Name: "b"}, sched.Mutex{Name: "free"}
		var c1, c2 sched.Cond
		s, closed := sched.Semaphore{Permits: 1}, sched.Mailbox[int]{Name: "closed"}
		a.Lock(th)
		b.Lock(th)
		closed.Close(th)
		for want, cases := range map[string][]sched.Case{
			`thread "main" already holds mutex "a"`:                               {a.OnLock()},
			`thread "main" does not hold mutex "free": nobody does`:               {c1.OnSignal(&free)},
			`the conditions must share a mutex, but have mutex "a" and mutex "b"`: {c1.OnSignal(&a), c2.OnSignal(&b)},
			`mailbox "closed" is closed`:                                          {closed.OnSend(1)},
			`thread "main" cannot join itself`:                                    {th.OnEnd()},
			`the other thread is nil`:                                             {(*sched.Thread)(nil).OnEnd()},
			`the mutex is nil`:                                                    {(*sched.Mutex)(nil).OnLock()},
			`the semaphore is nil`:                                                {(*sched.Semaphore)(nil).OnAcquire()},
			`the condition is nil`:                                                {(*sched.Cond)(nil).OnSignal(&a)},
			`the mailbox is nil`:                                                  {(*sched.Mailbox[int])(nil).OnSend(1)},
		} {
			assert.PanicsWithError(t, "sched: Thread.Select: "+want, func() { th.Select(append([]sched.Case{s.OnAcquire()}, cases...)...) })
		}
		assert.PanicsWithError(t, "sched: Thread.Select: no case can ever happen", func() { th.Select() })
		assert.PanicsWithError(t, "sched: Thread.Select: no case can ever happen", func() { th.Select(sched.Case{}) })
		d.note(fmt.Sprint(th.Try(s.OnAcquire()), th.Try(s.OnAcquire())))
	})
}

// A market is a random program of selects over shared objects. It checks that
// permits and messages are conserved, and that a mutex has one owner. Every wait
// has a time limit, so it always ends. Seeds are pinned to it, so it must not change.
func market(th *sched.Thread, random *rand.Rand, priorities int) {
	var (
		locks   [3]sched.Mutex
		owners  [3]*sched.Thread
		c       sched.Cond
		s       = sched.Semaphore{Permits: 2}
		boxes   = [2]sched.Mailbox[int]{{}, {Capacity: 2}}
		balance = map[int]int{} // by message, sends less receives
		out     int             // permits
		serial  int
	)
	trade := func(th *sched.Thread) {
		th.SetPriority(th, random.IntN(priorities))
		for range 12 {
			serial++
			message, got := serial, 0
			cases, effects := []sched.Case{sched.After(time.Duration(random.IntN(4)))}, []func(){func() {}}
			offer := func(c sched.Case, effect func()) {
				if random.IntN(3) == 0 {
					cases, effects = append(cases, c), append(effects, effect)
				}
			}
			for i := range locks {
				if owners[i] != th {
					offer(locks[i].OnLock(), func() { check(owners[i] == nil, "two owners"); owners[i] = th })
				}
			}
			for i := range boxes {
				offer(boxes[i].OnSend(message), func() { balance[message]++ })
				offer(boxes[i].OnReceive(&got, nil), func() { balance[got]--; got = 0 })
			}
			offer(s.OnAcquire(), func() {
				out++
				check(out <= 2, "a permit too many")
				th.Sleep(1)
				out--
				s.Release(th)
			})
			before := len(cases)
			if owners[0] == th {
				offer(c.OnSignal(&locks[0]), func() {})
			}
			listens := len(cases) > before
			if listens {
				owners[0] = nil
			}
			random.Shuffle(len(cases), func(i, j int) {
				cases[i], cases[j], effects[i], effects[j] = cases[j], cases[i], effects[j], effects[i]
			})
			chosen := th.Select(cases...)
			if listens {
				check(owners[0] == nil, "two owners after a wait")
				owners[0] = th
			}
			effects[chosen]()
			check(got == 0, "a message for a case that did not happen")
			if i := random.IntN(len(locks)); owners[i] == th {
				owners[i] = nil
				locks[i].Unlock(th)
				c.Signal(th)
			}
		}
		for i := range locks {
			if owners[i] == th {
				owners[i] = nil
				locks[i].Unlock(th)
			}
		}
	}
	together(th, 5, func(th *sched.Thread, _ int) { trade(th) })

	for got := 0; th.Try(boxes[1].OnReceive(&got, nil)); {
		balance[got]--
	}
	for _, n := range balance {
		check(n == 0, "a message was lost or doubled")
	}
	for _, want := range []bool{true, true, false} {
		check(th.Try(s.OnAcquire()) == want, "a permit was lost or doubled")
	}
	for i := range locks {
		check(th.Try(locks[i].OnLock()), "a mutex stayed locked")
	}
}

func TestRandomSelectsLoseNothingUnderAnyKernel(t *testing.T) {
	for seed := range uint64(4 * seeds()) {
		end := func(k *sched.Kernel, priorities int) (state string) {
			require.NoError(t, k.Run(t.Context(), func(th *sched.Thread) {
				random := rand.New(rand.NewPCG(seed, 0))
				market(th, random, priorities)
				state = fmt.Sprint(th.Now(), random.Uint64())
			}), "seed %d", seed)
			return state
		}
		for _, k := range []*sched.Kernel{virtual(), byPriority(), servingByPriority(), sched.Replay(seed)} {
			end(k, 4)
		}
		slow := &sched.Kernel{VirtualClock: true, Policy: &struct{ sched.RoundRobin }{}}
		require.Equal(t, end(slow, 1), end(virtual(), 1), "the fast paths schedule as the policy would")
	}
}

func TestATimedWaitAllocatesNothing(t *testing.T) {
	if testing.CoverMode() != "" {
		t.Skip("a case stays on the stack only if its method is inlined")
	}
	for _, k := range []*sched.Kernel{plain(), virtual(), servingByPriority()} {
		require.NoError(t, k.Run(t.Context(), func(th *sched.Thread) {
			var (
				m, guard sched.Mutex
				s        sched.Semaphore
				c        sched.Cond
				in, out  sched.Mailbox[[4]int]
			)
			guard.Lock(th)
			th.SetPriority(th, 1)
			other := th.Create("", func(th *sched.Thread) {
				th.SetPriority(th, 0)
				m.Lock(th)
				for _, ok := out.Receive(th); ok; _, ok = out.Receive(th) {
					s.Release(th)
				}
			})
			assert.Zero(t, testing.AllocsPerRun(100, func() {
				var message [4]int
				var ok bool
				check(th.Within(time.Hour, out.OnSend(message)), "no receiver")
				check(th.Select(m.OnLock(), s.OnAcquire(), c.OnSignal(&guard), in.OnReceive(&message, &ok),
					other.OnEnd(), sched.After(time.Hour)) == 1, "no permit")
				check(!th.Try(m.OnLock()) && (!k.VirtualClock || !th.Within(1, m.OnLock())), "the mutex was free")
			}))
			out.Close(th)
		}))
	}
}
