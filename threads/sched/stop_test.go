package sched_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/internal/test/synctest"
	"github.com/featherweight/featherweight/threads/sched"
)

// nextLine returns the position of the line after its call.
func nextLine() string {
	_, file, line, _ := runtime.Caller(1)
	return fmt.Sprintf("%s:%d", file, line+1)
}

func TestDeadlockSaysWhoWaitsForWhatAndWhere(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		at := map[string]string{}
		err := plain().Run(t.Context(), func(th *sched.Thread) {
			var (
				m        = sched.Mutex{Name: "m"}
				orphaned = sched.Mutex{Name: "orphaned"}
				guard    sched.Mutex
				s        = sched.Semaphore{Name: "s"}
				c        = sched.Cond{Name: "c"}
				box      sched.Mailbox[int]
			)
			th.Join(th.Create("quitter", orphaned.Lock))
			th.Create("late", func(th *sched.Thread) {
				at["late"] = nextLine()
				orphaned.Lock(th)
			})
			th.Create("taker", func(th *sched.Thread) {
				at["taker"] = nextLine()
				s.Acquire(th)
			})
			th.Create("listener", func(th *sched.Thread) {
				guard.Lock(th)
				defer guard.Unlock(th)
				at["listener"] = nextLine()
				c.Wait(th, &guard)
			})
			th.Create("reader", func(th *sched.Thread) {
				at["reader"] = nextLine()
				box.Receive(th)
			})
			th.CreateSuspended("unborn", func(*sched.Thread) {})
			m.Lock(th)
			defer m.Unlock(th)
			child := th.Create("child", func(th *sched.Thread) {
				at["child"] = nextLine()
				m.Lock(th)
			})
			at["main"] = nextLine()
			th.Join(child)
		})
		assert.EqualError(t, err, strings.Join([]string{
			`sched: deadlock`,
			`thread "main" waits for the end of thread "child", at ` + at["main"],
			`thread "child" waits for mutex "m", held by thread "main", at ` + at["child"],
			`thread "late" waits for mutex "orphaned", held by thread "quitter", which has ended, at ` + at["late"],
			`thread "taker" waits for semaphore "s", at ` + at["taker"],
			`thread "listener" waits for condition "c", at ` + at["listener"],
			`thread "reader" waits for mailbox #6, at ` + at["reader"],
			`thread "unborn" waits for a Continue`,
			`cycle: "main" -> "child" -> "main"`,
		}, "\n\t"))

		e := errorOf[*sched.DeadlockError](t, err)
		require.Equal(t, []int{0, 6}, e.Cycle)
		w := e.Waits[6]
		assert.Equal(t, []string{"child", `mutex "m"`, "main", at["child"]},
			[]string{w.Thread, w.For, w.Holder, fmt.Sprintf("%s:%d", w.File, w.Line)})
	})
}

func TestTheCycleLeavesOutThoseWhoOnlyWaitForIt(t *testing.T) {
	const n = 50
	err := plain().Run(t.Context(), func(th *sched.Thread) {
		var ring [n]*sched.Thread
		for i := range ring {
			ring[i] = th.Create("", func(th *sched.Thread) { th.Join(ring[(i+1)%n]) })
		}
		th.Join(ring[7])
	})
	e := errorOf[*sched.DeadlockError](t, err)
	require.Len(t, e.Cycle, n)
	for i, wait := range e.Cycle {
		assert.Equal(t, i+1, wait)
		assert.Equal(t, e.Waits[e.Cycle[(i+1)%n]].Thread, e.Waits[wait].Holder)
	}
	assert.ErrorContains(t, err, "\n\tand 30 more\n\tthread \"main\"")
	assert.ErrorContains(t, err, `"#21" -> ... -> "#2"`)
}

func TestADeadlockNeedNotHaveACycle(t *testing.T) {
	err := plain().Run(t.Context(), func(th *sched.Thread) { th.Suspend(th) })
	assert.Empty(t, errorOf[*sched.DeadlockError](t, err).Cycle)
	assert.Regexp(t, `^sched: deadlock\n\tthread "main" waits for a Continue, at .*stop_test.go:\d+$`, err.Error())
}

func TestADeadlockInADeferredCallPointsToThePanicBehindIt(t *testing.T) {
	var waits, panics string
	err := plain().Run(t.Context(), func(th *sched.Thread) {
		defer func() {
			waits = nextLine()
			th.Suspend(th)
		}()
		panics = nextLine()
		panic("boom")
	})
	assert.ErrorContains(t, err, "at "+waits+", during a panic at "+panics)
}

// strand leaves a thread in each state. Each signs the diary as it is unwound.
func strand(th *sched.Thread, d *diary) {
	stuck := func(name string, wait func(*sched.Thread)) {
		th.Create(name, func(th *sched.Thread) {
			defer d.sign(th)
			wait(th)
			d.note("went on")
		})
	}
	stuck("calling", func(th *sched.Thread) { th.Block(func(ctx context.Context) { <-ctx.Done() }) })
	stuck("ready", func(th *sched.Thread) {
		for {
			th.Yield()
		}
	})
	stuck("waiting", new(sched.Semaphore).Acquire)
	stuck("sleeping", func(th *sched.Thread) { th.Sleep(time.Hour) })
	stuck("suspended", func(th *sched.Thread) { th.Suspend(th) })
	th.Yield()
	th.CreateSuspended("unborn", d.sign)
}

const stranded = "suspended sleeping waiting ready calling"

func explode(err error) { panic(err) }

func TestAPanicReachesTheCallerWithItsStackAndUnwindsTheRest(t *testing.T) {
	boom := errors.New("boom")
	for name, body := range map[string]func(*sched.Thread){
		"in the body":        func(*sched.Thread) { explode(boom) },
		"in a blocking call": func(th *sched.Thread) { th.Block(func(context.Context) { explode(boom) }) },
		"during Exit": func(th *sched.Thread) {
			defer func() { explode(boom) }()
			th.Exit()
		},
	} {
		t.Run(name, func(t *testing.T) {
			kittest.OnEveryRoute(t, func(t *testing.T) {
				var d diary
				err := plain().Run(t.Context(), func(th *sched.Thread) {
					strand(th, &d)
					th.Create("culprit", body)
				})
				e := errorOf[*sched.PanicError](t, err)
				assert.Equal(t, "culprit", e.Thread)
				assert.ErrorIs(t, err, boom)
				assert.Regexp(t, `(?s)^sched: thread "culprit" panicked: boom\n.*sched_test\.explode`, err.Error())
				assert.Equal(t, stranded, d.String())
			})
		})
	}
}

func TestCancellationUnwindsEveryThread(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		cause := errors.New("enough")
		ctx, cancel := context.WithCancelCause(t.Context())
		defer cancel(nil)
		var d diary
		err := plain().Run(ctx, func(th *sched.Thread) {
			strand(th, &d)
			th.DisableInterrupts()
			cancel(cause)
			for {
				th.PreemptionPoint()
			}
		})
		assert.Equal(t, cause, err)
		assert.Equal(t, stranded, d.String())
	})
}

func TestCancellationWakesAnIdleKernel(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		start := time.Now()
		assert.Equal(t, context.DeadlineExceeded, plain().Run(ctx, func(th *sched.Thread) { th.Sleep(time.Hour) }))
		assert.Equal(t, time.Minute, time.Since(start))
	})
}

func TestVirtualTimeGoesNoFurtherAfterCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ticks := 0
	assert.Equal(t, context.Canceled, virtual().Run(ctx, func(th *sched.Thread) {
		th.Create("", func(th *sched.Thread) {
			for ; ; ticks++ {
				th.Sleep(2 * time.Second)
			}
		})
		th.Sleep(11 * time.Second)
		cancel()
		th.Sleep(time.Hour)
	}))
	assert.Equal(t, 5, ticks)
}

func TestNothingRunsUnderACancelledContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var d diary
	assert.Equal(t, context.Canceled, plain().Run(ctx, d.sign))
	assert.Empty(t, d)
}

func TestDeferredCallsMayUseTheKernelWhileUnwinding(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var d diary
		err := plain().Run(t.Context(), func(th *sched.Thread) {
			var m sched.Mutex
			var never sched.Semaphore
			child := th.Create("child", func(th *sched.Thread) {
				m.Lock(th)
				defer m.Unlock(th)
				th.Create("rival", func(th *sched.Thread) { m.Lock(th) })
				never.Acquire(th)
			})
			defer func() {
				th.Join(child)
				m.Lock(th) // not passed to the rival, which is gone
				m.Unlock(th)
				th.Continue(th.Create("stillborn", d.sign))
				th.Block(func(context.Context) { d.note("cleaned") })
			}()
			for _, wait := range []func(*sched.Thread){
				(*sched.Thread).Yield,
				never.Acquire,
				func(th *sched.Thread) { th.Sleep(time.Hour) },
				func(th *sched.Thread) { th.Suspend(th) },
				func(th *sched.Thread) { new(sched.Mailbox[int]).Send(th, 1) },
				func(th *sched.Thread) { new(sched.Mailbox[int]).Receive(th) },
			} {
				defer func() {
					wait(th)
					d.note("waited")
				}()
			}
			never.Acquire(th)
		})
		assert.IsType(t, new(sched.DeadlockError), err)
		assert.Equal(t, "cleaned", d.String())
	})
}

func TestDeferredCallsMayUndoWhatAWaitHasAlreadyUndone(t *testing.T) {
	err := plain().Run(t.Context(), func(th *sched.Thread) {
		th.DisableInterrupts()
		defer th.EnableInterrupts()
		th.EnableInterrupts()
		th.Suspend(th)
		th.DisableInterrupts()
	})
	assert.IsType(t, new(sched.DeadlockError), err)
}

func TestADeferredLockOfAMutexHandedOverUnseenIsNoMisuse(t *testing.T) {
	var d diary
	err := plain().Run(t.Context(), func(th *sched.Thread) {
		var m sched.Mutex
		m.Lock(th)
		heir := th.Create("heir", func(th *sched.Thread) {
			defer func() {
				m.Lock(th)
				d.sign(th)
			}()
			m.Lock(th)
		})
		th.Yield()
		th.Suspend(heir)
		m.Unlock(th)
	})
	assert.IsType(t, new(sched.DeadlockError), err)
	assert.Equal(t, "heir", d.String())
}

// Whichever step the cancellation meets, each thread that began must end.
func TestCancellationAtAnyMomentLosesNoThread(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		for moment := range 2 * seeds() {
			ctx, cancel := context.WithCancel(t.Context())
			var calls atomic.Int64
			begun, ended := 0, 0
			err := plain().Run(ctx, func(th *sched.Thread) {
				var m sched.Mutex
				for range 6 {
					th.Create("", func(th *sched.Thread) {
						begun++
						defer func() { ended++ }()
						for {
							m.Lock(th)
							th.Yield()
							m.Unlock(th)
							th.Block(func(context.Context) {
								if calls.Add(1) > int64(moment%40) {
									cancel()
								}
							})
						}
					})
				}
			})
			cancel()
			require.Equal(t, context.Canceled, err)
			require.Positive(t, begun)
			require.Equal(t, begun, ended)
		}
	})
}

func TestADeferredCallMayReleaseABlockingCall(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		err := plain().Run(t.Context(), func(th *sched.Thread) {
			closed := make(chan struct{})
			defer close(closed)
			th.Create("reader", func(th *sched.Thread) { th.Block(func(context.Context) { <-closed }) })
			th.Join(th.Create("culprit", func(*sched.Thread) { panic("boom") }))
		})
		assert.Equal(t, "boom", errorOf[*sched.PanicError](t, err).Value)
	})
}

func TestAPanicWhileUnwindingIsJoinedToTheError(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		err := plain().Run(t.Context(), func(th *sched.Thread) {
			defer func() { panic("again") }()
			th.Suspend(th)
		})
		errorOf[*sched.DeadlockError](t, err)
		assert.Equal(t, "again", errorOf[*sched.PanicError](t, err).Value)
	})
}

func TestADeferredReceiveDoesNotFindTheMessageOfAnUnwoundSend(t *testing.T) {
	var d diary
	errorOf[*sched.DeadlockError](t, plain().Run(t.Context(), func(th *sched.Thread) {
		var box sched.Mailbox[string]
		defer func() {
			box.Close(th)
			message, ok := box.Receive(th)
			d.note(fmt.Sprintf("%q %v", message, ok))
		}()
		box.Send(th, "unsent")
	}))
	assert.Equal(t, `"" false`, d.String())
}
