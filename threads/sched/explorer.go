package sched

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/featherweight/featherweight/threads/sched/internal/explore"
)

// An Explorer runs a program under many schedules, on the virtual clock, in
// search of one that deadlocks, panics or does not end. Unlike [Explore], it also
// does what package sync, pthreads and a busy machine may do, and it takes turns
// among several strategies. The zero Explorer makes 1,000 runs, and takes every liberty.
type Explorer struct {
	// Runs is how many schedules to try. Zero means 1,000.
	Runs int

	// FirstRun is the number of the first run. Change it to try other schedules.
	FirstRun uint64

	// MaxSteps is how many kernel calls a run may make under a fair schedule, before
	// it stops with a [*LivelockError]. Zero means a million. A run begins with a
	// stretch in which a thread may be starved, and those calls do not count. Nor,
	// up to 100 times the bound, do those that are spent waiting for time to pass.
	MaxSteps int

	// FairLocks makes mutexes and semaphores serve their waiters in order.
	// Otherwise any waiter may be next, and a latecomer may come before them all,
	// or before a thread that a signal has woken.
	FairLocks bool

	// FairSignals makes a condition wake its waiters in order. Otherwise any may be next.
	FairSignals bool

	// NoSpuriousWakes keeps a wait on a condition from ending without a signal.
	NoSpuriousWakes bool

	// PunctualClock keeps time still while a thread is ready, as a simulation
	// needs. Otherwise a sleep or a time limit may run out while others are ready.
	// Time still passes in a program that would spin past MaxSteps without it, but
	// only in leaps of about the length that it has been seen to wait for.
	PunctualClock bool

	// MaxDelay, if positive, is how much time may pass while threads are ready,
	// so that only short sleeps order nothing and a generous time limit holds.
	MaxDelay time.Duration

	// ServeByPriority sets [Kernel.ServeByPriority] for each run. No waiter is then
	// drawn by lot. Priorities still do not decide which ready thread runs.
	ServeByPriority bool
}

// Run explores main. It stops at the first run that fails, with a [*SeedError]
// whose last line is the call that replays it, or when ctx is cancelled, with
// [context.Cause]. A nil result means that no such run was found, not that there is none.
//
// Main must create everything that its threads share, so that each run starts
// afresh, and take its random numbers from [Thread.Rand]. A thread reports a
// broken invariant by panicking.
func (e Explorer) Run(ctx context.Context, main func(*Thread)) error {
	const op = "Explorer.Run"
	e.check(op)
	if main == nil {
		panic(misuse(op, "main is nil"))
	}
	return e.search(explore.AllStrategies, func(k *Kernel) error { return k.Run(ctx, main) })
}

func (e Explorer) check(op string) {
	switch {
	case e.Runs < 0:
		panic(misuse(op, "Runs is negative: %d", e.Runs))
	case e.MaxSteps < 0:
		panic(misuse(op, "MaxSteps is negative: %d", e.MaxSteps))
	case e.MaxDelay < 0:
		panic(misuse(op, "MaxDelay is negative: %v", e.MaxDelay))
	}
}

// search gives run one kernel after another, until it fails.
func (e Explorer) search(strategies []explore.Strategy, run func(*Kernel) error) error {
	return explore.Search(e.FirstRun, cmp.Or(e.Runs, 1000), strategies, func(seed uint64) (*explore.Run, error) {
		k, r := e.kernel(seed)
		return r, e.blame(k, r, run(k))
	})
}

// blame puts the result of k's run down to its seed, unless it passed or was cancelled.
func (e Explorer) blame(k *Kernel, r *explore.Run, err error) error {
	if err == nil || k.cancelled {
		return err
	}
	found := &SeedError{Seed: r.Seed(), Err: err, inexact: k.blocks.timedOut, replay: e.replayCall(r.Seed())}
	for _, what := range r.Perturbations() {
		found.details += "\nin this run, " + what
	}
	return found
}

// Replay returns a kernel that runs a program as e did under seed. Its Trace may
// be set before Run. It repeats a run exactly under the same conditions as the
// function [Replay], whose seeds name other schedules. Runs and FirstRun do not matter.
func (e Explorer) Replay(seed uint64) *Kernel {
	e.check("Explorer.Replay")
	k, _ := e.kernel(seed)
	return k
}

// kernel joins a new kernel to the run that seed names.
func (e Explorer) kernel(seed uint64) (*Kernel, *explore.Run) {
	k := Replay(seed)
	r := explore.NewRun(kernelView{k}, explore.Options{
		MaxSteps: cmp.Or(e.MaxSteps, 1_000_000), MaxDelay: e.MaxDelay, PunctualClock: e.PunctualClock,
		FairLocks: e.FairLocks, FairSignals: e.FairSignals, NoSpuriousWakes: e.NoSpuriousWakes,
	}, seed)
	k.explorer, k.ServeByPriority = r, e.ServeByPriority
	if r.Ranked() {
		k.Policy = &byRank{rank: r.Rank}
	}
	return k, r
}

// replayCall returns the Go expression that repeats the run.
func (e Explorer) replayCall(seed uint64) string {
	var fields []string
	if e.MaxSteps != 0 {
		fields = append(fields, fmt.Sprint("MaxSteps: ", e.MaxSteps))
	}
	if e.MaxDelay != 0 {
		fields = append(fields, fmt.Sprint("MaxDelay: ", int64(e.MaxDelay)))
	}
	for _, option := range []struct {
		name string
		set  bool
	}{
		{"FairLocks", e.FairLocks}, {"FairSignals", e.FairSignals}, {"NoSpuriousWakes", e.NoSpuriousWakes},
		{"PunctualClock", e.PunctualClock}, {"ServeByPriority", e.ServeByPriority},
	} {
		if option.set {
			fields = append(fields, option.name+": true")
		}
	}
	return fmt.Sprintf("sched.Explorer{%s}.Replay(%d).Run(ctx, program)", strings.Join(fields, ", "), seed)
}
