package bugs

import (
	"sync"
	"sync/atomic"
	"testing"
)

func TestLoadThenStore(t *testing.T)       { loadThenStore(t, false) }
func TestLoadThenStoreMended(t *testing.T) { loadThenStore(t, true) }

// Each half of an increment is atomic, and the whole is not.
func loadThenStore(t *testing.T, mended bool) {
	var n atomic.Int32
	add := func() {
		if mended {
			n.Add(1)
		} else {
			n.Store(n.Load() + 1)
		}
	}
	together(add, add)
	if n.Load() != 2 {
		t.Errorf("n is %d", n.Load())
	}
}

func TestFreedTwice(t *testing.T)       { freedTwice(t, false) }
func TestFreedTwiceMended(t *testing.T) { freedTwice(t, true) }

// Two owners each drop a reference, and then both read a count of zero.
func freedTwice(t *testing.T, mended bool) {
	var references, frees atomic.Int32
	references.Store(2)
	release := func() {
		left := references.Add(-1)
		if !mended {
			left = references.Load()
		}
		if left == 0 {
			frees.Add(1)
		}
	}
	together(release, release)
	if frees.Load() != 1 {
		t.Errorf("freed %d times", frees.Load())
	}
}

func TestTwoOwners(t *testing.T)       { twoOwners(t, false) }
func TestTwoOwnersMended(t *testing.T) { twoOwners(t, true) }

// A key is looked up and stored in two calls.
func twoOwners(t *testing.T, mended bool) {
	var owners sync.Map
	var claims atomic.Int32
	claim := func() {
		var taken bool
		if mended {
			_, taken = owners.LoadOrStore("key", true)
		} else if _, taken = owners.Load("key"); !taken {
			owners.Store("key", true)
		}
		if !taken {
			claims.Add(1)
		}
	}
	together(claim, claim)
	if claims.Load() != 1 {
		t.Errorf("%d owners", claims.Load())
	}
}

func TestTornRead(t *testing.T)       { tornRead(t, false) }
func TestTornReadMended(t *testing.T) { tornRead(t, true) }

// A reader that ignores the version can see one half of an update.
func tornRead(t *testing.T, mended bool) {
	var version, low, high atomic.Int32
	together(func() {
		before := version.Load()
		l, h := low.Load(), high.Load()
		if steady := before%2 == 0 && version.Load() == before; l > h && (steady || !mended) {
			t.Errorf("low is %d, and high is %d", l, h)
		}
	}, func() {
		version.Add(1)
		low.Store(1)
		high.Store(1)
		version.Add(1)
	})
}
