package sched

import (
	"github.com/featherweight/featherweight/threads/sched/internal/heap"
	"github.com/featherweight/featherweight/threads/sched/internal/rng"
)

// RoundRobin runs threads in the order in which they became ready, in O(1).
// It is the default, and the only policy with a fast path in the kernel.
// The zero value is ready to use.
type RoundRobin struct {
	ready queue
}

// Add puts t last in the queue.
func (p *RoundRobin) Add(t *Thread) { p.ready.push(&t.node[0]) }

// Remove takes t out of the queue.
func (p *RoundRobin) Remove(t *Thread) { p.ready.remove(&t.node[0]) }

// Next takes the first in the queue.
func (p *RoundRobin) Next() *Thread { return p.ready.pop().thread }

// Preempts reports false: only the timer ends a turn early.
func (p *RoundRobin) Preempts(running *Thread) bool { return false }

// Priority runs the ready thread with the greatest [Thread.Priority], in O(log n).
// Threads of equal priority take turns. The zero value is ready to use.
type Priority struct {
	ready heap.Heap[*Thread]
}

// Add puts t last among the threads of its priority.
func (p *Priority) Add(t *Thread) { p.ready.Push(t, &t.index, urgency(t.priority)) }

// Remove takes t out.
func (p *Priority) Remove(t *Thread) { p.ready.Remove(t.index) }

// Next takes the first of the most urgent threads.
func (p *Priority) Next() *Thread { return p.ready.Remove(0) }

// Preempts reports whether a ready thread is more urgent than running.
func (p *Priority) Preempts(running *Thread) bool {
	return p.ready.Len() > 0 && p.ready.Key(0) < urgency(running.priority)
}

// Random runs a ready thread that it chooses at random, in O(1), and may preempt at any
// kernel call. Its choices depend on Seed alone, on every platform.
// The zero value is ready to use.
type Random struct {
	Seed uint64

	ready []*Thread
	rng   rng.Source
	odds  int // one kernel call in so many is preempted; 0 until seeded
}

// Add enters t in the lottery.
func (p *Random) Add(t *Thread) {
	if p.odds == 0 {
		// Some bugs need a switch at every step and others a long run of one
		// thread, so the seed also picks how eager the policy is.
		p.rng.Seed(p.Seed, p.Seed)
		p.odds = 1 << p.rng.IntN(4)
	}
	t.index = int32(len(p.ready))
	p.ready = append(p.ready, t)
}

// Remove takes t out of the lottery.
func (p *Random) Remove(t *Thread) {
	n := len(p.ready) - 1
	last := p.ready[n]
	p.ready[t.index], last.index = last, t.index
	p.ready[n] = nil
	p.ready = p.ready[:n]
}

// Next draws a thread, each with the same chance.
func (p *Random) Next() *Thread {
	t := p.ready[p.rng.IntN(len(p.ready))]
	p.Remove(t)
	return t
}

// Preempts decides at random whether running should yield.
func (p *Random) Preempts(running *Thread) bool { return p.rng.IntN(p.odds) == 0 }
