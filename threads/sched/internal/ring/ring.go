// Package ring is a circular buffer.
package ring

// A Ring is a first-in, first-out buffer that grows as needed.
type Ring[T any] struct {
	items    []T // its length is zero or a power of two
	first, n int
}

// Len returns the number of items.
func (r *Ring[T]) Len() int { return r.n }

// Push adds an item.
func (r *Ring[T]) Push(item T) {
	if r.n == len(r.items) {
		r.grow()
	}
	r.items[(r.first+r.n)&(len(r.items)-1)] = item
	r.n++
}

func (r *Ring[T]) grow() {
	items := make([]T, max(1, 2*r.n))
	n := copy(items, r.items[r.first:])
	copy(items[n:], r.items[:r.first])
	r.items, r.first = items, 0
}

// Pop removes the oldest item of r, which must not be empty.
func (r *Ring[T]) Pop() (item T) {
	item, r.items[r.first] = r.items[r.first], item
	r.first = (r.first + 1) & (len(r.items) - 1)
	r.n--
	return item
}
