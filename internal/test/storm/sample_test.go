package storm

import (
	"bytes"
	"compress/gzip"
	"io"
	"regexp"
	"runtime"
	"runtime/pprof"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/pprof/profile"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/coro"
)

// profileOf returns the CPU profile of work, in which the names of its frames can be sought.
func profileOf(t *testing.T, work func()) []byte {
	var profile bytes.Buffer
	require.NoError(t, pprof.StartCPUProfile(&profile))
	work()
	pprof.StopCPUProfile()
	unzipped, err := gzip.NewReader(&profile)
	require.NoError(t, err)
	text, err := io.ReadAll(unzipped)
	require.NoError(t, err)
	return text
}

// A switch may be unsafe to sample for only an instruction or two, which the
// other storms' few samples would miss. Here the threads do nothing but switch,
// and are sampled as often as Windows allows. The runtime complains of the
// second rate that pprof sets, so this runs in a process of its own.
func TestStormOfSamplesInTheSwitch(t *testing.T) {
	output, err := kittest.Rerun(t, func() {
		const samplesASecond, shortest = 1000, 500 * time.Millisecond
		runtime.SetCPUProfileRate(samplesASecond)
		profile := profileOf(t, func() {
			end := time.Now().Add(max(*duration/stormCount, shortest))
			var pairs sync.WaitGroup
			for range 2 {
				pairs.Go(func() {
					p := newPair(func() {})
					defer p.end()
					next, stop := coro.Pull(ones)
					defer stop()
					for time.Now().Before(end) {
						for range 1000 {
							p.turn()
							next()
						}
					}
				})
			}
			pairs.Wait()
		})
		assert.True(t, bytes.Contains(profile, []byte("level2.shift")), "no sample fell in a switch")
	})
	assert.NoError(t, err, output)
}

// hotPair switches until stop is set. Each side's frame has a name to look for.
func hotPair(stop *atomic.Bool) {
	p := newPair(func() {})
	defer p.end()
	next, end := coro.Pull(ones)
	defer end()
	for !stop.Load() {
		p.turn()
		next()
	}
}

//go:noinline
func ones(yield func(int) bool) {
	for yield(1) {
	}
}

// A signal that lands in a switch finds the frames of one thread or the other.
func TestSamplesInASwitchKeepTheThreadsFrames(t *testing.T) {
	if !lends {
		t.Skip("only the direct route has a switch of its own")
	}
	inSwitch, inThread := regexp.MustCompile(`level2\.(shiftDirectly|next|yield)`), regexp.MustCompile(`storm\.(hotPair|ones)|level6\.Beget`)
	samples, lost := 0, 0
	for attempt := 0; attempt < 100 && samples < 30; attempt++ {
		var stop atomic.Bool
		var recording bytes.Buffer
		require.NoError(t, pprof.StartCPUProfile(&recording))
		time.AfterFunc(200*time.Millisecond, func() { stop.Store(true) })
		hotPair(&stop)
		pprof.StopCPUProfile()

		parsed, err := profile.Parse(&recording)
		require.NoError(t, err)
		for _, sample := range parsed.Sample {
			var frames string
			for _, location := range sample.Location {
				for _, line := range location.Line {
					frames += line.Function.Name + " "
				}
			}
			if inSwitch.MatchString(frames) {
				samples += int(sample.Value[0])
				if !inThread.MatchString(frames) {
					lost += int(sample.Value[0])
				}
			}
		}
	}
	require.Positive(t, samples)
	assert.Zero(t, lost, "of %d", samples)
}
