// Package rng generates the random numbers behind a seed. Users keep seeds, so the
// numbers are the same on every platform and in every release.
package rng

import (
	"math/bits"
	"math/rand/v2"
)

// A Source is a PCG generator. It has its own IntN, because math/rand/v2's differs on 32-bit platforms.
type Source struct{ rand.PCG }

// A Stream is one of the independent sequences that a seed gives.
type Stream uint64

// Each user of a seed has its own stream, so that its draws do not shift the others'.
const (
	Program       Stream = iota // Thread.Rand
	Perturbations               // an explorer's unfair locks, spurious wakes and late threads
	Strategy                    // an explorer's choice of thread
)

// SeedStream starts s at the beginning of a stream.
func (s *Source) SeedStream(seed uint64, stream Stream) {
	const spread = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio: seeds are small, and close together
	s.Seed(seed*spread, (seed+uint64(stream)+1)*spread)
}

// IntN returns a number in [0, n).
func (s *Source) IntN(n int) int {
	drawn, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(drawn)
}

// OneIn reports true once in n times, and never if n is 0.
func (s *Source) OneIn(n int) bool { return n > 0 && s.IntN(n) == 0 }
