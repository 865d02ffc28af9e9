// Package clock is the step of the kernel family that knows the time: alarms,
// sleep, and time limits on any wait.
//
// The machine has one timer. It is always set for the earliest alarm, so there is no
// regular tick, and an idle machine skips ahead to the next thing that it has to do.
package clock

import (
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/interrupt"
	"github.com/featherweight/featherweight/kernel/thread"
)

// An Alarm calls a function at a time. It must not be copied while it is set.
type Alarm struct {
	// Ring is called by the timer's epilogue. It may wake threads and set alarms, and must not wait.
	Ring func()

	// A Deferrable alarm does not wake an idle CPU, and rings late instead. Use one for
	// work that recurs, or the machine could never skip ahead, nor find a deadlock.
	Deferrable bool

	due  time.Duration
	set  bool
	next *Alarm
}

var (
	alarms  *Alarm // those that are set, the earliest first
	idling  bool
	ringing bool
	ticks   uint
)

func init() {
	if !board.Booted {
		return
	}
	interrupt.Register(board.Timer, interrupt.Handler{
		Name:     "clock",
		Prologue: func() bool { return !ringing }, // the timer has stopped by itself, and ring will set it
		Epilogue: ring,
		Expected: func() bool { return earliest() != nil },
	})

	var halt func() bool
	halt = thread.SetIdle(func() bool {
		idling = true
		if earliest() == nil {
			interrupt.SetTimer(time.Second) // the longest, in place of a deferrable alarm's time
		}
		setTimer()
		woken := halt()
		idling = false
		setTimer()
		return woken
	})
}

// Now returns the time since the machine started. It is the machine's own time:
// an instruction takes 16 ns, and an idle CPU skips ahead to its interrupt.
func Now() time.Duration { return board.Now() }

// Set makes a ring once, when [Now] has reached due. It replaces an earlier setting.
// Alarms of the same time ring in the order in which they were set.
func (a *Alarm) Set(due time.Duration) {
	on := board.Mask()
	if a.Ring == nil {
		misuse.Stop("clock.Alarm.Set", "the alarm has no Ring")
	}
	a.unlink()
	link := &alarms
	for *link != nil && (*link).due <= due {
		link = &(*link).next
	}
	a.due, a.set, a.next, *link = due, true, *link, a
	if !ringing && a == earliest() { // ring sets the timer when it has done
		setTimer()
	}
	board.Restore(on)
}

// Stop keeps a from ringing, and says whether it was set. The timer
// may still come for it, and then finds nothing to do.
func (a *Alarm) Stop() bool {
	defer board.Restore(board.Mask())
	wasSet := a.set
	a.unlink()
	return wasSet
}

// unlink takes a out of the list of alarms, if it is there.
func (a *Alarm) unlink() {
	if a.set {
		link := &alarms
		for *link != a {
			link = &(*link).next
		}
		*link, a.set = a.next, false
	}
}

// earliest returns the alarm that the timer is to be set for, or nil.
func earliest() *Alarm {
	a := alarms
	for idling && a != nil && a.Deferrable {
		a = a.next
	}
	return a
}

func setTimer() {
	if a := earliest(); a != nil {
		interrupt.SetTimer(max(a.due, 0) - Now())
	}
}

const longestPause = 20 * time.Microsecond

// ring is the timer's epilogue. It rings what was due when it began, so that an
// alarm which sets itself again, a little ahead, cannot keep this loop going.
func ring() {
	board.Mask()
	ringing = true
	began := Now()
	for alarms != nil && alarms.due <= began {
		a := alarms
		a.unlink()
		board.Restore(true)
		a.Ring()
		board.Mask()
	}
	if ticks++; ticks%16 == 0 {
		thread.FindDeadlock()
	}
	ringing = false

	// If alarms came faster than they are served, no thread would ever run again. So each
	// interrupt is followed by a pause, in which this one can return and a thread make progress.
	if a, now := earliest(), Now(); a != nil {
		interrupt.SetTimer(max(max(a.due, 0)-now, min(2*(now-began), longestPause)))
	}
}
