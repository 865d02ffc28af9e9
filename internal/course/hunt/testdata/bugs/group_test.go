package bugs

import (
	"sync"
	"sync/atomic"
	"testing"
)

func TestAddInWorker(t *testing.T)       { addInWorker(t, false) }
func TestAddInWorkerMended(t *testing.T) { addInWorker(t, true) }

// Each worker adds itself to the WaitGroup, perhaps after Wait has returned.
func addInWorker(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	var done atomic.Int32
	for range 2 {
		if mended {
			wg.Add(1)
		}
		go func() {
			if !mended {
				wg.Add(1)
			}
			done.Add(1)
			wg.Done()
		}()
	}
	wg.Wait()
	if done.Load() != 2 {
		t.Error("Wait returned before the work was done")
	}
}

func TestAddAfterGo(t *testing.T)       { addAfterGo(t, false) }
func TestAddAfterGoMended(t *testing.T) { addAfterGo(t, true) }

// The worker can be done before it is counted.
func addAfterGo(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	if mended {
		wg.Add(1)
	}
	go wg.Done()
	if !mended {
		wg.Add(1)
	}
	wg.Wait()
}

func TestDoneTooEarly(t *testing.T)       { doneTooEarly(t, false) }
func TestDoneTooEarlyMended(t *testing.T) { doneTooEarly(t, true) }

// The worker calls Done before it stores its result.
func doneTooEarly(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	var result atomic.Int32
	wg.Add(1)
	go func() {
		if mended {
			defer wg.Done()
		} else {
			wg.Done()
		}
		result.Store(7)
	}()
	wg.Wait()
	if result.Load() != 7 {
		t.Error("no result")
	}
}
