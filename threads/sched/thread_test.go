package sched_test

import (
	"context"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/threads/coro"
	"github.com/featherweight/featherweight/threads/sched"
)

func TestThreadsTakeTurnsAndOutliveMain(t *testing.T) {
	for _, kernel := range []func() *sched.Kernel{
		plain,
		func() *sched.Kernel { return &sched.Kernel{Policy: new(sched.RoundRobin)} },
		func() *sched.Kernel { return &sched.Kernel{Policy: &struct{ sched.RoundRobin }{}} },
		byPriority,
	} {
		expect(t, "main a b #4 a b #4", kernel, func(th *sched.Thread, d *diary) {
			for _, name := range []string{"a", "b", ""} {
				th.Create(name, func(th *sched.Thread) {
					d.sign(th)
					th.Yield()
					d.sign(th)
				})
			}
			d.sign(th)
		})
	}
}

func TestALoneThreadYieldsToItself(t *testing.T) {
	for _, kernel := range []func() *sched.Kernel{plain, byPriority} {
		expect(t, "main", kernel, func(th *sched.Thread, d *diary) {
			th.Yield()
			d.sign(th)
		})
	}
}

func TestYieldToJumpsTheQueue(t *testing.T) {
	expect(t, "b a c main", plain, func(th *sched.Thread, d *diary) {
		th.Create("a", d.sign)
		b := th.Create("b", d.sign)
		th.Create("c", d.sign)
		assert.True(t, th.YieldTo(b))
		d.sign(th)
	})
}

func TestYieldToRefusesAThreadThatIsNotReady(t *testing.T) {
	expect(t, "ended main ready held", plain, func(th *sched.Thread, d *diary) {
		ended := th.Create("ended", d.sign)
		th.Join(ended)
		th.Create("ready", d.sign)
		held := th.CreateSuspended("held", d.sign)
		for _, other := range []*sched.Thread{th, ended, held} {
			assert.False(t, th.YieldTo(other), other.Name())
		}
		d.sign(th)
		th.Continue(held)
	})
}

func TestExitRunsDeferredCallsThatMayStillWait(t *testing.T) {
	for _, exit := range []func(*sched.Thread){(*sched.Thread).Exit, func(*sched.Thread) { runtime.Goexit() }} {
		expect(t, "helper deferred main", plain, func(th *sched.Thread, d *diary) {
			th.Join(th.Create("leaver", func(th *sched.Thread) {
				defer d.note("deferred")
				defer th.Join(th.Create("helper", d.sign))
				exit(th)
				d.note("went on")
			}))
			d.sign(th)
		})
	}
}

func TestAnyNumberOfThreadsJoinOne(t *testing.T) {
	expect(t, "target a b c main", plain, func(th *sched.Thread, d *diary) {
		target := th.CreateSuspended("target", d.sign)
		join := func(th *sched.Thread) {
			th.Join(target)
			d.sign(th)
		}
		th.Create("a", join)
		th.Create("b", join)
		last := th.Create("c", join)
		th.Yield()
		th.Continue(target)
		th.Join(last)
		join(th)
	})
}

func TestASuspendedThreadWaitsForContinue(t *testing.T) {
	expect(t, "a c main b self", plain, func(th *sched.Thread, d *diary) {
		a := th.Create("a", d.sign)
		b := th.Create("b", d.sign)
		th.Create("c", d.sign)
		self := th.Create("self", func(th *sched.Thread) {
			th.Suspend(th)
			d.sign(th)
		})
		th.Continue(self) // too early: not remembered
		th.Suspend(b)
		th.Suspend(b)
		th.Yield()
		th.Yield()
		d.sign(th)
		th.Suspend(a) // it has ended
		th.Continue(a)
		th.Continue(b)
		th.Continue(self)
	})
}

func TestSuspendingAWaiterKeepsItsPlaceButNotItsTurn(t *testing.T) {
	expect(t, "second main first", plain, func(th *sched.Thread, d *diary) {
		var s sched.Semaphore
		take := func(th *sched.Thread) {
			s.Acquire(th)
			d.sign(th)
		}
		first, second := th.Create("first", take), th.Create("second", take)
		th.Yield()
		th.Suspend(first)
		th.Suspend(second)
		th.Continue(second) // still waiting
		s.Release(th)
		th.Yield()
		assert.Empty(t, *d)
		s.Release(th)
		th.Yield()
		d.sign(th)
		th.Continue(first)
	})
}

func TestKernelsRunInParallel(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var counts [4]int
		var all, wg kittest.WaitGroup
		all.Add(len(counts))
		for i := range counts {
			wg.Go(func() {
				assert.NoError(t, plain().Run(t.Context(), func(th *sched.Thread) {
					all.Done()
					all.Wait() // every kernel is now inside a thread
					for range 10 {
						th.Create("", func(th *sched.Thread) {
							for range 100 {
								counts[i]++
								th.Yield()
							}
						})
					}
				}))
			})
		}
		runtime.GC()
		wg.Wait()
		assert.Equal(t, [4]int{1000, 1000, 1000, 1000}, counts)
	})
}

func TestAKernelRunsInsideAThreadOfAnother(t *testing.T) {
	expect(t, "inner outer", plain, func(th *sched.Thread, d *diary) {
		th.Create("outer", d.sign)
		assert.NoError(t, plain().Run(t.Context(), func(th *sched.Thread) { th.Create("inner", d.sign) }))
	})
}

func TestAKernelRunsOnAGoroutineLockedToItsOSThread(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		var d diary
		require.NoError(t, plain().Run(t.Context(), func(th *sched.Thread) {
			th.Create("child", d.sign)
			th.Block(func(context.Context) {})
		}))
		assert.Equal(t, "child", d.String())
	})
}

func TestACoroutineMakesKernelCallsForItsThread(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var d diary
		err := plain().Run(t.Context(), func(th *sched.Thread) {
			defer d.note("thread")
			var box sched.Mailbox[string]
			th.Create("sender", func(th *sched.Thread) { box.Send(th, "message") })
			next, stop := coro.Pull(func(yield func(string) bool) {
				defer d.note("iterator")
				for message, _ := box.Receive(th); yield(message); {
					message, _ = box.Receive(th)
				}
			})
			defer stop()
			message, _ := next()
			d.note(message)
			next()
		})
		errorOf[*sched.DeadlockError](t, err)
		assert.Equal(t, "message iterator thread", d.String())
	})
}

func TestAKernelHoldsManyThreads(t *testing.T) {
	n := 100_000
	if route, _ := level0.CurrentRoute(); testing.Short() || route == level0.Portable {
		n = 2_000
	}
	alive, most := 0, 0
	require.NoError(t, virtual().Run(t.Context(), func(th *sched.Thread) {
		for i := range n {
			th.Create("", func(th *sched.Thread) {
				alive++
				most = max(most, alive)
				th.Sleep(time.Duration(n - i))
				alive--
			})
		}
	}))
	assert.Equal(t, n, most)
	assert.Zero(t, alive)
}

func TestSwitchingAllocatesNothing(t *testing.T) {
	var (
		s    [2]sched.Semaphore
		box  sched.Mailbox[int]
		m    sched.Mutex
		over bool
	)
	round := func(th *sched.Thread, side int) {
		th.Yield()
		s[side].Release(th)
		s[1-side].Acquire(th)
		m.Lock(th)
		th.Sleep(time.Second)
		m.Unlock(th)
		if side == 0 {
			th.Sleep(time.Hour)
			box.Send(th, 1)
		} else {
			box.Receive(th)
		}
	}
	require.NoError(t, virtual().Run(t.Context(), func(th *sched.Thread) {
		th.Create("", func(th *sched.Thread) {
			for !over {
				round(th, 1)
			}
		})
		assert.Zero(t, testing.AllocsPerRun(200, func() { round(th, 0) }))
		over = true
	}))
}
