package explore

import "math/bits"

// AllStrategies is the order in which a search takes the strategies.
var AllStrategies = []Strategy{Lottery, PCT, Roadblock}

const (
	calibrateEvery = 64 // how often a run measures the program's length anew

	// That run has a fixed scale, because a program that spins takes the longer,
	// the longer it is expected to take.
	calibrationScale = 3
)

// Search calls try with the seeds of so many runs, numbered from first, until it returns
// an error. The strategies take turns. Try returns its finished Run, for later seeds to learn from.
func Search(first uint64, runs int, strategies []Strategy, try func(seed uint64) (*Run, error)) error {
	var known plan
	for n, calibration := 0, 0; n < runs; n++ {
		p := known
		p.run = first + uint64(n)
		p.strategy = strategies[p.run%uint64(len(strategies))]
		if n == calibration {
			p.strategy, p.scale = Lottery, calibrationScale // the lottery starves no thread
		}
		r, err := try(p.seed())
		if err != nil {
			return err
		}
		if learnt := r.plan; learnt.horizon > known.horizon || learnt.pollsClock != known.pollsClock {
			known.horizon, known.pollsClock, calibration = learnt.horizon, learnt.pollsClock, n+1
		} else if n == calibration {
			known.scale, calibration = min(bits.Len(uint(r.steps-r.fair.spun)), maxScale), n+calibrateEvery
		}
	}
	return nil
}
