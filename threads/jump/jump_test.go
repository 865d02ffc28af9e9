package jump_test

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/coro"
	"github.com/featherweight/featherweight/threads/jump"
)

func TestSetReportsABodyThatReturns(t *testing.T) {
	value, jumped := jump.Set(func(*jump.Point[int]) {})
	assert.Zero(t, value)
	assert.False(t, jumped)
}

func TestAJumpLeavesAnyDepthAndRunsDeferredCalls(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		deferred := 0
		var descend func(*jump.Point[string], int)
		descend = func(p *jump.Point[string], depth int) {
			defer func() { deferred++ }()
			if depth == 1000 {
				t.Error(p.Jump("bottom"))
				return
			}
			descend(p, depth+1)
			t.Error("a frame returned")
		}
		value, jumped := jump.Set(func(p *jump.Point[string]) { descend(p, 1) })
		assert.True(t, jumped)
		assert.Equal(t, "bottom", value)
		assert.Equal(t, 1000, deferred)
	})
}

func TestAJumpWithTheZeroValueIsStillAJump(t *testing.T) {
	value, jumped := jump.Set(func(p *jump.Point[error]) { t.Error(p.Jump(nil)) })
	assert.NoError(t, value)
	assert.True(t, jumped)
}

func TestAJumpPassesInnerPointsAndEndsThem(t *testing.T) {
	var inner *jump.Point[int]
	value, _ := jump.Set(func(outer *jump.Point[int]) {
		jump.Set(func(p *jump.Point[int]) {
			inner = p
			t.Error(outer.Jump(7))
		})
		t.Error("the inner Set returned")
	})
	assert.Equal(t, 7, value)
	assert.ErrorIs(t, inner.Jump(1), jump.ErrReturned)
}

func TestADeferredCallMayJumpFurther(t *testing.T) {
	value, _ := jump.Set(func(outer *jump.Point[int]) {
		jump.Set(func(inner *jump.Point[int]) {
			defer func() { t.Error(outer.Jump(2)) }()
			t.Error(inner.Jump(1))
		})
		t.Error("the inner Set returned")
	})
	assert.Equal(t, 2, value)
}

func TestAJumpToAReturnedFrameIsNotTaken(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var stale *jump.Point[int]
		jump.Set(func(p *jump.Point[int]) { stale = p })
		_, jumped := jump.Set(func(*jump.Point[int]) { assert.ErrorIs(t, stale.Jump(1), jump.ErrReturned) })
		assert.False(t, jumped)
	})
}

func TestAJumpToAnotherThreadIsNotTaken(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		_, jumped := jump.Set(func(p *jump.Point[int]) {
			var wg kittest.WaitGroup
			wg.Go(func() { assert.ErrorIs(t, p.Jump(1), jump.ErrForeign) })
			wg.Wait()

			c := coro.New(func(c *coro.Coroutine[int, *jump.Point[int]], _ int) *jump.Point[int] {
				assert.ErrorIs(t, p.Jump(1), jump.ErrForeign)
				value, _ := jump.Set(func(own *jump.Point[int]) { t.Error(own.Jump(c.Yield(own))) })
				assert.Equal(t, 5, value, "its own point outlasts a switch")
				return nil
			})
			theirs, _ := c.Resume(0)
			assert.ErrorIs(t, theirs.Jump(1), jump.ErrForeign)
			c.Resume(5)
		})
		assert.False(t, jumped)
	})
}

func TestAJumpToAPointThatSetDidNotMakeIsNotTaken(t *testing.T) {
	assert.ErrorIs(t, new(jump.Point[int]).Jump(1), jump.ErrUnset)
	assert.ErrorIs(t, (*jump.Point[int])(nil).Jump(1), jump.ErrUnset)
}

func explode() { panic("boom") }

func TestAPanicPassesThroughWithItsStack(t *testing.T) {
	defer func() {
		assert.Equal(t, "boom", recover())
		assert.Contains(t, string(debug.Stack()), "jump_test.explode")
	}()
	jump.Set(func(*jump.Point[int]) { explode() })
}

func TestAPanicDuringAJumpWins(t *testing.T) {
	assert.PanicsWithValue(t, "boom", func() {
		jump.Set(func(p *jump.Point[int]) {
			defer explode()
			t.Error(p.Jump(1))
		})
	})
}

func TestGoexitPassesThroughAndEndsThePoint(t *testing.T) {
	var stale *jump.Point[int]
	var wg kittest.WaitGroup
	wg.Go(func() {
		jump.Set(func(p *jump.Point[int]) {
			stale = p
			runtime.Goexit()
		})
		t.Error("Set returned")
	})
	wg.Wait()
	assert.ErrorIs(t, stale.Jump(1), jump.ErrReturned)
}

func TestASwallowedJumpIsDeliveredLate(t *testing.T) {
	var seen string
	value, jumped := jump.Set(func(p *jump.Point[int]) {
		defer func() { seen = fmt.Sprint(recover()) }()
		t.Error(p.Jump(3))
	})
	assert.Contains(t, seen, "a jump is in progress")
	assert.Equal(t, 3, value)
	assert.True(t, jumped)
}

func TestANilBodyIsNamed(t *testing.T) {
	assert.PanicsWithError(t, "jump: Set: the body is nil", func() { jump.Set[int](nil) })
}
