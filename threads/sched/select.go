package sched

import (
	"time"

	"github.com/featherweight/featherweight/level2"
)

// A Case is one thing that [Thread.Select] can wait for. It comes from [After],
// [Mutex.OnLock], [Semaphore.OnAcquire], [Cond.OnSignal], [Mailbox.OnSend],
// [Mailbox.OnReceive] or [Thread.OnEnd]. Making one does nothing, and it may be
// used any number of times. The zero Case never happens.
type Case struct {
	// A Case keeps its pointers inside functions, which Select only calls. The
	// compiler then leaves the case, and a receiver's variables, on the stack.
	bind    func(op string, w *waiter) // checks for misuse, and tells w its object
	collect func(w *waiter)            // if not nil, runs once the case has happened

	timed bool
	after time.Duration
}

// After is the case that d passes on the kernel's clock, counted from the start
// of the Select. If d is not positive it can happen at once, so that as the last
// case it is the default.
func After(d time.Duration) Case { return Case{timed: true, after: d} }

// Select waits for the first of the cases to happen, and returns its index.
// Exactly one happens, and the others leave no trace. Meanwhile t is in the queue
// of each object, and the holder of each mutex inherits its priority.
//
// Of those that can happen at once, the first in the list does. So does the first
// of two that wait for the same thing. On the virtual clock, a time limit runs
// out before any thread runs at that instant.
//
// Whatever is misuse for a case's own call, such as Lock, is misuse here, even
// if another case could happen. So is a list in which no case can ever happen.
func (t *Thread) Select(cases ...Case) (index int) {
	inline(func() {
		t.shift(t.beginSelect("Thread.Select", cases))
		index = t.endSelect(cases)
	})
	return index
}

// Within waits for c for at most d, and reports whether it happened.
// It is Select(c, After(d)) == 0.
func (t *Thread) Within(d time.Duration, c Case) (happened bool) {
	inline(func() {
		cases := [...]Case{c, After(d)}
		t.shift(t.beginSelect("Thread.Within", cases[:]))
		happened = t.endSelect(cases[:]) == 0
	})
	return happened
}

// Try does c if that needs no wait, and reports whether it did. It is Within(0, c).
func (t *Thread) Try(c Case) bool {
	cases := [...]Case{c, After(0)}
	t.shift(t.beginSelect("Thread.Try", cases[:]))
	return t.endSelect(cases[:]) == 0
}

// none is the index of no case.
const none = -1

func (t *Thread) beginSelect(op string, cases []Case) *level2.Thread {
	t.enter(op)
	if t.selection == nil {
		t.selection = new(selection)
	}
	s := t.selection
	mutex, limit := t.bind(op, cases)
	s.chosen = limit

	expired := limit != none && cases[limit].after <= 0
	for i := range s.waiters {
		w := &s.waiters[i]
		if expired && w.caseIndex > limit {
			break
		}
		if w.try() {
			s.chosen = w.caseIndex
			return t.proceed()
		}
	}
	if expired {
		return t.proceed()
	}

	t.mayWait()
	if mutex != nil {
		mutex.release()
	}
	for i := range s.waiters {
		w := &s.waiters[i]
		o := w.object
		o.enqueue(w)
		if len(s.waiters) > 1 {
			o.multiWaiters++
		}
		if o.kind == kindCond {
			t.kernel.noteCondWait(o)
		}
	}
	t.queued, t.selecting, t.relock = true, true, mutex
	t.noteInheritance()
	if s.timed = limit != none; s.timed {
		t.kernel.setTimer(t, &t.index, t.kernel.clock.after(cases[limit].after))
	}
	return t.leave(waiting)
}

// bind checks every case before anything changes, and makes a waiter for each
// object. It returns the mutex of the conditions, and the index of the earliest time.
func (t *Thread) bind(op string, cases []Case) (mutex *object, limit int32) {
	s := t.selection
	s.waiters, limit = s.waiters[:0], none
	for i := range cases {
		switch c := &cases[i]; {
		case c.bind != nil:
			s.waiters = append(s.waiters, waiter{thread: t, caseIndex: int32(i)})
			w := &s.waiters[len(s.waiters)-1]
			c.bind(op, w)
			if m := w.object.mutex; m != nil {
				if mutex != nil && mutex != m {
					panic(misuse(op, "the conditions must share a mutex, but have %s and %s", mutex.describe(), m.describe()))
				}
				mutex = m
			}
		case c.timed && (limit == none || max(c.after, 0) < cases[limit].after):
			limit = int32(i)
		}
	}
	if len(s.waiters) == 0 && limit == none {
		panic(misuse(op, "no case can ever happen"))
	}
	return mutex, limit
}

// endSelect is t's own part of the work, once it runs again.
func (t *Thread) endSelect(cases []Case) int {
	s := t.selection
	for i := range s.waiters {
		if w := &s.waiters[i]; w.envelope != nil {
			if collect := cases[w.caseIndex].collect; collect != nil && w.caseIndex == s.chosen {
				collect(w)
			}
			w.dropEnvelope()
		}
	}
	return int(s.chosen)
}
