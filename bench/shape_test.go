package bench_test

import (
	"iter"
	"runtime"
	"testing"

	"github.com/featherweight/featherweight/arch"
	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/coro"
)

// This file has the shapes that coroutines take in programs. One op is a whole life.

type pullFunc = func(iter.Seq[int]) (next func() (int, bool), stop func())

func besideIter(b *testing.B, shape func(b *testing.B, pull pullFunc)) {
	b.Run("coro", func(b *testing.B) { b.ReportAllocs(); shape(b, coro.Pull[int]) })
	b.Run("iter", func(b *testing.B) { b.ReportAllocs(); shape(b, iter.Pull[int]) })
}

// take pulls so many items, and stops.
func take(b *testing.B, pull pullFunc, items int) {
	next, stop := pull(naturals)
	for i := range items {
		if n, _ := next(); n != i {
			b.Errorf("item %d is %d", i, n)
		}
	}
	stop()
}

func BenchmarkZip1000(b *testing.B) {
	besideIter(b, func(b *testing.B, pull pullFunc) {
		for range b.N {
			left, stopLeft := pull(naturals)
			right, stopRight := pull(naturals)
			for range 1000 {
				l, _ := left()
				if r, _ := right(); l != r {
					b.Fatalf("%d is zipped with %d", l, r)
				}
			}
			stopLeft()
			stopRight()
		}
	})
}

func BenchmarkLockedTake100(b *testing.B) {
	locked := func(b *testing.B, pull pullFunc) {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for range b.N {
			take(b, pull, 100)
		}
	}
	b.Run("lending", func(b *testing.B) { b.ReportAllocs(); locked(b, coro.PullLending[int]) })
	besideIter(b, locked)
}

// descend calls bottom under frames of about 4 KiB in all.
//
//go:noinline
func descend(depth int, bottom func()) byte {
	var frame [216]byte
	frame[depth] = 1
	if depth == 16 {
		bottom()
		return 0
	}
	return descend(depth+1, bottom) + frame[depth/2]
}

func BenchmarkDeep(b *testing.B) {
	b.Run("coro", func(b *testing.B) {
		b.ReportAllocs()
		for range b.N {
			c := coro.New(func(c *coro.Coroutine[int, int], _ int) int {
				return int(descend(1, func() { c.Yield(1) }))
			})
			c.Resume(0)
			c.Resume(0)
		}
	})
	b.Run("iter", func(b *testing.B) {
		b.ReportAllocs()
		for range b.N {
			next, _ := iter.Pull(func(yield func(int) bool) { descend(1, func() { yield(1) }) })
			next()
			next()
		}
	})
}

// The compiler inlines nothing into the function literals of a function that it has inlined.
//
//go:noinline
func newEcho() *coro.Coroutine[int, int] {
	return coro.New(func(c *coro.Coroutine[int, int], n int) int {
		for {
			n = c.Yield(n)
		}
	})
}

// A channelEcho is newEcho as a goroutine and two channels.
type channelEcho struct{ in, out chan int }

func newChannelEcho() channelEcho {
	e := channelEcho{make(chan int), make(chan int)}
	go func() {
		defer close(e.out)
		for n := range e.in {
			e.out <- n
		}
	}()
	return e
}

func (e channelEcho) resume(n int) int { e.in <- n; return <-e.out }

// cancel waits for the goroutine's deferred calls, as Cancel does.
func (e channelEcho) cancel() { close(e.in); <-e.out }

func BenchmarkCancel(b *testing.B) {
	b.Run("coro", func(b *testing.B) {
		b.ReportAllocs()
		for range b.N {
			echo := newEcho()
			echo.Resume(1)
			echo.Cancel()
		}
	})
	b.Run("channels", func(b *testing.B) {
		b.ReportAllocs()
		for range b.N {
			echo := newChannelEcho()
			echo.resume(1)
			echo.cancel()
		}
	})
}

func BenchmarkPortableCancel(b *testing.B) {
	kittest.OnRoute(b, arch.Portable)
	BenchmarkCancel(b)
}

// In BenchmarkPortableResume, one op is one Resume.
func BenchmarkPortableResume(b *testing.B) {
	kittest.OnRoute(b, arch.Portable)
	b.Run("coro", BenchmarkResume)
	b.Run("channels", func(b *testing.B) {
		echo := newChannelEcho()
		defer echo.cancel()
		var n int
		for i := range b.N {
			n = echo.resume(i)
		}
		wantLast(b, n)
	})
}
