package sched

import (
	"time"

	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/threads/sched/internal/seam"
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
// Exactly one happens, and the others have no effect. Meanwhile t is in the queue
// of each object, and the holder of each mutex inherits its priority.
//
// If several cases can happen at once, or wait for the same thing, the first in the
// list wins, unless [Explorer.AnyReadyCase] is set. On the virtual clock, a time
// limit runs out before any thread runs at that instant.
//
// Each case follows the rules of its own call. So OnLock of a mutex that t holds is
// misuse, even if another case could happen. So is a list in which no case can ever happen.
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
	t.check(op)
	if t.selection == nil {
		t.selection = new(selection)
	}
	if t.watched {
		t.switchBefore()
	}
	s := t.selection
	mutex, limit := t.bind(op, cases)

	// A time that has passed already is a case that can happen, so none after it is tried.
	expired := limit != none && cases[limit].after <= 0
	tries := s.waiters
	for expired && len(tries) > 0 && tries[len(tries)-1].caseIndex > limit {
		tries = tries[:len(tries)-1]
	}
	s.chosen = limit
	if t.watched {
		tries = t.announceSelect(op, cases, tries)
	}
	for i := range tries {
		w := &tries[i]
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
	if s.timed = s.chosen != none; s.timed {
		t.kernel.setTimer(t, &t.index, t.kernel.clock.after(cases[s.chosen].after))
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

// announceSelect records a Select whose cases have been bound, and lets an explorer
// decide its ties. It returns the waiters to try, in their order.
func (t *Thread) announceSelect(op string, cases []Case, tries []waiter) []waiter {
	s := t.selection
	t.record(op, func(step *step) {
		for i := range s.waiters {
			step.subjects = append(step.subjects, s.waiters[i].subject())
		}
		if step.timed = s.chosen != none; step.timed {
			step.duration = cases[s.chosen].after
		}
	})
	e := t.kernel.explorer
	if e == nil || !e.Shuffles(seam.SelectCase) {
		return tries
	}

	pick := func(n int) int { return e.Pick(seam.SelectCase, n, 0) }
	n := len(s.waiters)
	for i := range n - 1 {
		j := i + pick(n-i)
		s.waiters[i], s.waiters[j] = s.waiters[j], s.waiters[i]
	}
	if len(tries) < n { // a time that has passed takes a place among them, unless it is the default
		tries = s.waiters[:(len(tries)+pick(n+1))%(n+1)]
	}
	for i, ties := s.chosen+1, 1; s.chosen != none && int(i) < len(cases); i++ {
		if c := &cases[i]; c.timed && max(c.after, 0) == max(cases[s.chosen].after, 0) {
			if ties++; pick(ties) == 1 { // so that each of the earliest times is as likely
				s.chosen = i
			}
		}
	}
	return tries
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
