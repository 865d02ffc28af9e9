package sched

import (
	"context"
	"runtime"
)

// mustPoll says that Go cannot preempt a goroutine on this platform, so that no
// timer fires unless the kernel makes room for it.
const mustPoll = runtime.GOARCH == "wasm"

// poll deals with the alerts that arrived while t ran. T is nil if no thread did.
func (k *Kernel) poll(t *Thread) {
	if mustPoll {
		if k.polls++; k.polls == 0 {
			runtime.Gosched()
		}
	}
	if k.err == nil && k.ctx.Err() != nil {
		k.cancelled = true
		k.fail(context.Cause(k.ctx))
	}
	if k.steps.on && t != nil {
		k.countStep(t)
	}
	alerts := k.alerts.Load() &^ alertAlways
	if alerts == 0 {
		return
	}
	// Clear first: an alert that is raised from here on is seen next time.
	k.alerts.And(^alerts) // Go 1.24.0 on amd64 miscompiles a use of the result
	if alerts&alertTick != 0 {
		if t != nil {
			t.tickPending = true
		}
		if k.ticker != nil {
			k.ticker.Reset(k.Slice)
		}
	}
	if alerts&alertAlarm != 0 {
		k.ringAlarm()
	}
	if alerts&alertReturned != 0 {
		k.blocks.collect(k.wake)
	}
}

// collect passes each thread whose blocking call has returned to admit.
func (b *blocks) collect(admit func(*Thread)) {
	b.mu.Lock()
	returned := b.returned
	b.returned = queue{}
	b.mu.Unlock()
	for !returned.empty() {
		b.pending--
		admit(returned.pop().thread)
	}
}
