package sched

import (
	"github.com/featherweight/featherweight/threads/sched/internal/heap"
	"github.com/featherweight/featherweight/threads/sched/internal/seam"
)

// init makes o the kernel's latest object, or a part of it.
func (o *object) init(k *Kernel, kind kind, name string) {
	o.kind, o.name, o.id = kind, name, k.nobjects
	isMailbox := kind == kindMailbox || kind == kindRoom // which keeps its order, as a channel does
	switch {
	case k.byPriority:
		o.discipline = mostUrgent
	case k.explorer != nil && !isMailbox && k.explorer.Shuffles(o.choice()):
		o.discipline = explorersPick
	}
	if o.discipline != firstCome && kind != kindMutex { // which brings its own
		o.byPriority = new(heap.Heap[*waiter])
	}
}

// choice returns the kind of choice that an explorer makes among o's waiters.
func (o *object) choice() seam.Choice {
	if o.kind == kindCond {
		return seam.CondWaiter
	}
	return seam.LockWaiter
}

// enqueue makes w the last of o's waiters.
func (o *object) enqueue(w *waiter) {
	inlineInner(func() {
		w.object = o
		o.waiters.push(w)
		if o.byPriority != nil {
			w.rank()
		}
	})
}

// first returns the waiter to serve. There must be one.
func (o *object) first() *waiter {
	if o.discipline == firstCome {
		return o.waiters.head
	}
	return o.outOfTurn()
}

func (o *object) outOfTurn() *waiter {
	i := 0
	if o.discipline == explorersPick {
		i = o.kernel.Load().explorer.Pick(o.choice(), o.byPriority.Len(), int(o.waiters.head.index))
	}
	return o.byPriority.Item(int32(i))
}

// own gives the free mutex o to t, along with the priority that its waiters donate.
func (o *object) own(t *Thread) {
	o.holder = t
	if !o.waiters.empty() {
		t.gainDonors(o)
	}
}

// try does what w would wait for, if that needs no wait.
func (w *waiter) try() bool {
	switch o := w.object; o.kind {
	case kindThread:
		return o.holder.state == ended
	case kindMutex:
		if o.holder == nil {
			o.own(w.thread)
		}
		return o.holder == w.thread
	case kindSemaphore:
		if o.permits > 0 {
			o.permits--
			return true
		}
	case kindMailbox, kindRoom:
		return w.envelope.try(o.kind)
	}
	return false
}

func (w *waiter) dropEnvelope() {
	if w.envelope != nil {
		w.envelope.recycle()
		w.envelope = nil
	}
}
