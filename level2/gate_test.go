package level2_test

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level2"
)

// A generator yields item(0), item(1) and so on through a gate.
type generator[T any] struct {
	level2.Gate[T]
	main, body level2.Thread
	next       func() (T, bool)
	item       T
	inGo       int // how many items the gate has not carried
	leftOver   []T // the arguments of each yield that was reentered
}

func newGenerator[T any](t *testing.T, item func(i int) T) *generator[T] {
	g := new(generator[T])
	g.Consumer, g.Generator = &g.main, &g.body
	g.next = g.Next(func() (T, bool) {
		if !level2.Reentered(&g.main) {
			level2.Shift(&g.main, &g.body)
		}
		return g.item, true
	})
	yield := g.Yield(func(item T) bool {
		if level2.Reentered(&g.body) {
			g.leftOver = append(g.leftOver, item)
		} else {
			g.item = item
			g.inGo++
			level2.Shift(&g.body, &g.main)
		}
		return true
	})
	ended := false
	level2.Spawn(&g.body, func(dad *level2.Thread) *level2.Thread {
		level2.Shift(&g.body, dad)
		for i := 0; !ended; i++ {
			assert.True(t, yield(item(i)))
		}
		return &g.main
	})
	t.Cleanup(func() { ended = true; g.next() })
	return g
}

// enterGate takes items until both sides have come through the gate, if they can.
func (g *generator[T]) enterGate() (taken int) {
	for before := -1; taken < 100 && before != g.inGo; taken++ {
		before = g.inGo
		g.next()
	}
	return taken
}

func noCollections(t *testing.T) {
	former := debug.SetGCPercent(-1)
	t.Cleanup(func() { debug.SetGCPercent(former) })
}

func isDirect() bool {
	route, _ := level0.CurrentRoute()
	return route == level0.Direct
}

func passes[T any](t *testing.T, carried bool, item func(i int) T) {
	const items = 200
	g := newGenerator(t, item)
	for i := range items {
		got, ok := g.next()
		if !assert.Equal(t, item(i), got) || !assert.True(t, ok, "%T", got) {
			return
		}
	}
	if carried && isDirect() {
		assert.Less(t, g.inGo, items/2, "%T", g.item) // a preemption sends one the Go way
	} else {
		assert.Equal(t, items, g.inGo, "%T", g.item)
	}
}

func TestAGateCarriesWhatFitsItsRegisters(t *testing.T) {
	type (
		mixed struct {
			a int8
			f float32
			s string
			_ struct{}
			_ [0]*int
			d [1]float64
			b bool
		}
		padded struct {
			a uint16
			_ int
			b uint16
		}
		floats struct{ a, b, c, d complex64 }
		nine   struct {
			_    floats
			last float32
		}
		bytes struct{ a, b, c, d, e byte }
	)
	noCollections(t)
	kittest.OnEveryRoute(t, func(t *testing.T) {
		passes(t, true, func(int) struct{} { return struct{}{} })
		passes(t, true, func(i int) bool { return i%3 == 0 })
		passes(t, true, func(i int) int8 { return int8(-i) })
		passes(t, true, func(i int) float64 { return float64(i) / 3 })
		passes(t, true, func(i int) complex128 { return complex(float64(i), 0.5) })
		passes(t, true, func(i int) *int { return &i })
		passes(t, true, func(i int) map[int]int { return map[int]int{i: i} })
		passes(t, true, func(i int) string { return fmt.Sprint(i) })
		passes(t, true, func(i int) any { return i })
		passes(t, true, func(i int) []int { return make([]int, i%5, 7) })
		passes(t, true, func(i int) [1]string { return [1]string{fmt.Sprint(i)} })
		passes(t, true, func(i int) padded { return padded{a: uint16(i), b: uint16(-i)} })
		passes(t, true, func(i int) mixed {
			return mixed{a: int8(i), f: float32(i), s: fmt.Sprint(i), d: [1]float64{float64(-i)}, b: i%2 == 0}
		})
		passes(t, true, func(i int) floats { f := float32(i); return floats{complex(f, 1), complex(2, f), 3i, complex(-f, f)} })

		passes(t, false, func(i int) [2]int { return [2]int{i, -i} })
		passes(t, false, func(i int) bytes { return bytes{1, 2, 3, 4, byte(i)} })
		passes(t, false, func(i int) nine { return nine{last: float32(i)} })
	})
}

func TestAnySwitchResumesAThreadThatAGateSuspended(t *testing.T) {
	noCollections(t)
	kittest.OnEveryRoute(t, func(t *testing.T) {
		g := newGenerator(t, func(i int) []int { return []int{i} })
		taken := 0
		for name, resume := range map[string]func(){
			"Shift": func() { level2.Shift(&g.main, &g.body) },
			"Latch": func() { level0.Setup(&g.main); level1.Latch(&g.body); level0.Badge(&g.main) },
		} {
			taken += g.enterGate()
			g.leftOver = nil
			resume()
			assert.Equal(t, []int{taken}, g.item, name)
			taken++
			if isDirect() {
				assert.Equal(t, [][]int{nil}, g.leftOver, name)
			}
			runtime.Gosched() // the runtime throws if a gate has left its door in the g
		}
	})
}

// Two gates of different types share both slots, so each finds the other's thread waiting.
func TestAGateDeliversOnlyToItsOwnOtherSide(t *testing.T) {
	noCollections(t)
	g := newGenerator(t, func(i int) int { return i })
	taken := g.enterGate()
	var other level2.Gate[string]
	other.Consumer, other.Generator = g.Consumer, g.Generator
	next := other.Next(func() (string, bool) {
		if !level2.Reentered(&g.main) {
			level2.Shift(&g.main, &g.body)
		}
		return fmt.Sprint(g.item), true
	})
	got, _ := next()
	assert.Equal(t, fmt.Sprint(taken), got)
}

// Each thread is the consumer of one gate and the generator of the other.
func TestAGateDoesNotTakeAnothersConsumerForItsGenerator(t *testing.T) {
	noCollections(t)
	var threads [2]level2.Thread
	var nexts [2]func() (string, bool)
	for i := range nexts {
		g := new(level2.Gate[string])
		g.Consumer, g.Generator = &threads[i], &threads[1-i]
		nexts[i] = g.Next(func() (string, bool) {
			if !level2.Reentered(g.Consumer) {
				level2.Shift(g.Consumer, g.Generator)
			}
			return "from Go", true
		})
	}
	wrong := 0
	take := func(side int) {
		if got, _ := nexts[side](); got != "from Go" {
			wrong++
		}
	}
	level2.Spawn(&threads[1], func(dad *level2.Thread) *level2.Thread {
		level2.Shift(&threads[1], dad)
		for range 20 {
			take(1)
		}
		return &threads[0]
	})
	for range 21 {
		take(0)
	}
	assert.Zero(t, wrong)
}

func TestMisuseOfAGateIsNamed(t *testing.T) {
	var g level2.Gate[int]
	assert.PanicsWithError(t, "level2.Gate: the func is nil", func() { g.Next(nil) })
	next := g.Next(func() (int, bool) { return 7, false })
	assert.Equal(t, "7 false", fmt.Sprint(next()), "it has no slots")
}

func TestALaterFuncTakesTheEarliersPlace(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var one level2.Gate[int]
		next := one.Next(func() (int, bool) { return 1, false })
		yield := one.Yield(func(int) bool { return false })
		one.Next(func() (int, bool) { return 2, true })
		one.Yield(func(n int) bool { return n == 3 })
		assert.Equal(t, "2 true", fmt.Sprint(next()))
		assert.True(t, yield(3))

		var two level2.Gate2[int, [2]int]
		next2 := two.Next(func() (int, [2]int, bool) { return 1, [2]int{}, false })
		yield2 := two.Yield(func(int, [2]int) bool { return false })
		two.Next(func() (int, [2]int, bool) { return 2, [2]int{3, 4}, true })
		two.Yield(func(k int, v [2]int) bool { return k == 5 && v == [2]int{6, 7} })
		assert.Equal(t, "2 [3 4] true", fmt.Sprint(next2()))
		assert.True(t, yield2(5, [2]int{6, 7}))
	})
}

// Each of these takes every register for arguments that some CPU has.
func TestAGatePassesOnAnItemThatFillsTheRegisters(t *testing.T) {
	type (
		amd64   struct{ a, b, c []int }
		ppc64le struct {
			amd64
			d []int
		}
		arm64 struct {
			ppc64le
			e, f string
		}
	)
	nine := func(i int) amd64 { return amd64{make([]int, 1, 2), make([]int, 3, 4), make([]int, i%5, 6)} }
	twelve := func(i int) ppc64le { return ppc64le{nine(i), make([]int, 7, 8)} }
	passes(t, false, nine)
	passes(t, false, twelve)
	passes(t, false, func(i int) arm64 { return arm64{twelve(i), "e", fmt.Sprint(i)} })

	var g level2.Gate2[amd64, struct{}]
	g.Next(func() (_ amd64, _ struct{}, _ bool) { return })
	assert.True(t, g.Yield(func(item amd64, _ struct{}) bool { return cap(item.c) == 6 })(nine(0), struct{}{}))
}

func TestALabelThatHasWaitedAtAGateIsStillNotReset(t *testing.T) {
	noCollections(t)
	var c level1.Client
	var g level2.Gate[int]
	next := g.Next(func() (int, bool) {
		if !level2.Reentered(g.Consumer) {
			level2.Shift(g.Consumer, g.Generator)
		}
		return 0, true
	})
	level1.Hire(&c, func() {
		g.Consumer, g.Generator = level1.Label(), &c.Thread
		next()
		next() // by now the client is parked for the direct route
	})
	level1.Serve(&c)
	level2.Shift(&c.Thread, g.Consumer)
	level2.Shift(&c.Thread, g.Consumer)
	assert.False(t, c.Reset(new(level2.Thread)))
	assert.Equal(t, level0.Finished, g.Consumer.State())
}
