package coro

import (
	"errors"
	"runtime"

	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/level6"
)

var (
	errNilBody      = errors.New("coro: New: the body is nil")
	errResumeInside = errors.New("coro: Resume: the coroutine is already running")
	errCancelInside = errors.New("coro: Cancel: the coroutine is running")
	errLendInside   = errors.New("coro: Lend: the coroutine is running")
	errYieldOutside = errors.New("coro: Yield: the coroutine is not running")
)

// A Coroutine receives an In each time it is resumed, and gives back an Out.
// The zero Coroutine is one that has ended. A Coroutine must not be copied.
type Coroutine[In, Out any] struct {
	life   life
	caller level1.Client // whoever calls waits there, on any goroutine
	slot   level2.Thread // and the body here
	turn   turn          // nil but on the portable route
	body   func(*Coroutine[In, Out], In) Out
	in     In
	out    Out
}

// On the portable route a body is a plain goroutine, and the two sides take turns
// to send on a channel. A thread would pay microseconds there for its label.
type turn chan struct{}

func (t turn) pass() {
	t <- struct{}{}
	<-t
}

// New returns a coroutine that has not begun. The first [Coroutine.Resume] calls
// body with the coroutine and its own argument.
//
// A coroutine that has begun keeps its stack until it ends or is cancelled.
func New[In, Out any](body func(c *Coroutine[In, Out], first In) Out) *Coroutine[In, Out] {
	if body == nil {
		panic(errNilBody)
	}
	return &Coroutine[In, Out]{body: body}
}

// Lend makes each caller that is locked to its OS thread lend it to the body from now
// on, with the gain and the limits of [PullLending], but only on the direct route.
// It panics if the coroutine is running.
func (c *Coroutine[In, Out]) Lend() {
	if s := c.life.state; s == running || s == stopping {
		panic(errLendInside)
	}
	c.caller.Lend()
}

// Resume passes in to the coroutine and runs it. It returns the value that the
// coroutine yields and true, or the value that it returns and false. From then
// on, and after Cancel, it returns the zero Out and false.
// It panics if the coroutine is running.
func (c *Coroutine[In, Out]) Resume(in In) (out Out, ok bool) {
	inline[In](func() {
		if c.life.state != yielded {
			c.begin(in)
		} else if c.in, c.life.asked = in, running; c.turn == nil {
			level2.ShiftIn[In](&c.caller.Thread, &c.slot)
		} else {
			c.turn.pass()
		}
		// The body does not say that it has yielded, as its switch may be refused.
		if out, ok = c.out, c.life.state == running; ok {
			c.life.state = yielded
		} else {
			c.end()
		}
	})
	return out, ok
}

// begin serves a Resume that finds no Yield pending.
func (c *Coroutine[In, Out]) begin(in In) {
	if s := c.life.state; s == running || s == stopping {
		panic(errResumeInside)
	}
	if c.body == nil {
		return
	}
	c.in = in
	c.life.begin()
	if !portable() {
		level1.Hire(&c.caller, c.run)
		level1.Serve(&c.caller)
		return
	}
	c.turn = make(turn)
	go func() {
		defer close(c.turn)
		level6.Foster(c.run)
	}()
	<-c.turn
}

func (c *Coroutine[In, Out]) run() {
	defer c.life.finish()
	c.out = c.body(c, c.in)
	c.life.goexited = false
}

// Yield hands out to the Resume that is waiting, and returns the argument of the
// next. It is for the body to call, and panics if the coroutine is not running.
func (c *Coroutine[In, Out]) Yield(out Out) In {
	inline[In](func() {
		if c.life.state == running {
			if c.out = out; c.turn == nil {
				level2.ShiftIn[In](&c.slot, &c.caller.Thread)
			} else {
				c.turn.pass()
			}
			c.life.state = c.life.asked
		}
		if c.life.state != running {
			c.life.unwind()
		}
	})
	return c.in
}

// unwind ends a Yield that has nothing to return.
func (l *life) unwind() {
	if l.state != stopping {
		panic(errYieldOutside)
	}
	runtime.Goexit()
}

// end lets go of what the coroutine held, and passes on a panic or a Goexit.
func (c *Coroutine[In, Out]) end() {
	var in In
	var out Out
	c.in, c.out, c.body = in, out, nil
	c.life.propagate()
}

// Done reports whether the coroutine has ended: it has returned, panicked or been
// cancelled. Asked before a Resume that returns false, it tells a body that
// returned the zero Out from one that was over already.
func (c *Coroutine[In, Out]) Done() bool { return c.body == nil }

// Cancel ends the coroutine, and returns once its deferred calls have run. The
// pending Yield does not return: it unwinds as [runtime.Goexit] does, which no
// recover can stop, and so does any Yield in a deferred call. If one of those
// calls panics, so does Cancel. If the pending Yield is itself in a deferred call
// of a panic, that panic is discarded.
//
// Cancel does nothing to a coroutine that has ended or is being cancelled, so the
// body's deferred calls may call it too. It panics if the coroutine is running.
func (c *Coroutine[In, Out]) Cancel() {
	switch c.life.state {
	case running:
		panic(errCancelInside)
	case fresh:
		c.body = nil
	case yielded:
		if c.life.asked = stopping; c.turn == nil {
			level2.ShiftIn[In](&c.caller.Thread, &c.slot)
		} else {
			c.turn.pass()
		}
		c.life.goexited = false // as it was told to
		c.end()
	}
}
