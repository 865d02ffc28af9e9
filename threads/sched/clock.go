package sched

import (
	"math"
	"time"
)

func (c *clock) now() time.Duration {
	if c.virtual {
		return c.reading
	}
	return time.Since(c.start)
}

// after returns the time at which a positive d will have passed.
func (c *clock) after(d time.Duration) int64 {
	now := c.now()
	return int64(now + min(d, math.MaxInt64-now))
}

// Now returns the time since the run began, on the kernel's clock.
func (t *Thread) Now() (now time.Duration) {
	inline(func() {
		k := t.kernel
		if k.explorer != nil && t.state == running {
			k.explorer.ClockRead()
		}
		now = k.clock.now()
	})
	return now
}

// setTimer puts t among the sleepers. It needs an index if it may leave them early.
func (k *Kernel) setTimer(t *Thread, index *int32, due int64) {
	c := &k.clock
	c.sleepers.Push(t, index, due)
	// Most time limits never run out. The alarm is left set when one is withdrawn,
	// and serves the later ones too.
	if !c.virtual && (c.alarmAt == 0 || due < c.alarmAt) {
		k.setAlarm(due)
	}
}

func (k *Kernel) setAlarm(due int64) {
	d := time.Duration(due) - k.clock.now()
	k.clock.alarmAt = due
	if k.clock.alarm == nil {
		k.clock.alarm = time.AfterFunc(d, func() { k.raise(alertAlarm) })
	} else {
		k.clock.alarm.Reset(d)
	}
}
