package sched

import "github.com/featherweight/featherweight/level2"

// Every kernel call has two halves. The first does the bookkeeping and delivers
// the handle to resume, or nil to carry on. The second is shift. Whatever a
// thread waits for is handed to it before it wakes, so no work follows the switch.

// shift suspends t and resumes next, if there is one.
func (t *Thread) shift(next *level2.Thread) {
	inlineInner(func() {
		if next != nil {
			level2.Shift(&t.slot, next)
			if t.kernel.stopping {
				t.abandon()
			}
		}
	})
}

// choose takes the thread that is to run next, and marks it as running. It
// returns nil if there is none, or if the kernel must stop.
func (k *Kernel) choose() (next *Thread) {
	if k.clock.virtual {
		k.advanceClock()
	}
	switch {
	case k.err != nil:
		return nil
	case !k.runQueue.empty():
		next = k.runQueue.pop().thread
	case k.nready > 0:
		next = k.policy.Next()
		if next == nil || next.kernel != k || next.state != ready {
			k.fail(k.badChoice(next))
			return nil
		}
		k.nready--
	default:
		return nil
	}
	k.setState(next, running)
	return next
}

// badChoice says what is wrong with a policy that has returned next.
func (k *Kernel) badChoice(next *Thread) error {
	if next != nil && next.kernel != nil && next.kernel != k {
		return misuse("Policy.Next", "the %T holds another kernel's threads: give each kernel a new one", k.policy)
	}
	return misuse("Policy.Next", "%T did not return one of the %d ready threads", k.policy, k.nready)
}

// handleOf returns the handle to resume in order that next runs. It is Run's if
// next is nil or has no stack yet.
func (k *Kernel) handleOf(next *Thread) *level2.Thread {
	if next == nil || !next.started {
		k.handoff = next
		return &k.scheduler
	}
	return &next.slot
}

// leave puts the running thread t in the state s, and finds its successor.
func (t *Thread) leave(s state) (handle *level2.Thread) {
	inlineInner(func() {
		k := t.kernel
		if head := k.runQueue.head; k.fast() && head != nil && head.thread.started {
			next := k.runQueue.pop().thread
			t.state, next.state = s, running
			handle = &next.slot
		} else {
			handle = t.leaveSlowly(s)
		}
	})
	return handle
}

func (t *Thread) leaveSlowly(s state) *level2.Thread {
	t.kernel.setState(t, s)
	t.kernel.poll(t)
	return t.successor()
}

// successor asks the policy who runs after t, which may be t itself.
func (t *Thread) successor() *level2.Thread {
	if t.masked == 0 {
		t.tickPending = false // its turn is over anyway
	}
	next := t.kernel.choose()
	if next == t {
		return nil
	}
	return t.kernel.handleOf(next)
}

// proceed ends a kernel call that did not have to wait. It is the preemption point.
func (t *Thread) proceed() *level2.Thread {
	if t.kernel.fast() {
		return nil
	}
	return t.preempt()
}

// preempt makes t yield if an interrupt, the policy or a cancellation says so.
func (t *Thread) preempt() *level2.Thread {
	k := t.kernel
	if k.stopping {
		t.spendGrace()
		return nil
	}
	k.poll(t)
	if k.err == nil && (t.masked > 0 || !t.tickPending && (k.nready == 0 || !k.policy.Preempts(t))) {
		return nil
	}
	k.makeReady(t)
	return t.successor()
}

// wait queues the running thread t, and finds its successor.
func (o *object) wait(t *Thread) (next *level2.Thread) {
	inlineMiddle(func() {
		t.queued = true
		o.enqueue(&t.node[0])
		next = t.leave(waiting)
	})
	return next
}

// deliver ends a kernel call that has given w, at a semaphore or a mailbox, what it waited for.
func (t *Thread) deliver(w *waiter) (next *level2.Thread) {
	inlineInner(func() {
		if k, other := t.kernel, w.thread; k.fast() && !other.paused && !other.selecting {
			w.object.waiters.pop()
			other.queued, other.state = false, ready
			k.runQueue.push(w)
		} else {
			next = t.deliverSlowly(w)
		}
	})
	return next
}

func (t *Thread) deliverSlowly(w *waiter) *level2.Thread {
	w.serve()
	return t.proceed()
}
