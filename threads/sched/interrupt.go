package sched

import "github.com/featherweight/featherweight/level2"

// Interrupt raises a timer interrupt, as the end of a time slice does: the
// running thread yields at its next kernel call. Any goroutine may call it.
func (k *Kernel) Interrupt() {
	k.alerts.Or(alertTick)
}

// PreemptionPoint is the kernel call that does nothing else. It yields if a
// timer interrupt is pending or the policy prefers another thread, and it is
// where a computing thread notices that the run has been cancelled.
func (t *Thread) PreemptionPoint() {
	if t.state != running || !t.kernel.fast() {
		t.preemptionPoint()
	}
}

func (t *Thread) preemptionPoint() {
	t.enter("Thread.PreemptionPoint")
	if t.kernel.unwinding.grace == 0 {
		t.mayWait() // or a deferred call that spins would never end
	}
	t.shift(t.preempt())
}

// DisableInterrupts keeps both the timer and the policy from preempting t
// until the matching [Thread.EnableInterrupts]. Calls nest. Each thread has its
// own setting. If t waits or yields, other threads run and may be preempted as usual,
// so this then no longer protects t's data. It does not hold off cancellation.
func (t *Thread) DisableInterrupts() {
	t.enter("Thread.DisableInterrupts")
	t.shift(t.proceed())
	t.masked++
}

// EnableInterrupts undoes one [Thread.DisableInterrupts]. If that was the
// outermost and a timer interrupt has arrived since, t yields now.
func (t *Thread) EnableInterrupts() {
	t.shift(t.enableInterrupts())
}

func (t *Thread) enableInterrupts() *level2.Thread {
	const op = "Thread.EnableInterrupts"
	t.enter(op)
	if t.kernel.stopping {
		t.spendGrace()
		return nil
	}
	if t.masked == 0 {
		panic(misuse(op, "%s has not disabled interrupts", t.describe()))
	}
	t.masked--
	if t.tickPending {
		return t.preempt()
	}
	return t.proceed()
}
