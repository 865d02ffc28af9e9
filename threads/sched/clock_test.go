package sched_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/internal/test/synctest"
	"github.com/featherweight/featherweight/threads/sched"
)

func TestVirtualTimeLeapsFromSleeperToSleeper(t *testing.T) {
	expect(t, "now@0s past@0s early@1h0m0s first@24h0m0s second@24h0m0s", virtual, func(th *sched.Thread, d *diary) {
		sleeper := func(name string, nap time.Duration) {
			th.Create(name, func(th *sched.Thread) {
				th.Sleep(nap)
				d.note(fmt.Sprint(name, "@", th.Now()))
			})
		}
		sleeper("first", 24*time.Hour)
		sleeper("second", 24*time.Hour)
		sleeper("early", time.Hour)
		sleeper("now", 0)
		sleeper("past", -time.Hour)
	})
}

func TestSleepersWakeExactlyOnTimeAndInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	type waking struct {
		at     time.Duration
		serial int
	}
	var wakings []waking
	sleeps := 0
	require.NoError(t, virtual().Run(t.Context(), func(th *sched.Thread) {
		for range 50 {
			th.Create("", func(th *sched.Thread) {
				for range 40 {
					sleeps++
					w := waking{th.Now() + time.Duration(1+random.IntN(20)), sleeps}
					th.Sleep(w.at - th.Now())
					assert.Equal(t, w.at, th.Now())
					wakings = append(wakings, w)
				}
			})
		}
	}))
	require.Len(t, wakings, 2000)
	assert.True(t, slices.IsSortedFunc(wakings, func(a, b waking) int {
		return int(a.at-b.at)*len(wakings) + a.serial - b.serial
	}))
}

func TestVirtualTimeStopsAtItsGreatestValue(t *testing.T) {
	require.NoError(t, virtual().Run(t.Context(), func(th *sched.Thread) {
		th.Sleep(time.Hour)
		th.Sleep(math.MaxInt64)
		assert.Equal(t, time.Duration(math.MaxInt64), th.Now())
	}))
}

func TestVirtualTimePassesOverASuspendedSleeper(t *testing.T) {
	expect(t, "1h0m0s", virtual, func(th *sched.Thread, d *diary) {
		sleeper := th.Create("", func(th *sched.Thread) {
			th.Sleep(time.Second)
			d.note(th.Now().String())
		})
		th.Yield()
		th.Suspend(sleeper)
		th.Sleep(time.Hour)
		th.Continue(sleeper)
	})
}

func TestRealSleepLastsAtLeastItsTimeWhetherOthersIdleOrSpin(t *testing.T) {
	for _, spin := range []bool{false, true} {
		woken := 0
		require.NoError(t, plain().Run(t.Context(), func(th *sched.Thread) {
			for _, nap := range []time.Duration{6 * time.Millisecond, 2 * time.Millisecond, 4 * time.Millisecond} {
				th.Create("", func(th *sched.Thread) {
					start := time.Now()
					th.Sleep(nap)
					assert.GreaterOrEqual(t, time.Since(start), nap)
					assert.GreaterOrEqual(t, th.Now(), nap)
					woken++
				})
			}
			for spin && woken < 3 {
				th.Yield()
			}
		}))
		assert.Equal(t, 3, woken)
	}
}

// In a bubble the real clock is exact, so that an alarm set late would show.
func TestTheAlarmIsAlwaysSetForTheEarliestSleeper(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var woken []time.Duration
		require.NoError(t, plain().Run(t.Context(), func(th *sched.Thread) {
			for _, nap := range []time.Duration{time.Hour, time.Second, time.Minute} {
				th.Create("", func(th *sched.Thread) {
					th.Sleep(nap)
					woken = append(woken, th.Now())
				})
			}
		}))
		assert.Equal(t, []time.Duration{time.Second, time.Minute, time.Hour}, woken)
	})
}

func TestOtherThreadsGoOnDuringABlockingCall(t *testing.T) {
	expect(t, "writer hello", plain, func(th *sched.Thread, d *diary) {
		r, w := io.Pipe()
		th.Create("writer", func(th *sched.Thread) {
			d.sign(th)
			th.Block(func(context.Context) {
				_, err := io.WriteString(w, "hello")
				w.CloseWithError(err)
			})
		})
		var text []byte
		var err error
		th.Block(func(context.Context) { text, err = io.ReadAll(r) })
		assert.NoError(t, err)
		d.note(string(text))
	})
}

func TestThreadsComeBackFromBlockingCallsOneAtATime(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		const threads, calls = 10, 100
		returned := 0 // unguarded: the race detector objects if two threads ever overlap
		require.NoError(t, plain().Run(t.Context(), func(th *sched.Thread) {
			for range threads {
				th.Create("", func(th *sched.Thread) {
					for range calls {
						th.Block(func(context.Context) {})
						returned++
					}
				})
			}
			for returned < threads*calls/2 {
				th.Yield()
			}
		}))
		assert.Equal(t, threads*calls, returned)
	})
}

func TestVirtualTimeStandsStillDuringABlockingCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		require.NoError(t, virtual().Run(t.Context(), func(th *sched.Thread) {
			th.Create("sleeper", func(th *sched.Thread) { th.Sleep(time.Nanosecond) })
			th.Block(func(context.Context) { time.Sleep(time.Hour) })
			assert.Zero(t, th.Now())
		}))
	})
}
