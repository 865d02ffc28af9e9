// Package library stands for a generic library that has swapped iter.Pull for the kit.
package library

import (
	"iter"

	"github.com/featherweight/featherweight/threads/coro"
)

// Pull is how the library pulls.
func Pull[V any](seq iter.Seq[V]) (func() (V, bool), func()) { return coro.PullLending(seq) }

// Pull2 is Pull for pairs.
func Pull2[K, V any](seq iter.Seq2[K, V]) (func() (K, V, bool), func()) {
	return coro.Pull2Lending(seq)
}

// Echo sends each of n values to a coroutine that sends it back, and returns the last.
//
//go:noinline
func Echo[T ~int64](n T) (last T) {
	c := coro.New(echo[T])
	defer c.Cancel()
	for i := range int64(n) {
		last, _ = c.Resume(T(i))
	}
	return last
}

func echo[T any](c *coro.Coroutine[T, T], value T) T {
	for {
		value = c.Yield(value)
	}
}
