package ucontext_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/ucontext"
)

type (
	group   = ucontext.Group
	context = ucontext.Context
)

// A diary lists what the contexts did, in order.
type diary struct {
	*testing.T
	events []string
}

func (d *diary) note(event string) { d.events = append(d.events, event) }

// say is a context's function that notes its argument.
func (d *diary) say(_ *group, event string) { d.note(event) }

func (d *diary) swap(g *group, save, next *context) { assert.NoError(d, g.Swap(save, next)) }
func (d *diary) set(g *group, c *context)           { d.Error("Set returned:", g.Set(c)) }

// start makes c run fn.
func start(g *group, c *context, fn func()) {
	ucontext.Make(g, c, func(_ *group, fn func()) { fn() }, fn)
}

// expect runs main on every route, and checks its diary and that no goroutine is left.
func expect(t *testing.T, want string, main func(*group, *diary)) {
	t.Helper()
	kittest.OnEveryRoute(t, func(t *testing.T) {
		d := &diary{T: t}
		require.NoError(t, ucontext.Run(func(g *group) { main(g, d) }))
		assert.Equal(t, want, strings.Join(d.events, " "))
	})
}

func TestLinksChainWithTheirArguments(t *testing.T) {
	expect(t, "a b c main", func(g *group, d *diary) {
		var home, a, b, c context
		a.Link, b.Link, c.Link = &b, &c, &home
		ucontext.Make(g, &a, d.say, "a")
		ucontext.Make(g, &b, d.say, "b")
		ucontext.Make(g, &c, d.say, "c")
		a.Link = nil // too late to matter
		d.swap(g, &home, &a)
		d.note("main")
	})
}

func TestANilLinkEndsTheGroupAndUnwindsTheRest(t *testing.T) {
	expect(t, "last middle main", func(g *group, d *diary) {
		defer d.note("main")
		var home, middle, last context
		ucontext.Make(g, &last, d.say, "last")
		start(g, &middle, func() {
			defer d.note("middle")
			d.swap(g, &middle, &last)
		})
		d.swap(g, &home, &middle)
		d.note("went on")
	})
}

func TestSetReturnsToAGetRepeatedly(t *testing.T) {
	expect(t, "1 left 2 left 3 left after", func(g *group, d *diary) {
		var c context
		n := 0
		g.Get(&c, func() {
			defer d.note("left")
			n++
			d.note(fmt.Sprint(n))
			if n < 3 {
				d.set(g, &c)
			}
		})
		d.note("after")
	})
}

func TestSetReachesAGetInAnotherContextRepeatedly(t *testing.T) {
	expect(t, "top other unwound top other unwound top", func(g *group, d *diary) {
		var top, home, other context
		start(g, &other, func() {
			defer d.note("unwound")
			d.note("other")
			d.set(g, &top)
		})
		rounds := 0
		g.Get(&top, func() {
			d.note("top")
			if rounds++; rounds < 3 {
				d.swap(g, &home, &other)
				d.note("went on")
			}
		})
		assert.ErrorIs(d, g.Set(&home), ucontext.ErrEnded)
	})
}

func TestTwoContextsAlternateByGetAndSetAlone(t *testing.T) {
	expect(t, "a b a b a", func(g *group, d *diary) {
		var a, b context
		start(g, &b, func() {
			g.Get(&b, func() {
				d.note("b")
				d.set(g, &a)
			})
		})
		g.Get(&a, func() {
			if d.note("a"); len(d.events) < 5 {
				d.set(g, &b)
			}
		})
	})
}

func TestSetToAnOuterGetEndsTheInnerOne(t *testing.T) {
	expect(t, "outer inner outer", func(g *group, d *diary) {
		var outer, inner context
		g.Get(&outer, func() {
			if d.note("outer"); len(d.events) > 1 {
				assert.ErrorIs(d, g.Set(&inner), ucontext.ErrEnded)
				return
			}
			g.Get(&inner, func() {
				d.note("inner")
				d.set(g, &outer)
			})
		})
	})
}

func TestALinkMayLeadToAGet(t *testing.T) {
	expect(t, "get made get", func(g *group, d *diary) {
		var top context
		made := context{Link: &top}
		ucontext.Make(g, &made, d.say, "made")
		g.Get(&top, func() {
			if d.note("get"); len(d.events) == 1 {
				d.set(g, &made)
			}
		})
	})
}

func TestResumingTheEntryStartsTheFunctionAfresh(t *testing.T) {
	expect(t, "begin left begin left begin left main", func(g *group, d *diary) {
		var home, paused context
		entry := context{Link: &home}
		runs := 0
		start(g, &entry, func() {
			defer d.note("left")
			d.note("begin")
			switch runs++; runs {
			case 1:
				d.set(g, &entry)
			case 2:
				d.swap(g, &paused, &home)
			default:
				assert.ErrorIs(d, g.Set(&paused), ucontext.ErrEnded)
			}
		})
		d.swap(g, &home, &entry)
		d.swap(g, &home, &entry)
		d.note("main")
	})
}

func TestSwappingWithItselfCarriesOn(t *testing.T) {
	expect(t, "main", func(g *group, d *diary) {
		var c context
		d.swap(g, &c, &c)
		d.note("main")
	})
}

func TestMakingAContextAgainUnwindsItsFunction(t *testing.T) {
	expect(t, "unwound made second", func(g *group, d *diary) {
		var home, paused context
		c := context{Link: &home}
		start(g, &c, func() {
			defer d.note("unwound")
			d.swap(g, &paused, &home)
		})
		d.swap(g, &home, &c)
		ucontext.Make(g, &c, d.say, "second")
		d.note("made")
		assert.ErrorIs(d, g.Set(&paused), ucontext.ErrEnded)
		d.swap(g, &home, &c)
	})
}

func TestAContextMayMakeItselfAnew(t *testing.T) {
	expect(t, "first second", func(g *group, d *diary) {
		var c context
		start(g, &c, func() {
			ucontext.Make(g, &c, d.say, "second")
			d.note("first")
			d.set(g, &c)
		})
		d.set(g, &c)
	})
}

func TestAContextThatCannotBeResumedIsNamedAndNothingChanges(t *testing.T) {
	expect(t, "ended saved", func(g *group, d *diary) {
		var home, empty, returned, foreign, saved context
		ended := context{Link: &home}
		ucontext.Make(g, &ended, d.say, "ended")
		d.swap(g, &home, &ended)
		g.Get(&returned, func() {})
		assert.NoError(d, ucontext.Run(func(g *group) { ucontext.Make(g, &foreign, d.say, "foreign") }))
		ucontext.Make(g, &saved, d.say, "saved")

		for c, want := range map[*context]error{
			&empty:    ucontext.ErrEmpty,
			&ended:    ucontext.ErrEnded,
			&returned: ucontext.ErrEnded,
			&home:     ucontext.ErrEnded,
			&foreign:  ucontext.ErrForeign,
		} {
			assert.EqualError(d, g.Set(c), "ucontext: Set: "+want.Error())
			assert.ErrorIs(d, g.Swap(&saved, c), want)
		}
		d.set(g, &saved)
	})
}

func TestALinkThatCannotBeResumedIsRunsError(t *testing.T) {
	kittest.NoLeak(t)
	err := ucontext.Run(func(g *group) {
		var home, c context
		c.Link = &c
		start(g, &c, func() {})
		t.Error("Swap returned:", g.Swap(&home, &c))
	})
	assert.EqualError(t, err, "ucontext: Link: the context has ended")
}

func TestAStackThatIsBeingUnwoundCannotSwitch(t *testing.T) {
	expect(t, "deferred", func(g *group, d *diary) {
		var home, c, other context
		start(g, &other, func() { d.swap(g, &other, &home) })
		d.swap(g, &home, &other)
		start(g, &c, func() {
			defer func() {
				ucontext.Make(g, &other, d.say, "other")
				assert.EqualError(d, g.Swap(&c, &other), "ucontext: Swap: the running context is being unwound")
				d.note("deferred")
			}()
			d.swap(g, &c, &home)
		})
		d.swap(g, &home, &c)
	})
}

func TestASwallowedSetIsDeliveredLate(t *testing.T) {
	expect(t, "get swallowed get", func(g *group, d *diary) {
		var c context
		g.Get(&c, func() {
			if d.note("get"); len(d.events) == 1 {
				assert.PanicsWithError(d, "ucontext: a context is being set: panic again with this value", func() { d.set(g, &c) })
				d.note("swallowed")
			}
		})
	})
}

func TestAPanicDuringASetWins(t *testing.T) {
	assert.PanicsWithValue(t, "boom", func() {
		t.Error(ucontext.Run(func(g *group) {
			var c context
			g.Get(&c, func() {
				defer func() { panic("boom") }()
				t.Error(g.Set(&c))
			})
		}))
	})
}

func TestAPanicOrGoexitUnwindsTheGroupAndComesOutOfRun(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		for want, leave := range map[string]func(){"boom": func() { panic("boom") }, "<nil>": runtime.Goexit} {
			d := &diary{T: t}
			var wg kittest.WaitGroup
			wg.Go(func() {
				defer func() { d.note(fmt.Sprint(recover())) }()
				err := ucontext.Run(func(g *group) {
					defer d.note("main")
					var home, point context
					c := context{Link: &home}
					start(g, &c, func() { g.Get(&point, leave) })
					d.swap(g, &home, &c)
					d.note("went on")
				})
				t.Error("Run returned:", err)
			})
			wg.Wait()
			assert.Equal(t, []string{"main", want}, d.events)
		}
	})
}

func TestMisuseOfAGroupPanics(t *testing.T) {
	var stale *group
	var c context
	require.NoError(t, ucontext.Run(func(g *group) {
		stale = g
		assert.PanicsWithError(t, "ucontext: Get: an argument is nil", func() { g.Get(&c, nil) })
		assert.PanicsWithError(t, "ucontext: Make: an argument is nil", func() { ucontext.Make(g, &c, nil, 0) })
		assert.PanicsWithError(t, "ucontext: Set: an argument is nil", func() { _ = g.Set(nil) })
		assert.PanicsWithError(t, "ucontext: Swap: an argument is nil", func() { _ = g.Swap(nil, &c) })
	}))
	assert.PanicsWithError(t, "ucontext: Set: the group is not running", func() { _ = stale.Set(&c) })
	assert.PanicsWithError(t, "ucontext: Run: an argument is nil", func() { _ = ucontext.Run(nil) })
}

// bounce counts the turns of a second context, and gives turns a function that grants it one.
func bounce(t *testing.T, turns func(turn func())) (count int) {
	assert.NoError(t, ucontext.Run(func(g *group) {
		var home, c context
		start(g, &c, func() {
			for count++; g.Swap(&c, &home) == nil; {
				count++
			}
		})
		turns(func() { assert.NoError(t, g.Swap(&home, &c)) })
	}))
	return count
}

func TestEachGoroutineHasItsOwnGroup(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var wg kittest.WaitGroup
		for n := 500; n < 504; n++ {
			wg.Go(func() {
				assert.Equal(t, n, bounce(t, func(turn func()) {
					for range n {
						turn()
					}
				}))
			})
		}
		wg.Wait()
	})
}

func TestSwapAllocatesNothing(t *testing.T) {
	bounce(t, func(turn func()) { assert.Zero(t, testing.AllocsPerRun(500, turn)) })
}

func TestALinkThatIsSetAfterMakeIsRunsError(t *testing.T) {
	kittest.NoLeak(t)
	err := ucontext.Run(func(g *group) {
		var home, c context
		start(g, &c, func() {})
		c.Link = &home
		t.Error("Swap returned:", g.Swap(&home, &c))
	})
	assert.EqualError(t, err, "ucontext: Link: the link was set after Make, which reads it")
}

func TestALinkForTheNextMakeIsNotLate(t *testing.T) {
	assert.NoError(t, ucontext.Run(func(g *group) {
		var home, c context
		start(g, &c, func() {
			c.Link = &home
			start(g, &c, func() {})
		})
		t.Error("Swap returned:", g.Swap(&home, &c))
	}))
}
