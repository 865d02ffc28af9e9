package kittest

import "sync"

// A WaitGroup is a sync.WaitGroup with the method Go, which Go 1.24 lacks.
type WaitGroup struct{ sync.WaitGroup }

// Go calls f in a new goroutine, which Wait then waits for.
func (g *WaitGroup) Go(f func()) {
	g.Add(1)
	go func() {
		defer g.Done()
		f()
	}()
}
