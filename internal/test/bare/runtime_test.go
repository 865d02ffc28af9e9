//go:build (linux || darwin || freebsd || windows) && (amd64 || arm64 || ppc64le)

package bare

import (
	"bytes"
	"compress/gzip"
	"io"
	"runtime"
	"runtime/pprof"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

func pushWithoutPopping(entered *int)
func spinOnBareStack(*spin)

type spin struct {
	stack  [4096]byte
	rounds int
}

// run returns how many of the rounds are left.
func (s *spin) run(rounds int) int {
	s.rounds = rounds
	spinOnBareStack(s)
	return s.rounds
}

// descend enters a routine at every depth, so that some of the entries find the
// goroutine's stack too small. The runtime then walks it, to move it.
func descend(depth int, entered *int) {
	local := 0
	if depth > 0 {
		once := new(int)
		pushWithoutPopping(once)
		local = *once
		descend(depth-1, &local)
	}
	*entered += local
}

func TestARoutineThatDoesNotBalanceItsPushesCanGrowItsGoroutine(t *testing.T) {
	done := make(chan int)
	go func() {
		entered := 0
		descend(1000, &entered)
		done <- entered
	}()
	assert.Equal(t, 1000, <-done)
}

func TestSignalsAndCollectionsLeaveABareStackAlone(t *testing.T) {
	s := new(spin)
	var collections atomic.Int32
	var collector kittest.WaitGroup
	collector.Go(func() {
		for collections.Add(1) < 4 {
			runtime.GC()
		}
	})
	for collections.Load() < 4 {
		require.Zero(t, s.run(1e6))
	}
	collector.Wait()
	const links = 32 + 15 // of the two calls, and what aligning may lose
	assert.Equal(t, make([]byte, len(s.stack)-links), s.stack[:len(s.stack)-links])
}

func TestAProfilerSamplesABareStackWithoutWalkingIt(t *testing.T) {
	s := new(spin)
	s.run(1) // so that no sample finds the caller waiting for its first page
	var names []byte
	for try := 0; !bytes.Contains(names, []byte("countDown")); try++ {
		require.Less(t, try, 100, "no sample hit the function")
		var profile bytes.Buffer
		if err := pprof.StartCPUProfile(&profile); err != nil {
			t.Skip("the test itself is being profiled")
		}
		s.run(1e8)
		pprof.StopCPUProfile()

		unzipped, err := gzip.NewReader(&profile)
		require.NoError(t, err)
		names, err = io.ReadAll(unzipped)
		require.NoError(t, err)
	}
	assert.False(t, bytes.Contains(names, []byte("outerFunction")), "the profile shows the caller")
}
