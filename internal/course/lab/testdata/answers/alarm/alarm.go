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
		Prologue: func() bool { return true }, // the timer has stopped by itself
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
	if a.Ring == nil {
		misuse.Stop("clock.Alarm.Set", "nothing to ring")
	}
	on := thread.Enter()
	a.unlink()
	a.due, a.set = due, true
	if alarms == nil || due < alarms.due {
		a.next, alarms = alarms, a
	} else {
		before := alarms
		for before.next != nil && before.next.due <= due {
			before = before.next
		}
		a.next, before.next = before.next, a
	}
	setTimer()
	thread.Leave(on)
}

// Stop keeps a from ringing, and says whether it was set. The timer
// may still come for it, and then finds nothing to do.
func (a *Alarm) Stop() bool {
	on := thread.Enter()
	defer thread.Leave(on)
	if !a.set {
		return false
	}
	a.unlink()
	setTimer()
	return true
}

func (a *Alarm) unlink() {
	if alarms == a {
		alarms = a.next
	}
	for b := alarms; b != nil; b = b.next {
		if b.next == a {
			b.next = a.next
		}
	}
	a.set, a.next = false, nil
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
