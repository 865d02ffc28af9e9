package bench_test

import (
	"testing"

	"github.com/featherweight/featherweight/bench/internal/user"
)

// These run coro as most programs would: through a generic library.

func besidePeer(b *testing.B, shape func(*testing.B, user.Peer)) {
	b.Run("coro", func(b *testing.B) { b.ReportAllocs(); shape(b, user.Kit) })
	b.Run("iter", func(b *testing.B) { b.ReportAllocs(); shape(b, user.Iter) })
}

func wantRight(b *testing.B, right, of int) {
	if right != of {
		b.Errorf("%d of %d items are right", right, of)
	}
}

// In BenchmarkItem, one op is one item.
func BenchmarkItem(b *testing.B) {
	items := func(name string, take func(user.Peer, int) int) {
		b.Run(name, func(b *testing.B) {
			besidePeer(b, func(b *testing.B, p user.Peer) { wantRight(b, take(p, b.N), b.N) })
		})
	}
	items("Int", user.Ints)
	items("String", user.Strings)
	items("Pair", user.Pairs)
	items("Tree", user.Tree)
	items("Large", user.Large)
	b.Run("Resume", func(b *testing.B) { wantRight(b, user.Resumes(b.N), b.N) })
}

// In the rest, one op is a whole life: Pull, so many items, and stop.

func lives(items int) func(*testing.B, user.Peer) {
	return func(b *testing.B, p user.Peer) {
		for range b.N {
			wantRight(b, user.Ints(p, items), items)
		}
	}
}

func BenchmarkTake3(b *testing.B)    { besidePeer(b, lives(3)) }
func BenchmarkTake30(b *testing.B)   { besidePeer(b, lives(30)) }
func BenchmarkTake1000(b *testing.B) { besidePeer(b, lives(1000)) }

func BenchmarkParallelTake3(b *testing.B) {
	besidePeer(b, func(b *testing.B, p user.Peer) {
		b.RunParallel(func(pb *testing.PB) {
			for pb.Next() {
				wantRight(b, user.Ints(p, 3), 3)
			}
		})
	})
}
