package main

import "github.com/featherweight/featherweight/kernel/lock"

// A Gate holds threads until it is opened. The zero Gate is closed.
type Gate struct {
	mutex   lock.Mutex // guards the others
	opened  lock.Cond
	open    bool
	waiting int
}

// Open lets every thread through, now and from now on.
func (g *Gate) Open() {
	g.mutex.Lock()
	g.open = true
	g.opened.Signal() // wrong: others may wait too
	g.mutex.Unlock()
}

// Wait returns once the gate is open. It uses no CPU until then.
func (g *Gate) Wait() {
	g.mutex.Lock()
	g.waiting++
	for !g.open {
		g.opened.Wait(&g.mutex)
	}
	g.waiting--
	g.mutex.Unlock()
}

// Waiting returns how many threads are in Wait.
func (g *Gate) Waiting() int {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.waiting
}
