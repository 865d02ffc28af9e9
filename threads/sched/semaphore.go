package sched

import "github.com/featherweight/featherweight/level2"

// A Semaphore counts permits. Threads get them in the order in which they
// asked, unless [Kernel.ServeByPriority] is set. The zero Semaphore starts with none.
type Semaphore struct {
	Name    string // for reports and traces; optional
	Permits int    // how many it starts with

	object object
}

func (s *Semaphore) adopt(op string, t *Thread) {
	if s.Permits < 0 {
		panic(misuse(op, "%s has negative Permits: %d", kindSemaphore.named(s.Name), s.Permits))
	}
	s.object.adopt(op, t, kindSemaphore, s.Name)
	s.object.permits = uint64(s.Permits)
}

// enter begins a call that s.object.admits has not let through.
func (s *Semaphore) enter(op string, t *Thread) {
	if !s.object.usableBy(t) {
		s.adopt(op, t)
	}
	t.announce(op, &s.object)
}

// Acquire waits for a permit and takes it. It is Dijkstra's P.
func (s *Semaphore) Acquire(t *Thread) {
	inline(func() {
		if !s.object.admits(t) {
			s.enter("Semaphore.Acquire", t)
		}
		var next *level2.Thread
		if s.object.permits > 0 {
			s.object.permits--
			next = t.proceed()
		} else {
			t.mayWait()
			next = s.object.wait(t)
		}
		t.shift(next)
	})
}

// OnAcquire is [Semaphore.Acquire] as a case for [Thread.Select].
func (s *Semaphore) OnAcquire() Case {
	return Case{bind: func(op string, w *waiter) { s.bind(op, w) }}
}

func (s *Semaphore) bind(op string, w *waiter) {
	if s == nil {
		panic(misuse(op, "the semaphore is nil"))
	}
	if !s.object.usableBy(w.thread) {
		s.adopt(op, w.thread)
	}
	w.object = &s.object
}

// Release gives a permit to the next waiter, or keeps it for the next thread
// to ask. Any thread may call it. It is Dijkstra's V.
func (s *Semaphore) Release(t *Thread) {
	inline(func() {
		if !s.object.admits(t) {
			s.enter("Semaphore.Release", t)
		}
		var next *level2.Thread
		if s.object.waiters.empty() || t.kernel.withholds(&s.object) {
			s.object.permits++
			next = t.proceed()
		} else {
			next = t.deliver(s.object.first())
		}
		t.shift(next)
	})
}
