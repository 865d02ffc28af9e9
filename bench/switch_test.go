package bench_test

import (
	"iter"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/arch"
	"github.com/featherweight/featherweight/internal/test/bare"
	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/level4"
	"github.com/featherweight/featherweight/level5"
)

// In this file one op is one switch, so a round trip is two. The loops count to
// b.N, as the bookkeeping of b.Loop would show beside so short an op.

func BenchmarkShift(b *testing.B) {
	var main, partner level2.Thread
	level2.Spawn(&partner, func(dad *level2.Thread) *level2.Thread {
		level2.Shift(&partner, dad)
		for {
			level2.Shift(&partner, &main)
		}
	})
	defer level4.Delete(&partner)
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N / 2 {
		level2.Shift(&main, &partner)
	}
	b.StopTimer()
}

func BenchmarkGrant(b *testing.B) {
	var main, partner level5.Thread
	level2.Spawn(&partner, func(dad *level5.Thread) *level5.Thread {
		level5.Grant(&partner, dad)
		for {
			level5.Grant(&partner, &main)
		}
	})
	defer level4.Delete(&partner)
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N / 2 {
		level5.Grant(&main, &partner)
	}
	b.StopTimer()
}

func BenchmarkShiftSchedulerRoute(b *testing.B) {
	kittest.OnRoute(b, arch.Scheduler)
	BenchmarkShift(b)
}

func BenchmarkShiftPortableRoute(b *testing.B) {
	kittest.OnRoute(b, arch.Portable)
	BenchmarkShift(b)
}

func BenchmarkBareShift(b *testing.B) {
	if !bare.Supported {
		b.Skip("this platform has no bare threads")
	}
	b.ReportAllocs()
	bare.PingPong(b.N)
}

// BenchmarkBoostContext has a C++ program make the switches, and time them itself.
func BenchmarkBoostContext(b *testing.B) {
	program := filepath.Join(b.TempDir(), "fiber")
	compile := exec.Command("c++", "-O2", "-o", program, "testdata/fiber.cpp", "-l:libboost_context.a")
	if output, err := compile.CombinedOutput(); err != nil {
		b.Skipf("this peer needs g++ and libboost-context-dev: %v\n%s", err, output)
	}
	b.ResetTimer()
	output, err := exec.Command(program, strconv.Itoa(b.N)).Output()
	require.NoError(b, err)
	nanoseconds, err := strconv.ParseFloat(string(output), 64)
	require.NoError(b, err)
	b.ReportMetric(nanoseconds, "ns/op")
}

// whileMarking runs collections back to back, over a heap that takes long to
// mark and no time to sweep.
func whileMarking(b *testing.B, benchmark func(*testing.B)) {
	type link struct{ next *link }
	chain := make([]link, 8<<20)
	for i := range chain[1:] {
		chain[i].next = &chain[i+1]
	}
	var stop atomic.Bool
	var collector kittest.WaitGroup
	collector.Go(func() {
		for !stop.Load() {
			runtime.GC()
		}
		runtime.KeepAlive(chain)
	})
	benchmark(b)
	stop.Store(true)
	collector.Wait()
}

func BenchmarkMarking(b *testing.B) {
	b.Run("Shift", func(b *testing.B) { whileMarking(b, BenchmarkShift) })
	b.Run("IterPull", func(b *testing.B) { whileMarking(b, BenchmarkIterPull) })
}

func forever(yield func(struct{}) bool) {
	for yield(struct{}{}) {
	}
}

func BenchmarkIterPull(b *testing.B) {
	next, stop := iter.Pull(forever)
	defer stop()
	next()
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N / 2 {
		next()
	}
	b.StopTimer()
}

func BenchmarkChannel(b *testing.B) {
	ping, pong := make(chan struct{}), make(chan struct{})
	defer close(ping)
	go func() {
		for range ping {
			pong <- struct{}{}
		}
	}()
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N / 2 {
		ping <- struct{}{}
		<-pong
	}
}
