package sched

// A thread that waits for a mutex donates its priority to the holder, which passes it
// on if it waits for a mutex itself. Every change of priority goes through this file.
//
// Threads may wait for each other in a cycle, until a time limit runs out. A waiter of
// high priority is therefore no proof that a holder deserves it: the waiter may have it
// from that very holder. So each thread remembers its donor, the one waiter that its
// priority came from. Donors form no cycle, and lead to a thread whose priority is its own.

// Priority returns the priority at which t runs. That is the one that was set for
// it, unless a more urgent thread waits for one of its mutexes. Then t inherits that
// thread's priority. Inheritance also passes along a chain of waiting holders.
func (t *Thread) Priority() int { return t.priority }

// urgency is the heap key of a priority. Unlike negation, it cannot overflow.
func urgency(priority int) int64 { return ^int64(priority) }

// donee returns the thread to which o's waiters donate their priority, or nil.
func (o *object) donee() *Thread {
	if o.kind != kindMutex {
		return nil
	}
	return o.holder
}

// rank enters w, which has just joined its object's queue, in the order of priority.
func (w *waiter) rank() {
	o := w.object
	o.byPriority.Push(w, &w.index, urgency(w.thread.priority))
	if holder := o.donee(); holder != nil {
		if o.byPriority.Len() == 1 {
			holder.donations.Push(o, &o.index, o.byPriority.Key(0))
		} else {
			holder.donations.Rekey(o.index, o.byPriority.Key(0))
		}
		holder.inherit()
	}
}

// unrank undoes rank, but leaves the holder's priority to the caller.
func (w *waiter) unrank() {
	o := w.object
	o.byPriority.Remove(w.index)
	if holder := o.donee(); holder != nil {
		if o.byPriority.Len() == 0 {
			holder.donations.Remove(o.index)
		} else {
			holder.donations.Rekey(o.index, o.byPriority.Key(0))
		}
		if holder.donor == w.thread {
			holder.donor = nil
		}
	}
}

// gainDonors gives t the priority of the waiters of the mutex m, which it has just got.
func (t *Thread) gainDonors(m *object) {
	t.donations.Push(m, &m.index, m.byPriority.Key(0))
	t.inherit()
}

// loseDonors undoes gainDonors. T is running, so it has passed nothing on.
func (t *Thread) loseDonors(m *object) {
	t.donations.Remove(m.index)
	t.donor = nil
	t.inherit()
}

// mostUrgentWaiter returns the first of the threads that wait for t's mutexes, or nil.
func (t *Thread) mostUrgentWaiter() *Thread {
	if t.donations.Len() == 0 {
		return nil
	}
	return t.donations.Item(0).byPriority.Item(0).thread
}

// inherit brings t's priority up to date, and passes a change on to the holders
// of the mutexes that it waits for. Around a cycle it ends once nothing changes.
func (t *Thread) inherit() {
	priority := t.base
	if u := t.mostUrgentWaiter(); u == nil || u.priority <= t.base {
		t.donor = nil
	} else if priority = u.priority; priority != t.priority || t.donor == nil || t.donor.priority != priority {
		t.donor = u
	}
	if priority == t.priority {
		return
	}
	if policy := t.kernel.policy; policy != nil && t.state == ready {
		policy.Remove(t)
		t.priority = priority
		policy.Add(t)
		return
	}
	t.rerank(priority)
	for _, w := range t.waiters() {
		if holder := w.object.donee(); holder != nil {
			holder.inherit()
		}
	}
}

// rerank gives t, which the policy does not hold, a new priority in each of its queues.
func (t *Thread) rerank(priority int) {
	t.priority = priority
	t.noteInheritance()
	for _, w := range t.waiters() {
		if o := w.object; o.byPriority != nil {
			o.byPriority.Rekey(w.index, urgency(priority))
			if holder := o.donee(); holder != nil {
				holder.donations.Rekey(o.index, o.byPriority.Key(0))
			}
		}
	}
}

// disinherit is inherit for a priority that may have fallen. Threads in a cycle would go on
// donating the old one to each other. So all that t donates to first drop to their own
// priority, and then inherit anew. That costs the length of the chain of holders.
func (t *Thread) disinherit() {
	var few [8]*Thread
	for _, u := range t.strip(few[:0]) {
		u.inherit()
	}
}

// strip takes waiting threads back to their own priority, from t down the
// chains of holders. It appends each thread that it reaches.
func (t *Thread) strip(reached []*Thread) []*Thread {
	reached = append(reached, t)
	if t.queued && t.priority > t.base {
		t.rerank(t.base)
		for _, w := range t.waiters() {
			if holder := w.object.donee(); holder != nil {
				reached = holder.strip(reached)
			}
		}
	}
	return reached
}

// keepsPriority reports whether t, which has lost a waiter, is sure to run at the
// same priority as before. If that waiter was its donor, it looks for another.
func (t *Thread) keepsPriority() bool {
	if t.priority == t.base || t.donor != nil {
		return true
	}
	heir := t.mostUrgentWaiter()
	if heir == nil || heir.priority != t.priority {
		return false
	}
	for u := heir; t.queued && u.priority > u.base; u = u.donor { // only a thread that waits can be in a cycle
		if u.donor == nil {
			return false // u is t, or another that has just lost its donor
		}
	}
	t.donor = heir
	return true
}

// settleHolders brings priorities up to date after the waiters of a Select have left their queues.
func (k *Kernel) settleHolders(left []waiter) {
	// Where a chain of holders runs through a Select, it may fork or close. Then disinherit
	// can reorder waiters and ready threads even if it changes no priority. The seeds that
	// users keep depend on that order, so in such a run it is never skipped.
	skip := !k.seeded || !k.inheritedInSelect
	for i := 0; skip && i < len(left); i++ {
		holder := left[i].object.donee()
		skip = holder == nil || holder.keepsPriority()
	}
	for i := 0; !skip && i < len(left); i++ {
		if holder := left[i].object.donee(); holder != nil {
			holder.disinherit()
		}
	}
}

// noteInheritance is called when t begins to wait in a Select, or its priority changes.
func (t *Thread) noteInheritance() {
	if t.priority > t.base && t.selecting {
		t.kernel.inheritedInSelect = true
	}
}
