package sched

import (
	"context"
	"fmt"
	"strings"
	"time"
)

// Explore runs main under the schedules of the seeds 0 to seeds-1, each on the
// kernel that [Replay] returns. It stops at the first run that deadlocks or
// panics, with a [*SeedError], or when ctx is cancelled, with [context.Cause].
// A nil result means that no such run was found, not that there is none.
//
// Main must create everything that its threads share, so that each run starts
// afresh. A thread reports a broken invariant by panicking.
//
// Explore only varies which ready thread runs. It has no bound on steps, and runs
// each seed once. An [Explorer] tries more, and reports more.
func Explore(ctx context.Context, seeds int, main func(*Thread)) error {
	if seeds <= 0 {
		panic(misuse("Explore", "the number of seeds is not positive: %d", seeds))
	}
	for seed := range uint64(seeds) {
		k := Replay(seed)
		if err := k.Run(ctx, main); k.cancelled {
			return err
		} else if err != nil {
			return &SeedError{Seed: seed, Err: err, inexact: k.blocks.timedOut}
		}
	}
	return nil
}

// blockTimeout is how long a replaying kernel stands still for a blocking call.
const blockTimeout = 100 * time.Millisecond

// Replay returns a kernel that runs a program as [Explore] does under seed: with
// the [Random] policy, on the virtual clock. Its Log and Trace may be set before Run.
//
// The run repeats exactly, provided that the program depends on no other chance,
// such as the order of a map. How long a [Thread.Block] takes would be such a chance,
// so the kernel stands still during each, for up to 100 ms. A call that takes longer goes
// on beside the other threads, and the [SeedError] then says that a replay may differ.
func Replay(seed uint64) *Kernel {
	k := &Kernel{Policy: &Random{Seed: seed}, VirtualClock: true}
	k.blocks.timeout = blockTimeout
	return k
}

// A SeedError reports the first run of [Explore] or an [Explorer] that failed.
type SeedError struct {
	Seed uint64 // for Replay, or for Explorer.Replay if an Explorer found it
	Err  error  // what Run returned

	inexact bool
	details string // an Explorer's, each line after a newline
	replay  string // empty for Explore
}

// Error names the seed and the failure. For an Explorer it goes on to list the run's
// last steps, and what the run did that a plain kernel would not. It warns if the
// failure did not repeat, and ends with the line that replays it.
func (e *SeedError) Error() string {
	text := fmt.Sprint("seed ", e.Seed)
	if e.inexact {
		text += fmt.Sprintf(" (a blocking call took over %v, so a replay may differ)", blockTimeout)
	}
	text += fmt.Sprint(": ", e.Err)
	if e.replay == "" {
		return text
	}
	return fmt.Sprintf("%s%s\nto replay it:\n\t%s", strings.TrimRight(text, "\n"), e.details, e.replay)
}

// Unwrap returns e.Err.
func (e *SeedError) Unwrap() error { return e.Err }
