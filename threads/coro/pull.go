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
	p := spare[puller1[V]]()
	if p.run == nil {
		p.build()
	}
	h := new(handle[level2.Gate[V]])
	h.puller, h.gate.Consumer, h.gate.Generator = &p.puller, &p.caller.Thread, &p.body
	p.handle, p.seq = h, seq
	p.hire(lend)
	return h.gate.Next(p.next), stopper(&h.puller)
}

type puller1[V any] struct {
	puller
	handle           *handle[level2.Gate[V]]
	seq              iter.Seq[V]
	item             V
	next, lateNext   func() (V, bool)
	yield, lateYield func(V) bool
}

//go:noinline
func (p *puller1[V]) build() {
	p.whole = p
	p.run = func() {
		defer p.finish()
		seq := p.seq
		p.seq = nil
		seq(p.handle.gate.Yield(p.yield))
		p.goexited = false
	}
	p.next = func() (V, bool) {
		if advance[V](&p.puller) {
			return p.item, true
		}
		return *new(V), false
	}
	p.yield = func(value V) bool {
		if p.mayYield() {
			p.item = value
			level2.ShiftIn[V](&p.body, &p.caller.Thread)
			p.item = *new(V) // later items may pass it by
		}
		return p.state == running
	}
}

func (p *puller1[V]) shut() {
	if p.lateNext == nil {
		p.lateNext = func() (_ V, _ bool) { return }
		p.lateYield = func(V) bool { return false }
	}
	h := p.handle
	h.gate.Next(p.lateNext)
	h.gate.Yield(p.lateYield)
	h.puller, h.gate.Consumer, h.gate.Generator = nil, nil, nil
	p.handle, p.seq, p.item = nil, nil, *new(V)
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
	p := spare[puller2[K, V]]()
	if p.run == nil {
		p.build()
	}
	h := new(handle[level2.Gate2[K, V]])
	h.puller, h.gate.Consumer, h.gate.Generator = &p.puller, &p.caller.Thread, &p.body
	p.handle, p.seq = h, seq
	p.hire(lend)
	return h.gate.Next(p.next), stopper(&h.puller)
}

type puller2[K, V any] struct {
	puller
	handle           *handle[level2.Gate2[K, V]]
	seq              iter.Seq2[K, V]
	key              K
	value            V
	next, lateNext   func() (K, V, bool)
	yield, lateYield func(K, V) bool
}

//go:noinline
func (p *puller2[K, V]) build() {
	p.whole = p
	p.run = func() {
		defer p.finish()
		seq := p.seq
		p.seq = nil
		seq(p.handle.gate.Yield(p.yield))
		p.goexited = false
	}
	p.next = func() (K, V, bool) {
		if advance[V](&p.puller) {
			return p.key, p.value, true
		}
		return *new(K), *new(V), false
	}
	p.yield = func(key K, value V) bool {
		if p.mayYield() {
			p.key, p.value = key, value
			level2.ShiftIn[V](&p.body, &p.caller.Thread)
			p.key, p.value = *new(K), *new(V)
		}
		return p.state == running
	}
}

func (p *puller2[K, V]) shut() {
	if p.lateNext == nil {
		p.lateNext = func() (_ K, _ V, _ bool) { return }
		p.lateYield = func(K, V) bool { return false }
	}
	h := p.handle
	h.gate.Next(p.lateNext)
	h.gate.Yield(p.lateYield)
	h.puller, h.gate.Consumer, h.gate.Generator = nil, nil, nil
	p.handle, p.seq, p.key, p.value = nil, nil, *new(K), *new(V)
}

// portable reports whether the kit is on the route where iter's switch is the faster one.
func portable() bool {
	route, _ := level0.CurrentRoute()
	return route == level0.Portable
}
