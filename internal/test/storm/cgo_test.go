//go:build cgotest

package storm

import (
	"io"
	"runtime"
	"runtime/trace"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/internal/test/storm/callback"
	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/threads/coro"
)

func TestACallbackRunsAsTheThreadThatCalledC(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		check := func() {
			self := level1.Label()
			callback.ThroughC(func() { assert.Same(t, self, level1.Label()) })
		}
		p := newPair(check)
		defer p.end()
		for range 50 {
			p.turn()
			check()
		}
	})
}

func TestBothSidesSwitchInsideCallbacks(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		turns := 0
		callback.ThroughC(func() {
			alternate(func(pause func()) {
				for range 10 {
					callback.ThroughC(pause)
					pause()
				}
			}, func() { turns++; runtime.GC() })
		})
		assert.Equal(t, 20, turns)
	})
}

func TestAThreadIsResumedFromAnOSThreadOfC(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		turns := 0
		p := newPair(func() { turns++ })
		defer p.end()
		assert.True(t, callback.OnACThread(func() { p.turn(); p.turn() }))
		assert.Equal(t, 2, turns)
	})
}

func init() { throughC = callback.ThroughC }

// The tracer and the block profile would follow a lender's frame pointers into C.
func TestACallbackLendsNothing(t *testing.T) {
	needLoans(t)
	check := func() {
		home := osThreadID()
		next, stop := coro.PullLending(osThreads(func() { callback.ThroughC(runtime.GC) }))
		defer stop()
		assert.NotContains(t, take(3, next), home)
		assert.Equal(t, home, osThreadID())
	}
	everywhere := func() {
		callback.ThroughC(check)
		assert.True(t, callback.OnACThread(check))
		locked(func(int) { // in a body that has borrowed its OS thread
			next, _ := coro.PullLending(func(func(int) bool) { callback.ThroughC(check) })
			next()
		})
	}
	everywhere()
	require.NoError(t, trace.Start(io.Discard))
	defer trace.Stop()
	everywhere()
}

// yieldsInC is an iterator over a C library's callbacks.
func yieldsInC(yield func(int) bool) { callback.ThroughC(func() { osThreads(runtime.GC)(yield) }) }

func TestALentBodyCannotYieldFromACallback(t *testing.T) {
	needLoans(t)
	locked(func(int) {
		refusesToYield(t, yieldsInC)
		runtime.UnlockOSThread()
		assert.False(t, isLocked())
	})
}

func TestSuccessiveCallbacksPullFromAnother(t *testing.T) {
	needLoans(t)
	locked(func(home int) {
		next, stop := coro.Pull(yieldsInC)
		defer stop()
		var ids []int
		for range 3 {
			callback.ThroughC(func() { ids = append(ids, take(1, next)...) })
		}
		assert.NotEqual(t, home, ids[0])
		assert.Equal(t, []int{ids[0], ids[0], ids[0]}, ids)
	})
}
