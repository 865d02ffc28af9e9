package sched

import (
	"math/rand/v2"

	"github.com/featherweight/featherweight/threads/sched/internal/rng"
)

// Rand returns the kernel's random numbers, which a replay repeats. Under an
// [Explorer] they come from the seed of the run, under a [Random] policy from its
// Seed, and otherwise from the seed 0. Drawing them does not change the schedule.
// All the threads share them, so do not use them inside [Thread.Block].
func (t *Thread) Rand() *rand.Rand {
	k := t.kernel
	if k.random == nil {
		var seed uint64
		if k.explorer != nil {
			seed = k.explorer.Seed()
		} else if policy, ok := k.policy.(*Random); ok {
			seed = policy.Seed
		}
		source := new(rng.Source)
		source.SeedStream(seed, rng.Program)
		k.random = rand.New(source)
	}
	return k.random
}
