package bench_test

import (
	"iter"
	"testing"

	"github.com/featherweight/featherweight/threads/coro"
)

// In this file one op is one item, which takes two switches.

func naturals(yield func(int) bool) {
	for n := 0; yield(n); n++ {
	}
}

// wantLast fails a benchmark that did not get to the item that it should have.
func wantLast(b *testing.B, last int) {
	b.StopTimer()
	if last != b.N-1 {
		b.Fatalf("the last of %d items is %d", b.N, last)
	}
}

func BenchmarkPull(b *testing.B) {
	items := func(pull func(iter.Seq[int]) (func() (int, bool), func())) func(*testing.B) {
		return func(b *testing.B) {
			next, stop := pull(naturals)
			defer stop()
			b.ReportAllocs()
			var n int
			for range b.N {
				n, _ = next()
			}
			wantLast(b, n)
		}
	}
	b.Run("coro", items(coro.Pull[int]))
	b.Run("iter", items(iter.Pull[int]))
}

// BenchmarkResume sends a value to a coroutine and gets one back. Its peer is BenchmarkPull/iter.
func BenchmarkResume(b *testing.B) {
	echo := newEcho()
	defer echo.Cancel()
	b.ReportAllocs()
	var n int
	for i := range b.N {
		n, _ = echo.Resume(i)
	}
	wantLast(b, n)
}
