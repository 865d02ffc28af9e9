//lint:file-ignore SA4006 without a board every call to the hardware panics, so what follows one looks unused

package board

import (
	"io"
	"math"
	"time"
)

// A script is input that lies in the image, so that the host's timing cannot
// change a run. Each byte arrives a short while after the last was read, and the
// seed chooses that while. The arrival is a real interrupt: the timer's, which
// then serves two alarms, and is always set for the earlier one.
var script = struct {
	read    uintptr       // how many bytes have been read
	arrival time.Duration // of the next byte, or of the end. Zero if it is not chosen yet
	alarm   time.Duration // that SetTimer has asked for
}{alarm: never}

const never = time.Duration(math.MaxInt64)

// nextArrival returns the time at which the next byte is there to be read.
// It waits from 2 to 512 µs, and short waits are as likely as long ones, so bytes come in bursts.
func nextArrival() time.Duration {
	if script.arrival == 0 {
		n := mix(mix(image.seed) + uint64(script.read) + 1)
		least := 2 * time.Microsecond << (n & 7)
		script.arrival = Now() + least + time.Duration(n>>3)%least
	}
	return script.arrival
}

// mix scrambles n, as the generator SplitMix64 does.
func mix(n uint64) uint64 {
	n = (n ^ n>>30) * 0xbf58476d1ce4e5b9
	n = (n ^ n>>27) * 0x94d049bb133111eb
	return n ^ n>>31
}

func readScript() (byte, error) {
	switch {
	case nextArrival() > Now():
		return 0, ErrNoInput
	case script.read == image.scriptSize:
		return 0, io.EOF
	}
	b := *at[byte](image.script + script.read)
	script.read, script.arrival = script.read+1, 0
	return b, nil
}

func setSharedTimer(d time.Duration) {
	wasOn := Mask()
	script.alarm = Now() + min(max(d, 0), longestTimer)
	shareTimer()
	Restore(wasOn)
}

// shareTimer sets the timer for the earlier of the two alarms.
func shareTimer() {
	if inputWanted() {
		setTimerFor(min(script.alarm, nextArrival()))
	} else {
		setTimerFor(script.alarm)
	}
}

func setTimerFor(t time.Duration) {
	if t == never {
		stopTimer()
	} else {
		startTimer(timerCounts(t - Now()))
	}
}

// whichAlarm says which of the two has made the timer interrupt.
func whichAlarm() Source {
	switch now := Now(); {
	case script.alarm <= now:
		script.alarm = never
	case inputWanted() && nextArrival() <= now:
		setTimerFor(script.alarm) // the handler's ReadInput or EnableInput sees to the input's
		return Input
	}
	shareTimer()
	return Timer
}
