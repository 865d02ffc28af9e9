package explore

// Step implements [seam.Explorer].
func (r *Run) Step(thread int, running bool) error {
	if now := r.kernel.Now(); now != r.reading {
		r.reading, r.still = now, 0
	}
	r.steps++
	r.still++
	switch {
	case r.steps < r.fairAt:
		r.unfairStep(thread, running, false)
	case r.steps == r.fairAt:
		r.turnFair()
	default:
		return r.fairStep(thread, running)
	}
	return nil
}

// BeforeCall implements [seam.Explorer]. All that can happen at the end of a call can happen
// here too, but the point does not count towards any bound.
func (r *Run) BeforeCall(thread int) bool {
	if r.options.SwitchBeforeCalls && r.steps < r.fairAt {
		r.unfairStep(thread, true, true)
	}
	return r.options.SwitchBeforeCalls
}

func (r *Run) unfairStep(thread int, running, before bool) {
	if r.Ranked() {
		r.ranking.step(thread, before)
	}
	for len(r.pending) > 0 && r.rng.OneIn(r.serveOdds) {
		r.serveOne()
	}
	if _, ok := r.kernel.NextTimer(); ok && r.rng.OneIn(r.clockOdds) {
		r.moveClock(running, lateThread)
	}
}
