// Package lock is the step of the kernel family in which threads wait for each other:
// semaphores, mutexes and conditions. It needs only package thread.
//
// Each call tests and acts with interrupts off. Otherwise a tick could fall between
// "it is taken" and "wait", the holder could let go, and no one would wake the waiter.
//
// What is released goes straight to a waiter: the most urgent, and among equals the one that
// has waited longest. So that one need not test again, and no latecomer can overtake it.
//
// Each call that waits has a twin that can be given up, and says whether it succeeded:
//
//	if !s.AcquireUntil(clock.After(time.Second)) {
//		println("no permit came")
//	}
package lock

import (
	"strconv"

	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/thread"
)

// A Semaphore counts permits. The zero Semaphore starts with none.
// It must not be copied after its first use.
type Semaphore struct {
	Name    string // for reports; optional
	Permits int    // how many it starts with

	taken   int // acquired, less released
	waiters thread.Queue
}

// Acquire waits for a permit and takes it. It is Dijkstra's P.
func (s *Semaphore) Acquire() { s.acquire("lock.Semaphore.Acquire", nil) }

// AcquireUntil is an Acquire that can be given up. It says whether it took a permit.
func (s *Semaphore) AcquireUntil(limit thread.Limit) bool {
	return s.acquire("lock.Semaphore.AcquireUntil", &limit)
}

func (s *Semaphore) acquire(op string, limit *thread.Limit) bool {
	defer thread.Leave(thread.Enter())
	thread.MayWait(op)
	s.check(op)
	if s.taken < s.Permits {
		s.taken++
		return true
	}
	return s.waiters.Wait(s, limit)
}

// Release gives a permit to a waiter, or keeps it for the next to ask.
// Any thread may call it, and so may an epilogue. It is Dijkstra's V.
func (s *Semaphore) Release() {
	defer thread.Leave(thread.Enter())
	s.check("lock.Semaphore.Release")
	if s.waiters.WakeOne() == nil {
		s.taken--
	}
}

func (s *Semaphore) check(op string) {
	if s.Permits < 0 {
		misuse.Stop(op, s.Describe()+" has negative Permits: "+strconv.Itoa(s.Permits))
	}
}

// Describe returns what reports call s.
func (s *Semaphore) Describe() string { return named("semaphore", s.Name) }

func named(kind, name string) string {
	if name == "" {
		return "a " + kind
	}
	return kind + " " + strconv.Quote(name)
}
