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
		r.unfairStep(thread, running)
	case r.steps == r.fairAt:
		r.turnFair()
	default:
		return r.fairStep(thread, running)
	}
	return nil
}

func (r *Run) unfairStep(thread int, running bool) {
	if r.Ranked() {
		r.ranking.step(thread)
	}
	for len(r.pending) > 0 && r.rng.OneIn(r.serveOdds) {
		r.serveOne()
	}
	if _, ok := r.kernel.NextTimer(); ok && r.rng.OneIn(r.clockOdds) {
		r.moveClock(running, lateThread)
	}
}
