package main

// Helpers for tests that run on the kernel's packages.

import (
	"math/rand/v2"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/thread"
)

var (
	tick = clock.Alarm{Deferrable: true}
	rng  = rand.New(rand.NewPCG(board.Seed(), 0))
)

// interruptEverywhere is a sweep in which the tick calls ring, as an epilogue.
func interruptEverywhere(name string, ring func(), r race) {
	tick.Ring = ring
	sweep(name, func(d time.Duration) { tick.Set(board.Now() + d) }, r)
	tick.Stop()
}

// everywhere is a sweep in which the tick preempts the running thread.
func everywhere(name string, r race) {
	before := thread.Preemptions()
	interruptEverywhere(name, thread.Preempt, r)
	require(thread.Preemptions() > before, "no tick has preempted a thread")
}

// storm preempts the running thread about every 2,000 instructions, until tick is stopped.
func storm() {
	tick.Ring = func() {
		thread.Preempt()
		tick.Set(board.Now() + 15*time.Microsecond + randomTime(30*time.Microsecond))
	}
	tick.Set(0)
}

// randomTime returns one that is less than most. The seed decides which.
func randomTime(most time.Duration) time.Duration {
	defer board.Restore(board.Mask())
	return time.Duration(rng.Int64N(int64(most)))
}

// together runs each of bodies in a thread, and waits for them. If aim is not nil, it is called before any runs.
func together(aim func(), bodies ...func()) {
	threads := make([]*thread.Thread, len(bodies))
	on := thread.Enter()
	for i, body := range bodies {
		threads[i] = thread.Create("racer "+string(rune('a'+i)), body)
	}
	thread.Leave(on)
	if aim != nil {
		aim()
	}
	for _, t := range threads {
		t.Join()
	}
}

// settle lets the other threads run until each waits or has ended.
func settle() {
	for range 3 {
		thread.Yield()
	}
}

// requireIdle checks that no other thread uses the CPU for 2 ms.
func requireIdle(otherwise string) {
	before := thread.Preemptions()
	storm()
	spin(2 * time.Millisecond)
	tick.Stop()
	require(thread.Preemptions() == before, otherwise)
}

// keepsInterrupts runs f with interrupts on and then off. It must leave them so.
func keepsInterrupts(name string, f func()) {
	f()
	require(interruptsAreOn(), name+" has left interrupts off")
	on := thread.Enter()
	f()
	require(!interruptsAreOn(), name+" has turned interrupts on, though its caller had them off")
	thread.Leave(on)
}

// A diary holds a letter for each thing that has happened, in order.
type diary struct{ letters []byte }

func (d *diary) add(letter byte) {
	defer board.Restore(board.Mask())
	d.letters = append(d.letters, letter)
}

// adder returns a function that adds the letter.
func (d *diary) adder(letter byte) func() { return func() { d.add(letter) } }

// require checks what has happened since it was last called.
func (d *diary) require(want, what string) {
	requireOrder(d.letters, want, what)
	d.letters = d.letters[:0]
}
