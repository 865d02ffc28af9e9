package sched

import (
	"context"
	"time"

	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
)

// Block runs call, which may wait for I/O, a channel or anything else, while the
// kernel's other threads go on. It returns once call has returned and t is scheduled again.
//
// Call runs on t's own stack, but in parallel with the kernel: it must make no
// kernel call, and touch nothing that other threads use meanwhile. Its context
// is cancelled when the kernel stops, and Run does not return before call does.
func (t *Thread) Block(call func(ctx context.Context)) {
	const op = "Thread.Block"
	t.check(op)
	if call == nil {
		panic(misuse(op, "the call is nil"))
	}
	t.announce(op, nil)
	k := t.kernel
	if k.stopping {
		t.spendGrace()
		call(k.ctx) // cleaning up, with no other thread to make way for
		return
	}
	if k.steps.on {
		k.countStep(t)
	}
	t.callOutside(call)
	if k.stopping {
		t.abandon()
	}
}

// callOutside is a Shift taken apart, with call in the middle: latch, call, setup, badge.
func (t *Thread) callOutside(call func(context.Context)) {
	k := t.kernel
	k.blocks.pending++
	k.setState(t, calling)
	k.handoff = t
	level1.Latch(&k.scheduler)
	defer func() { // even a panic must wait for t's turn before it goes on
		level0.Setup(&t.slot)
		k.blocks.mu.Lock()
		k.blocks.returned.push(&t.node[0])
		k.blocks.mu.Unlock()
		k.raise(alertReturned)
		level0.Badge(&t.slot)
	}()
	call(k.ctx)
}

// awaitCall keeps the kernel still while t makes its call, so that the schedule
// does not depend on how long that takes. The call may be waiting for another
// thread, so there is a limit.
func (k *Kernel) awaitCall(t *Thread) {
	if k.blocks.timeout == 0 || k.blocks.timedOut {
		return
	}
	limit := time.NewTimer(k.blocks.timeout)
	defer limit.Stop()
	for t.state == calling && k.err == nil {
		select {
		case <-k.wakeup:
			k.poll(nil)
		case <-limit.C:
			k.blocks.timedOut = true
			return
		}
	}
}
