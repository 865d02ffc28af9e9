package sched

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestQueueBehavesLikeASlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var q queue
	var model []*waiter
	for range 5000 {
		require.Equal(t, len(model) == 0, q.empty())
		switch op := random.IntN(4); {
		case op < 2 || len(model) == 0:
			model = append(model, new(waiter))
			q.push(model[len(model)-1])
		case op == 2:
			require.Same(t, model[0], q.pop())
			model = model[1:]
		default:
			i := random.IntN(len(model))
			q.remove(model[i])
			model = slices.Delete(model, i, i+1)
		}
	}
}
