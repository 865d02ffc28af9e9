package coro

import (
	"errors"
	"reflect"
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
//
// Allocating is most of a short life, so a puller serves one iterator after another.
type puller struct {
	life
	caller level1.Client // where the two sides wait
	body   level2.Thread
	run    func()
	whole  whole
}

// A whole is a puller together with the part that knows the type of its items.
type whole interface {
	// shut parts it from an iterator that has ended. From then on that one's
	// gate leads to lateNext and lateYield, which only return false.
	shut()
}

// A handle is all that an iterator has to itself. Its funcs reach the puller
// only through it, as they may be called long after the end.
type handle[Gate any] struct {
	gate   Gate
	puller *puller
}

// The next iterator is often of the same type as the last, so a spare puller
// goes to the pool of its type only once it has been in the way.
var (
	lastUsed sync.Pool
	byType   sync.Map // from reflect.Type to *sync.Pool
)

// spare returns a whole of type W that is not in use. It may be zero.
func spare[W any]() *W {
	last := lastUsed.Get()
	if w, ok := last.(*W); ok {
		return w
	}
	if last != nil {
		poolOf(reflect.TypeOf(last)).Put(last)
	}
	if w, ok := poolOf(reflect.TypeFor[*W]()).Get().(*W); ok {
		return w
	}
	return new(W)
}

func poolOf(t reflect.Type) *sync.Pool {
	pool, ok := byType.Load(t)
	if !ok {
		pool, _ = byType.LoadOrStore(t, new(sync.Pool))
	}
	return pool.(*sync.Pool)
}

func (p *puller) hire(lend bool) {
	p.state = fresh
	if lend {
		p.caller.Lend()
	}
	level1.Hire(&p.caller, p.run)
}

// mayYield reports whether a yield has an item to hand over, and a next that waits for it.
func (p *puller) mayYield() bool {
	if level2.Reentered(&p.body) || p.state != running {
		return false
	}
	if p.body.State() == level0.Suspended {
		panic(errYieldTwice)
	}
	return true
}

// mayResume reports whether a next has a body to resume, that waits in a yield.
func (p *puller) mayResume() bool {
	if level2.Reentered(&p.caller.Thread) || p.state != running {
		return false
	}
	if p.body.State() != level0.Suspended {
		panic(errNextInside)
	}
	return true
}

// advance runs the iterator to its next yield or its end, and reports whether it has yielded.
func advance[T any](p *puller) (ok bool) {
	inline[T](func() {
		if p.mayResume() {
			level2.ShiftIn[T](&p.caller.Thread, &p.body)
		} else if p.state == fresh {
			p.begin()
			level1.Serve(&p.caller)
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
func stopper(inHandle **puller) func() {
	return func() {
		p := *inHandle
		if p == nil {
			return
		}
		switch p.state {
		case running:
			if p.body.State() != level0.Suspended {
				panic(errStopInside)
			}
			p.state = stopping
			level2.Shift(&p.caller.Thread, &p.body)
		case fresh:
			p.state = done
		}
		p.end()
	}
}

// end lets go of what an ended iterator held, and passes on a panic or a Goexit.
// After it, p may be another iterator's.
func (p *puller) end() {
	if p.state != done {
		return
	}
	ended := p.life
	p.life = life{state: done}
	if p.caller.Reset(&p.body) {
		p.whole.shut()
		lastUsed.Put(p.whole)
	}
	if ended.goexited { // or panicked
		ended.propagate()
	}
}
