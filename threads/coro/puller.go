package coro

import (
	"errors"
	"sync"

	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level2"
)

var (
	errNextInside = errors.New("coro: Pull: next called while the iterator is running")
	errStopInside = errors.New("coro: Pull: stop called while the iterator is running")
	errYieldTwice = errors.New("coro: Pull: yield called again before next")
)

// A puller does for Pull and Pull2 what their gate does not: the first item and the end,
// and any item that is large or comes while the collector marks. A gate changes none of it.
type puller struct {
	life
	slots *slots // nil once they have gone back to spareSlots
}

// An iterator is the part of a Pull or Pull2 that knows the type of its items.
type iterator interface {
	kind() iterator     // returns nil of the same type
	body(*slots) func() // returns the body of whichever iterator of that type has the slots
	shut()              // makes the gate forget the slots
}

// slots are where the two sides wait. They are most of a puller's memory, and
// allocating is most of a short life, so they serve one after another.
type slots struct {
	caller   level1.Client
	body     level2.Thread
	iterator iterator

	// The next iterator is often of the same kind, and then needs no new body.
	kind iterator
	run  func()
}

var spareSlots = sync.Pool{New: func() any { return new(slots) }}

func (p *puller) hire(it iterator, lend bool) (caller, body *level2.Thread) {
	s := spareSlots.Get().(*slots)
	p.slots, s.iterator = s, it
	if kind := it.kind(); kind != s.kind {
		s.kind, s.run = kind, it.body(s)
	}
	if lend {
		s.caller.Lend()
	}
	level1.Hire(&s.caller, s.run)
	return &s.caller.Thread, &s.body
}

// mayYield reports whether a yield has an item to hand over, and a next that waits for it.
func (p *puller) mayYield() bool {
	s := p.slots
	if s == nil || level2.Reentered(&s.body) || p.state != running {
		return false
	}
	if s.body.State() == level0.Suspended {
		panic(errYieldTwice)
	}
	return true
}

// mayResume reports whether a next has a body to resume, that waits in a yield.
func (p *puller) mayResume() bool {
	s := p.slots
	if s == nil || level2.Reentered(&s.caller.Thread) || p.state != running {
		return false
	}
	if s.body.State() != level0.Suspended {
		panic(errNextInside)
	}
	return true
}

// advance runs the iterator to its next yield or its end, and reports whether it has yielded.
func advance[T any](p *puller) (ok bool) {
	inline[T](func() {
		if p.mayResume() {
			level2.ShiftIn[T](&p.slots.caller.Thread, &p.slots.body)
		} else if p.state == fresh {
			p.begin()
			level1.Serve(&p.slots.caller)
		}
		if ok = p.state == running; !ok {
			p.end()
		}
	})
	return ok
}

// stopper returns stop, which runs the iterator to its end if it has begun.
//
//go:noinline
func (p *puller) stopper() func() {
	return func() {
		switch s := p.slots; p.state {
		case running:
			if s.body.State() != level0.Suspended {
				panic(errStopInside)
			}
			p.state = stopping
			level2.Shift(&s.caller.Thread, &s.body)
		case fresh:
			p.state = done
		}
		p.end()
	}
}

// end lets go of what an ended iterator held, and passes on a panic or a Goexit.
func (p *puller) end() {
	if s := p.slots; s != nil && p.state == done && s.caller.Reset(&s.body) {
		s.iterator.shut()
		p.slots, s.iterator = nil, nil
		spareSlots.Put(s)
	}
	p.propagate()
}
