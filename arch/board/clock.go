package board

import (
	"math/bits"
	"time"
)

// Each CPU counts time at a rate of its own. A division is slow, so a conversion
// multiplies by one of these fractions, whose low 32 bits lie after the point.
var (
	nanosecondsPerCount uint64 // of the clock
	countsPerNanosecond uint64 // of the timer, rounded up so that it never comes early
)

var (
	clockRate, timerRate uint64 // in counts a second
	clockAtStart         uint64
)

func startClock() {
	nanosecondsPerCount = scale(1<<32, uint64(time.Second), clockRate)
	countsPerNanosecond = scale(1<<32, timerRate, uint64(time.Second)) + 1
	clockAtStart = readClock()
}

// Now returns the time since the machine started.
func Now() time.Duration {
	if hunted {
		return hunt.now()
	}
	high, low := bits.Mul64(readClock()-clockAtStart, nanosecondsPerCount)
	return time.Duration(high<<32 | low>>32)
}

// SetTimer asks for one interrupt, after d or after a second, whichever is less.
// It cancels the last request. An interrupt that was already on its way may still
// come, so a handler that needs the time must ask [Now].
//
// A handler that serves only the timer may call SetTimer in place of [Acknowledge].
func SetTimer(d time.Duration) {
	switch {
	case hunted:
		hunt.setTimer(d)
	case image.input == scriptedInput:
		setSharedTimer(d)
	default:
		startTimer(timerCounts(d))
	}
}

// longestTimer fits every CPU's timer, which has 31 bits.
const longestTimer = time.Second

func timerCounts(d time.Duration) uint32 {
	return uint32(uint64(min(max(d, 0), longestTimer))*countsPerNanosecond>>32) + 1
}

// skip moves the clock ahead by counts of the timer, and makes that interrupt now.
//
// QEMU would skip ahead itself if the CPU halted. But it does so in another thread, and now
// and then skips a few instructions too far, after which the run would not repeat exactly.
func skip(counts uint32) {
	clockAtStart -= scale(uint64(counts), clockRate, timerRate)
	startTimer(1)
	for counts > 0 {
		counts, _ = timerLeft()
	}
}

// scale returns n*times/over, with no overflow on the way.
func scale(n, times, over uint64) uint64 {
	high, low := bits.Mul64(n, times)
	n, _ = bits.Div64(high, low, over)
	return n
}
