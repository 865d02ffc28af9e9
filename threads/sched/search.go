package sched

import (
	"context"
	"errors"
	"math"
	"regexp"
	"strings"

	"github.com/featherweight/featherweight/threads/sched/internal/explore"
)

// A search is an Explorer at work on one program.
type search struct {
	Explorer
	ctx    context.Context
	main   func(*Thread)
	failed func() bool // under Test, reports whether an assertion has failed; otherwise nil
	logf   func(format string, args ...any)

	buffer []step // of the last run's history, for the next
}

// An outcome is a finished run.
type outcome struct {
	kernel *Kernel
	run    *explore.Run
	err    error
}

// listedSteps is how many steps a report shows.
const listedSteps = 20

var errTestFailed = errors.New("the test has failed in this run")

// try makes the run that seed names.
func (s *search) try(seed uint64, h *history) outcome {
	k, r := s.kernel(seed)
	k.history = h
	err := k.Run(s.ctx, s.main)
	if s.failed != nil && s.failed() { // first, as a thread that it ended may have left others stuck
		err = errors.Join(errTestFailed, err)
	}
	return outcome{k, r, err}
}

// all makes one run after another, until one fails.
func (s *search) all(strategies []explore.Strategy) error {
	return explore.Search(s.FirstRun, s.runs(), strategies, func(seed uint64) (*explore.Run, error) {
		h := &history{keep: listedSteps, linesAfter: math.MaxInt, over: s.failed, last: s.buffer}
		o := s.try(seed, h)
		s.buffer = h.last
		if o.err == nil || o.kernel.cancelled {
			return o.run, s.result(o, "")
		}
		return o.run, s.result(o, s.confirm(o))
	})
}

// confirm replays a run that has failed, and returns a warning if that went differently.
// If the replay took the same steps, its history replaces the run's, as it has source lines.
func (s *search) confirm(first outcome) (warning string) {
	seed, h := first.run.Seed(), first.kernel.history
	replayed := &history{keep: listedSteps, linesAfter: h.count - listedSteps}
	if errors.Is(first.err, errTestFailed) {
		// The test stays failed, so only its log can show whether the assertion fails again.
		s.logf("sched: replaying the seed %d. If its failure repeats, that is logged again.", seed)
		replayed.over = func() bool { return replayed.count == h.count }
	}
	again := s.try(seed, replayed)
	sameSteps := replayed.count == h.count && replayed.digest == h.digest
	if sameSteps {
		first.kernel.history = replayed
	}

	var how string
	switch {
	case again.kernel.cancelled:
		return "\nwarning: the context was cancelled, so this failure has not been seen to repeat"
	case again.err == nil:
		how = "passed"
	case !sameHeadline(first.err, again.err):
		how = "failed in another way: " + headline(again.err)
	case !sameSteps:
		how = "took other steps"
	default:
		return ""
	}
	return "\nwarning: this run did not repeat. Its replay " + how +
		"\n\tlook for state that outlives a run, or for chance that does not come from Thread.Rand"
}

func headline(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}

// sameHeadline compares the first lines of two errors, apart from any addresses in them.
func sameHeadline(a, b error) bool {
	address := regexp.MustCompile(`0x[0-9a-f]{5,}`)
	return address.ReplaceAllString(headline(a), "") == address.ReplaceAllString(headline(b), "")
}

// result puts a run's failure down to its seed, unless it passed or was cancelled.
func (s *search) result(o outcome, warning string) error {
	if o.err == nil || o.kernel.cancelled {
		return o.err
	}
	seed := o.run.Seed()
	details := o.kernel.history.list(listedSteps)
	for _, what := range o.run.Perturbations() {
		details += "\nin this run, " + what
	}
	return &SeedError{Seed: seed, Err: o.err, inexact: o.kernel.blocks.timedOut, details: details + warning, replay: s.replayCall(seed)}
}

// Run explores main. It returns nil if no run failed, which does not prove that none can.
// If ctx is cancelled, it returns [context.Cause].
//
// It stops at the first run that fails, and replays that run once to see that the failure
// repeats. It then returns a [*SeedError], whose text lists the run's last steps, warns
// if the replay went differently, and ends with the call that replays the run.
//
// Main must create everything that its threads share, so that each run starts
// afresh, and take its random numbers from [Thread.Rand]. A thread reports a
// broken invariant by panicking.
func (e Explorer) Run(ctx context.Context, main func(*Thread)) error {
	e.checkMain("Explorer.Run", main)
	return (&search{Explorer: e, ctx: ctx, main: main}).all(explore.AllStrategies)
}
