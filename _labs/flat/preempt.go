package kernel

import (
	"math/bits"
	"time"

	"github.com/featherweight/featherweight/arch/board"
)

// Step 3: a thread that never calls the kernel still loses the CPU.
//
// The timer's interrupt enters preempt.s, on the stack of the running thread. That
// stores every register and calls tick, which yields on the thread's behalf.
// When the thread's turn comes again, tick returns, and so does the interrupt.

const (
	defaultQuantum = 100 * time.Microsecond
	leastQuantum   = 10 * time.Microsecond // under that, ticks would leave no time for threads
	mostQuantum    = 500 * time.Millisecond
)

var (
	quantum     = defaultQuantum
	preempting  = true
	preemptions int
	jitter      uint64 // the state of the generator that places the ticks
	onTick      func() // what a later step does at each tick
)

// tick is the interrupt's handler. Interrupts are off.
//
//lint:ignore U1000 preempt.s calls it
func tick() {
	onTick()
	switch {
	case !preempting || running == idle || ready.empty():
		setTimer(quantum)
	case !board.Preemptible():
		setTimer(leastQuantum) // to try again soon
	default:
		setTimer(quantum)
		preemptions++
		ready.push(running)
		dispatch()
	}
}

// setTimer asks for the next tick, after a half to one and a half times mean.
// Even ticks could fall in step with a loop, and never find its race.
func setTimer(mean time.Duration) {
	jitter += 0xa0761d6478bd642f // the generator wyrand
	high, low := bits.Mul64(jitter, jitter^0xe7037ed1a0b428db)
	board.SetTimer(mean/2 + time.Duration((high^low)%uint64(mean)))
}

// SetQuantum sets the mean time between ticks, from 10 µs to 500 ms. It begins as
// 100 µs, in which the machine runs 6,250 instructions. Zero turns preemption off,
// so that a thread keeps the CPU until it yields, waits or ends.
func SetQuantum(d time.Duration) {
	DisableInterrupts()
	if d != 0 && (d < leastQuantum || d > mostQuantum) {
		misuse("SetQuantum", d.String()+" is neither 0 nor from "+leastQuantum.String()+" to "+mostQuantum.String())
	}
	quantum, preempting = d, d != 0
	if !preempting {
		quantum = defaultQuantum // sleepers still need ticks
	}
	setTimer(quantum)
	EnableInterrupts()
}

// Preemptions returns how often a tick has taken the CPU from one thread and given it to another.
func Preemptions() int {
	DisableInterrupts()
	defer EnableInterrupts()
	return preemptions
}
