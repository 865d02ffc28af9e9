package heap

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestHeapDeliversTheOldestOfTheLeastKeys(t *testing.T) {
	type item struct {
		key   int64
		index int32
	}
	random := rand.New(rand.NewPCG(2, 2))
	var h Heap[*item]
	var model []*item // oldest first
	for range 5000 {
		if op := random.IntN(7); op < 3 || len(model) == 0 {
			it := &item{key: random.Int64N(10)}
			model = append(model, it)
			h.Push(it, &it.index, it.key)
		} else if it := model[random.IntN(len(model))]; op < 5 {
			it.key = random.Int64N(10)
			h.Rekey(it.index, it.key)
		} else {
			if op == 5 {
				it = slices.MinFunc(model, func(a, b *item) int { return int(a.key - b.key) })
				require.Zero(t, it.index)
				require.Equal(t, it.key, h.Key(0))
			}
			require.Same(t, it, h.Remove(it.index))
			model = slices.DeleteFunc(model, func(other *item) bool { return other == it })
		}
	}
	slices.SortStableFunc(model, func(a, b *item) int { return int(a.key - b.key) })
	require.Equal(t, len(model), h.Len())
	for key, it := range h.Sorted() {
		require.Same(t, model[0], it)
		require.Equal(t, it.key, key)
		model = model[1:]
	}
	require.Empty(t, model)
}
