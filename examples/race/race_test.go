// Package race has a bug for feather hunt to find.
package race

import (
	"sync"
	"testing"
)

// An n++ is a load, an add and a store. If the other goroutine runs between
// the load and the store, its increment is lost.
func TestCount(t *testing.T) {
	var wg sync.WaitGroup
	n := 0
	for range 2 {
		wg.Go(func() { n++ })
	}
	wg.Wait()
	if n != 2 {
		t.Fatalf("n is %d, and not 2", n)
	}
}
