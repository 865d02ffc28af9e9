package coro

import (
	"errors"
	"iter"

	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
)

var (
	errNextInside = errors.New("coro: Pull: next called while the iterator is running")
	errStopInside = errors.New("coro: Pull: stop called while the iterator is running")
	errYieldTwice = errors.New("coro: Pull: yield called again before next")
)

// Pull turns the iterator seq inside out, just as [iter.Pull] does.
//
// Each call of next runs seq up to its next value. Once seq has returned or stop
// has been called, next returns the zero V and false, for good. Stop makes the
// pending yield return false and waits for seq to return. Call it unless next
// has reported the end; calling it again does no harm. A panic or a
// [runtime.Goexit] in seq comes out of the next or stop that was running it.
//
// Next and stop must not be called by two goroutines at once, nor by seq itself.
//
// On the portable route Pull is iter.Pull, so there a change of the caller's
// [runtime.LockOSThread] between calls is a fatal error. The other routes have no rule on
// locks, since seq never runs on an OS thread that the caller has locked. Such a
// caller waits microseconds for each item: see [PullLending].
// docs/threads.md lists all the differences.
func Pull[V any](seq iter.Seq[V]) (next func() (V, bool), stop func()) { return pull(seq, false) }

// PullLending is [Pull], but a caller that is locked to its OS thread, as in package
// init, lends that thread to seq, as with [iter.Pull]. So it is fast there too. It is
// the one to put in place of iter.Pull in a library, which cannot know who calls.
//
// On a lent thread, yield panics if seq holds a lock of its own or is in a callback
// from C. A caller that is itself in such a callback lends nothing. docs/runtime.md
// has the other limits of a loan.
//
// The caller's lock may change between calls, except on the portable route. There
// PullLending is iter.Pull, for which such a change is a fatal error. That route is
// taken with -race, with Go 1.24 and 1.25, and on any platform that the kit does not know.
func PullLending[V any](seq iter.Seq[V]) (next func() (V, bool), stop func()) { return pull(seq, true) }

func pull[V any](seq iter.Seq[V], lend bool) (next func() (V, bool), stop func()) {
	if portable() {
		return iter.Pull(seq)
	}
	p := newPuller[V](lend)
	level1.Hire(&p.caller, func() {
		defer p.finish()
		seq(func(value V) bool {
			if p.state != running {
				return p.refuse()
			}
			p.item = value
			p.suspend()
			return p.state == running
		})
		p.goexited = false
	})
	return func() (V, bool) {
			if p.advance(); p.settle() {
				return p.item, true
			}
			return p.end(), false
		}, func() {
			p.halt()
			p.end()
		}
}

// Pull2 is [Pull] for an iterator over pairs, just as [iter.Pull2] is.
func Pull2[K, V any](seq iter.Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	return pull2(seq, false)
}

// Pull2Lending is [PullLending] for an iterator over pairs.
func Pull2Lending[K, V any](seq iter.Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	return pull2(seq, true)
}

func pull2[K, V any](seq iter.Seq2[K, V], lend bool) (next func() (K, V, bool), stop func()) {
	if portable() {
		return iter.Pull2(seq)
	}
	// Building on Pull would put a second frame on each side of the switch, and double its cost.
	p := newPuller[entry[K, V]](lend)
	level1.Hire(&p.caller, func() {
		defer p.finish()
		seq(func(key K, value V) bool {
			if p.state != running {
				return p.refuse()
			}
			p.item = entry[K, V]{key, value}
			p.suspend()
			return p.state == running
		})
		p.goexited = false
	})
	return func() (K, V, bool) {
			if p.advance(); p.settle() {
				return p.item.key, p.item.value, true
			}
			zero := p.end()
			return zero.key, zero.value, false
		}, func() {
			p.halt()
			p.end()
		}
}

type entry[K, V any] struct {
	key   K
	value V
}

// portable reports whether the kit is on the route where iter's switch is the faster one.
func portable() bool {
	route, _ := level0.CurrentRoute()
	return route == level0.Portable
}

// A puller is the state behind one call of Pull or Pull2.
type puller[T any] struct {
	pair
	item T
}

// newPuller writes to the memory before anything reads it. On a page that is new
// to the process, a read and then a write would be two page faults.
func newPuller[T any](lend bool) *puller[T] {
	p := &puller[T]{pair: pair{asked: running}}
	if lend {
		p.caller.Lend()
	}
	return p
}

// refuse answers a yield that no next is waiting for.
func (p *pair) refuse() bool {
	if p.state == yielded {
		panic(errYieldTwice)
	}
	return false
}

// advance runs the iterator to its next yield or its end.
func (p *pair) advance() {
	inline(func() {
		switch p.state {
		case yielded:
			p.resume(running)
		case fresh:
			p.start()
		case running:
			panic(errNextInside)
		}
	})
}

// halt runs the iterator to its end, if it has begun.
func (p *pair) halt() {
	inline(func() {
		switch p.state {
		case yielded:
			p.resume(stopping)
		case fresh:
			p.state, p.caller = done, level1.Client{}
		case running:
			panic(errStopInside)
		}
	})
}

// end lets go of what the iterator held, and passes on a panic or a Goexit.
func (p *puller[T]) end() (zero T) {
	p.item = zero
	p.propagate()
	return zero
}
