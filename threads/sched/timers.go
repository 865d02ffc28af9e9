package sched

import "time"

// wakeSleepers wakes those that are due at the time now.
func (k *Kernel) wakeSleepers(now time.Duration) {
	for s := &k.clock.sleepers; s.Len() > 0 && s.Key(0) <= int64(now); {
		if t := s.Item(0); t.selecting {
			t.dequeue(nil)
			t.endWait()
		} else {
			k.wake(s.Remove(0))
		}
	}
}

// advanceClock moves the virtual clock until a thread is ready. It may take several
// jumps, as a sleeper may have been suspended.
func (k *Kernel) advanceClock() {
	c := &k.clock
	for k.runQueue.empty() && k.nready == 0 && k.err == nil {
		if k.explorer != nil && k.explorer.Idle() {
			continue
		}
		if k.blocks.pending > 0 || c.sleepers.Len() == 0 {
			return
		}
		c.reading = time.Duration(c.sleepers.Key(0))
		k.wakeSleepers(c.reading)
	}
}

// ringAlarm wakes the sleepers that are due on the real clock.
func (k *Kernel) ringAlarm() {
	now := k.clock.now()
	k.clock.alarmAt = 0
	k.wakeSleepers(now)
	if s := &k.clock.sleepers; s.Len() > 0 {
		k.setAlarm(s.Key(0))
	}
}
