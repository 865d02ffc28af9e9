package arch

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/internal/test/synctest"
)

func TestAShelfEmptiesItselfAndThenHasNoTimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var sh shelf
		for range 2 {
			for range shelfSize {
				assert.True(t, sh.put(NewStack(nil)))
			}
			assert.False(t, sh.put(NewStack(nil)))
			time.Sleep(50 * time.Millisecond)
			sh.mu.Lock()
			assert.Empty(t, sh.stacks)
			assert.Nil(t, sh.last.Load())
			assert.Nil(t, sh.sweep)
			sh.mu.Unlock()
		}
	})
}
