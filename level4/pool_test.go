package level4_test

import (
	"bytes"
	"context"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"strings"
	"testing"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/internal/test/synctest"
	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/level4"
)

// withPool runs test on every route, and checks that closing the pool leaves no goroutine.
func withPool(t *testing.T, limit int, test func(t *testing.T, pool *level4.Pool)) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		pool := &level4.Pool{Limit: limit}
		defer pool.Close()
		test(t, pool)
	})
}

// header returns the first line of the caller's traceback, such as
// "goroutine 7 [running, locked to thread]:".
func header() string {
	line, _, _ := strings.Cut(string(debug.Stack()), "\n")
	return line
}

func headerOfAThread(t *testing.T, pool *level4.Pool) (line string) {
	start(t, pool, func(func()) { line = header() })
	return line
}

func TestAFinishedThreadsStackServesAgain(t *testing.T) {
	withPool(t, 0, func(t *testing.T, pool *level4.Pool) {
		first, second := headerOfAThread(t, pool), headerOfAThread(t, pool)
		route, _ := level0.CurrentRoute()
		assert.Equal(t, route != level0.Portable, first == second)
	})
}

func TestAHandleStaysFinishedWhileItsStackServesAnother(t *testing.T) {
	withPool(t, 0, func(t *testing.T, pool *level4.Pool) {
		old := start(t, pool, func(func()) {})
		young := start(t, pool, func(suspend func()) { suspend() })
		assert.Equal(t, level0.Finished, old.State())
		level4.Delete(old)
		assert.Equal(t, level0.Suspended, young.State())
		level4.Delete(young)
	})
}

func TestSpawningOnAKeptStackAllocatesOnlyAShareOfABatchOfHandles(t *testing.T) {
	if route, why := level0.CurrentRoute(); route == level0.Portable {
		t.Skip("no stack is kept, as " + why)
	}
	var pool level4.Pool
	defer pool.Close()
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		flux, _ := level4.New(&pool)
		level2.Spawn(flux, func(dad *level4.Thread) *level4.Thread { return dad })
	}))
}

func TestAKeptStackLetsGoOfWhatItsThreadRan(t *testing.T) {
	withPool(t, 1, func(t *testing.T, pool *level4.Pool) {
		captured := new([64]byte)
		watch := weak.Make(captured)
		start(t, pool, func(func()) { captured[0]++ })
		kittest.AwaitParked()
		runtime.GC()
		assert.Nil(t, watch.Value())
	})
}

func TestEveryEndingGivesTheStackBack(t *testing.T) {
	withPool(t, 1, func(t *testing.T, pool *level4.Pool) {
		for range 2 {
			start(t, pool, func(func()) {})
			level4.Delete(newFlux(t, pool))
			start(t, pool, func(func()) { runtime.LockOSThread() })
			thread := start(t, pool, func(suspend func()) { suspend() })

			flux, err := level4.New(pool)
			assert.ErrorIs(t, err, level4.ErrExhausted)
			assert.Nil(t, flux)
			level4.Delete(thread)
		}
	})
}

func TestAPooledThreadMayEndWithNoSuccessor(t *testing.T) {
	withPool(t, 0, func(t *testing.T, pool *level4.Pool) {
		for range 20 {
			flux := newFlux(t, pool)
			level2.Spawn(flux, func(dad *level4.Thread) *level4.Thread {
				level1.Latch(dad)
				return nil
			})
			kittest.AwaitParked()
			assert.Equal(t, level0.Finished, flux.State())
		}
	})
}

func TestStacksInUseOutliveCloseAndThenEnd(t *testing.T) {
	withPool(t, 0, func(t *testing.T, pool *level4.Pool) {
		alive := start(t, pool, func(suspend func()) { suspend() })
		start(t, pool, func(func()) {})
		unused := newFlux(t, pool)
		start(t, pool, func(func()) {})
		pool.Close()

		_, err := level4.New(pool)
		assert.ErrorIs(t, err, level4.ErrClosed)
		level2.Shift(level1.Label(), alive)
		assert.Equal(t, level0.Finished, alive.State())
		level4.Delete(unused)
	})
}

func TestANegativeLimitIsMisuse(t *testing.T) {
	pool := level4.Pool{Limit: -1}
	assert.PanicsWithError(t, "level4.New: the pool's Limit is negative", func() { _, _ = level4.New(&pool) })
	pool.Close()
}

func TestGoroutinesShareAPool(t *testing.T) {
	withPool(t, 4, func(t *testing.T, pool *level4.Pool) {
		var group kittest.WaitGroup
		for range pool.Limit {
			group.Go(func() {
				ran := 0
				for range 500 {
					start(t, pool, func(func()) { ran++ })
				}
				assert.Equal(t, 500, ran)
			})
		}
		group.Wait()
	})
}

func TestAStackCarriesNoOSThreadLockOver(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("wasm has no OS threads")
	}
	withPool(t, 0, func(t *testing.T, pool *level4.Pool) {
		start(t, pool, func(func()) {
			runtime.LockOSThread()
			assert.Contains(t, header(), "locked to thread")
		})
		assert.NotContains(t, headerOfAThread(t, pool), "locked to thread")
	})
}

func TestAStackCarriesNoPanicOnFaultOver(t *testing.T) {
	withPool(t, 0, func(t *testing.T, pool *level4.Pool) {
		start(t, pool, func(func()) { debug.SetPanicOnFault(true) })
		start(t, pool, func(func()) { assert.False(t, debug.SetPanicOnFault(false)) })
	})
}

func TestAThreadHasItsSpawnersProfileLabelsAndNotItsStacks(t *testing.T) {
	labelled := func(t *testing.T, value string) int {
		kittest.AwaitParked()
		var profile bytes.Buffer
		require.NoError(t, pprof.Lookup("goroutine").WriteTo(&profile, 1))
		return strings.Count(profile.String(), `"owner":"`+value+`"`)
	}
	withPool(t, 0, func(t *testing.T, pool *level4.Pool) {
		start(t, pool, func(func()) {
			pprof.SetGoroutineLabels(pprof.WithLabels(t.Context(), pprof.Labels("owner", "first")))
		})
		assert.Zero(t, labelled(t, "first"))

		var second *level4.Thread
		pprof.Do(t.Context(), pprof.Labels("owner", "second"), func(context.Context) {
			second = start(t, pool, func(suspend func()) { suspend() })
		})
		assert.Equal(t, 1, labelled(t, "second"))
		level4.Delete(second)
	})
}

func TestAThreadIsInItsSpawnersBubbleAndNotItsStacks(t *testing.T) {
	withPool(t, 1, func(t *testing.T, pool *level4.Pool) {
		year := func(t *testing.T) (year int) {
			start(t, pool, func(func()) { year = time.Now().UTC().Year() })
			return year
		}
		const bubbleYear = 2000
		assert.NotEqual(t, bubbleYear, year(t))
		synctest.Test(t, func(t *testing.T) { assert.Equal(t, bubbleYear, year(t)) })
		assert.NotEqual(t, bubbleYear, year(t))
	})
}
