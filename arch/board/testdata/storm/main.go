// Storm preempts threads that check all that they own, until the seed's number of preemptions.
package main

import (
	"math"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel"
	"github.com/featherweight/featherweight/kernel/console"
)

// A state has a word for each integer register, and two or four for each vector. Its last words go into the flags.
type state [168]uint64

// flags are the registers that take only some bits: conditions, rounding and the like.
type flags [4]uint64

// hold loads every register from in, runs 4,096 instructions that change none, and
// stores them in the first words of out. It reads the flags before and after.
func hold(in state) (out state, before, after, _ flags, words int)

var shared atomic.Uint64

func main() {
	kernel.SetQuantum(10 * time.Microsecond)
	var threads [3]*kernel.Thread
	var added [len(threads)]uint64
	for i := range threads {
		threads[i] = kernel.Create("checker "+strconv.Itoa(i), func() { added[i] = check(uint64(i + 1)) })
	}
	reader := kernel.Create("reader", read)
	var total uint64
	for i, t := range threads {
		t.Join()
		total += added[i]
	}
	if total != shared.Load() {
		board.Fail("an atomic addition was lost")
	}
	preemptions, during := kernel.Preemptions(), bytesRead
	reader.Join()
	println(preemptions, "preemptions, with", during, "of", bytesRead, "bytes among them")
}

var bytesRead int

// read takes the input, whose interrupts fall among the ticks. Its bytes count from 0 to 250, again and again.
func read() {
	var b [1]byte
	for n, _ := console.Input.Read(b[:]); n > 0; n, _ = console.Input.Read(b[:]) {
		same("the input's byte", bytesRead, uint64(bytesRead%251), uint64(b[0]))
		bytesRead++
	}
}

// check returns how much it has added to shared.
func check(random uint64) (added uint64) {
	var in state
	heap := make([]uint64, len(in), len(in)+int(random))
	for uint64(kernel.Preemptions()) < board.Seed() {
		for i := range in {
			random = random*6364136223846793005 + 1442695040888963407
			in[i] = random ^ random>>32
		}
		copy(heap, in[:])

		out, before, after, _, words := hold(in)
		for i := range words {
			same("the register of word", i, in[i], out[i])
		}
		for i := range before {
			same("the flags of word", i, before[i], after[i])
		}
		if state(heap) != in {
			board.Fail("memory has changed")
		}

		// And what the compiler makes of floats and atomics.
		for i := range 16 {
			x := float64(in[i] >> 40)
			same("the root of word", i, in[i]>>40, uint64(math.Sqrt(x*x)))
			shared.Add(1)
			added++
		}
	}
	return added
}

func same(what string, i int, want, got uint64) {
	if want != got {
		lost(what, i)
	}
}

func lost(what string, i int) {
	board.Mask() // or the same fault could garble the report
	board.Fail(what + " " + strconv.Itoa(i) + " has changed")
}
