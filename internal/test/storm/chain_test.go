package storm

import (
	"iter"
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"github.com/featherweight/featherweight/threads/coro"
)

// A chain is short-lived coroutines, each the caller of the next, under a caller
// that is locked to its OS thread half of the time. So stacks are reused and
// restarted, and an OS thread is lent on, given back, recalled and seized.
type chain struct {
	random *rand.Rand
	total  *tally
}

type link = coro.Coroutine[*node, *node]

// throughC calls f from C, on Windows or with the tag cgotest.
var throughC = func(f func()) { f() }

func (ch *chain) run(stop *atomic.Bool) {
	for done := make(chan struct{}); !stop.Load(); <-done {
		go func() {
			for range 8 {
				ch.locking(2, func() { ch.call(ch.random.IntN(3)) })
			}
			throughC(func() { ch.call(ch.random.IntN(2)) })
			runtime.Gosched()
			done <- struct{}{}
		}()
	}
}

// locking calls f, locked one time in so many. It must then end on the OS thread where it began.
func (ch *chain) locking(odds int, f func()) {
	if ch.random.IntN(odds) > 0 {
		f()
		return
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	home := osThreadID()
	if f(); osThreadID() != home {
		panic("storm: a locked goroutine woke on another OS thread")
	}
}

// call runs a coroutine with depth others below it, and lets it return or cancels it.
func (ch *chain) call(depth int) {
	turns, lends, unwound := 1+ch.random.IntN(20), ch.random.IntN(8) > 0, false
	c := coro.New(func(c *link, parcel *node) *node {
		defer func() { unwound = true }()
		for range turns {
			parcel = ch.turn(c, lends, depth, parcel)
		}
		return parcel
	})
	if lends {
		c.Lend()
	}
	held := newNode(ch.random.Uint64(), nil)
	for range 1 + ch.random.IntN(2*turns) {
		if c.Done() {
			break
		}
		back, _ := c.Resume(newNode(held.value, nil))
		if back.verify(); back.value != held.value {
			panic("storm: a coroutine gave another's value")
		}
		ch.total.switches.Add(2)
	}
	if c.Cancel(); !unwound {
		panic("storm: a coroutine ended without its deferred call")
	}
	held.verify()
	ch.total.lives.Add(1)
}

// turn hands parcel back in one of the ways that a body can, and returns the next.
func (ch *chain) turn(c *link, lends bool, depth int, parcel *node) (next *node) {
	switch n := ch.random.IntN(400); {
	case n < 40 && depth > 0:
		ch.locking(20, func() { ch.call(depth - 1) })
	case n == 40:
		sumBelow(ch.random.IntN(300), runtime.Gosched)
	case n == 41:
		return yieldElsewhere(c, parcel)
	case n == 42:
		throughC(func() { ch.call(0) })
	case n < 50 && !lends:
		ch.locking(1, func() { next = c.Yield(parcel) })
		return next
	case n < 46 && isLocked():
		mustBeRefused(func() { c.Yield(parcel) })
	case n < 56:
		ch.within(ch.random.IntN(3), func() { next = c.Yield(parcel) })
		return next
	}
	return c.Yield(parcel)
}

// within calls f in the body of an iterator, which is itself within depth others.
func (ch *chain) within(depth int, f func()) {
	pull := coro.PullLending[int]
	if ch.random.IntN(2) == 0 {
		pull = iter.Pull[int]
	}
	next, stop := pull(func(func(int) bool) {
		if depth == 0 {
			f()
		} else {
			ch.within(depth-1, f)
		}
	})
	defer stop()
	next()
}

// yieldElsewhere has another goroutine yield for the body.
func yieldElsewhere(c *link, parcel *node) *node {
	answer := make(chan *node, 1)
	go func() {
		defer close(answer)
		answer <- c.Yield(parcel)
	}()
	next, ok := <-answer
	if !ok {
		runtime.Goexit() // as the other goroutine was told to
	}
	return next
}

// mustBeRefused yields on a lent OS thread, under a lock of the body's own.
func mustBeRefused(yield func()) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer func() {
		if recover() == nil {
			panic("storm: a body left a lent OS thread that it had locked")
		}
	}()
	yield()
}
