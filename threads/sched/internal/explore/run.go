package explore

import (
	"time"

	"github.com/featherweight/featherweight/threads/sched/internal/rng"
	"github.com/featherweight/featherweight/threads/sched/internal/seam"
)

// Options are the fields of sched.Explorer that steer a run. MaxSteps is positive.
type Options struct {
	MaxSteps                                               int
	MaxDelay                                               time.Duration
	FairLocks, FairSignals, NoSpuriousWakes, PunctualClock bool
	AnyReadyCase, SwitchBeforeCalls                        bool
}

// A Run is the [seam.Explorer] of one kernel.
type Run struct {
	options Options
	kernel  seam.Kernel
	seed    uint64
	plan    plan
	rng     rng.Source
	ranking *ranking // nil under the lottery

	steps   int
	still   int           // how many of them since the clock last moved
	reading time.Duration // to which it then moved

	// Each of these is the odds, one in so many, or 0 for never.
	serveOdds    int // that a step serves a pending object
	spuriousOdds int // that a wait on a condition is to end with no signal
	clockOdds    int // that a step moves the clock

	delay     time.Duration // how far the run has moved the clock since no thread was ready
	pending   []seam.Object // those that are to be served later
	isPending map[seam.Object]bool
	perturbed [perturbations]bool

	fairAt int // the step at which the run turns fair
	fair   fairPhase
}

// A perturbation is a thing that a plain kernel never does.
type perturbation uint8

const (
	barging perturbation = iota
	anyWaiter
	spuriousWake
	lateThread
	skippedSpin
	anyCase
	perturbations
)

// fairPhase is what a run needs in its fair phase, to tell a livelock from a wait for time.
// An instant is a stretch of steps at one reading of the clock.
type fairPhase struct {
	budget      int // how many more steps may be counted
	budgetSince int // the step at which the budget was granted
	backoffs    int // how often the clock has been moved after a full back-off
	spun        int // how many steps went on waiting for that, and are not the program's length

	// The present instant.
	reading      time.Duration
	budgetBefore int  // when it began
	clockReads   int  // how often a thread has called Now
	forced       bool // the run has ended it, for a thread that spins

	// A round is roundInstants instants. A timer that is more than a round away
	// lies behind a heartbeat or a poll, and the first such timer is the goal.
	instants    int
	roundStart  time.Duration
	goal        time.Duration // when it is due; there is none if that has passed
	goalHorizon int           // the horizon that it needed when it became the goal

	// The threads that have outlasted a back-off in this round, each with its steps
	// since the clock moved or a thread that is not among them ran.
	spinners map[int]int
	ready    []int // a buffer
}

// unfairLengths is how many times its usual length a run stays unfair.
const unfairLengths = 8

// NewRun returns the run that seed names, for the kernel k.
func NewRun(k seam.Kernel, options Options, seed uint64) *Run {
	p := planOf(seed)
	r := &Run{options: options, kernel: k, seed: seed, plan: p, fairAt: unfairLengths << p.scale}
	if p.strategy != Lottery {
		points := 1 << p.scale // at which a switch may come
		if options.SwitchBeforeCalls {
			points *= 2
		}
		r.ranking = newRanking(p.strategy, points, seed)
	}

	// Some bugs need a perturbation at every turn, and others a long stretch with none.
	r.rng.SeedStream(seed, rng.Perturbations)
	r.serveOdds = 1 << (2 * r.rng.IntN(4))
	r.spuriousOdds = [...]int{0, 2, 2, 8}[r.rng.IntN(4)]
	r.clockOdds = 1 << r.rng.IntN(p.scale+3)
	if options.NoSpuriousWakes {
		r.spuriousOdds = 0
	}
	if options.PunctualClock {
		r.clockOdds = 0
	}
	return r
}

// Seed implements [seam.Explorer].
func (r *Run) Seed() uint64 { return r.seed }

// Ranked reports whether the kernel must begin with a policy that runs the ready
// thread of least [Run.Rank]. Otherwise it needs the Random policy.
func (r *Run) Ranked() bool { return r.ranking != nil }

// Rank returns a thread's rank, which changes only while the thread runs.
func (r *Run) Rank(thread int) int64 { return *r.ranking.rank(thread) }
