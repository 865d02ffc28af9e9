// Input repeats its input, which it takes by interrupts into a small buffer. The timer
// ticks meanwhile, unless the seed is 0. At the end it prints what it has counted.
package main

import (
	"io"
	"time"

	"github.com/featherweight/featherweight/arch/board"
)

const period = 300 * time.Microsecond

var (
	buffer        = make([]byte, 0, 5)
	ended         bool
	enabled       bool
	ticks, inputs int
	nextTick      time.Duration
	arrivals      time.Duration // a hash of their times
)

func enable(on bool) {
	enabled = on
	board.EnableInput(on)
}

func setTimer() {
	nextTick = board.Now() + period
	board.SetTimer(period)
}

// handle reads only one byte, so the interrupt must come again for the next.
func handle() {
	if board.Acknowledge() == board.Timer {
		if board.Seed() != 0 && board.Now() >= nextTick {
			ticks++
			setTimer()
			spin(period / 10) // so that the input interrupts this handler
		}
		return
	}
	if !enabled || ended {
		board.Fail("the input has interrupted while it was off, or after its end")
	}
	inputs++
	arrivals = 31*arrivals + board.Now()
	switch b, err := board.ReadInput(); err {
	case nil:
		if buffer = append(buffer, b); len(buffer) == cap(buffer) {
			enable(false)
		}
	case io.EOF:
		ended = true
	}
}

func spin(d time.Duration) {
	board.Restore(true)
	for start := board.Now(); board.Now()-start < d; {
	}
	board.Mask()
}

func main() {
	if board.Seed() != 0 {
		setTimer()
	}
	spin(2 * period) // the first bytes must wait
	for enable(true); !ended; enable(true) {
		board.Idle()
		if board.Seed() != 0 {
			spin(period / 20)
		}
		print(string(buffer))
		buffer = buffer[:0]
	}
	before := ticks
	spin(3 * period)
	if _, err := board.ReadInput(); err != io.EOF {
		board.Fail("the end of the input does not last")
	}
	if board.Seed() != 0 && ticks < before+2 {
		board.Fail("the timer has stopped")
	}
	println("\nend:", inputs, ticks, arrivals)
}
