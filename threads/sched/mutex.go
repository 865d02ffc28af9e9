package sched

import (
	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/threads/sched/internal/heap"
)

// A Mutex is a lock with an owner. It passes from thread to thread in the order
// in which they asked for it, unless [Kernel.ServeByPriority] is set. While threads
// wait, the owner inherits the priority of the most urgent of them.
//
// The zero Mutex is unlocked. Like a [Semaphore], a [Cond] or a [Mailbox], it
// belongs to the first kernel that uses it, which reads its fields at that
// time, and it must not be copied afterwards.
type Mutex struct {
	Name string // for reports and traces; optional

	object     object
	byPriority heap.Heap[*waiter] // object.byPriority, which inheritance always needs
}

func (m *Mutex) check(op string, t *Thread) {
	inline(func() {
		if !m.object.usableBy(t) {
			m.adopt(op, t)
		}
	})
}

// enter begins a call that m.object.admits has not let through.
func (m *Mutex) enter(op string, t *Thread) {
	m.check(op, t)
	t.announce(op, &m.object)
}

func (m *Mutex) adopt(op string, t *Thread) {
	m.object.adopt(op, t, kindMutex, m.Name)
	m.object.byPriority = &m.byPriority
}

// Lock waits until t owns m. Locking a mutex that t already owns is misuse.
func (m *Mutex) Lock(t *Thread) {
	inline(func() { t.shift(m.lock(t)) })
}

func (m *Mutex) lock(t *Thread) *level2.Thread {
	const op = "Mutex.Lock"
	if !m.object.admits(t) {
		m.enter(op, t)
	}
	switch m.object.holder {
	case nil:
		m.object.own(t)
		return t.proceed()
	case t:
		m.heldAlready(op, t)
		return nil
	}
	t.mayWait()
	return m.object.wait(t)
}

// OnLock is [Mutex.Lock] as a case for [Thread.Select].
func (m *Mutex) OnLock() Case {
	return Case{bind: func(op string, w *waiter) { m.bind(op, w) }}
}

func (m *Mutex) bind(op string, w *waiter) {
	if m == nil {
		panic(misuse(op, "the mutex is nil"))
	}
	m.check(op, w.thread)
	if m.object.holder == w.thread {
		m.heldAlready(op, w.thread)
	}
	w.object = &m.object
}

func (m *Mutex) heldAlready(op string, t *Thread) {
	if !t.kernel.stopping { // or t may have been handed m, and never got to know
		panic(misuse(op, "%s already holds %s", t.describe(), m.object.describe()))
	}
}

// Unlock passes m to the next waiter, or leaves it free.
// Unlocking a mutex that t does not own is misuse.
func (m *Mutex) Unlock(t *Thread) {
	t.shift(m.unlock(t))
}

func (m *Mutex) unlock(t *Thread) *level2.Thread {
	const op = "Mutex.Unlock"
	if !m.object.admits(t) {
		m.enter(op, t)
	}
	if m.object.holder != t {
		if t.kernel.stopping {
			return nil // a deferred Unlock, of a thread that was unwound inside Cond.Wait
		}
		m.notHeld(op, t)
	}
	m.object.release()
	return t.proceed()
}

func (m *Mutex) notHeld(op string, t *Thread) {
	holder := "nobody"
	if m.object.holder != nil {
		holder = m.object.holder.describe()
	}
	panic(misuse(op, "%s does not hold %s: %s does", t.describe(), m.object.describe(), holder))
}
