package hunt

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/hunt/wire"
)

// BenchmarkRuns hunts a test of three goroutines on one core. It counts QEMU's
// share of the processor, with its boots, so a busy computer changes little.
func BenchmarkRuns(b *testing.B) {
	p := build(b, "testdata/bugs", "arm64").program
	for name, first := range map[string]int64{"lots": wire.ByLot, "sweep": 1} {
		b.Run(name, func(b *testing.B) {
			var runs, instructions int64
			var spent time.Duration
			for seed := range uint64(b.N) {
				var a answer
				o, err := p.options("TestLostIncrementMended", wire.Job{First: wire.Schedule{Seed: seed, Tick: first}, Runs: lotRuns, Instructions: jobEffort}, &a)
				require.NoError(b, err)
				result, err := p.image.Run(b.Context(), o)
				require.NoError(b, err)
				require.False(b, result.Failed, result.Report)
				runs, instructions, spent = runs+a.Runs, max(instructions, a.Longest), spent+result.Spent
			}
			b.ReportMetric(float64(runs)/spent.Seconds(), "runs/s")
			b.ReportMetric(float64(instructions), "instructions/run")
			b.ReportMetric(0, "ns/op")
		})
	}
}
