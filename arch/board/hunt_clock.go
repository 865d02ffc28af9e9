//go:build featherweight_hunt

package board

import (
	"math"
	"math/bits"
	"time"
)

// A hunted machine's clock gives each instruction 1 ns, which is about a real CPU's pace, so
// that a test's own time limits do not run out. QEMU still gives each 16 ns. No timer's
// step is longer than that, so a tick can be placed at every single instruction.
const emulatedPace = 16

// Never is an instruction that no run reaches.
const Never = math.MaxInt64

type huntedClock struct {
	start    uint64        // the hardware's clock, when Executed was zero
	offset   time.Duration // Now less Executed: the time before the checkpoint, and all idle time
	alarm    time.Duration // that SetTimer has asked for
	tick     int64         // that SetTick has asked for, or zero
	armedFor int64         // the instruction for which the hardware's timer is set, or zero
	latency  int64         // the instructions from a tick's time to its Hunter.Tick
	lateness time.Duration // see Oversleep
}

// Executed returns how many instructions the CPU has run since the checkpoint.
func Executed() int64 {
	// Rounding to whole instructions hides where in a count of the hardware's the run began.
	high, low := bits.Mul64(readClock()-hunt.start, nanosecondsPerCount)
	return int64((high<<32 | low>>32 + emulatedPace/2) / emulatedPace)
}

func (c *huntedClock) now() time.Duration { return time.Duration(Executed()) + c.offset }

// SetTick asks for one call of [Hunter.Tick], when [Executed] has reached n. It cancels the
// last request. The kernel sees an interrupt of the timer, which has come early. Interrupts must be off.
func SetTick(n int64) {
	hunt.tick = n
	hunt.arm()
}

// Oversleep makes an idle CPU wake d after its time, as a real one does. Interrupts must be off.
func Oversleep(d time.Duration) { hunt.lateness = d }

func (c *huntedClock) setTimer(d time.Duration) {
	on := Mask()
	now := c.now()
	c.alarm = now + min(max(d, 0), Never/2-now)
	c.arm()
	Restore(on)
}

// arm sets the hardware's timer for the earlier of the two alarms.
func (c *huntedClock) arm() {
	next := int64(Never)
	if c.alarm != 0 {
		next = max(int64(c.alarm-c.offset), 1)
	}
	if c.tick != 0 {
		next = min(next, c.tick)
	}
	if next != c.armedFor { // as each setting takes QEMU as long as thousands of instructions
		c.armedFor = next
		wait := min(max(next-Executed(), 0), int64(longestTimer/emulatedPace))
		startTimer(timerCounts(time.Duration(wait*emulatedPace + emulatedPace/4)))
	}
}

// skipAhead moves the clock to the kernel's alarm, so that the CPU need not halt for it.
func (c *huntedClock) skipAhead() {
	if left := c.alarm - c.now(); c.alarm != 0 && left > 0 {
		c.offset += left + c.lateness
	}
	c.arm()
	for end := Executed() + 4; Executed() < end; { // until the interrupt is pending
	}
}

// interrupted is called first in each interrupt.
func (h *hunter) interrupted() {
	now, armedFor := Executed(), h.armedFor
	h.armedFor = 0
	if time.Duration(now)+h.offset >= h.alarm {
		h.alarm = 0
	}
	if h.tick == 0 || now < h.tick {
		h.arm() // as the kernel need not set the timer again
		return
	}
	late := now - h.tick - h.latency
	if armedFor != h.tick {
		late = 0
	}
	h.tick = 0
	h.Tick(max(late, 0))
	h.arm()
}

// measureLatency takes a tick that nothing holds up.
func (h *hunter) measureLatency() {
	Mask()
	h.Tick = func(late int64) { h.latency = late }
	SetTick(Executed() + 1000)
	unmask()
	for h.latency == 0 {
		readClock()
	}
}

// restart makes Executed zero, and Now what it was at the checkpoint.
func (c *huntedClock) restart() {
	// The last run may have left an interrupt pending, which not every CPU can withdraw.
	// So every run begins with one.
	startTimer(1)
	c.armedFor, c.tick = 0, 0
	c.start = readClock()
}
