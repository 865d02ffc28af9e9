// Package priority is a scheduling policy for the kernel family. Importing it installs it.
//
// The ready thread of the highest priority runs, and equals take turns. A thread that
// becomes more urgent than the running one preempts it at once. Semaphores, mutexes
// and conditions serve their most urgent waiter first.
//
// A thread that waits for a mutex donates its priority to the holder, and so on along a
// chain of mutexes. Otherwise a thread of middle priority could keep the holder from
// running, and with it the urgent waiter. That is called priority inversion.
package priority

import (
	"math/bits"
	"strconv"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/thread"
)

// A higher priority is more urgent. A thread has the default until it is given another.
const (
	Min     = 0
	Default = 31
	Max     = 63
)

// A rank is a thread's own priority, and the one in effect, which donations may raise above that.
type rank struct{ own, effective int }

var ranks = thread.NewLocal(func(_ *thread.Thread, r *rank) { *r = rank{Default, Default} })

// policy holds each ready thread in the list of its effective priority.
type policy struct {
	lists    [Max + 1]thread.List
	occupied uint64 // has a bit for each list that is not empty
}

var ready policy

func init() {
	if board.Booted {
		thread.SetPolicy(&ready)
	}
}

// Create is [thread.Create] for a thread of priority p. If that outranks the caller, it runs at once.
func Create(name string, p int, body func()) *thread.Thread {
	t := thread.New(thread.Spec{Name: name}, body)
	set("priority.Create", t, p)
	t.Start()
	return t
}

// Set changes the priority of t. While t has a donation of a higher one, that stays in effect.
func Set(t *thread.Thread, p int) { set("priority.Set", t, p) }

func set(op string, t *thread.Thread, p int) {
	defer thread.Leave(thread.Enter())
	switch {
	case t == nil:
		misuse.Stop(op, "the thread is nil")
	case p < Min || p > Max:
		misuse.Stop(op, strconv.Itoa(p)+" is not from "+strconv.Itoa(Min)+" to "+strconv.Itoa(Max))
	}
	ranks.Of(t).own = p
	ready.WaitersChanged(t)
}

// Of returns the priority that is in effect for t: its own, or a higher one that was donated.
func Of(t *thread.Thread) int {
	defer thread.Leave(thread.Enter())
	return ranks.Of(t).effective
}

func (p *policy) Add(t *thread.Thread) {
	level := ranks.Of(t).effective
	p.lists[level].Push(t)
	p.occupied |= 1 << level
}

func (p *policy) Next() *thread.Thread {
	level := p.highest()
	if level < 0 {
		return nil
	}
	t := p.lists[level].Pop()
	if p.lists[level].First() == nil {
		p.occupied ^= 1 << level
	}
	return t
}

func (p *policy) Outranks(a, b *thread.Thread) bool {
	return ranks.Of(a).effective > ranks.Of(b).effective
}

// WaitersChanged works out the effective priority of t afresh, from those who wait for it
// now. So a donation needs no undoing, whether its donor got the mutex or gave up.
// A change is passed along the chain of holders. It ends even in a circle, at the first that stays the same.
func (p *policy) WaitersChanged(t *thread.Thread) {
	p.update(t)
	if ranks.Of(thread.Current()).effective < p.highest() {
		thread.Preempt()
	}
}

func (p *policy) update(t *thread.Thread) {
	want := ranks.Of(t).own
	for other := range thread.All() {
		if other.Blocker() == t && Of(other) > want {
			want = Of(other)
		}
	}
	if want == Of(t) {
		return
	}
	if p.remove(t) {
		defer p.Add(t)
	}
	ranks.Of(t).effective = want
	if t.Blocker() != nil {
		p.update(t.Blocker())
	}
}

// highest returns the priority of the most urgent ready thread, or -1 if there is none.
func (p *policy) highest() int { return bits.Len64(p.occupied) - 1 }

// remove takes t out of its list, and says whether it was ready.
func (p *policy) remove(t *thread.Thread) bool {
	level := ranks.Of(t).effective
	wasReady := p.lists[level].Remove(t)
	if p.lists[level].First() == nil {
		p.occupied &^= 1 << level
	}
	return wasReady
}
