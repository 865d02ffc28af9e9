package sched_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/threads/sched"
)

// desks has each kind of line: how to wait in it, and how to serve one waiter.
var desks = map[string]func(th *sched.Thread) (wait, serve func(*sched.Thread)){
	"mutex": func(th *sched.Thread) (wait, serve func(*sched.Thread)) {
		var m sched.Mutex
		var next sched.Semaphore
		th.Create("holder", func(th *sched.Thread) {
			m.Lock(th)
			next.Acquire(th)
			m.Unlock(th) // and each waiter serves the next
		})
		th.Sleep(1)
		return func(th *sched.Thread) {
			m.Lock(th)
			m.Unlock(th)
		}, next.Release
	},
	"semaphore": func(*sched.Thread) (wait, serve func(*sched.Thread)) {
		var s sched.Semaphore
		return s.Acquire, s.Release
	},
	"condition": func(*sched.Thread) (wait, serve func(*sched.Thread)) {
		var m sched.Mutex
		var c sched.Cond
		return func(th *sched.Thread) {
			m.Lock(th)
			c.Wait(th, &m)
			m.Unlock(th)
		}, c.Signal
	},
	"receivers": func(*sched.Thread) (wait, serve func(*sched.Thread)) {
		var box sched.Mailbox[int]
		return func(th *sched.Thread) { box.Receive(th) }, func(th *sched.Thread) { box.Send(th, 0) }
	},
	"senders": func(th *sched.Thread) (wait, serve func(*sched.Thread)) {
		box := sched.Mailbox[int]{Capacity: 1}
		box.Send(th, 0)
		return func(th *sched.Thread) { box.Send(th, 0) }, func(th *sched.Thread) { box.Receive(th) }
	},
	"select": func(*sched.Thread) (wait, serve func(*sched.Thread)) {
		var s, never sched.Semaphore
		return func(th *sched.Thread) { th.Select(never.OnAcquire(), s.OnAcquire(), sched.After(time.Hour)) }, s.Release
	},
}

// atEveryDesk lines up threads a, b, c, d and e, of the priorities 2, 4, 1, 4 and 3.
// Each holds a mutex of its own. It then calls meanwhile, and serves them one at a time.
func atEveryDesk(t *testing.T, want string, kernel func() *sched.Kernel, meanwhile func(*sched.Thread, []*sched.Thread, []sched.Mutex)) {
	for name, open := range desks {
		t.Run(name, func(t *testing.T) {
			var d diary
			require.NoError(t, kernel().Run(t.Context(), func(th *sched.Thread) {
				wait, serve := open(th)
				var waiters []*sched.Thread
				own := make([]sched.Mutex, 5)
				for i, priority := range []int{2, 4, 1, 4, 3} {
					waiters = append(waiters, createAt(th, priority, "abcde"[i:i+1], func(th *sched.Thread) {
						own[i].Lock(th)
						defer own[i].Unlock(th)
						wait(th)
						d.sign(th)
					}))
					th.Sleep(1)
				}
				meanwhile(th, waiters, own)
				for range waiters {
					th.Sleep(10)
					serve(th)
				}
			}))
			assert.Equal(t, want, d.String())
		})
	}
}

// servingInTurns serves by priority, but runs threads round robin, so that only the objects decide the order.
func servingInTurns() *sched.Kernel { return &sched.Kernel{VirtualClock: true, ServeByPriority: true} }

func TestWaitersAreServedByPriorityOnlyOnRequest(t *testing.T) {
	nothing := func(*sched.Thread, []*sched.Thread, []sched.Mutex) {}
	atEveryDesk(t, "a b c d e", virtual, nothing)
	atEveryDesk(t, "b d e a c", servingInTurns, nothing)
	atEveryDesk(t, "b d e a c", servingByPriority, nothing)
}

func TestServiceFollowsAPriorityThatChanges(t *testing.T) {
	atEveryDesk(t, "c d a b e", servingInTurns, func(th *sched.Thread, waiters []*sched.Thread, _ []sched.Mutex) {
		th.SetPriority(waiters[2], 9)
		th.SetPriority(waiters[1], 3) // equals keep the order in which they came
		th.SetPriority(waiters[0], 3)
	})
}

func TestServiceFollowsAPriorityThatIsLentOrTakenBack(t *testing.T) {
	atEveryDesk(t, "c b d e a", servingInTurns, func(th *sched.Thread, _ []*sched.Thread, own []sched.Mutex) {
		createAt(th, 8, "", own[2].Lock)
		createAt(th, 9, "", func(th *sched.Thread) { th.Within(5, own[0].OnLock()) })
	})
}

func TestAHolderFallsBehindOnceItsLenderGivesUp(t *testing.T) {
	expect(t, "holder:9 lender middle holder:1", byPriority, func(th *sched.Thread, d *diary) {
		var m sched.Mutex
		var cancel sched.Semaphore
		th.SetPriority(th, 1)
		m.Lock(th)
		createAt(th, 9, "lender", func(th *sched.Thread) {
			th.Select(m.OnLock(), cancel.OnAcquire())
			d.sign(th)
		})
		createAt(th, 5, "middle", d.sign)
		d.note(fmt.Sprint("holder:", th.Priority()))
		cancel.Release(th)
		d.note(fmt.Sprint("holder:", th.Priority()))
	})
}

// Each thread holds a mutex, and waits for a while for those of some others, so there are forks and cycles.
// Half of the runs have few priorities, so that a holder often has several waiters that could be its donor.
func TestPrioritiesThatSelectsLendMatchAModel(t *testing.T) {
	const n = 7
	for seed := range uint64(20 * seeds()) {
		random := rand.New(rand.NewPCG(seed, 0))
		require.NoError(t, servingByPriority().Run(t.Context(), func(th *sched.Thread) {
			var (
				locks   [n]sched.Mutex
				threads [n]*sched.Thread
				base    [n]int
				wants   [n][]int
			)
			for i := range n {
				threads[i] = th.Create("", func(th *sched.Thread) {
					locks[i].Lock(th)
					for range 4 {
						th.Sleep(time.Duration(2 + 2*random.IntN(2)))
						cases := []sched.Case{sched.After(time.Duration(2 + 2*random.IntN(6)))}
						for range random.IntN(3) {
							j := (i + 1 + random.IntN(n-1)) % n
							cases, wants[i] = append(cases, locks[j].OnLock()), append(wants[i], j)
						}
						th.Select(cases...)
						wants[i] = nil
					}
				})
			}
			th.Sleep(1)
			for range 30 { // at odd times, when the others are still
				i := random.IntN(n)
				base[i] = random.IntN([]int{20, 2}[seed%2]) - 5
				th.SetPriority(threads[i], base[i])
				th.Sleep(2)
				want := slices.Clone(base[:])
				for range n {
					for i := range n {
						for _, j := range wants[i] {
							want[j] = max(want[j], want[i])
						}
					}
				}
				for i, other := range threads {
					check(want[i] == other.Priority(), fmt.Sprint("thread ", i, " should have ", want[i]))
				}
			}
		}), "seed %d", seed)
	}
}

// behindAChain makes n threads that each hold a mutex and wait for the one before it, all at
// the priority 9 of the last. A bystander then gives measure a wait for the mutex in the middle, which times out.
func behindAChain(n, priority int, lock func(*sched.Mutex, *sched.Thread), measure func(timeOut func())) func(*sched.Thread) {
	return func(th *sched.Thread) {
		links := make([]sched.Mutex, n+1)
		for i := range links {
			th.Create("", func(th *sched.Thread) {
				if links[i].Lock(th); i > 0 {
					lock(&links[i-1], th)
				}
				hang(th)
			})
			th.Sleep(1)
		}
		createAt(th, 9, "urgent", links[n].Lock)
		th.Sleep(1)
		th.SetPriority(th, priority)
		middle := links[n/2].OnLock()
		measure(func() { check(!th.Within(1, middle), "the chain broke") })
		th.EndRun()
	}
}

// A walk down a long chain allocates, so this needs no stopwatch.
func TestATimeLimitThatChangesNoPriorityWalksNoChain(t *testing.T) {
	timed := func(m *sched.Mutex, th *sched.Thread) { th.Within(time.Hour, m.OnLock()) }
	for _, priority := range []int{0, 5, 9, 10} {
		for name, c := range map[string]struct {
			kernel *sched.Kernel
			lock   func(*sched.Mutex, *sched.Thread)
		}{
			"plain":       {virtual(), (*sched.Mutex).Lock},
			"timed links": {servingByPriority(), timed},
			"explorer":    {sched.Explorer{PunctualClock: true}.Replay(0), (*sched.Mutex).Lock},
		} {
			var allocs float64
			require.NoError(t, c.kernel.Run(t.Context(), behindAChain(100, priority, c.lock, func(timeOut func()) {
				allocs = testing.AllocsPerRun(50, timeOut)
			})))
			require.Equal(t, priority > 9, allocs > 0, "%s, at priority %d: %v allocations", name, priority, allocs)
		}
	}
}

// BenchmarkTimeOutBehindAChain should take the same time for every length.
func BenchmarkTimeOutBehindAChain(b *testing.B) {
	for _, priority := range []int{0, 9} {
		for _, n := range []int{20, 2000} {
			b.Run(fmt.Sprintf("priority=%d/holders=%d", priority, n), func(b *testing.B) {
				require.NoError(b, virtual().Run(b.Context(), behindAChain(n, priority, (*sched.Mutex).Lock, func(timeOut func()) {
					b.ResetTimer()
					for range b.N {
						timeOut()
					}
					b.StopTimer()
				})))
			})
		}
	}
}

func TestAHolderDoesNotKeepThePriorityOfAWaiterThatItHasServed(t *testing.T) {
	expect(t, "9 0", virtual, func(th *sched.Thread, d *diary) {
		var served, kept sched.Mutex
		served.Lock(th)
		kept.Lock(th)
		createAt(th, 9, "", served.Lock)
		createAt(th, 9, "", func(th *sched.Thread) { th.Within(2, kept.OnLock()) })
		th.Sleep(1)
		served.Unlock(th)
		d.note(fmt.Sprint(th.Priority()))
		th.Sleep(2)
		d.note(fmt.Sprint(th.Priority()))
	})
}
