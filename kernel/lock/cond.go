package lock

import (
	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/thread"
)

// A Cond is a condition variable. It never wakes a thread without a signal. But another
// thread may get the mutex first, so test the condition in a loop. The zero Cond is
// ready to use. It must not be copied after its first use.
type Cond struct {
	Name string // for reports; optional

	mutex   *Mutex // the one that its waiters gave up
	waiters thread.Queue
}

// Wait unlocks m and waits for a signal, in one step, and returns with m locked again.
// It is misuse if the calling thread does not hold m, or if others wait on c with another mutex.
func (c *Cond) Wait(m *Mutex) { c.wait("lock.Cond.Wait", m, nil) }

// WaitUntil is a Wait that can be given up. It says whether a signal came.
// Either way it returns with m locked, however long that takes.
func (c *Cond) WaitUntil(m *Mutex, limit thread.Limit) bool {
	return c.wait("lock.Cond.WaitUntil", m, &limit)
}

func (c *Cond) wait(op string, m *Mutex, limit *thread.Limit) bool {
	defer thread.Leave(thread.Enter())
	thread.MayWait(op)
	m.mustHold(op)
	if !c.waiters.Empty() && c.mutex != m {
		misuse.Stop(op, c.Describe()+" is in use with "+named("mutex", c.mutex.Name)+", not "+named("mutex", m.Name))
	}
	c.mutex = m
	m.Unlock() // interrupts stay off, as Enter nests, so no signal can come before the wait
	signalled := c.waiters.Wait(c, limit)
	m.Lock()
	return signalled
}

// Signal wakes one waiting thread, if there is any. The caller need not hold the mutex.
func (c *Cond) Signal() {
	defer thread.Leave(thread.Enter())
	c.waiters.WakeOne()
}

// Broadcast wakes every waiting thread. The caller need not hold the mutex.
func (c *Cond) Broadcast() {
	defer thread.Leave(thread.Enter())
	for c.waiters.WakeOne() != nil {
	}
}

// Describe returns what reports call c.
func (c *Cond) Describe() string { return named("condition", c.Name) }
