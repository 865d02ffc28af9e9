package kernel

import (
	"math"
	"time"

	"github.com/featherweight/featherweight/arch/board"
)

// Step 4: threads that wait for a time, and a CPU that has nothing to do.

// sleepers is the first of the sleeping threads, which are linked in the order of their alarms.
var sleepers *Thread

// An alarm is the time at which a sleeper is due.
type alarm time.Duration

func (a *alarm) describe() string { return "the clock to reach " + time.Duration(*a).String() }

// Now returns the time since the machine started. It is the machine's own time:
// an instruction takes 16 ns, and an idle CPU skips ahead to its interrupt.
func Now() time.Duration { return board.Now() }

// Sleep suspends the calling thread for at least d. If d is not positive, it yields.
func Sleep(d time.Duration) {
	if d <= 0 {
		Yield()
		return
	}
	DisableInterrupts()
	t, now := running, Now()
	t.due = now + min(d, math.MaxInt64-now)
	link := &sleepers
	for *link != nil && (*link).due <= t.due {
		link = &(*link).next
	}
	t.next, *link = *link, t
	t.waitsFor = (*alarm)(&t.due)
	dispatch()
	EnableInterrupts()
}

// wakeSleepers wakes those that are due. Each tick calls it.
func wakeSleepers() {
	for sleepers != nil && sleepers.due <= Now() {
		t := sleepers
		sleepers = t.next
		wake(t)
	}
}

// rest is the body of the idle thread.
func rest() {
	DisableInterrupts()
	for {
		switch {
		case !ready.empty():
			dispatch()
		case sleepers != nil:
			board.SetTimer(sleepers.due - Now()) // no earlier tick would have work to do
			board.Idle()
		case len(living) == 0:
			board.PowerOff()
		default: // only a thread or the clock can wake a thread
			board.FailAll("deadlock: every thread waits for another")
		}
	}
}
