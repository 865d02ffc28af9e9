package sched_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/threads/sched"
)

// A bug is a program that is right if it is mended, and otherwise fails under some schedules.
type bug struct {
	name     string
	program  func(th *sched.Thread, mended bool)
	symptom  string          // in the report
	hiddenBy *sched.Explorer // the options that rule out the perturbation that it needs, if it needs one
}

// A cell is a variable that threads share without a lock.
type cell struct{ n int }

func (c *cell) load(th *sched.Thread) int {
	defer th.PreemptionPoint()
	return c.n
}

func (c *cell) store(th *sched.Thread, n int) {
	c.n = n
	th.PreemptionPoint()
}

func locked(th *sched.Thread, m *sched.Mutex, f func()) {
	m.Lock(th)
	defer m.Unlock(th)
	f()
}

// lockedIf takes m only in a mended program.
func lockedIf(mended bool, th *sched.Thread, m *sched.Mutex, f func()) {
	if mended {
		locked(th, m, f)
	} else {
		f()
	}
}

func work(th *sched.Thread, steps int) {
	for range steps {
		th.PreemptionPoint()
	}
}

var bugs = []bug{
	{name: "LostUpdate", symptom: "sched: livelock", program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		var done cell
		together(th, 2, func(th *sched.Thread, _ int) {
			lockedIf(mended, th, &m, func() { done.store(th, done.load(th)+1) })
		})
		for done.n < 2 {
			th.Yield()
		}
	}},

	{name: "Philosophers", symptom: "sched: deadlock", program: func(th *sched.Thread, mended bool) {
		var forks [6]sched.Mutex
		together(th, len(forks), func(th *sched.Thread, i int) {
			first, second := i, (i+1)%len(forks)
			if mended {
				first, second = min(first, second), max(first, second)
			}
			locked(th, &forks[first], func() { locked(th, &forks[second], func() {}) })
		})
	}},

	// Two threads must alternate at every step, six times.
	{name: "Lockstep", symptom: "in lockstep", program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		var last, changes int
		together(th, 2, func(th *sched.Thread, i int) {
			lockedIf(mended, th, &m, func() {
				for range 4 {
					if last != i {
						last, changes = i, changes+1
					}
					th.PreemptionPoint()
				}
			})
		})
		check(changes < 7, "in lockstep")
	}},

	// One thread must stand still for all of another's long work.
	{name: "Overtaking", symptom: "overtaken", program: func(th *sched.Thread, mended bool) {
		ready := false
		starter := th.Create("", func(*sched.Thread) { ready = true })
		if work(th, 200); mended {
			th.Join(starter)
		}
		check(ready, "overtaken")
	}},

	// A writer must stop in one round of its loop, for all of a reader's long work.
	{name: "OneRound", symptom: "a torn pair", program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		var pair [2]cell
		together(th, 2, func(th *sched.Thread, i int) {
			if i == 1 {
				work(th, 150)
				lockedIf(mended, th, &m, func() { check(pair[0].n != 40 || pair[1].n == 40, "a torn pair") })
				return
			}
			for round := range 50 {
				lockedIf(mended, th, &m, func() {
					pair[0].store(th, round)
					pair[1].store(th, round)
				})
			}
		})
	}},

	// Each of two threads must stop in the second half of its loop, the first until the second has come that far.
	{name: "TwoStops", symptom: "they crossed", program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		var order []int
		together(th, 2, func(th *sched.Thread, i int) {
			lockedIf(mended, th, &m, func() {
				for range 100 {
					order = append(order, i)
					th.PreemptionPoint()
				}
			})
		})
		late := order[70] == order[0] && order[140] != order[0]
		check(!late || len(slices.Compact(order)) != 4, "they crossed")
	}},

	// Of 100 threads, the first to announce an entry must stop before it fills it in, and so must all that follow.
	{name: "HalfPublished", symptom: "announced but empty", program: func(th *sched.Thread, mended bool) {
		var index, store sched.Mutex
		var announced, filled bool
		together(th, 100, func(th *sched.Thread, i int) {
			if i < 99 {
				locked(th, &index, func() { announced, filled = true, filled || mended })
				locked(th, &store, func() { filled = true })
				return
			}
			seen := false
			locked(th, &index, func() { seen = announced })
			locked(th, &store, func() { check(filled || !seen, "announced but empty") })
		})
	}},

	// The same, without locks, and through a helper.
	{name: "HalfWritten", symptom: "half written", program: func(th *sched.Thread, mended bool) {
		var a, b cell
		together(th, 100, func(th *sched.Thread, i int) {
			if i < 99 {
				if mended {
					b.store(th, 1)
				}
				a.store(th, 1)
				b.store(th, 1)
			} else if a.load(th) == 1 {
				check(b.load(th) == 1, "half written")
			}
		})
	}},

	// One particular thread of 100 must stop at one point, until all the others are done.
	{name: "Straggler", symptom: "closed under it", program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		done := 0
		together(th, 100, func(th *sched.Thread, i int) {
			var before int
			locked(th, &m, func() { before = done })
			locked(th, &m, func() {
				check(mended || i != 37 || before > 50 || done < 99, "closed under it")
				done++
			})
		})
	}},

	{name: "Dice", symptom: "snake eyes", program: func(th *sched.Thread, mended bool) {
		check(th.Rand().IntN(6)+th.Rand().IntN(6) > 0 || mended, "snake eyes")
	}},

	// It counts on a waiter getting the lock before the thread that has just let go.
	{name: "Barging", symptom: "went twice", hiddenBy: &sched.Explorer{FairLocks: true}, program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		var c sched.Cond
		var asked sched.Semaphore
		served := false
		m.Lock(th)
		th.Create("", func(th *sched.Thread) {
			th.DisableInterrupts()
			asked.Release(th)
			locked(th, &m, func() { served = true })
			c.Signal(th)
		})
		asked.Acquire(th)
		m.Unlock(th)
		locked(th, &m, func() {
			for mended && !served {
				c.Wait(th, &m)
			}
			check(served, "went twice")
		})
	}},

	// The same with a semaphore, whose own poster takes the permit back.
	{name: "StolenPermit", symptom: "took its own", hiddenBy: &sched.Explorer{FairLocks: true}, program: func(th *sched.Thread, mended bool) {
		var call, answer, asked sched.Semaphore
		reply, served := &call, false
		if mended {
			reply = &answer
		}
		th.Create("", func(th *sched.Thread) {
			th.DisableInterrupts()
			asked.Release(th)
			call.Acquire(th)
			served = true
			reply.Release(th)
		})
		asked.Acquire(th)
		call.Release(th)
		reply.Acquire(th)
		check(served, "took its own")
	}},

	// It survives a spurious wake, but counts on a signalled thread running before a latecomer.
	{name: "StolenSignal", symptom: "nothing to take", hiddenBy: &sched.Explorer{FairLocks: true}, program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		var c sched.Cond
		items, made := 0, 0
		together(th, 2, func(th *sched.Thread, i int) {
			if i == 0 {
				locked(th, &m, func() {
					for seen := made; items == 0 && (mended || made == seen); {
						c.Wait(th, &m)
					}
					check(items > 0, "nothing to take")
					items--
				})
				return
			}
			put := func() { items, made = items+1, made+1; c.Signal(th) }
			locked(th, &m, put)
			locked(th, &m, func() { items = 0 })
			locked(th, &m, put)
		})
	}},

	// Each signal is meant for the thread that has waited longest.
	{name: "WrongWaiter", symptom: "sched: deadlock", hiddenBy: &sched.Explorer{FairSignals: true, NoSpuriousWakes: true}, program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		var c sched.Cond
		var arrived sched.Semaphore
		tickets, called := 0, 0
		for range 2 {
			th.Create("", func(th *sched.Thread) {
				locked(th, &m, func() {
					tickets++
					arrived.Release(th)
					for mine := tickets; called < mine; {
						c.Wait(th, &m)
					}
				})
				arrived.Release(th)
			})
		}
		arrived.Acquire(th)
		for range 2 {
			arrived.Acquire(th)
			locked(th, &m, func() {
				if called++; mended {
					c.Broadcast(th)
				}
				c.Signal(th)
			})
		}
	}},

	{name: "IfForWhile", symptom: "woke too soon", hiddenBy: &sched.Explorer{NoSpuriousWakes: true}, program: func(th *sched.Thread, mended bool) {
		var m sched.Mutex
		var c sched.Cond
		ready := false
		th.Create("", func(th *sched.Thread) { locked(th, &m, func() { ready = true; c.Signal(th) }) })
		locked(th, &m, func() {
			for again := true; again && !ready; again = mended {
				c.Wait(th, &m)
			}
			check(ready, "woke too soon")
		})
	}},

	{name: "SleepForJoin", symptom: "not done yet", hiddenBy: &sched.Explorer{PunctualClock: true}, program: func(th *sched.Thread, mended bool) {
		done := false
		worker := th.Create("", func(th *sched.Thread) { work(th, 3); done = true })
		if th.Sleep(time.Millisecond); mended {
			th.Join(worker)
		}
		check(done, "not done yet")
	}},

	// A client that has given up leaves its server with nobody to answer.
	{name: "LateAnswer", symptom: "sched: deadlock", hiddenBy: &sched.Explorer{MaxDelay: time.Second}, program: func(th *sched.Thread, mended bool) {
		var answer sched.Mailbox[int]
		if mended {
			answer.Capacity = 1
		}
		th.Create("", func(th *sched.Thread) { work(th, 3); answer.Send(th, 42) })
		th.Within(time.Minute, answer.OnReceive(nil, nil))
	}},
}

func (b bug) broken(th *sched.Thread) { b.program(th, false) }
func (b bug) mended(th *sched.Thread) { b.program(th, true) }

func TestTheExplorerFindsEachBugAndItsSeedRepeatsIt(t *testing.T) {
	for _, b := range bugs {
		t.Run(b.name, func(t *testing.T) {
			if testing.Short() && b.name == "Straggler" {
				t.Skip("takes a thousand runs of 100 threads")
			}
			e := sched.Explorer{Runs: 10_000, MaxSteps: 1000}
			err := e.Run(t.Context(), b.broken)
			require.ErrorContains(t, err, b.symptom)
			assert.ErrorContains(t, e.Replay(errorOf[*sched.SeedError](t, err).Seed).Run(t.Context(), b.broken), b.symptom)
		})
	}
}

func TestEachOptionRulesOutItsPerturbation(t *testing.T) {
	for _, b := range bugs {
		if b.hiddenBy != nil {
			e := *b.hiddenBy
			e.Runs = 20 * seeds()
			assert.NoError(t, e.Run(t.Context(), b.broken), b.name)
			assert.NoError(t, sched.Explore(t.Context(), e.Runs, b.broken), b.name)
		}
	}
}

// BenchmarkRunsToFailure makes b.N searches for each bug, and reports the median
// of the runs that they took. Give it a count: -benchtime 11x.
func BenchmarkRunsToFailure(b *testing.B) {
	const limit = 2000
	for _, bug := range bugs {
		for only, name := range slices.Concat(sched.Strategies, []string{"all"}) {
			b.Run(fmt.Sprint(bug.name, "/", name), func(b *testing.B) {
				runs := make([]float64, b.N)
				for i := range runs {
					e := sched.Explorer{Runs: limit, FirstRun: uint64(i * limit), MaxSteps: 1000}
					program := func(th *sched.Thread) { runs[i]++; bug.broken(th) }
					var err error
					if name == "all" {
						err = e.Run(b.Context(), program)
					} else {
						err = e.RunOnly(b.Context(), only, program)
					}
					if err == nil {
						runs[i] = math.Inf(1)
					}
				}
				slices.Sort(runs)
				b.ReportMetric(runs[b.N/2], "runs")
			})
		}
	}
}
