package sched_test

import (
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/internal/test/synctest"
	"github.com/featherweight/featherweight/threads/sched"
)

// lostUpdate reads and writes a balance under two separate holds of its mutex.
func lostUpdate(th *sched.Thread) {
	var m sched.Mutex
	balance := 0
	deposit := func(th *sched.Thread) {
		m.Lock(th)
		seen := balance
		m.Unlock(th)
		m.Lock(th)
		balance = seen + 1
		m.Unlock(th)
	}
	other := th.Create("other", deposit)
	deposit(th)
	th.Join(other)
	if balance != 2 {
		panic("a deposit was lost")
	}
}

func TestExploreReportsTheFirstSeedThatFails(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		require.NoError(t, plain().Run(t.Context(), lostUpdate), "round robin hides the bug")

		err := sched.Explore(t.Context(), 1000, lostUpdate)
		seed := errorOf[*sched.SeedError](t, err).Seed
		assert.Equal(t, "a deposit was lost", errorOf[*sched.PanicError](t, err).Value)
		assert.Regexp(t, `^seed \d+: sched: thread "main" panicked`, err.Error())
		for earlier := range seed {
			assert.NoError(t, sched.Replay(earlier).Run(t.Context(), lostUpdate))
		}
		assert.ErrorContains(t, sched.Replay(seed).Run(t.Context(), lostUpdate), "a deposit was lost")
	})
}

func TestExploreReachesEveryInterleavingOfASmallProgram(t *testing.T) {
	orders := map[string]bool{}
	require.NoError(t, sched.Explore(t.Context(), 1000, func(th *sched.Thread) {
		var d diary
		steps := func(th *sched.Thread) {
			for range 3 {
				d.sign(th)
				th.PreemptionPoint()
			}
		}
		other := th.Create("other", steps)
		steps(th)
		th.Join(other)
		orders[d.String()] = true
	}))
	assert.Len(t, orders, 20) // 6 choose 3
}

// The bubble's clock keeps a busy machine from making a short call look like a slow one.
func TestReplayRepeatsARunExactlyHoweverLongItsCallsTake(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			jitter := rand.New(rand.NewPCG(3, 3))
			var runs []*diary
			program := func(th *sched.Thread) {
				d := new(diary)
				runs = append(runs, d)
				for _, name := range []string{"a", "b", "c"} {
					th.Create(name, func(th *sched.Thread) {
						for range 3 {
							delay := time.Duration(jitter.IntN(100)) * time.Millisecond
							th.Block(func(context.Context) { time.Sleep(delay) })
							d.sign(th)
							th.Sleep(time.Second)
						}
					})
				}
			}
			require.NoError(t, sched.Explore(t.Context(), seeds(), program))
			explored := runs
			assert.NotEqual(t, explored[0], explored[1])

			runs = nil
			for seed := range uint64(len(explored)) {
				require.NoError(t, sched.Replay(seed).Run(t.Context(), program))
			}
			assert.Equal(t, explored, runs)
		})
	})
}

func TestExploreAdmitsThatASlowCallSpoilsTheReplay(t *testing.T) {
	err := sched.Explore(t.Context(), 1, func(th *sched.Thread) {
		meeting := make(chan struct{})
		th.Create("", func(th *sched.Thread) { th.Block(func(context.Context) { meeting <- struct{}{} }) })
		th.Block(func(context.Context) { <-meeting })
		panic("met")
	})
	assert.ErrorContains(t, err, `seed 0 (a blocking call took over 100ms, so a replay may differ): sched: thread "main" panicked: met`)
}

func TestCancellingExploreBlamesNoSeed(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	runs := 0
	assert.Equal(t, context.Canceled, sched.Explore(ctx, 1000, func(*sched.Thread) {
		if runs++; runs == 3 {
			cancel()
		}
	}))
	assert.Equal(t, 3, runs)
}
