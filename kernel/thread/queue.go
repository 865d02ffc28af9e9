package thread

import (
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/internal/misuse"
)

// A Queue is where threads wait for something. Every lock and every device has one.
// The zero Queue is empty. It must not be copied after its first use.
//
// Interrupts must be off in each call, and must have been off since the caller found that
// it has to wait. Otherwise the event could come in between, and no one would wake the caller.
type Queue struct {
	waiters List
	holder  *Thread
}

// An Awaited is something that threads wait for. Only a report asks what it is.
type Awaited interface{ Describe() string }

// A Limit says when a wait is to be given up. Package clock makes limits of time.
// Under the zero Limit, only [Thread.GiveUp] does it.
type Limit struct {
	Clock Clock
	At    time.Duration
}

// A Clock watches over waits that have a limit. It is called with interrupts off.
type Clock interface {
	// Watch arranges to call t.GiveUp at the given time. It returns false if that has passed.
	Watch(t *Thread, at time.Duration) bool

	// Forget undoes Watch, whether or not the time has come.
	Forget(t *Thread)
}

// Wait suspends the running thread in q, and returns true when [Queue.WakeOne] has chosen it.
// If limit is not nil, the wait can be given up instead, and then Wait returns false.
func (q *Queue) Wait(what Awaited, limit *Limit) bool {
	mustBeMasked("thread.Queue.Wait")
	if cpu.borrower != "" {
		board.Fail(cpu.borrower + " must not wait for " + what.Describe() + ", as it has no thread of its own")
	}
	t := cpu.running
	if limit != nil && limit.Clock != nil {
		if !limit.Clock.Watch(t, limit.At) {
			return false
		}
		defer limit.Clock.Forget(t)
	}
	t.waitsFor, t.waitsIn, t.mayGiveUp = what, q, limit != nil
	q.waiters.Push(t)
	waitersChanged(q.holder)
	dispatch(takeReady())
	return t.served
}

// WakeOne makes the most urgent waiter ready, and returns it. Among equals that
// is the one that has waited longest. It returns nil if no thread waits.
func (q *Queue) WakeOne() *Thread {
	mustBeMasked("thread.Queue.WakeOne")
	t := mostUrgent(&q.waiters)
	if t != nil {
		t.stopWaiting(true)
	}
	return t
}

func mustBeMasked(op string) {
	if Enter() {
		misuse.Stop(op, "interrupts are on: call it between thread.Enter and thread.Leave")
	}
}

// GiveUp ends the wait of t without what it waits for, and says whether it did.
// It does nothing unless t is in a wait that has a [Limit]. An epilogue may call it.
func (t *Thread) GiveUp() bool {
	defer Leave(Enter())
	if t.waitsIn == nil || !t.mayGiveUp {
		return false
	}
	t.stopWaiting(false)
	return true
}

func (t *Thread) stopWaiting(served bool) {
	q := t.waitsIn
	q.waiters.Remove(t)
	t.waitsIn, t.served = nil, served
	waitersChanged(q.holder)
	wake(t)
}

// Empty says whether no thread waits in q.
func (q *Queue) Empty() bool { return q.waiters.first == nil }

// Holder returns the thread that [Queue.SetHolder] has named.
func (q *Queue) Holder() *Thread { return q.holder }

// SetHolder says that the threads in q wait for something that t holds, such as a mutex.
// The policy may then donate to t, and the search for deadlocks follows it. t may be nil.
func (q *Queue) SetHolder(t *Thread) {
	former := q.holder
	q.holder = t
	if !q.Empty() {
		waitersChanged(former)
		waitersChanged(t)
	}
}

// WaitsFor returns what t waits for, or nil if it is running, ready or has ended.
func (t *Thread) WaitsFor() Awaited { return t.waitsFor }

// Blocker returns the holder of the queue in which t waits, or nil. Interrupts must be off.
func (t *Thread) Blocker() *Thread {
	if t.waitsIn == nil {
		return nil
	}
	return t.waitsIn.holder
}
