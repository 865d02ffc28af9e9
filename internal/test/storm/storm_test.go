package storm

import (
	"bytes"
	"flag"
	"io"
	"math/rand/v2"
	"regexp"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"runtime/trace"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	traceparser "golang.org/x/exp/trace"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level4"
)

// stormCount is the most storms that a system has. They share the time.
const stormCount = 13

var duration = flag.Duration("stress", stormCount*150*time.Millisecond, "how long the storms last, in all")

// A weather disturbs the program once. A storm calls it over and over.
type weather func(t *testing.T)

func collections(*testing.T) { runtime.GC() }

func allStacks(t *testing.T) { assert.Contains(t, kittest.AllStacks(), "storm.allStacks") }

func goroutineProfiles(t *testing.T) {
	assert.NoError(t, pprof.Lookup("goroutine").WriteTo(io.Discard, 0))
}

// The block and mutex profiles follow frame pointers, as the tracer does. A leak
// profile, in a release that has one, gives waiting goroutines a status of its own.
func everyProfile(t *testing.T) {
	runtime.SetBlockProfileRate(1)
	defer runtime.SetBlockProfileRate(0)
	defer runtime.SetMutexProfileFraction(runtime.SetMutexProfileFraction(1))
	for _, profile := range pprof.Profiles() {
		time.Sleep(time.Millisecond)
		assert.NoError(t, profile.WriteTo(io.Discard, 0))
	}
}

func cpuProfiles(t *testing.T) {
	if assert.NoError(t, pprof.StartCPUProfile(io.Discard)) {
		time.Sleep(50 * time.Millisecond)
		pprof.StopCPUProfile()
	}
}

// Each side of a pair faults as soon as it is resumed. The handler must find the
// new goroutine: on Windows and macOS, in thread-local storage.
func faults(t *testing.T) {
	fault := func() {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // qemu-ppc64le misreports the address
		self := level1.Label()
		var nowhere *node
		assert.Panics(t, func() { nowhere.value++ })
		assert.Same(t, self, level1.Label())
	}
	p := newPair(fault)
	defer p.end()
	for range 10 {
		p.turn()
		fault()
	}
}

// The pause after a trace lets the direct route come back before the next.
func traces(t *testing.T) {
	var recording bytes.Buffer
	if assert.NoError(t, trace.Start(&recording)) {
		time.Sleep(rand.N(10 * time.Millisecond))
		trace.Stop()
		assert.NoError(t, parseTrace(&recording))
	}
	time.Sleep(rand.N(40 * time.Millisecond))
}

// Each snapshot begins a new generation of the trace.
func flightRecordings(t *testing.T) {
	recorder := trace.NewFlightRecorder(trace.FlightRecorderConfig{})
	if !assert.NoError(t, recorder.Start()) {
		return
	}
	var recording bytes.Buffer
	for range 1 + rand.N(4) {
		time.Sleep(rand.N(3 * time.Millisecond))
		recording.Reset()
		_, err := recorder.WriteTo(&recording)
		assert.NoError(t, err)
	}
	recorder.Stop()
	assert.NoError(t, parseTrace(&recording))
	time.Sleep(rand.N(40 * time.Millisecond))
}

// parseTrace fails on an event that does not follow from those before it.
func parseTrace(recording io.Reader) error {
	reader, err := traceparser.NewReader(recording)
	for err == nil {
		_, err = reader.ReadEvent()
	}
	if err == io.EOF {
		return nil
	}
	return err
}

func pausing(w weather, pause time.Duration) weather {
	return func(t *testing.T) {
		w(t)
		time.Sleep(pause)
	}
}

// storm runs groups of threads, chains of coroutines and streams of items on procs processors, in all the weathers at once.
func storm(t *testing.T, procs int, weathers ...weather) {
	if runtime.GOARCH == "wasm" {
		t.Skip("nothing preempts a goroutine on wasm, so no weather could blow")
	}
	kittest.NoLeak(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
	var pool level4.Pool
	defer pool.Close()

	var (
		total         tally
		gusts         atomic.Int64
		stop          atomic.Bool
		groups, skies sync.WaitGroup
		before, after runtime.MemStats
	)
	runtime.ReadMemStats(&before)
	for seed := range uint64(procs + 1) {
		g := &group{random: rand.New(rand.NewPCG(seed, 0)), pool: &pool}
		groups.Go(func() { g.run(&stop, &total) })
	}
	for seed := range uint64(procs+1) / 2 {
		ch := &chain{random: rand.New(rand.NewPCG(seed, 1)), total: &total}
		groups.Go(func() { ch.run(&stop) })
		s := &stream{chain{random: rand.New(rand.NewPCG(seed, 2)), total: &total}}
		groups.Go(func() { s.run(&stop) })
	}
	for total.switches.Load() == 0 {
		time.Sleep(time.Millisecond)
	}
	end := time.Now().Add(*duration / stormCount)
	for _, blow := range weathers {
		skies.Go(func() {
			for first := true; first || time.Now().Before(end) && !t.Failed(); first = false {
				blow(t)
				gusts.Add(1)
			}
		})
	}
	skies.Wait()
	stop.Store(true)
	groups.Wait()

	runtime.ReadMemStats(&after)
	t.Logf("%d switches, %d lives, %d deletions, %d collections, %d disturbances",
		total.switches.Load(), total.lives.Load(), total.deletions.Load(), after.NumGC-before.NumGC, gusts.Load())
	assertSwitchesAsReported(t)
}

func TestStormOfCollections(t *testing.T)               { storm(t, 2, collections) }
func TestStormOfCollectionsOnOneProcessor(t *testing.T) { storm(t, 1, collections) }
func TestStormOfGoroutineProfiles(t *testing.T) {
	storm(t, 4, goroutineProfiles, pausing(allStacks, time.Millisecond))
}
func TestStormOfCPUProfiles(t *testing.T)      { storm(t, 2, cpuProfiles) }
func TestStormOfTraces(t *testing.T)           { storm(t, 2, traces) }
func TestStormOfFlightRecordings(t *testing.T) { storm(t, 2, flightRecordings) }

func TestStormOfEveryProfile(t *testing.T) { storm(t, 2, everyProfile, cpuProfiles, traces) }

func TestStormOfFaults(t *testing.T) {
	storm(t, 2, faults, pausing(collections, 5*time.Millisecond), cpuProfiles)
}

func TestStormOfEverythingOnEightProcessors(t *testing.T) {
	const pause = 20 * time.Millisecond
	storm(t, 8, pausing(collections, pause), pausing(goroutineProfiles, pause), pausing(allStacks, pause), cpuProfiles, traces)
}

func TestStormOfCheckedCollections(t *testing.T) {
	output, err := kittest.Rerun(t, func() { storm(t, 2, collections) }, "GODEBUG=gccheckmark=1,clobberfree=1")
	require.NoError(t, err, output)
	t.Log(regexp.MustCompile(`\d+ switches.*`).FindString(output))
}
