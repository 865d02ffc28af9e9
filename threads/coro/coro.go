// Package coro provides coroutines composed from the kit: [Pull] and [Pull2],
// which can replace their namesakes in package iter, and [Coroutine], which
// passes values both ways and can be cancelled.
//
// A coroutine is a function on a stack of its own that takes turns with its
// caller, and never runs beside it. It gets that stack when it is first resumed
// and gives it up when it ends. If it panics or calls [runtime.Goexit], the call
// that resumed it does the same, and a crash shows the frames of both, except where
// Pull is iter's. A caller that may be locked to its OS thread wants [PullLending]
// or [Coroutine.Lend].
//
// Any goroutine may resume a coroutine, but only one at a time.
package coro

import (
	"runtime"

	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level2"
)

type state uint8

const (
	fresh    state = iota // the body has not begun
	yielded               // it waits to be resumed
	running               // the caller waits for it
	stopping              // likewise, and it has been told to end
	done
)

// A pair is the two sides of a coroutine. One runs while the other waits in its slot.
type pair struct {
	caller level1.Client // whoever calls suspends there, on any goroutine
	body   level2.Thread
	state  state
	asked  state // by the last resume. The body takes it on, so a refused switch changes nothing.

	// How the body ended, until the caller has been told.
	goexited bool
	fault    *fault
}

// resume and suspend are the two switches. Each return that follows a switch is
// mispredicted, so they must inline. They are not generic for that reason: the
// compiler inlines Shift into a user's instance only if this package has done so.

// resume switches to the body, which finds itself in the state s.
func (p *pair) resume(s state) {
	p.asked = s
	level2.Shift(&p.caller.Thread, &p.body)
}

// settle is for the caller, once it has been resumed, and reports whether the body has
// yielded. The body does not say so itself, as its switch may be refused.
func (p *pair) settle() bool {
	if p.state != running {
		return false
	}
	p.state = yielded
	return true
}

// suspend switches back to the caller.
func (p *pair) suspend() {
	level2.Shift(&p.body, &p.caller.Thread)
	p.state = p.asked
}

// start runs the body that was hired, and returns when it first yields or ends.
// The body defers finish, and clears goexited if it returns.
func (p *pair) start() {
	p.state, p.goexited = running, true
	level1.Serve(&p.caller)
}

func (p *pair) finish() {
	p.state = done
	if value := recover(); value != nil {
		p.fault = newFault(value)
	}
}

// propagate ends the caller in the way that the body ended, if it did not return.
func (p *pair) propagate() {
	if p.state != done {
		return
	}
	goexited, fault := p.goexited, p.fault
	p.goexited, p.fault = false, nil
	if fault != nil {
		fault.raise()
	}
	if goexited {
		runtime.Goexit()
	}
}
