// Package preempt is the step of the kernel family that shares the CPU out in slices of time.
// Once a program imports it, even a thread that never calls the kernel has to take turns.
//
// A tick is an alarm that yields on behalf of the running thread. It can fall between any two instructions.
package preempt

import (
	"math/bits"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/thread"
)

const (
	defaultQuantum = 100 * time.Microsecond
	leastQuantum   = 10 * time.Microsecond // under that, ticks would leave no time for threads
	mostQuantum    = 500 * time.Millisecond
)

var (
	quantum = defaultQuantum
	slicing = true
	rng     uint64 // the state of the generator that places the ticks
	tick    = clock.Alarm{Deferrable: true}
)

func init() {
	tick.Ring = func() {
		if slicing {
			thread.Preempt()
		}
		setTick()
	}
	if board.Booted {
		rng = board.Seed()
		setTick()
	}
}

// setTick asks for the next tick, after a half to one and a half quanta.
// Even ticks could fall in step with a loop, and never find its race.
func setTick() {
	rng += 0xa0761d6478bd642f // the generator wyrand
	high, low := bits.Mul64(rng, rng^0xe7037ed1a0b428db)
	tick.Set(clock.Now() + quantum/2 + time.Duration((high^low)%uint64(quantum)))
}

// SetQuantum sets the mean time between ticks, from 10 µs to 500 ms. It begins as
// 100 µs, in which the machine runs 6,250 instructions. Zero turns time slices off.
func SetQuantum(d time.Duration) {
	defer thread.Leave(thread.Enter())
	if d != 0 && (d < leastQuantum || d > mostQuantum) {
		misuse.Stop("preempt.SetQuantum", d.String()+" is neither 0 nor from "+leastQuantum.String()+" to "+mostQuantum.String())
	}
	quantum, slicing = d, d != 0
	if !slicing {
		quantum = defaultQuantum // the clock looks for deadlocks only when it ticks
	}
	setTick()
}
