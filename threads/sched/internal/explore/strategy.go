package explore

import (
	"github.com/featherweight/featherweight/threads/sched/internal/frames"
	"github.com/featherweight/featherweight/threads/sched/internal/rng"
)

// A ranking is the heart of every strategy but the lottery. Each thread gets a
// random rank, and the ready thread with the least rank runs. Now and then the running
// thread is demoted, behind all that have not been. The strategies differ only in when.
type ranking struct {
	rng   rng.Source
	ranks []int64 // by thread

	// A run is cut into laps of its usual length, and each has its own change points:
	// random steps at which a thread is demoted. Those of the first lap make PCT, and
	// Roadblock has none there. Those of the other laps get a spinning thread out of the way.
	length, steps int
	changes       int // how many are left in this lap
	depth         int // how many each lap has

	blocks *roadblocks // or nil
}

// A rank is a random number below lapSpan, plus a lapSpan for each lap up to that of its demotion.
const lapSpan = 1 << 30

func newRanking(strategy Strategy, length int, seed uint64) *ranking {
	p := &ranking{length: length}
	p.rng.SeedStream(seed, rng.Strategy)
	p.depth = 1 + p.rng.IntN(3)
	if strategy == PCT {
		p.changes = p.depth
	} else {
		p.blocks = &roadblocks{rng: &p.rng, odds: 2 << p.rng.IntN(4), byStack: map[frames.Stack]int{}, bySite: map[point]int{}}
	}
	return p
}

func (p *ranking) rank(thread int) *int64 {
	for len(p.ranks) <= thread {
		p.ranks = append(p.ranks, int64(p.rng.IntN(lapSpan)))
	}
	return &p.ranks[thread]
}

// step demotes the running thread, if it has come to a change point or a roadblock.
// Before says that it is at the start of a kernel call, and not at the end.
func (p *ranking) step(thread int, before bool) {
	lap, left := p.steps/p.length, p.length-p.steps%p.length
	if left == p.length && lap > 0 {
		p.changes = p.depth
	}
	p.steps++
	change := p.rng.IntN(left) < p.changes // so that every set of steps is as likely
	if change {
		p.changes--
	}
	if change || p.blocks != nil && p.blocks.stop(before) {
		*p.rank(thread) = int64(lap+1)*lapSpan + int64(p.rng.IntN(lapSpan))
	}
}

// roadblocks stand at some of the sites where the program makes a kernel call.
// A program has few sites however many threads it has, so the odds of stopping
// the right thread at the right point do not fall as threads are added.
type roadblocks struct {
	rng  *rng.Source
	odds int // that a site has a roadblock

	// The odds that a site stops a thread, or 0. They are drawn as sites are first
	// reached, so a seed does not depend on their line numbers.
	bySite  map[point]int
	byStack map[frames.Stack]int // the same, and quicker to look up
}

// A point is the start or the end of the kernel call at a site.
type point struct {
	site   frames.Site
	before bool
}

// stop reports whether the running thread is to stop where it is.
func (b *roadblocks) stop(before bool) bool {
	var stack frames.Stack
	stack.Capture()
	odds, known := b.byStack[stack]
	if !known {
		site := point{stack.Site(), before}
		if odds, known = b.bySite[site]; !known && b.rng.OneIn(b.odds) {
			odds = [...]int{1, 1, 1, 4, 16, 64}[b.rng.IntN(6)]
		}
		b.bySite[site], b.byStack[stack] = odds, odds
	}
	return b.rng.OneIn(odds)
}
