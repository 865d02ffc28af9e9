// Package heap is a stable priority queue whose items know their index.
package heap

import (
	"cmp"
	"iter"
	"slices"
)

// A Heap holds items by ascending key, and those of equal key in the order of
// arrival. It keeps each item informed of its index, so that any item can be
// removed or given a new key in O(log n). Index 0 has the smallest key.
//
// An explorer draws waiters by their index, so recorded seeds depend on the layout.
type Heap[T any] struct {
	entries  []entry[T]
	arrivals uint64
}

// arity is how many children an entry has. In a large heap each level is a cache miss.
const arity = 4

type entry[T any] struct {
	key     int64
	arrival uint64
	item    T
	index   *int32 // where the item keeps its index; nil if it only ever leaves as the first
}

func (e *entry[T]) before(f *entry[T]) bool {
	return e.key < f.key || e.key == f.key && e.arrival < f.arrival
}

// Len returns the number of items.
func (h *Heap[T]) Len() int { return len(h.entries) }

// Item returns the item at index i.
func (h *Heap[T]) Item(i int32) T { return h.entries[i].item }

// Key returns the key at index i.
func (h *Heap[T]) Key(i int32) int64 { return h.entries[i].key }

// Sorted yields the keys and items in the order in which they would leave.
func (h *Heap[T]) Sorted() iter.Seq2[int64, T] {
	entries := slices.SortedFunc(slices.Values(h.entries), func(e, f entry[T]) int {
		return cmp.Or(cmp.Compare(e.key, f.key), cmp.Compare(e.arrival, f.arrival))
	})
	return func(yield func(int64, T) bool) {
		for _, e := range entries {
			if !yield(e.key, e.item) {
				return
			}
		}
	}
}

// Push adds an item. Unless index is nil, h keeps the item's index there.
func (h *Heap[T]) Push(item T, index *int32, key int64) {
	h.arrivals++
	last, e := len(h.entries), entry[T]{key, h.arrivals, item, index}
	h.entries = append(h.entries, e)
	if last > 0 && key < h.entries[(last-1)/arity].key {
		h.settle(last, e)
	} else if index != nil {
		*index = int32(last)
	}
}

// ReplaceFirst is Remove(0) and then Push.
func (h *Heap[T]) ReplaceFirst(item T, index *int32, key int64) {
	h.arrivals++
	h.settle(0, entry[T]{key, h.arrivals, item, index})
}

// Remove takes out the item at index i.
func (h *Heap[T]) Remove(i int32) T {
	n := len(h.entries) - 1
	item, last := h.entries[i].item, h.entries[n]
	h.entries[n] = entry[T]{}
	h.entries = h.entries[:n]
	if int(i) < n {
		h.settle(int(i), last)
	}
	return item
}

// Rekey gives the item at index i a new key. Among equals it keeps its time of arrival.
func (h *Heap[T]) Rekey(i int32, key int64) {
	e := h.entries[i]
	e.key = key
	h.settle(int(i), e)
}

// settle moves the hole at index i up or down to where e belongs, and puts e there.
func (h *Heap[T]) settle(i int, e entry[T]) {
	entries := h.entries
	for i > 0 && e.before(&entries[(i-1)/arity]) {
		h.put(i, entries[(i-1)/arity])
		i = (i - 1) / arity
	}
	for first := arity*i + 1; first < len(entries); first = arity*i + 1 {
		least := first
		for child := first + 1; child < min(first+arity, len(entries)); child++ {
			if entries[child].before(&entries[least]) {
				least = child
			}
		}
		if !entries[least].before(&e) {
			break
		}
		h.put(i, entries[least])
		i = least
	}
	h.put(i, e)
}

func (h *Heap[T]) put(i int, e entry[T]) {
	h.entries[i] = e
	if e.index != nil {
		*e.index = int32(i)
	}
}
