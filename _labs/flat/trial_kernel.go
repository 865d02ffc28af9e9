package main

// Helpers for tests that run on the flat kernel.

import (
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel"
)

// No tick comes before a test asks for one.
func init() { board.SetTimer(time.Second) }

// everywhere is a sweep in which the tick preempts the running thread.
func everywhere(name string, r race) {
	kernel.SetQuantum(500 * time.Millisecond)
	before := kernel.Preemptions()
	sweep(name, board.SetTimer, r)
	require(kernel.Preemptions() > before, "no tick has preempted a thread")
}

// stormQuantum leaves a thread about a thousand instructions between two ticks.
const stormQuantum = 20 * time.Microsecond

// together runs each of bodies in a thread, and waits for them. If aim is not nil, it is called before any runs.
func together(aim func(), bodies ...func()) {
	threads := make([]*kernel.Thread, len(bodies))
	for i, body := range bodies {
		threads[i] = kernel.Create("racer "+"abcdefgh"[i:i+1], body)
	}
	if aim != nil {
		aim()
	}
	for _, t := range threads {
		t.Join()
	}
}

// requireIdle checks that no other thread uses the CPU.
func requireIdle(otherwise string) {
	before := kernel.Preemptions()
	kernel.SetQuantum(stormQuantum)
	spin(2 * time.Millisecond)
	require(kernel.Preemptions() == before, otherwise)
	kernel.SetQuantum(500 * time.Millisecond)
}

// keepsInterrupts runs f with interrupts on and then off. It must leave them so.
func keepsInterrupts(name string, f func()) {
	f()
	require(interruptsAreOn(), name+" has left interrupts off")
	kernel.DisableInterrupts()
	f()
	require(!interruptsAreOn(), name+" has turned interrupts on, though its caller had disabled them")
	kernel.EnableInterrupts()
	require(interruptsAreOn(), name+" has disabled interrupts more often than it enabled them")
}

// settle lets the other threads run until each waits or has ended.
func settle() {
	for range 3 {
		kernel.Yield()
	}
}

// sleeper returns a thread that the next tick will put in the ready queue, even if it preempts none.
func sleeper() *kernel.Thread {
	t := kernel.Create("sleeper", func() { kernel.Sleep(1) })
	kernel.Yield()
	return t
}
