package sched_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/sched"
)

func TestEndRunUnwindsEveryThreadAndIsNoError(t *testing.T) {
	for _, kernel := range []func() *sched.Kernel{plain, virtual, byPriority} {
		expect(t, "closer stuck main blocked", kernel, func(th *sched.Thread, d *diary) {
			defer d.sign(th)
			th.Create("blocked", func(th *sched.Thread) {
				defer d.sign(th)
				th.Block(func(ctx context.Context) { <-ctx.Done() })
			})
			th.Create("stuck", func(th *sched.Thread) {
				defer d.sign(th)
				new(sched.Semaphore).Acquire(th)
			})
			th.Create("closer", func(th *sched.Thread) {
				defer d.sign(th)
				defer func() { th.EndRun(); d.note("a second EndRun returned") }()
				th.Create("ready", d.sign)
				th.DisableInterrupts()
				th.EndRun()
				d.note("EndRun returned")
			})
			for {
				th.Yield()
			}
		})
	}
}

func TestEndRunEndsOneRunOfASearch(t *testing.T) {
	runs := 0
	model := func(th *sched.Thread) {
		beat(th, time.Minute, new(bool), nothing)
		th.Sleep(time.Hour)
		runs++
		th.EndRun()
	}
	require.NoError(t, sched.Explorer{Runs: 10, PunctualClock: true}.Run(t.Context(), model))
	require.NoError(t, sched.Explore(t.Context(), 10, model))
	t.Setenv("SCHED_SEED", "")
	sched.Explorer{Runs: 10}.Test(t, model)
	assert.Equal(t, 30, runs)
}

func TestEndRunHidesNoFailure(t *testing.T) {
	for name, program := range map[string]func(*sched.Thread){
		"deferred":           func(th *sched.Thread) { defer th.EndRun(); panic("boom") },
		"in a deferred call": func(th *sched.Thread) { defer func() { th.EndRun() }(); panic("boom") },
		"while unwinding":    func(th *sched.Thread) { defer th.EndRun(); defer panic("boom"); th.EndRun() },
		"before another's": func(th *sched.Thread) {
			th.Create("", func(th *sched.Thread) { defer th.Yield(); panic("boom") })
			th.Yield()
			th.EndRun()
		},
		"after another's": func(th *sched.Thread) {
			defer th.EndRun()
			th.Join(th.Create("", func(*sched.Thread) { panic("boom") }))
		},
	} {
		t.Run(name, func(t *testing.T) {
			kittest.NoLeak(t)
			err := plain().Run(t.Context(), program)
			require.IsType(t, new(sched.PanicError), err)
			assert.Equal(t, "boom", errorOf[*sched.PanicError](t, err).Value)
		})
	}
	assert.IsType(t, new(sched.DeadlockError), plain().Run(t.Context(), func(th *sched.Thread) { defer th.EndRun(); hang(th) }))
}
