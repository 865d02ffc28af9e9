package storm

import (
	"slices"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/featherweight/featherweight/threads/coro"
)

func TestABurstLeavesNothingForGoleakToFind(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			for range 1500 {
				next, stop := coro.Pull(slices.Values([]int{1, 2}))
				defer stop()
				next()
			}
		})
	}
	callers.Wait()
}
