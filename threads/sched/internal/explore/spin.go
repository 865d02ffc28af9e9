package explore

import (
	"math"
	"math/bits"
	"time"
)

// This file moves the clock for threads that spin until some time has come. The virtual
// clock stands still while a thread is ready, so they would otherwise spin for ever.
//
// Long work looks just like spinning, and must not see its watchdog expire. So the clock
// is moved only to a timer within the plan's horizon, which starts at zero. The horizon
// grows only when a run has used up its whole budget of steps: see widenHorizon.
// It is a logarithm, so it covers timers up to twice as far away as the one that set it.

const (
	punctualSteps = 256 // how many steps each ready thread gets before a punctual clock is moved
	spinnerSteps  = 4   // how many a known spinner gets, on the way to a goal within the horizon
	pollingReads  = 8   // how many calls of Now at one instant suggest a thread that polls the clock
)

// ClockRead implements [seam.Explorer].
func (r *Run) ClockRead() { r.fair.clockReads++ }

// horizonFor returns the least horizon that covers due, which is not in the past.
func (r *Run) horizonFor(due time.Duration) int { return bits.Len64(uint64(due - r.kernel.Now())) }

// firstTimer returns the earliest timer that passes the test, or 0.
func (r *Run) firstTimer(test func(due time.Duration) bool) (first time.Duration) {
	for due := range r.kernel.Timers() {
		if (first == 0 || due < first) && test(due) {
			first = due
		}
	}
	return first
}

// widenHorizon supposes that the threads spin until some time, and lets the clock
// get there. It reports false if there is nothing more to suppose.
func (r *Run) widenHorizon() bool {
	// Only to the nearest timer beyond it. One much further away, such as a watchdog, costs another budget.
	if due := r.firstTimer(func(due time.Duration) bool { return r.horizonFor(due) > r.plan.horizon }); due != 0 {
		r.plan.horizon = r.horizonFor(due)
		return true
	}
	if r.fair.clockReads >= pollingReads && !r.plan.pollsClock {
		r.plan.pollsClock = true
		return true
	}
	return false
}

// goalInHorizon reports whether there is a goal, no further away than threads have been seen to spin for.
func (r *Run) goalInHorizon() bool {
	f := &r.fair
	return f.goal > f.reading && bits.Len64(uint64(f.goal-f.reading)) <= r.plan.horizon
}

// skipSpin moves the clock, if the threads seem to be spinning for that.
func (r *Run) skipSpin(thread int, running bool) {
	now := r.kernel.Now()
	due, ok := r.kernel.NextTimer()
	if !ok {
		due = math.MaxInt64
	}
	switch {
	case due == now:
	case ok && r.horizonFor(due) <= r.plan.horizon:
		if r.endsInstant(thread) {
			r.moveClock(running, skippedSpin)
		}
	case r.plan.pollsClock && r.fair.clockReads >= pollingReads && running && r.endsInstant(thread):
		// Nothing says what time it waits for, so overshoot by little and yet get to any.
		r.setClock(now+min(due-now, max(time.Millisecond, now/16)), skippedSpin)
	}
}

// endsInstant reports whether the clock has stood for long enough, and is now to be moved.
func (r *Run) endsInstant(thread int) bool {
	f := &r.fair
	still := min(r.still, r.steps-r.fairAt)

	// It backs off for 4, 8, 4, 16, 4, 8, 4, 32... steps. So many sleeps pass
	// quickly, and yet work of any length fits into a time limit in the end.
	n := f.backoffs + 1
	backoff, extra := 4*(n&-n), 0
	if r.options.PunctualClock || r.options.MaxDelay > 0 {
		// The program counts on ready threads running first, so give them all the chance.
		extra = min(punctualSteps*(r.kernel.NumReady()+1), r.options.MaxSteps/64)
	}

	// That is too slow for the many heartbeats before a goal. There, known spinners get only a few steps.
	hurry := extra > 0 && r.goalInHorizon()
	if hurry {
		f.ready, hurry = r.kernel.AppendReady(f.ready[:0])
	}
	switch {
	case still >= backoff+extra:
		f.backoffs, f.spun = n, f.spun+extra
		if hurry {
			f.noteSpinners(thread)
		}
	case hurry && f.onlySpinners(thread):
		f.spun += still
	default:
		return false
	}
	f.forced = true
	f.restartSpinners()
	return true
}

// noteSpinners takes the running thread and all that are ready for spinners.
func (f *fairPhase) noteSpinners(running int) {
	if f.spinners == nil {
		f.spinners = map[int]int{}
	}
	f.spinners[running] = 0
	for _, thread := range f.ready {
		f.spinners[thread] = 0
	}
}

func (f *fairPhase) restartSpinners() {
	for thread := range f.spinners {
		f.spinners[thread] = 0
	}
}

// onlySpinners notes a step of the running thread. It reports whether none but spinners
// can run, and each has had the chance to see what the other threads have done.
func (f *fairPhase) onlySpinners(running int) bool {
	steps, spins := f.spinners[running]
	if !spins {
		f.restartSpinners()
		return false
	}
	f.spinners[running]++
	for _, thread := range f.ready {
		steps = min(steps, f.spinners[thread])
	}
	return steps >= spinnerSteps
}
