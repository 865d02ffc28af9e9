// Package user stands for a program that gets the kit through a generic library, and does
// not import it. The compiler can then inline less of the kit.
//
// No other package of the benchmarks may use coro with these types of item. The linker
// keeps one copy of each generic function, and it might be the other's.
package user

import (
	"iter"

	"github.com/featherweight/featherweight/bench/internal/library"
)

// A Peer says whose Pull to use.
type Peer bool

// The peers.
const (
	Kit  Peer = true
	Iter Peer = false
)

func pull[V any](p Peer, seq iter.Seq[V]) (func() (V, bool), func()) {
	if p == Kit {
		return library.Pull(seq)
	}
	return iter.Pull(seq)
}

// Each of these takes n items, stops, and returns the count of those that were right.

func naturals(yield func(int64) bool) {
	for n := int64(0); yield(n); n++ {
	}
}

// Ints takes them from a loop.
func Ints(p Peer, n int) (right int) {
	next, stop := pull(p, naturals)
	for i := range int64(n) {
		if item, _ := next(); item == i {
			right++
		}
	}
	stop()
	return right
}

// Strings takes strings from a loop.
func Strings(p Peer, n int) (right int) {
	next, stop := pull(p, func(yield func(string) bool) {
		for i := 0; yield("featherweight"[i%8:]); i++ {
		}
	})
	for i := range n {
		if item, _ := next(); len(item) == len("featherweight")-i%8 {
			right++
		}
	}
	stop()
	return right
}

// Pairs takes pairs from a loop.
func Pairs(p Peer, n int) (right int) {
	pull2 := iter.Pull2[int64, int64]
	if p == Kit {
		pull2 = library.Pull2[int64, int64]
	}
	next, stop := pull2(func(yield func(int64, int64) bool) {
		for i := int64(0); yield(i, -i); i++ {
		}
	})
	for i := range int64(n) {
		if key, value, _ := next(); key == i && value == -i {
			right++
		}
	}
	stop()
	return right
}

// Large takes items of 64 bytes from a loop.
func Large(p Peer, n int) (right int) {
	next, stop := pull(p, func(yield func([8]int64) bool) {
		for i := int64(0); yield([8]int64{7: i}); i++ {
		}
	})
	for i := range int64(n) {
		if item, _ := next(); item[7] == i {
			right++
		}
	}
	stop()
	return right
}

func walk(depth int64, yield func(int64) bool) bool {
	return depth == 0 || walk(depth-1, yield) && yield(depth) && walk(depth-1, yield)
}

// Tree takes the depths of a tree's nodes from a recursive walk. Every other one is a leaf.
func Tree(p Peer, n int) (right int) {
	next, stop := pull(p, func(yield func(int64) bool) { walk(62, yield) })
	for i := range n {
		if depth, _ := next(); depth == 1 == (i%2 == 0) {
			right++
		}
	}
	stop()
	return right
}

// Resumes takes them from a Coroutine.
func Resumes(n int) (right int) { return int(library.Echo(int64(n))) + 1 }
