package explore

// A Strategy is a way to choose among the ready threads. Each is the best at some
// kind of bug, as sched's BenchmarkRunsToFailure shows.
type Strategy uint8

// A new strategy takes a new number, and none changes.
const (
	Lottery   Strategy = iota // sched's Random policy
	PCT                       // probabilistic concurrency testing
	Roadblock                 // stops the threads that come to some sites of the program
	strategies
)

// A plan is what a seed says. A replay has no earlier run to learn from, so the
// seed also carries what the search has learnt about the program.
type plan struct {
	run        uint64   // the bits from 14 up
	pollsClock bool     // bit 13: a thread has spun on Now, with no timer to move the clock to
	strategy   Strategy // bits 11 and 12
	horizon    int      // bits 5 to 10: the logarithm of the longest sleep that a thread has spun for
	scale      int      // bits 0 to 4: the logarithm of a run's usual length in steps
}

const maxScale = 24

func planOf(seed uint64) plan {
	return plan{
		run:        seed >> 14,
		pollsClock: seed>>13&1 != 0,
		strategy:   Strategy(seed>>11&3) % strategies,
		horizon:    int(seed >> 5 & 63),
		scale:      min(int(seed&31), maxScale),
	}
}

func (p plan) seed() uint64 {
	seed := p.run<<14 | uint64(p.strategy)<<11 | uint64(p.horizon)<<5 | uint64(p.scale)
	if p.pollsClock {
		seed |= 1 << 13
	}
	return seed
}
