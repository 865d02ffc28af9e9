package arch

import (
	"runtime"
	"time"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

// A lender waits unlocked, so any goroutine may wake it. If that was not the holder
// of its OS thread, it seizes the thread before any code of the user's runs.
//
// Nothing tells when the holder blocks or unlocks, so the lender polls. But a timer
// keeps the runtime from reporting a deadlock. So once the holder has been blocked
// under a lock of its own for this long, the lender looks only after each collection.
const patience = 2 * time.Second

// seize takes the OS thread from its holder, once that blocks with no lock of its own.
// If the loan has been recalled, the lender goes on without one.
func (c *Client) seize() {
	var stuckFor time.Duration
	for try := 0; ; try++ {
		blocked, stuck := c.tryToSeize()
		if c.m == nil {
			contract.Vacate()
			return
		}
		pause := min(time.Duration(try)*time.Microsecond, time.Millisecond)
		if stuckFor += pause; !stuck {
			stuckFor = 0
		}
		switch inBubble := c.g.InBubble(); {
		case try < 100, inBubble && !blocked: // a sleep would move the bubble's clock
			runtime.Gosched()
		case stuckFor < patience:
			time.Sleep(pause)
		case inBubble:
			select {} // for synctest to report
		default:
			awaitCollection()
		}
	}
}

// tryToSeize reports whether the holder is blocked, and whether that may be for ever.
func (c *Client) tryToSeize() (blocked, stuck bool) {
	strangers.Lock()
	defer strangers.Unlock()
	m := c.m
	if m == recalled {
		c.loan = loan{}
		return false, false
	}
	m.WhileAsleep(func() {
		if c.m == m {
			blocked, stuck = true, !m.Holder().IsSleeping()
			if c.isFree() {
				c.giveBack()
			}
		}
	})
	return blocked, stuck
}

func awaitCollection() {
	collected := make(chan struct{})
	runtime.AddCleanup(new(*int), func(c chan struct{}) { close(c) }, collected)
	<-collected
}
