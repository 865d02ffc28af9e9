package storm

import (
	"iter"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/threads/coro"
)

// No loan could serve these bodies, which is why Pull makes none.
func TestPullHasNoRuleOnLocks(t *testing.T) {
	needLoans(t)
	for name, seq := range map[string]iter.Seq[int]{
		"it holds a lock of its own": holdingALock(ones),
		"it holds an iter.Pull": func(yield func(int) bool) {
			next, stop := iter.Pull(ones)
			defer stop()
			for n, _ := next(); yield(n); n, _ = next() {
			}
		},
		"it is locked while another yields": holdingALock(func(yield func(int) bool) { elsewhere(func() { ones(yield) }) }),
		"it spins while another yields": func(yield func(int) bool) {
			var done atomic.Bool
			go func() { ones(yield); done.Store(true) }()
			for !done.Load() {
				runtime.Gosched()
			}
		},
	} {
		next, stop := coro.Pull(seq)
		pull := func() { assert.Equal(t, []int{1, 1}, take(2, next), name) }
		locked(func(int) { pull() })
		pull()
		locked(func(int) { pull(); stop() })
	}
}
