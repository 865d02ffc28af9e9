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

import "runtime"

type state uint8

const (
	fresh    state = iota // the body has not begun
	running               // it has
	yielded               // a Coroutine's waits to be resumed. For an iterator, its slot says so
	stopping              // it has been told to end
	done
)

// A life is how far a body has come.
type life struct {
	state state
	asked state // by a Coroutine's caller. The body takes it on, so a refused switch changes nothing.

	// How the body ended, until the caller has been told.
	goexited bool
	fault    *fault
}

// Each return that follows a switch is mispredicted, so every function round a switch
// must inline. They are all generic for the reason that [level2.ShiftIn] gives.

// inline has the compiler inline a function that is over its budget, which is
// ten times larger for a function literal that is called once.
func inline[T any](f func()) { f() }

// begin comes before the body starts. That defers finish, and clears goexited if it returns.
func (l *life) begin() { l.state, l.goexited = running, true }

func (l *life) finish() {
	if l.state = done; !l.goexited {
		return
	}
	if value := recover(); value != nil {
		l.fault = newFault(value)
	}
}

// propagate ends the caller in the way that the body ended, if it did not return.
func (l *life) propagate() {
	if l.state != done {
		return
	}
	goexited, fault := l.goexited, l.fault
	l.goexited, l.fault = false, nil
	if fault != nil {
		fault.raise()
	}
	if goexited {
		runtime.Goexit()
	}
}
