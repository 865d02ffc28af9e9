package sched_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/threads/sched"
)

// correct has programs that an explorer might take for wrong ones: they spin, retry, poll or give up.
var correct = map[string]func(*sched.Thread){
	"Market": func(th *sched.Thread) { market(th, th.Rand(), 4) },

	"BoundedBuffer": func(th *sched.Thread) {
		var m sched.Mutex
		var changed [2]sched.Cond // to not full, and to not empty
		n := 0
		together(th, 4, func(th *sched.Thread, i int) {
			side := i % 2
			for range 3 {
				locked(th, &m, func() {
					for n == 1-side {
						changed[side].Wait(th, &m)
					}
					n = 1 - side
					changed[1-side].Signal(th)
				})
			}
		})
		check(n == 0, "an item is left")
	},

	"TicketLock": func(th *sched.Thread) {
		var serving, sum cell
		tickets := 0
		together(th, 5, func(th *sched.Thread, _ int) {
			mine := tickets
			for tickets++; serving.load(th) != mine; {
			}
			sum.store(th, sum.load(th)+1)
			serving.store(th, mine+1)
		})
		check(sum.n == 5, "an update was lost")
	},

	"BackingOff": func(th *sched.Thread) {
		var forks [3]sched.Mutex
		together(th, len(forks), func(th *sched.Thread, i int) {
			for ate, right := false, &forks[(i+1)%len(forks)]; !ate; {
				locked(th, &forks[i], func() {
					if ate = th.Try(right.OnLock()); ate {
						right.Unlock(th)
					}
				})
			}
		})
	},

	"YieldingForASleeper": func(th *sched.Thread) {
		awake := false
		th.Create("", func(th *sched.Thread) {
			for range 30 {
				th.Sleep(time.Hour)
			}
			awake = true
		})
		for !awake {
			th.Yield()
		}
	},

	"PollingUnderALock": func(th *sched.Thread) {
		var m sched.Mutex
		done := false
		th.Create("", func(th *sched.Thread) {
			th.Sleep(time.Second)
			locked(th, &m, func() { done = true })
		})
		for seen := false; !seen; {
			locked(th, &m, func() { seen = done })
		}
	},

	// It ends only if the work is once given its time, although another thread spins.
	"RetryingUntilInTime": func(th *sched.Thread) {
		done := false
		th.Create("", func(th *sched.Thread) {
			for th.Sleep(1); !done; {
				th.Yield()
			}
		})
		for !done {
			worker := th.Create("", func(th *sched.Thread) { work(th, 20) })
			done = th.Within(time.Second, worker.OnEnd())
			th.Join(worker)
		}
	},

	// It ends only if the consumer is once given the time to catch up.
	"DrainingATicker": func(th *sched.Thread) {
		backlog, done := 1, false
		th.Create("", func(th *sched.Thread) {
			for ; !done; backlog++ {
				th.Sleep(time.Second)
			}
		})
		for ; backlog > 0; backlog-- {
			work(th, 2)
		}
		done = true
	},

	// What happened first is chosen, even though a lone waiter's permit may be held back.
	"LastJobBeforeQuitting": func(th *sched.Thread) {
		var job sched.Semaphore
		var quit sched.Mailbox[int]
		th.Create("", func(th *sched.Thread) {
			job.Release(th)
			quit.Close(th)
		})
		check(th.Select(job.OnAcquire(), quit.OnReceive(nil, nil)) == 0, "the job was dropped")
	},

	"NoTimeoutWhileAPermitIsFree": func(th *sched.Thread) {
		var s sched.Semaphore
		released := time.Duration(-1)
		th.Create("", func(th *sched.Thread) {
			released = th.Now()
			s.Release(th)
			work(th, 5)
		})
		due := th.Now() + 1
		check(th.Within(1, s.OnAcquire()) || released < 0 || released >= due, "the permit came in time")
	},

	"MailInOrder": func(th *sched.Thread) {
		box := sched.Mailbox[int]{Capacity: th.Rand().IntN(3)}
		th.Create("", func(th *sched.Thread) {
			for n := 0; n < 5; {
				if th.Within(1, box.OnSend(n)) {
					n++
				}
			}
		})
		for n := range 5 {
			th.Sleep(2)
			got, _ := box.Receive(th)
			check(got == n, "out of order")
		}
	},
}

// everyExplorer returns an explorer for each combination of the options, with those that add choices mixed in.
func everyExplorer() (all []sched.Explorer) {
	for n := range 3 << 4 {
		all = append(all, sched.Explorer{
			FairLocks: n&1 != 0, FairSignals: n&2 != 0, NoSpuriousWakes: n&4 != 0, ServeByPriority: n&8 != 0,
			PunctualClock: n>>4 == 1, MaxDelay: time.Duration(n>>5) * time.Second,
			SwitchBeforeCalls: n%3 == 1, AnyReadyCase: n%5 < 2,
		})
	}
	return all
}

func TestCorrectProgramsPassUnderEveryOption(t *testing.T) {
	passes := func(name string, program func(*sched.Thread)) {
		for i, e := range everyExplorer() {
			if testing.Short() && i%7 != 0 {
				continue
			}
			e.AnyReadyCase = e.AnyReadyCase && name != "LastJobBeforeQuitting"                 // which counts on the order of cases
			e.SwitchBeforeCalls = e.SwitchBeforeCalls && name != "NoTimeoutWhileAPermitIsFree" // and this on no switch between Now and Release
			e.Runs, e.FirstRun, e.MaxSteps = min(seeds()/2, 20), uint64(1000*i), 10_000
			require.NoError(t, e.Run(t.Context(), program), name)
		}
	}
	for name, program := range correct {
		passes(name, program)
	}
	for _, b := range bugs {
		passes(b.name, b.mended)
	}
}

func TestLongWorkIsNotTakenForSpinning(t *testing.T) {
	for _, e := range []sched.Explorer{{Runs: 2, PunctualClock: true}, {Runs: 2, MaxDelay: time.Second}} {
		require.NoError(t, e.Run(t.Context(), func(th *sched.Thread) {
			worker := th.Create("", func(th *sched.Thread) { work(th, 30_000) })
			check(th.Within(time.Minute, worker.OnEnd()), "the watchdog barked")
		}))
	}
}

func TestAThreadMaySpinWhileAnotherIsInASlowCall(t *testing.T) {
	require.NoError(t, sched.Explorer{Runs: 1, MaxSteps: 100}.Run(t.Context(), func(th *sched.Thread) {
		answer, answered := make(chan struct{}), false
		th.Create("", func(th *sched.Thread) {
			th.Block(func(context.Context) { <-answer })
			answered = true
		})
		work(th, 5000)
		for close(answer); !answered; {
			th.Yield()
		}
	}))
}

// Time must pass for the spinner, but neither up to the watchdog nor past a thread that has just woken.
func TestASpinnerDoesNotMakeAPunctualClockLate(t *testing.T) {
	for _, e := range []sched.Explorer{{PunctualClock: true}, {MaxDelay: time.Millisecond}} {
		e.Runs, e.MaxSteps = seeds()/5, 50_000
		require.NoError(t, e.Run(t.Context(), func(th *sched.Thread) {
			var d diary
			for i, name := range []string{"early", "late"} {
				th.Create(name, func(th *sched.Thread) {
					th.Sleep(time.Duration(i+1) * time.Second)
					work(th, 10)
					d.sign(th)
				})
			}
			spinner := th.Create("", func(th *sched.Thread) {
				for len(d) < 2 {
					th.Yield()
				}
				work(th, 1000)
			})
			check(th.Within(time.Hour, spinner.OnEnd()), "the watchdog barked")
			check(d.String() == "early late", "the sleepers swapped")
		}))
	}
}

func TestASpinnerMayAwaitSleepsThatGrow(t *testing.T) {
	require.NoError(t, sched.Explorer{Runs: 10, MaxSteps: 1000, PunctualClock: true}.Run(t.Context(), func(th *sched.Thread) {
		awake := false
		th.Create("", func(th *sched.Thread) {
			for d := time.Duration(1); d < time.Hour; d *= 10 {
				th.Sleep(d)
			}
			awake = true
		})
		for !awake {
			th.Yield()
		}
	}))
}
