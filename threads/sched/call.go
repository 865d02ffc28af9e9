package sched

import (
	"fmt"
	"time"
)

// A kernel call begins by checking its thread and its object. Op is the call's name.
// In a kernel that keeps a history, it then gives an explorer the chance of a
// switch, and records itself as a step.

// check panics unless t may make a kernel call.
func (t *Thread) check(op string) {
	if t.state != running {
		panic(t.notRunning(op))
	}
}

func (t *Thread) notRunning(op string) error {
	if t.kernel == nil {
		return misuse(op, "the thread was not created by a kernel")
	}
	return misuse(op, "%s is not the running thread (its state is %q)", t.describe(), t.state)
}

// checkWith is check for a call that acts on another thread.
func (t *Thread) checkWith(op string, other *Thread) {
	t.check(op)
	if other == nil {
		panic(misuse(op, "the other thread is nil"))
	}
	if other.kernel != t.kernel {
		panic(misuse(op, "%s belongs to another kernel", other.describe()))
	}
}

// switchBefore lets an explorer preempt t before its call has any effect. That is not counted as a step.
func (t *Thread) switchBefore() {
	k := t.kernel
	if k.explorer == nil || k.stopping || k.err != nil || t.masked > 0 {
		return
	}
	if k.explorer.BeforeCall(t.id) && k.nready > 0 && k.policy.Preempts(t) {
		k.makeReady(t)
		t.shift(t.successor())
	}
}

// record adds a step to the history, the log and the trace. Describe gives the step its arguments.
// The deferred calls of a stopping kernel are left out: they would hide what led to the stop.
func (t *Thread) record(op string, describe func(*step)) {
	k, h := t.kernel, t.kernel.history
	if k.stopping || h.over != nil && h.over() {
		return
	}
	s := h.next()
	s.now, s.thread, s.op = k.clock.now(), t, op
	describe(s)
	h.seal(s)
	if k.Log != nil && k.logErr == nil {
		_, k.logErr = fmt.Fprintln(k.Log, s)
	}
	if k.trace != nil && k.trace.Stepwise {
		k.trace.Step(t.id, s.number, s.call(), s.line(), s.now)
	}
}

// announce begins a call that has passed its checks, and has at most one subject.
func (t *Thread) announce(op string, subject subject) {
	if t.watched {
		t.announceSlowly(op, subject)
	}
}

func (t *Thread) announceSlowly(op string, subject subject) {
	t.switchBefore()
	t.record(op, func(s *step) {
		if subject != nil {
			s.subjects = append(s.subjects, subject)
		}
	})
}

// announceTime is announceSlowly for a call that takes a duration.
func (t *Thread) announceTime(op string, d time.Duration) {
	t.switchBefore()
	t.record(op, func(s *step) { s.duration, s.timed = d, true })
}

// enter begins a kernel call that has no subject.
func (t *Thread) enter(op string) {
	inline(func() {
		t.check(op)
		t.announce(op, nil)
	})
}

// enterWith begins a kernel call that acts on another thread.
func (t *Thread) enterWith(op string, other *Thread) {
	t.checkWith(op, other)
	t.announce(op, other)
}

// usableBy reports whether t may make a kernel call on o. If not, call adopt.
func (o *object) usableBy(t *Thread) bool {
	return t != nil && t.state == running && o.kernel.Load() == t.kernel
}

// admits reports whether a kernel call on o needs neither adopt nor announce.
func (o *object) admits(t *Thread) bool {
	return t != nil && t.state == running && o.unwatched.Load() == t.kernel
}

// adopt gives o to t's kernel, unless the call is misuse.
func (o *object) adopt(op string, t *Thread, kind kind, name string) {
	if t == nil {
		panic(misuse(op, "the thread is nil"))
	}
	t.check(op)
	k := t.kernel
	if !o.kernel.CompareAndSwap(nil, k) {
		panic(misuse(op, "%s belongs to another kernel", kind.named(name)))
	}
	if !t.watched {
		o.unwatched.Store(k)
	}
	k.nobjects++
	o.init(k, kind, name)
}
