package coro_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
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
	"github.com/featherweight/featherweight/threads/coro"
)

// This file tests what a program would notice if it swapped iter.Pull for coro.

var nowhere map[int]int

//go:noinline
func faultyLeaf() int {
	nowhere[0] = 1
	return 0
}

func faultyCoroutine() {
	coro.New(func(*coro.Coroutine[int, int], int) int { return faultyLeaf() }).Resume(0)
}

func TestACrashShowsTheFramesOfEachBody(t *testing.T) {
	for name, crash := range map[string]func(){
		"Coroutine": faultyCoroutine,
		"Pull": func() {
			next, _ := coro.Pull(func(func(int) bool) { faultyLeaf() })
			next()
		},
		"nested": func() {
			coro.New(func(*coro.Coroutine[int, int], int) int { faultyCoroutine(); return 0 }).Resume(0)
		},
	} {
		t.Run(name, func(t *testing.T) {
			kittest.OnEveryRoute(t, func(t *testing.T) {
				if name == "Pull" {
					skipWherePullIsIters(t)
				}
				output, err := kittest.Rerun(t, func() {
					go crash()
					select {}
				})
				assert.Error(t, err)
				assert.Regexp(t, `faultyLeaf\(...\)\n.*swap_test.go:\d+`, output)
				assert.Contains(t, output, "panic: assignment to entry in nil map")
				assert.Equal(t, name == "nested", strings.Contains(output, "which came out in another"), output)
			})
		})
	}
}

func TestACrashThroughManyBodiesIsShortAndBeginsWithItsMessage(t *testing.T) {
	var stage func(n int)
	stage = func(n int) {
		if n == 0 {
			faultyLeaf()
		}
		coro.New(func(*coro.Coroutine[int, int], int) int { stage(n - 1); return 0 }).Resume(0)
	}
	output, err := kittest.Rerun(t, func() {
		go stage(2000)
		select {}
	})
	assert.Error(t, err)
	assert.Regexp(t, `^(=== RUN.*\n)?panic: assignment to entry in nil map\n`, output)
	assert.Contains(t, output, "faultyLeaf")
	assert.Contains(t, output, "passed through 1995 more")
	assert.Less(t, len(output), 20_000)
}

func TestNothingOfAnEndedBodyStaysReachable(t *testing.T) {
	type ballast = *[64]byte
	type coroutine = coro.Coroutine[ballast, ballast]
	kittest.OnEveryRoute(t, func(t *testing.T) {
		for name, end := range map[string]func(c *coroutine, b ballast){
			"a return": func(*coroutine, ballast) {},
			"a Cancel": func(c *coroutine, b ballast) { c.Yield(b) },
			"a panic":  func(_ *coroutine, b ballast) { panic(b) },
			"a panic from another body": func(_ *coroutine, b ballast) {
				coro.New(func(*coroutine, ballast) ballast { panic(b) }).Resume(b)
			},
		} {
			held, handle := func() (weak.Pointer[[64]byte], weak.Pointer[coroutine]) {
				b := new([64]byte)
				c := coro.New(func(c *coroutine, _ ballast) ballast { end(c, c.Yield(b)); return b })
				outcome(func() string { c.Resume(b); c.Resume(b); c.Cancel(); return "" })
				return weak.Make(b), weak.Make(c)
			}()
			kittest.AwaitParked()
			runtime.GC()
			assert.Nil(t, held.Value(), name)
			assert.Nil(t, handle.Value(), name)
		}
	})
}

//go:noinline
func dig(kilobytes int) byte {
	var frame [1000]byte
	if kilobytes > 0 {
		frame[kilobytes] = dig(kilobytes - 1)
	}
	return frame[kilobytes/2]
}

func TestOnlyAModestStackServesAgain(t *testing.T) {
	skipWherePullIsIters(t)
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection would shrink them
	const lives = 40
	stacksFor := func(kilobytes int) int {
		stacks := make(map[string]bool)
		for range lives {
			live(func(func()) { stacks[goroutineNumber()] = true; dig(kilobytes) })
		}
		return len(stacks)
	}
	assert.Less(t, stacksFor(5), lives/2)
	assert.Equal(t, lives, stacksFor(20))
}

func TestRecoverGetsTheVeryValueAndEndsThePanic(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		boom := errors.New("boom")
		inner := coro.New(func(*coro.Coroutine[int, int], int) int { panic(boom) })
		outer := coro.New(func(*coro.Coroutine[int, int], int) int { n, _ := inner.Resume(0); return n })
		defer func() { assert.Nil(t, recover()) }()
		defer func() { assert.Same(t, boom, recover()) }()
		outer.Resume(0)
	})
}

// ownLabels returns the caller's profile labels, as a goroutine profile shows them.
func ownLabels() string {
	var profile bytes.Buffer
	if err := pprof.Lookup("goroutine").WriteTo(&profile, 1); err != nil {
		return err.Error()
	}
	for record := range strings.SplitSeq(profile.String(), "\n\n") {
		if _, rest, ok := strings.Cut(record, "# labels: "); ok && strings.Contains(rest, "ownLabels") {
			labels, _, _ := strings.Cut(rest, "\n")
			return labels
		}
	}
	return ""
}

func labelled(who string, f func()) {
	pprof.Do(context.Background(), pprof.Labels("who", who), func(context.Context) { f() })
}

func TestAnIteratorHasTheLabelsOfTheCallerOfPull(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		for _, who := range []string{"first", "on a reused stack", ""} {
			var next func() (int, bool)
			var got, want string
			create := func() {
				want = ownLabels()
				next, _ = pull(func(func(int) bool) { got = ownLabels() })
			}
			if who == "" {
				create()
			} else {
				labelled(who, create)
			}
			labelled("the caller of next", func() { next() })
			assert.Contains(t, want, who)
			assert.Equal(t, want, got)
		}
	})
}

func TestDoneTellsAZeroResultFromAnEndedCoroutine(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var log []string
		c := coro.New(func(c *coro.Coroutine[int, int], _ int) int {
			assert.False(t, c.Done())
			return c.Yield(0)
		})
		for range 3 {
			before := c.Done()
			n, ok := c.Resume(0)
			log = append(log, fmt.Sprint(before, n, ok, c.Done()))
		}
		assert.Equal(t, []string{"false 0 true false", "false 0 false true", "true 0 false true"}, log)

		for name, end := range map[string]func(*coro.Coroutine[int, int]){
			"cancelled at once": func(c *coro.Coroutine[int, int]) { c.Cancel() },
			"cancelled":         func(c *coro.Coroutine[int, int]) { c.Resume(0); c.Cancel() },
			"panicked":          func(c *coro.Coroutine[int, int]) { c.Resume(0); assert.Panics(t, func() { c.Resume(0) }) },
		} {
			c := coro.New(func(c *coro.Coroutine[int, int], _ int) int { panic(c.Yield(0)) })
			end(c)
			assert.True(t, c.Done(), name)
		}
		assert.True(t, new(coro.Coroutine[int, int]).Done())
	})
}

func TestCancelDoesNothingInADeferredCallOfTheCancelled(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		c := coro.New(func(c *coro.Coroutine[int, int], _ int) int {
			defer c.Cancel()
			return c.Yield(0)
		})
		c.Resume(0)
		assert.NotPanics(t, c.Cancel)
		assert.True(t, c.Done())
	})
}

func goroutineNumber() string { return strings.Fields(string(debug.Stack()))[1] }

// live runs body in a coroutine, and cancels it if it yields.
func live(body func(pause func())) {
	c := coro.New(func(c *coro.Coroutine[int, int], _ int) int {
		body(func() { c.Yield(0) })
		return 0
	})
	defer c.Cancel()
	c.Resume(0)
}

func TestAStackServesAgainAndCarriesNothingOver(t *testing.T) {
	skipWherePullIsIters(t)
	kittest.NoLeak(t)
	for name, end := range map[string]func(pause func()){
		"a return":                func(func()) {},
		"a Cancel":                func(pause func()) { pause() },
		"a Cancel during a panic": func(pause func()) { defer pause(); panic("discarded") },
		"a Cancel under many defers": func(pause func()) {
			for range 3 {
				defer pause()
			}
		},
	} {
		const lives = 100
		stacks := make(map[string]bool)
		for range lives {
			live(func(pause func()) {
				stacks[goroutineNumber()] = true
				assert.False(t, debug.SetPanicOnFault(true), name)
				assert.NotRegexp(t, `Goexit|panic\(`, string(debug.Stack()), name)
				assert.Equal(t, "runtime.goexit", lastFrame(), name)
				end(pause)
			})
		}
		assert.Less(t, len(stacks), lives/2, name)
	}
}

func lastFrame() string {
	var pcs [32]uintptr
	return runtime.FuncForPC(pcs[runtime.Callers(0, pcs[:])-1]).Name()
}

func TestAStackThatEndsLockedServesNoMore(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		stacks := make(map[string]bool)
		for i := range 10 {
			live(func(pause func()) {
				stacks[goroutineNumber()] = true
				if runtime.LockOSThread(); i%2 == 0 {
					pause()
				}
			})
		}
		assert.Len(t, stacks, 10)
	})
}

func TestABubbleNeitherTakesNorLeavesAStack(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		nap := func(pause func()) { time.Sleep(time.Hour); pause() }
		for range 3 {
			live(func(func()) {})
			synctest.Test(t, func(t *testing.T) {
				start := time.Now()
				live(nap)
				live(nap)
				require.Equal(t, 2*time.Hour, time.Since(start))
			})
		}
	})
}

func TestAnIteratorThatNeverBeganHoldsNoGoroutine(t *testing.T) {
	skipWherePullIsIters(t)
	kittest.NoLeak(t)
	coro.Pull(iter.Seq[int](naturals))
}
