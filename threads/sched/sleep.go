package sched

import (
	"time"

	"github.com/featherweight/featherweight/level2"
)

// Sleep suspends t for d on the kernel's clock. On the virtual clock that is exact,
// and on the real one it may take longer. Threads that are due at the same time
// wake in the order in which they fell asleep. If d is not positive, Sleep yields.
// The clock stops at the greatest Duration, some 292 years.
func (t *Thread) Sleep(d time.Duration) {
	inline(func() { t.shift(t.sleep(d)) })
}

func (t *Thread) sleep(d time.Duration) *level2.Thread {
	const op = "Thread.Sleep"
	t.check(op)
	if t.watched {
		if t.announceTime(op, d); d <= 0 {
			return t.requeue()
		}
	} else if d <= 0 {
		return t.yield()
	}
	t.mayWait()
	k := t.kernel
	c := &k.clock
	due := c.after(d)

	// The common step of a simulation: nobody else is ready, so the clock jumps at once.
	if c.virtual && k.fast() && k.runQueue.empty() && k.blocks.pending == 0 && k.ctx.Err() == nil {
		if c.sleepers.Len() == 0 || due < c.sleepers.Key(0) {
			c.reading = time.Duration(due)
			return nil
		}
		if next := c.sleepers.Item(0); !next.paused && !next.selecting {
			c.reading = time.Duration(c.sleepers.Key(0))
			c.sleepers.ReplaceFirst(t, nil, due)
			t.state, next.state = sleeping, running
			if c.sleepers.Key(0) == int64(c.reading) {
				k.wakeSleepers(c.reading)
			}
			return &next.slot
		}
	}

	k.setTimer(t, nil, due)
	return t.leave(sleeping)
}
