package sched

import "github.com/featherweight/featherweight/level2"

// A Cond is a condition variable. It wakes threads in the order in which they
// began to wait, unless [Kernel.ServeByPriority] is set. Only under an [Explorer]
// can a wait end without a signal. Even so, test the condition in a loop, because
// another thread may get the mutex first. The zero Cond is ready to use.
type Cond struct {
	Name string // for reports and traces; optional

	object object
}

func (c *Cond) check(op string, t *Thread) {
	if !c.object.usableBy(t) {
		c.object.adopt(op, t, kindCond, c.Name)
	}
}

func (c *Cond) enter(op string, t *Thread) {
	if !c.object.admits(t) {
		c.check(op, t)
		t.announce(op, &c.object)
	}
}

// Wait unlocks m and waits for a signal, in one step, and returns with m locked
// again. It is misuse if t does not hold m, or if others wait on c with another mutex.
func (c *Cond) Wait(t *Thread, m *Mutex) {
	inline(func() { t.shift(c.wait(t, m)) })
}

func (c *Cond) wait(t *Thread, m *Mutex) *level2.Thread {
	const op = "Cond.Wait"
	c.enter(op, t)
	c.pair(op, t, m)
	t.mayWait()
	m.object.release()
	t.relock = &m.object
	t.kernel.noteCondWait(&c.object)
	return c.object.wait(t)
}

// OnSignal is [Cond.Wait] as a case for [Thread.Select]. If the Select has to
// wait, it unlocks m, and locks it again after whichever case happens. Waiting for m
// may take the Select past its time limit. The conditions of one Select must share their mutex.
func (c *Cond) OnSignal(m *Mutex) Case {
	return Case{bind: func(op string, w *waiter) { c.bind(op, w, m) }}
}

func (c *Cond) bind(op string, w *waiter, m *Mutex) {
	if c == nil {
		panic(misuse(op, "the condition is nil"))
	}
	c.check(op, w.thread)
	c.pair(op, w.thread, m)
	w.object = &c.object
}

// pair checks that t may wait on c with m, and notes the mutex.
func (c *Cond) pair(op string, t *Thread, m *Mutex) {
	if m == nil {
		panic(misuse(op, "the mutex is nil"))
	}
	m.check(op, t)
	o := &c.object
	if m.object.holder != t {
		t.mayWait() // a deferred call, of a thread that was unwound inside Cond.Wait
		m.notHeld(op, t)
	}
	if !o.waiters.empty() && o.mutex != &m.object {
		panic(misuse(op, "%s is in use with %s, not %s", o.describe(), o.mutex.describe(), m.object.describe()))
	}
	o.mutex = &m.object
}

// Signal wakes the next waiter, if there is one. T need not hold the mutex.
func (c *Cond) Signal(t *Thread) {
	c.enter("Cond.Signal", t)
	if !c.object.waiters.empty() {
		c.object.first().serve()
	}
	t.shift(t.proceed())
}

// Broadcast wakes every waiting thread. T need not hold the mutex.
func (c *Cond) Broadcast(t *Thread) {
	c.enter("Cond.Broadcast", t)
	for !c.object.waiters.empty() {
		c.object.first().serve()
	}
	t.shift(t.proceed())
}
