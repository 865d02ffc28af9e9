package level0_test

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/arch"
	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level0"
)

// Level 0 cannot resume a thread, so these tests reach below it for that.

func TestBadgeWaitsUntilTheThreadIsResumed(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var self level0.Thread
		resumed := false
		assert.Equal(t, level0.Fresh, self.State())
		level0.Setup(&self)
		assert.Equal(t, level0.Suspended, self.State())
		go func() {
			runtime.Gosched()
			resumed = true
			arch.Wake(&self)
		}()
		level0.Badge(&self)
		assert.True(t, resumed)
		assert.Equal(t, level0.Running, self.State())
	})
}

func TestAResumptionBeforeTheBadgeIsNotLost(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var self level0.Thread
		level0.Setup(&self)
		arch.Wake(&self)
		level0.Badge(&self)
		assert.Equal(t, level0.Running, self.State())
	})
}

func TestAResumptionThatRacesWithTheBadgeIsNotLost(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		const rounds = 5000
		var self level0.Thread
		resumptions := 0
		go func() {
			for resumptions < rounds {
				for self.State() != level0.Suspended {
					runtime.Gosched()
				}
				resumptions++
				arch.Wake(&self)
			}
		}()
		for round := 1; round <= rounds; round++ {
			level0.Setup(&self)
			level0.Badge(&self)
			if !assert.Equal(t, round, resumptions) {
				break
			}
		}
	})
}

// Each side writes, and then reads what the other wrote. One must see the other.
func TestSetupIsSeenBeforeTheCallerReadsOn(t *testing.T) {
	if runtime.NumCPU() < 2 || runtime.GOARCH == "wasm" {
		t.Skip("takes two processors")
	}
	if kittest.Emulated() {
		t.Skip("qemu-user lets an atomic load pass an atomic store on arm64, as no real CPU does")
	}
	type round struct {
		self                 level0.Thread
		_                    [64]byte // a cache line for each side
		posted               atomic.Bool
		arrived              atomic.Int32
		sawPost, sawSuspense bool
	}
	rounds := make([]round, 20_000)
	inStep := func(side func(*round)) {
		for i := range rounds {
			r := &rounds[i]
			r.arrived.Add(1)
			for spins := 0; r.arrived.Load() < 2 && spins < 2000; spins++ {
			}
			side(r)
		}
	}
	var poster kittest.WaitGroup
	poster.Go(func() {
		inStep(func(r *round) { r.posted.Store(true); r.sawSuspense = r.self.State() == level0.Suspended })
	})
	inStep(func(r *round) { level0.Setup(&r.self); r.sawPost = r.posted.Load() })
	poster.Wait()
	for i := range rounds {
		require.True(t, rounds[i].sawPost || rounds[i].sawSuspense, "both sides missed each other in round %d", i)
	}
}

func TestMisuseIsNamedAndChangesNothing(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var self level0.Thread
		assert.PanicsWithError(t, "level0.Setup: cannot suspend in self: it is nil", func() { level0.Setup(nil) })
		assert.PanicsWithError(t, "level0.Badge: cannot wait in self: it is nil", func() { level0.Badge(nil) })
		assert.PanicsWithError(t, "level0.Badge: cannot wait in self without a Setup: it holds no thread",
			func() { level0.Badge(&self) })
		assert.Equal(t, level0.Fresh, self.State())

		level0.Setup(&self)
		assert.PanicsWithError(t, "level0.Setup: cannot suspend in self: it is in use by a suspended thread",
			func() { level0.Setup(&self) })
		assert.Equal(t, level0.Suspended, self.State())
	})
}

func TestStatesAndRoutesPrintTheirNames(t *testing.T) {
	assert.Equal(t, "fresh running suspended unwinding finished deleted State(6)\n", fmt.Sprintln(
		level0.Fresh, level0.Running, level0.Suspended, level0.Unwinding, level0.Finished, level0.Deleted, level0.State(6)))
	assert.Equal(t, "direct scheduler portable Route(-1)\n", fmt.Sprintln(
		level0.Direct, level0.Scheduler, level0.Portable, level0.Route(-1)))
}
