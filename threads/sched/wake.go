package sched

// A thread is handed what it waits for before it wakes, so no other can take that first.

// dequeue takes t out of every queue that it waits in. Its wait is ended by the
// object o or, if that is nil, by the time.
func (t *Thread) dequeue(o *object) {
	t.queued = false
	if t.selecting {
		t.dequeueCases(o)
		return
	}
	w := &t.node[0]
	o.waiters.remove(w)
	if o.byPriority != nil {
		o.byPriority.Remove(w.index) // o is no mutex, or is free, so it has donated nothing
	}
}

// dequeueCases is dequeue for a Select. It notes which case has happened.
func (t *Thread) dequeueCases(o *object) {
	s, ranked := t.selection, false
	t.selecting = false
	for i := len(s.waiters) - 1; i >= 0; i-- { // backwards, so that of two cases for o the first is chosen
		w := &s.waiters[i]
		if w.object == o {
			s.chosen = w.caseIndex
		}
		if len(s.waiters) > 1 {
			w.object.multiWaiters--
		}
		w.object.waiters.remove(w)
		if w.object.byPriority != nil {
			w.unrank()
			ranked = true
		}
	}
	if s.timed {
		t.kernel.clock.sleepers.Remove(t.index)
	}
	if ranked {
		t.kernel.settleHolders(s.waiters) // only now that every donation is withdrawn
	}
}

// endWait wakes t, which has left its queues. If it gave up a mutex for a condition,
// it moves straight to that mutex's queue instead, so that it wakes as the owner.
func (t *Thread) endWait() {
	k, m := t.kernel, t.relock
	if m != nil {
		t.relock = nil
		if m.holder != nil || k.withholds(m) {
			t.queued = true
			m.enqueue(&t.node[0])
			k.setState(t, waiting) // anew, for the trace
			return
		}
		m.own(t)
	}
	k.wake(t)
}

// serve wakes w's thread, which has been given what w waited for.
func (w *waiter) serve() {
	inline(func() {
		w.thread.dequeue(w.object)
		w.thread.endWait()
	})
}

// release takes the mutex o from its holder, along with the priority that was donated through it.
func (o *object) release() {
	holder := o.holder
	o.holder = nil
	if o.waiters.empty() {
		return
	}
	holder.loseDonors(o)
	if !holder.kernel.withholds(o) {
		o.handOn()
	}
}

// handOn gives the free mutex o to one of its waiters.
func (o *object) handOn() {
	heir := o.first().thread
	heir.dequeue(o)
	o.own(heir)
	heir.endWait()
}

// withholds reports whether an explorer wants the mutex or permit of o to lie free for a
// while, so that a latecomer may take it. It is not asked if a waiter has other cases:
// one that happened later could then come first.
func (k *Kernel) withholds(o *object) bool {
	return k.explorer != nil && o.multiWaiters == 0 && k.explorer.Withholds(o)
}

// Serve implements seam.Object.
func (o *object) Serve() (spurious bool) {
	switch {
	case o.waiters.empty():
	case o.kind == kindCond:
		o.first().serve()
		return true
	case o.kind == kindSemaphore:
		for ; o.permits > 0 && !o.waiters.empty(); o.permits-- {
			o.first().serve()
		}
	case o.holder == nil:
		o.handOn()
	}
	return false
}

// noteCondWait tells an explorer that a thread begins to wait on the condition o.
func (k *Kernel) noteCondWait(o *object) {
	if k.explorer != nil {
		k.explorer.CondWait(o)
	}
}
