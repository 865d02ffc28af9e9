package lock

import (
	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/thread"
)

// A Mutex is a lock with a holder. The zero Mutex is free. It must not be copied after its first use.
type Mutex struct {
	Name string // for reports; optional

	waiters thread.Queue // which also knows the holder
}

// Lock waits until the calling thread holds m. It is misuse if it does already.
func (m *Mutex) Lock() { m.lock("lock.Mutex.Lock", nil) }

// LockUntil is a Lock that can be given up. It says whether the calling thread holds m.
func (m *Mutex) LockUntil(limit thread.Limit) bool { return m.lock("lock.Mutex.LockUntil", &limit) }

func (m *Mutex) lock(op string, limit *thread.Limit) bool {
	defer thread.Leave(thread.Enter())
	thread.MayWait(op)
	switch self := thread.Current(); m.waiters.Holder() {
	case nil:
		m.waiters.SetHolder(self)
		return true
	case self:
		misuse.Stop(op, self.Describe()+" already holds "+named("mutex", m.Name))
	}
	return m.waiters.Wait(m, limit)
}

// Unlock passes m to a waiter, or leaves it free. It is misuse if the calling thread does not hold m.
func (m *Mutex) Unlock() {
	defer thread.Leave(thread.Enter())
	m.mustHold("lock.Mutex.Unlock")
	m.waiters.SetHolder(m.waiters.WakeOne())
}

func (m *Mutex) mustHold(op string) {
	if self := thread.Current(); m.waiters.Holder() != self {
		misuse.Stop(op, self.Describe()+" does not hold "+m.Describe())
	}
}

// Describe returns what reports call m, and who holds it.
func (m *Mutex) Describe() string {
	switch holder := m.waiters.Holder(); {
	case holder == nil:
		return named("mutex", m.Name) + ", which is free"
	case holder.Ended():
		return named("mutex", m.Name) + ", held by " + holder.Describe() + ", which has ended"
	default:
		return named("mutex", m.Name) + ", held by " + holder.Describe()
	}
}
