package storm

import (
	"iter"
	"math/rand/v2"
	"runtime"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/coro"
)

// A stream pulls items of every shape that a gate carries, and one that it does not.
// An item is made long before it is yielded, and checked long after. All that time
// only one stack or the other holds it, so the collector must see it cross.
type stream struct{ chain }

const batch = 64

func (s *stream) run(stop *atomic.Bool) {
	type record struct {
		f    float64
		n    *node
		text string
		low  uint8
	}
	text := func(n uint64) string { return strconv.FormatUint(n, 10) }
	ofNode := func(n *node) uint64 { n.verify(); return n.value }
	ofText := func(text string) uint64 { n, _ := strconv.ParseUint(text, 10, 64); return n }
	shapes := []func(){
		shape(s, func(n uint64) uint64 { return n }, func(n uint64) uint64 { return n }),
		shape(s, func(n uint64) complex128 { return complex(1, float64(n)) }, func(c complex128) uint64 { return uint64(real(c) * imag(c)) }),
		shape(s, func(n uint64) *node { return newNode(n, nil) }, ofNode),
		shape(s, text, ofText),
		shape(s, func(n uint64) any { return newNode(n, nil) }, func(v any) uint64 { return ofNode(v.(*node)) }),
		shape(s, func(n uint64) []*node { return []*node{nil, newNode(n, nil)} }, func(v []*node) uint64 { return ofNode(v[cap(v)-1]) }),
		shape(s, func(n uint64) record { return record{float64(n), newNode(n, nil), text(n), uint8(n)} },
			func(r record) uint64 { return uint64(r.f) + ofNode(r.n) - ofText(r.text) + uint64(r.low-uint8(r.f)) }),
		shape(s, func(n uint64) [8]*node { return [8]*node{7: newNode(n, nil)} }, func(v [8]*node) uint64 { return ofNode(v[7]) }),
	}
	for done := make(chan struct{}); !stop.Load(); <-done {
		go func() {
			for _, pull := range shapes {
				s.locking(3, pull)
			}
			runtime.Gosched()
			done <- struct{}{}
		}()
	}
}

// shape returns the life of one iterator. Its nth item is build(n), which number turns back into n.
func shape[T any](s *stream, build func(uint64) T, number func(T) uint64) func() {
	return func() {
		var (
			zero    T
			held    [batch]T
			unwound bool
			taken   = uint64(s.random.IntN(4 << s.random.IntN(9)))
			ending  = s.random.IntN(4)
		)
		next, stop := pullSomehow(s.random, &taken, func(yield func(T) bool) {
			defer func() { unwound = true }()
			var made [batch]T
			for n := uint64(0); ; n++ {
				if n%batch == 0 {
					for i := range made {
						made[i] = build(n + uint64(i))
					}
				}
				switch {
				case n == taken && ending == 0:
					return
				case n == taken && ending == 1:
					panic(s)
				case n%97 == 96:
					sumBelow(s.random.IntN(100), func() {})
				}
				item := made[n%batch]
				if made[n%batch] = zero; !yield(item) {
					return
				}
			}
		})
		for n := range taken {
			item, ok := next()
			if !ok || number(item) != n || n >= batch && number(held[n%batch]) != n-batch {
				panic("storm: an item is not the one that was yielded")
			}
			held[n%batch] = item
		}
		func() {
			defer func() {
				if (recover() == s) != (ending == 1) {
					panic("storm: an iterator's panic was lost, or came from nowhere")
				}
			}()
			if _, ok := next(); ok != (ending > 1) {
				panic("storm: an iterator did not end where it should")
			}
		}()
		if stop(); !unwound {
			panic("storm: an iterator ended without its deferred call")
		}
		s.total.switches.Add(2 * int64(taken))
		s.total.lives.Add(1)
	}
}

// pullSomehow uses one of coro's four. It takes few items if each would wake another OS thread.
func pullSomehow[T any](random *rand.Rand, taken *uint64, seq iter.Seq[T]) (func() (T, bool), func()) {
	pull, pull2 := coro.PullLending[T], coro.Pull2Lending[float32, T]
	if random.IntN(4) == 0 {
		if pull, pull2 = coro.Pull[T], coro.Pull2[float32, T]; isLocked() {
			*taken %= 8
		}
	}
	if random.IntN(2) == 0 {
		return pull(seq)
	}
	next, stop := pull2(func(yield func(float32, T) bool) {
		seq(func(item T) bool { return yield(0.25, item) })
	})
	return func() (T, bool) {
		key, item, ok := next()
		return item, ok && key == 0.25
	}, stop
}

// Only a pointer that crosses after the consumer's stack has been scanned, and before the
// generator's, could be missed. Many deep generators make that window wide.
func TestStormOfItemsThatCrossBetweenScans(t *testing.T) {
	needLoans(t)
	output, err := kittest.Rerun(t, func() {
		const generators, items = 500, 16
		var nexts [generators]func() (*node, bool)
		for i := range nexts {
			var stop func()
			nexts[i], stop = coro.Pull(func(yield func(*node) bool) {
				sumBelow(200, func() {
					for {
						var made [items]*node
						for i := range made {
							made[i] = newNode(1, nil)
						}
						for i := -1; i < items; i++ { // the first item only says that they are made
							var item *node
							if i >= 0 {
								item, made[i] = made[i], nil
							}
							if !yield(item) {
								return
							}
						}
					}
				})
			})
			defer stop()
		}
		for round, end := 0, time.Now().Add(*duration/stormCount); round < 4 || time.Now().Before(end); round++ {
			for _, next := range &nexts {
				next()
			}
			var held [generators * items]*node
			collected := make(chan struct{})
			go func() { runtime.GC(); close(collected) }()
			for i := range held {
				held[i], _ = nexts[i%generators]()
				if i%generators == 0 {
					time.Sleep(time.Duration(round%4) * time.Millisecond) // to be among the scans, whenever they come
				}
			}
			<-collected
			for _, n := range &held {
				n.verify()
			}
		}
	}, "GODEBUG=gccheckmark=1,clobberfree=1", "GOMAXPROCS=4")
	assert.NoError(t, err, output)
}
