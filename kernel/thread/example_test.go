package thread_test

import (
	"github.com/featherweight/featherweight/kernel/thread"
)

// go test cannot run these. The tests of feather boot do, and compare what they print.

// latestFirst runs the thread that became ready last.
type latestFirst struct{ ready []*thread.Thread }

func (p *latestFirst) Add(t *thread.Thread)              { p.ready = append(p.ready, t) }
func (p *latestFirst) Outranks(a, b *thread.Thread) bool { return false }

func (p *latestFirst) Next() (t *thread.Thread) {
	if last := len(p.ready) - 1; last >= 0 {
		t, p.ready = p.ready[last], p.ready[:last]
	}
	return t
}

func ExampleSetPolicy() {
	thread.SetPolicy(new(latestFirst))
	first := thread.Create("first", func() { println("first") })
	thread.Create("second", func() { println("second") })
	first.Join()
	// Prints:
	// second
	// first
}

// A gate holds threads back until it is opened.
type gate struct {
	open    bool
	waiters thread.Queue
}

func (g *gate) Describe() string { return "a gate" }

func (g *gate) pass() {
	defer thread.Leave(thread.Enter())
	if !g.open {
		g.waiters.Wait(g, nil)
	}
}

func (g *gate) unlock() {
	defer thread.Leave(thread.Enter())
	for g.open = true; g.waiters.WakeOne() != nil; {
	}
}

func ExampleQueue() {
	var g gate
	t := thread.Create("visitor", func() {
		g.pass()
		println("inside")
	})
	thread.Yield()
	println("opening")
	g.unlock()
	t.Join()
	// Prints:
	// opening
	// inside
}

func ExampleThread_GiveUp() {
	main := thread.Current()
	t := thread.Create("patient", func() { println("main has ended:", main.JoinUntil(thread.Limit{})) })
	thread.Yield()
	t.GiveUp()
	t.Join()
	// Prints:
	// main has ended: false
}

func ExampleNewLocal() {
	visits := thread.NewLocal[int](nil)
	*visits.Of(thread.Current()) = 3
	other := thread.Create("other", func() {})
	println(*visits.Of(thread.Current()), *visits.Of(other))
	// Prints:
	// 3 0
}
