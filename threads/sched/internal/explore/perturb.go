package explore

import (
	"time"

	"github.com/featherweight/featherweight/threads/sched/internal/seam"
)

// Perturbations says what the run did that a plain kernel would not, each with the option to look at.
func (r *Run) Perturbations() (list []string) {
	for p, text := range [perturbations]string{
		barging:      "a lock or a permit was open to latecomers (see FairLocks)",
		anyWaiter:    "a condition woke its waiters out of order (see FairSignals)",
		spuriousWake: "a wait ended with no signal (see NoSpuriousWakes)",
		lateThread:   "time passed while a thread could run (see MaxDelay and PunctualClock)",
		skippedSpin:  "time passed because a thread seemed to spin (see MaxSteps)",
		anyCase:      "a Select tried its cases out of order (see AnyReadyCase)",
	} {
		if r.perturbed[p] {
			list = append(list, text)
		}
	}
	return list
}

// Shuffles implements [seam.Explorer].
func (r *Run) Shuffles(c seam.Choice) bool {
	o := &r.options
	return [...]bool{seam.LockWaiter: !o.FairLocks, seam.CondWaiter: !o.FairSignals, seam.SelectCase: o.AnyReadyCase}[c]
}

// Pick implements [seam.Explorer].
func (r *Run) Pick(c seam.Choice, n, usual int) int {
	picked := r.rng.IntN(n)
	if picked != usual {
		r.perturbed[[...]perturbation{seam.LockWaiter: barging, seam.CondWaiter: anyWaiter, seam.SelectCase: anyCase}[c]] = true
	}
	return picked
}

// Withholds implements [seam.Explorer].
func (r *Run) Withholds(o seam.Object) bool {
	if r.options.FairLocks || r.serveOdds == 1 {
		return false
	}
	r.perturbed[barging] = true
	r.serveLater(o)
	return true
}

// CondWait implements [seam.Explorer].
func (r *Run) CondWait(cond seam.Object) {
	if r.rng.OneIn(r.spuriousOdds) {
		r.serveLater(cond)
	}
}

// Idle implements [seam.Explorer].
func (r *Run) Idle() bool {
	r.delay = 0
	return r.serveOne()
}

// serveLater notes that o is to be served at some later step, and at the latest before the clock moves.
func (r *Run) serveLater(o seam.Object) {
	if r.isPending == nil {
		r.isPending = map[seam.Object]bool{}
	}
	if !r.isPending[o] {
		r.isPending[o], r.pending = true, append(r.pending, o)
	}
}

func (r *Run) serveAll() {
	for r.serveOne() {
	}
}

// serveOne serves a pending object, chosen at random. It reports false if there is none.
func (r *Run) serveOne() bool {
	last := len(r.pending) - 1
	if last < 0 {
		return false
	}
	i := r.rng.IntN(last + 1)
	o := r.pending[i]
	r.pending[i], r.pending = r.pending[last], r.pending[:last]
	delete(r.isPending, o)
	if o.Serve() {
		r.perturbed[spuriousWake] = true
	}
	return true
}

// moveClock lets time pass up to the next timer, although threads may be ready.
// Running says whether the thread that took this step can go on.
func (r *Run) moveClock(running bool, why perturbation) {
	r.serveAll() // no wait may run out while its lock lies free
	due, ok := r.kernel.NextTimer()
	if !ok || !running && r.kernel.NumReady() == 0 {
		return // the kernel is about to move the clock anyway
	}
	if why == lateThread {
		delay := due - r.kernel.Now()
		if limit := r.options.MaxDelay; limit > 0 && delay > limit-r.delay {
			return
		}
		r.delay += delay
	}
	r.setClock(due, why)
}

func (r *Run) setClock(now time.Duration, why perturbation) {
	r.perturbed[why] = true
	r.kernel.SetClock(now)
}
