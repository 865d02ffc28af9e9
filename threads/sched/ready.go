package sched

import "strings"

// setState moves t to the state s.
func (k *Kernel) setState(t *Thread, s state) {
	t.state = s
	if k.trace != nil {
		k.traceState(t)
	}
}

// traceState notes that t has just entered its state.
func (k *Kernel) traceState(t *Thread) {
	name, now := t.state.String(), k.clock.now()
	switch t.state {
	case ended:
		k.trace.End(t.id, t.Name(), now)
		return
	case waiting:
		name = "waiting for " + strings.Join(t.alternatives(nil), " or ")
	}
	k.trace.Begin(t.id, t.Name(), name, t.state.String(), now)
}

// makeReady hands t to the policy.
func (k *Kernel) makeReady(t *Thread) {
	k.setState(t, ready)
	if k.policy == nil {
		k.runQueue.push(&t.node[0])
		return
	}
	k.nready++
	k.policy.Add(t)
}

// withdraw takes the ready thread t back from the policy.
func (k *Kernel) withdraw(t *Thread) {
	if k.policy == nil {
		k.runQueue.remove(&t.node[0])
		return
	}
	k.nready--
	k.policy.Remove(t)
}

// wake ends t's wait.
func (k *Kernel) wake(t *Thread) {
	if t.paused {
		k.setState(t, suspended)
	} else {
		k.makeReady(t)
	}
}
