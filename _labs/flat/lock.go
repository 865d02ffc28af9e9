package kernel

import "strconv"

// Step 5: threads that wait for each other.
//
// Each call tests and acts with interrupts off. Otherwise a tick could fall between
// "it is taken" and "wait", the holder could let go, and no one would wake the waiter.
//
// What is given up goes straight to the thread that has waited longest. So that
// one need not test again when it wakes, and no latecomer can overtake it.

// A Semaphore counts permits. Threads get them in the order in which they asked.
// The zero Semaphore starts with none. It must not be copied after its first use.
type Semaphore struct {
	Name    string // for reports; optional
	Permits int    // how many it starts with

	taken   int // acquired, less released
	waiters queue
}

// Acquire waits for a permit and takes it. It is Dijkstra's P.
func (s *Semaphore) Acquire() {
	DisableInterrupts()
	s.check("Semaphore.Acquire")
	if s.taken < s.Permits {
		s.taken++
	} else {
		wait(&s.waiters, s)
	}
	EnableInterrupts()
}

// Release gives a permit to the thread that has waited longest, or keeps it for
// the next to ask. Any thread may call it. It is Dijkstra's V.
func (s *Semaphore) Release() {
	DisableInterrupts()
	s.check("Semaphore.Release")
	if s.waiters.empty() {
		s.taken--
	} else {
		wake(s.waiters.pop())
	}
	EnableInterrupts()
}

func (s *Semaphore) check(op string) {
	if s.Permits < 0 {
		misuse(op, s.describe()+" has negative Permits: "+strconv.Itoa(s.Permits))
	}
}

// A Mutex is a lock with a holder. It passes from thread to thread in the order
// in which they asked. The zero Mutex is free. It must not be copied after its first use.
type Mutex struct {
	Name string // for reports; optional

	holder  *Thread
	waiters queue
}

// Lock waits until the calling thread holds m. It is misuse if it does already.
func (m *Mutex) Lock() {
	DisableInterrupts()
	switch m.holder {
	case nil:
		m.holder = running
	case running:
		misuse("Mutex.Lock", running.describe()+" already holds "+named("mutex", m.Name))
	default:
		wait(&m.waiters, m)
	}
	EnableInterrupts()
}

// Unlock passes m to the thread that has waited longest, or leaves it free.
// It is misuse if the calling thread does not hold m.
func (m *Mutex) Unlock() {
	DisableInterrupts()
	m.mustHold("Mutex.Unlock")
	m.holder = nil
	if !m.waiters.empty() {
		m.holder = m.waiters.pop()
		wake(m.holder)
	}
	EnableInterrupts()
}

func (m *Mutex) mustHold(op string) {
	if m.holder != running {
		misuse(op, running.describe()+" does not hold "+m.describe())
	}
}

// A Cond is a condition variable. It wakes threads in the order in which they
// began to wait, and never without a signal. Another thread may get the mutex
// first, so test the condition in a loop. The zero Cond is ready to use.
// It must not be copied after its first use.
type Cond struct {
	Name string // for reports; optional

	mutex   *Mutex // the one that its waiters gave up
	waiters queue
}

// Wait unlocks m and waits for a signal, in one step, and returns with m locked again.
// It is misuse if the calling thread does not hold m, or if others wait on c with another mutex.
func (c *Cond) Wait(m *Mutex) {
	DisableInterrupts()
	m.mustHold("Cond.Wait")
	if !c.waiters.empty() && c.mutex != m {
		misuse("Cond.Wait", c.describe()+" is in use with "+named("mutex", c.mutex.Name)+", not "+named("mutex", m.Name))
	}
	c.mutex = m
	m.Unlock() // interrupts stay off, as masking nests, so no signal can come before the wait
	wait(&c.waiters, c)
	m.Lock()
	EnableInterrupts()
}

// Signal wakes the thread that has waited longest, if any. The caller need not hold the mutex.
func (c *Cond) Signal() {
	DisableInterrupts()
	if !c.waiters.empty() {
		wake(c.waiters.pop())
	}
	EnableInterrupts()
}

// Broadcast wakes every waiting thread. The caller need not hold the mutex.
func (c *Cond) Broadcast() {
	DisableInterrupts()
	for !c.waiters.empty() {
		wake(c.waiters.pop())
	}
	EnableInterrupts()
}

func (s *Semaphore) describe() string { return named("semaphore", s.Name) }
func (c *Cond) describe() string      { return named("condition", c.Name) }

func (m *Mutex) owner() *Thread { return m.holder }

func (m *Mutex) describe() string {
	switch {
	case m.holder == nil:
		return named("mutex", m.Name) + ", which is free"
	case m.holder.ended:
		return named("mutex", m.Name) + ", held by " + m.holder.describe() + ", which has ended"
	}
	return named("mutex", m.Name) + ", held by " + m.holder.describe()
}

func named(kind, name string) string {
	if name == "" {
		return "a " + kind
	}
	return kind + " " + strconv.Quote(name)
}
