package flow

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The shortest path here takes one edge from each of two longer ones, so a cut is right only if flow can be taken back.
func TestACutTakesBackFlowThatBlocksTwoPaths(t *testing.T) {
	const a, b, c, d, e, f = 2, 3, 4, 5, 6, 7
	g := New([]Edge{
		{Source, a, 1}, {a, b, 1}, {b, Sink, 1},
		{a, c, 9}, {c, d, 9}, {d, Sink, 9},
		{Source, e, 9}, {e, f, 9}, {f, b, 9},
	})
	assert.Equal(t, []int{0, 2}, g.Cut())
	assert.Equal(t, []int{0, 3, 4, 5}, g.Through(4))
	assert.Equal(t, []int{0}, New(g.edges[:6]).Cut(), "with one of the two, a single edge is enough")
}
