package explore

import (
	"fmt"
	"time"
)

// This file keeps the fair phase's budget of MaxSteps. A run that uses it up is a livelock.
// Steps that were spent on waiting for time are refunded whenever the clock moves:
//
//   - all of an instant's, on the way to a goal, if the clock moved by itself (the threads
//     tick or poll) or the goal is within the horizon (they are known to spin for it);
//   - otherwise all but forcedCost, if the clock had to be moved for a thread that spins.

const (
	forcedCost    = 8
	roundInstants = 64

	// Once a budget has lasted for so many times MaxSteps, nothing is refunded.
	// Two endless heartbeats would otherwise excuse each other for ever.
	maxRefunds = 100

	blockGrace = 10 * time.Second // how long into a run a thread may spin for free while another is in a blocking call
)

func (r *Run) turnFair() {
	r.serveOdds, r.spuriousOdds = 1, 0
	r.serveAll()
	if r.Ranked() {
		r.kernel.UseLottery(r.seed)
	}
	budget, now := r.options.MaxSteps, r.kernel.Now()
	r.fair = fairPhase{budget: budget, budgetSince: r.fairAt, budgetBefore: budget, reading: now, roundStart: now}
}

func (r *Run) fairStep(thread int, running bool) error {
	f := &r.fair
	if elapsed, ok := r.kernel.InBlock(); ok && elapsed < blockGrace {
		return nil
	}
	if f.reading != r.reading {
		r.nextInstant()
	}
	if f.budget == 0 {
		if !r.widenHorizon() {
			return fmt.Errorf("no end after %d fair steps (Explorer.MaxSteps)", r.options.MaxSteps)
		}
		f.budget, f.budgetSince = r.options.MaxSteps, r.steps
	}
	f.budget--
	r.skipSpin(thread, running)
	return nil
}

// nextInstant makes the refund for the last instant, and after each round looks for a goal.
func (r *Run) nextInstant() {
	f, now := &r.fair, r.reading
	switch {
	case (r.steps-f.budgetSince)/maxRefunds >= r.options.MaxSteps:
	case r.goalInHorizon(), f.goal > f.reading && !f.forced:
		f.budget = max(f.budget, f.budgetBefore)
	case f.forced:
		f.budget = max(f.budget, f.budgetBefore-forcedCost)
	}
	if f.forced && f.goal == now {
		r.plan.horizon = max(r.plan.horizon, f.goalHorizon) // the threads did spin for it
	}
	f.reading, f.budgetBefore, f.clockReads, f.forced = now, f.budget, 0, false

	if f.instants++; f.instants%roundInstants == 0 {
		goal := r.firstTimer(func(due time.Duration) bool { return due == f.goal || due-now > now-f.roundStart })
		if goal != f.goal {
			f.goal, f.goalHorizon = goal, r.horizonFor(max(goal, now))
		}
		f.roundStart = now
		clear(f.spinners)
	}
}
