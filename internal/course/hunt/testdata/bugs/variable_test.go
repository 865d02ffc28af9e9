package bugs

import (
	"sync"
	"testing"
)

// guarded returns f under a lock of its own, if mended is true.
func guarded(mended bool, f func()) func() {
	if !mended {
		return f
	}
	var mu sync.Mutex
	return func() {
		mu.Lock()
		defer mu.Unlock()
		f()
	}
}

func TestLostIncrement(t *testing.T)       { lostIncrement(t, false) }
func TestLostIncrementMended(t *testing.T) { lostIncrement(t, true) }

// Three goroutines run n++ with no lock.
func lostIncrement(t *testing.T, mended bool) {
	n := 0
	add := guarded(mended, func() { n++ })
	together(add, add, add)
	if n != 3 {
		t.Errorf("n is %d", n)
	}
}

func TestLostAppend(t *testing.T)       { lostAppend(t, false) }
func TestLostAppendMended(t *testing.T) { lostAppend(t, true) }

// Two goroutines append to one slice.
func lostAppend(t *testing.T, mended bool) {
	var list []int
	add := guarded(mended, func() { list = append(list, 1) })
	together(add, add)
	if len(list) != 2 {
		t.Errorf("the list is %v", list)
	}
}

func TestSharedMap(t *testing.T)       { sharedMap(t, false) }
func TestSharedMapMended(t *testing.T) { sharedMap(t, true) }

// Two goroutines write to one map.
func sharedMap(t *testing.T, mended bool) {
	hits := map[string]int{}
	hit := guarded(mended, func() { hits["page"]++ })
	together(hit, hit)
}

func TestHalfMade(t *testing.T)       { halfMade(t, false) }
func TestHalfMadeMended(t *testing.T) { halfMade(t, true) }

// A value that is made on first use is published before it is filled in.
func halfMade(t *testing.T, mended bool) {
	type settings struct{ retries int }
	var shared *settings
	use := guarded(mended, func() {
		if shared == nil {
			shared = new(settings)
			shared.retries = 3
		}
		if shared.retries != 3 {
			t.Error("the settings are empty")
		}
	})
	together(use, use)
}
