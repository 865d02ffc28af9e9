package coro_test

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/threads/coro"
)

// outcome calls f on a goroutine of its own, and says how it ended.
func outcome(f func() string) string {
	ended := make(chan string)
	go func() {
		result := "Goexit"
		defer func() {
			if value := recover(); value != nil {
				result = fmt.Sprint("panic: ", value)
			}
			ended <- result
		}()
		result = f()
	}()
	return <-ended
}

type pullFunc = func(iter.Seq[int]) (func() (int, bool), func())

// viaPairs lets a test of Pull serve for Pull2.
func viaPairs(pull2 func(iter.Seq2[int, string]) (func() (int, string, bool), func())) pullFunc {
	return func(seq iter.Seq[int]) (func() (int, bool), func()) {
		next, stop := pull2(func(yield func(int, string) bool) {
			seq(func(n int) bool { return yield(n, fmt.Sprint(n)) })
		})
		return func() (int, bool) {
			n, text, ok := next()
			if ok && text != fmt.Sprint(n) || !ok && text != "" {
				panic("the pair came apart: " + text)
			}
			return n, ok
		}, stop
	}
}

// eachPull runs test for Pull, PullLending and Pull2, on every route.
func eachPull(t *testing.T, test func(t *testing.T, pull pullFunc)) {
	t.Run("Pull", func(t *testing.T) { kittest.OnEveryRoute(t, func(t *testing.T) { test(t, coro.Pull[int]) }) })
	t.Run("PullLending", func(t *testing.T) {
		kittest.OnEveryRoute(t, func(t *testing.T) { test(t, coro.PullLending[int]) })
	})
	t.Run("Pull2", func(t *testing.T) {
		kittest.OnEveryRoute(t, func(t *testing.T) { test(t, viaPairs(coro.Pull2[int, string])) })
	})
}

func skipWherePullIsIters(t *testing.T) {
	if route, _ := level0.CurrentRoute(); route == level0.Portable {
		t.Skip("on the portable route Pull is iter.Pull, which does not promise this")
	}
}

func naturals(yield func(int) bool) {
	for n := 1; yield(n); n++ {
	}
}

// story plays a random iterator against a random consumer, and tells what each saw.
// Every call of next and stop comes from a different goroutine.
func story(seed uint64, pull pullFunc) (events []string) {
	random := rand.New(rand.NewPCG(seed, 0))
	misbehave := func(odds int) {
		switch random.IntN(odds) {
		case 0:
			panic(random.Int())
		case 1:
			runtime.Goexit()
		}
	}
	next, stop := pull(func(yield func(int) bool) {
		events = append(events, "begun")
		defer func() {
			events = append(events, "deferred")
			if random.IntN(4) == 0 {
				events = append(events, fmt.Sprint("last yield ", yield(-1)))
			}
			misbehave(8)
		}()
		for n := range random.IntN(6) {
			misbehave(16)
			events = append(events, fmt.Sprint("yield ", yield(n+1))) // it carries on after false
		}
	})
	for i := range 9 {
		events = append(events, outcome(func() string {
			if i == 7 || random.IntN(8) == 0 {
				stop()
				return "stopped"
			}
			return fmt.Sprint(next())
		}))
	}
	return events
}

func TestPullTellsTheSameStoryAsIterPull(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		var all []string
		for seed := range uint64(400) {
			got := story(seed, pull)
			require.Equal(t, story(seed, iter.Pull[int]), got, "seed %d", seed)
			all = append(all, got...)
		}
		assert.Subset(t, all, []string{"Goexit", "stopped", "yield false", "last yield true", "5 true", "0 false"})
	})
}

func TestAPanicKeepsItsValueAndEndsTheIterator(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		value := new(int)
		next, stop := pull(func(func(int) bool) { panic(value) })
		assert.PanicsWithValue(t, value, func() { next() })
		_, ok := next()
		assert.False(t, ok)
		assert.NotPanics(t, stop)
	})
}

func TestCallingNextInsideTheIteratorPanics(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		var next func() (int, bool)
		next, _ = pull(func(func(int) bool) { next() })
		assert.Regexp(t, `^panic: .*Pull.*next called`, outcome(func() string { return fmt.Sprint(next()) }))
	})
}

func TestCallingStopInsideTheIteratorPanics(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		skipWherePullIsIters(t)
		var next func() (int, bool)
		var stop func()
		next, stop = pull(func(func(int) bool) { stop() })
		assert.PanicsWithError(t, "coro: Pull: stop called while the iterator is running", func() { next() })
	})
}

func TestYieldingOutOfTurnPanics(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		var stolen func(int) bool
		next, stop := pull(func(yield func(int) bool) {
			stolen = yield
			naturals(yield)
		})
		next()
		assert.Regexp(t, `^panic: .*Pull.*yield called`, outcome(func() string { return fmt.Sprint(stolen(9)) }))
		n, _ := next()
		assert.Equal(t, 2, n)
		stop()
		assert.False(t, stolen(9))
	})
}

func TestAnotherGoroutineMayYieldForTheIterator(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		next, stop := pull(func(yield func(int) bool) {
			var wg kittest.WaitGroup
			wg.Go(func() { yield(1) })
			wg.Wait()
			yield(2)
		})
		defer stop()
		assert.Equal(t, "1 true", fmt.Sprint(next()))
		assert.Equal(t, "2 true", fmt.Sprint(next()))
		assert.Equal(t, "0 false", fmt.Sprint(next()))
	})
}

func TestTheThreadLockMayChangeBetweenCalls(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		skipWherePullIsIters(t)
		next, stop := pull(naturals)
		assert.Equal(t, "1 true", fmt.Sprint(next()))
		runtime.LockOSThread()
		assert.Equal(t, "2 true", fmt.Sprint(next()))
		runtime.UnlockOSThread()
		assert.Equal(t, "3 true", fmt.Sprint(next()))
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		stop()
	})
}

func TestPullsNestUnderTheCollector(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var sieve func(iter.Seq[int]) iter.Seq[int]
		sieve = func(numbers iter.Seq[int]) iter.Seq[int] {
			return func(yield func(int) bool) {
				next, stop := coro.Pull(numbers)
				defer stop()
				prime, ok := next()
				if !ok || !yield(prime) {
					return
				}
				if prime%10 == 7 {
					runtime.GC()
				}
				sieve(func(yield func(int) bool) {
					for n, ok := next(); ok && (n%prime == 0 || yield(n)); n, ok = next() {
					}
				})(yield)
			}
		}
		primes := slices.Collect(sieve(func(yield func(int) bool) {
			for n := 2; n < 100 && yield(n); n++ {
			}
		}))
		assert.Len(t, primes, 25)
		assert.Equal(t, 97, primes[len(primes)-1])
	})
}

func TestNextAllocatesNothing(t *testing.T) {
	next, stop := coro.Pull(naturals)
	defer stop()
	assert.Zero(t, testing.AllocsPerRun(1000, func() { next() }))
}

// A puller serves one iterator after another, so an old func must no longer lead to it.
func TestTheFuncsOfAnEndedIteratorDoNotReachALaterOne(t *testing.T) {
	eachPull(t, func(t *testing.T, pull pullFunc) {
		for range 20 {
			var oldYield func(int) bool
			oldNext, oldStop := pull(func(yield func(int) bool) { oldYield = yield; naturals(yield) })
			oldNext()
			oldNext()
			oldStop()
			next, stop := pull(func(yield func(int) bool) {
				naturals(func(n int) bool { return !oldYield(-1) && yield(n) })
			})
			for want := 1; want <= 3; want++ {
				require.Equal(t, fmt.Sprint(want, true), fmt.Sprint(next()))
				require.Equal(t, "0 false", fmt.Sprint(oldNext()))
				oldStop()
			}
			stop()
		}
	})
}

// pairsPass takes pairs while both stacks grow and shrink and the collector runs. It keeps the
// funcs of each iterator, and calls them during the next.
func pairsPass[K, V any](t *testing.T, pair func(i int) (K, V)) {
	oldNext, oldStop := coro.Pull2(func(func(K, V) bool) {})
	oldYield := func(K, V) bool { return false }
	for range 3 {
		var itsYield func(K, V) bool
		next, stop := coro.Pull2(func(yield func(K, V) bool) {
			itsYield = yield
			for i, more := 0, true; more && !oldYield(pair(-1)); i++ {
				atDepth(i%7*20, func() { more = yield(pair(i)) })
			}
		})
		for i := range 12 {
			var got, late []any
			atDepth(i%5*40, func() { got = list(next()) })
			late = list(oldNext())
			oldStop()
			if i == 7 {
				runtime.GC()
			}
			key, value := pair(i)
			require.Equal(t, list(key, value, true), got)
			require.Equal(t, list(*new(K), *new(V), false), late)
		}
		stop()
		oldNext, oldStop, oldYield = next, stop, itsYield
	}
}

func list(values ...any) []any { return values }

func atDepth(depth int, f func()) {
	if depth == 0 {
		f()
		return
	}
	atDepth(depth-1, f)
}

func TestPairsOfEveryShapeArriveWhole(t *testing.T) {
	type (
		mixed struct {
			f float32
			p *int
			_ [0]string
			d [1]float64
			b byte
			_ struct{}
		}
		floats struct{ a, b complex128 }
	)
	mix := func(i int) mixed { return mixed{f: float32(i), p: &i, d: [1]float64{0.5}, b: byte(i)} }
	four := func(i int) floats { return floats{complex(float64(i), 1), complex(2, float64(-i))} }

	// At the limits of a gate, and then just past them.
	pairsPass(t, func(i int) (string, any) { return fmt.Sprint(i), &i })
	pairsPass(t, func(i int) (mixed, mixed) { return mix(i), mix(-i) })
	pairsPass(t, func(i int) (floats, floats) { return four(i), four(-i) })
	pairsPass(t, func(i int) (struct{}, [1][]int) { return struct{}{}, [1][]int{{i}} })
	pairsPass(t, func(i int) (string, []int) { return fmt.Sprint(i), []int{i} })
	pairsPass(t, func(i int) (*int, [2]*int) { return &i, [2]*int{nil, &i} })
}

func TestAnEndedIteratorKeepsNoItemThatWasRefused(t *testing.T) {
	if route, _ := level0.CurrentRoute(); route != level0.Direct {
		t.Skip("only the direct route lends")
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var gone weak.Pointer[[64]byte]
	next, stop := coro.PullLending(func(yield func(*[64]byte) bool) {
		item := new([64]byte)
		gone = weak.Make(item)
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		yield(item)
	})
	assert.Panics(t, func() { next() })
	runtime.GC()
	assert.Nil(t, gone.Value())
	stop()
}

func TestIteratorsOfTwoTypesInTurnAllocateNoMore(t *testing.T) {
	skipWherePullIsIters(t)
	ints := func() { _, stop := coro.Pull(naturals); stop() }
	texts := func() { _, stop := coro.Pull(func(func(string) bool) {}); stop() }
	assert.Equal(t, 2*testing.AllocsPerRun(100, ints), testing.AllocsPerRun(100, func() { ints(); texts() }))
}

func TestTheLabelOfAnIteratorIsNeverAnothers(t *testing.T) {
	skipWherePullIsIters(t)
	labels := make(map[*level1.Thread]bool)
	for range 20 {
		next, stop := coro.Pull(func(yield func(*level1.Thread) bool) { yield(level1.Label()) })
		label, _ := next()
		stop()
		assert.Equal(t, level0.Finished, label.State())
		labels[label] = true
	}
	assert.Len(t, labels, 20)
}

func TestAnIteratorKeepsNoItemThatItHasMovedOnFrom(t *testing.T) {
	next, stop := coro.Pull(func(yield func(*[64]byte) bool) {
		for yield(new([64]byte)) {
		}
	})
	defer stop()
	first, _ := next()
	gone := weak.Make(first)
	next()
	next()
	runtime.GC()
	assert.Nil(t, gone.Value())
}

func TestAPullAllocatesLessThanIters(t *testing.T) {
	skipWherePullIsIters(t)
	bytes := func(pull pullFunc) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for range 2000 {
			next, stop := pull(naturals)
			next()
			stop()
		}
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	assert.Less(t, bytes(coro.Pull[int]), bytes(iter.Pull[int]))
}
