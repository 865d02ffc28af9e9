package coro

import (
	"iter"

	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level2"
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
//
// An item is fastest if it fits in four words and holds no array: see [level2.Gate].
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
	p := &puller1[V]{seq: seq}
	p.Consumer, p.Generator = p.hire(p, lend)
	return p.Next(func() (V, bool) {
		if advance[V](&p.puller) {
			return p.item, true
		}
		return *new(V), false
	}), p.stopper()
}

type puller1[V any] struct {
	level2.Gate[V]
	puller
	seq  iter.Seq[V]
	item V
}

func (*puller1[V]) kind() iterator { return (*puller1[V])(nil) }

//go:noinline
func (*puller1[V]) body(s *slots) func() {
	return func() {
		p := s.iterator.(*puller1[V])
		defer p.finish()
		seq := p.seq
		p.seq = nil
		seq(p.Yield(func(value V) bool {
			if p.mayYield() {
				p.item = value
				level2.ShiftIn[V](p.Generator, p.Consumer)
				p.item = *new(V) // later items may pass it by
			}
			return p.state == running
		}))
		p.goexited = false
	}
}

func (p *puller1[V]) shut() { p.Consumer, p.Generator, p.seq = nil, nil, nil }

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
	p := &puller2[K, V]{seq: seq}
	p.Consumer, p.Generator = p.hire(p, lend)
	return p.Next(func() (K, V, bool) {
		if advance[V](&p.puller) {
			return p.key, p.value, true
		}
		return *new(K), *new(V), false
	}), p.stopper()
}

type puller2[K, V any] struct {
	level2.Gate2[K, V]
	puller
	seq   iter.Seq2[K, V]
	key   K
	value V
}

func (*puller2[K, V]) kind() iterator { return (*puller2[K, V])(nil) }

//go:noinline
func (*puller2[K, V]) body(s *slots) func() {
	return func() {
		p := s.iterator.(*puller2[K, V])
		defer p.finish()
		seq := p.seq
		p.seq = nil
		seq(p.Yield(func(key K, value V) bool {
			if p.mayYield() {
				p.key, p.value = key, value
				level2.ShiftIn[V](p.Generator, p.Consumer)
				p.key, p.value = *new(K), *new(V)
			}
			return p.state == running
		}))
		p.goexited = false
	}
}

func (p *puller2[K, V]) shut() { p.Consumer, p.Generator, p.seq = nil, nil, nil }

// portable reports whether the kit is on the route where iter's switch is the faster one.
func portable() bool {
	route, _ := level0.CurrentRoute()
	return route == level0.Portable
}
