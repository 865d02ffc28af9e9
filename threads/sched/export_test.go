package sched

import (
	"context"

	"github.com/featherweight/featherweight/threads/sched/internal/explore"
)

// Strategies names what RunOnly can be given.
var Strategies = []string{explore.Lottery: "lottery", explore.PCT: "pct", explore.Roadblock: "roadblock"}

// RunOnly is Run with only one strategy, but for the runs that measure the program.
func (e Explorer) RunOnly(ctx context.Context, only int, main func(*Thread)) error {
	return (&search{Explorer: e, ctx: ctx, main: main}).all([]explore.Strategy{explore.Strategy(only)})
}

// TraceOnlyStates leaves the steps out of an explorer's trace, as the digests of released seeds have it.
func (k *Kernel) TraceOnlyStates() { k.traceSteps = false }
