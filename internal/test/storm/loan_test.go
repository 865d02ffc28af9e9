package storm

import (
	"context"
	"fmt"
	"iter"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/arch"
	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/threads/coro"
)

// Package init is locked, which only the direct route gives as its reason.
var lends = isLocked()

func needLoans(t *testing.T) {
	if !lends || !knowsOSThreads {
		t.Skip("no loan can be seen on this route or system")
	}
	kittest.NoLeak(t)
}

// locked runs f on a locked goroutine of its own, whose OS thread then ends.
func locked(f func(home int)) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		runtime.LockOSThread()
		f(osThreadID())
	}()
	<-done
}

func elsewhere(f func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	<-done
}

func isLocked() bool {
	_, why := level0.CurrentRoute()
	return strings.Contains(why, "locked")
}

// osThreads yields the OS thread that it runs on, after step.
func osThreads(step func()) iter.Seq[int] {
	return func(yield func(int) bool) {
		for step(); yield(osThreadID()); step() {
		}
	}
}

func relay(seq iter.Seq[int]) iter.Seq[int] {
	return func(yield func(int) bool) {
		next, stop := coro.PullLending(seq)
		defer stop()
		for n, ok := next(); ok && yield(n); n, ok = next() {
		}
	}
}

func take(n int, next func() (int, bool)) (items []int) {
	for range n {
		item, _ := next()
		items = append(items, item)
	}
	return items
}

var inInit = func() (ids []int) {
	if lends {
		// More processors make the runtime start OS threads, from the one that is lent.
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
		next, stop := coro.PullLending(osThreads(func() { runtime.GOMAXPROCS(8); runtime.GC() }))
		defer stop()
		ids = append(take(3, next), osThreadID())
	}
	return ids
}()

func TestAnIteratorInPackageInitRunsOnTheMainThread(t *testing.T) {
	needLoans(t)
	assert.Equal(t, slices.Repeat(inInit[3:], 4), inInit)
}

func TestAnIteratorRunsOnItsLockedCallersOSThread(t *testing.T) {
	needLoans(t)
	for name, step := range map[string]func(){
		"at once":              func() {},
		"after a Gosched":      runtime.Gosched,
		"after a sleep":        func() { time.Sleep(100 * time.Microsecond) },
		"after a GC":           runtime.GC,
		"on a grown stack":     func() { sumBelow(2000, func() {}) },
		"after its own lock":   func() { runtime.LockOSThread(); runtime.UnlockOSThread() },
		"after a stray unlock": func() { runtime.UnlockOSThread(); runtime.Gosched() },
	} {
		for depth, seq := range []iter.Seq[int]{osThreads(step), relay(osThreads(step)), relay(relay(osThreads(step)))} {
			locked(func(home int) {
				runtime.LockOSThread()
				next, stop := coro.PullLending(seq)
				assert.Equal(t, slices.Repeat([]int{home}, 5), take(5, next), "%s, %d deep", name, depth)
				stop()
				assert.Equal(t, home, osThreadID())
				runtime.UnlockOSThread()
				assert.True(t, isLocked(), "%s: the caller has lost a lock", name)
				runtime.UnlockOSThread()
				assert.False(t, isLocked(), "%s: the caller has gained a lock", name)
			})
		}
	}
}

// Only the assembly leaves a goroutine standing in its badge, which for a gate is reenter.
func TestALoanIsADirectSwitchBothWays(t *testing.T) {
	needLoans(t)
	t.Run("a gate", func(t *testing.T) { lendsDirectly[int](t, "level2.reenter(") })
	t.Run("a Shift", func(t *testing.T) { lendsDirectly[[8]int](t, "level2.badge(") })
}

func lendsDirectly[T any](t *testing.T, badge string) {
	inBadge := func(frame string) bool {
		return slices.ContainsFunc(strings.Split(kittest.AllStacks(), "\n\n"), func(stack string) bool {
			return strings.Contains(stack, badge) && strings.Contains(stack, frame)
		})
	}
	locked(func(int) {
		var lent, repaid, look bool
		next, stop := coro.PullLending(func(yield func(T) bool) {
			for yield(*new(T)) {
				lent = lent || look && inBadge("storm.locked")
			}
		})
		defer stop()
		for range 20 {
			for range 10 {
				next()
			}
			repaid = repaid || inBadge("level1.split")
			for i := range 10 {
				look = i == 9
				next()
			}
			look = false
		}
		assert.True(t, lent)
		assert.True(t, repaid)
	})
}

func TestEachCallerLendsItsOwnOSThreadOrNone(t *testing.T) {
	needLoans(t)
	var borrowing bool
	next, stop := coro.PullLending(osThreads(func() { borrowing = isLocked() }))
	for range 3 {
		locked(func(home int) { assert.Equal(t, []int{home, home}, take(2, next)) })
		assert.True(t, borrowing)
		next()
		assert.False(t, borrowing)
	}
	locked(func(int) { stop() })
}

func TestEveryEndOfABodyGivesTheOSThreadBack(t *testing.T) {
	needLoans(t)
	for name, end := range map[string]func(){"return": func() {}, "panic": func() { panic("boom") }, "Goexit": runtime.Goexit} {
		locked(func(home int) {
			defer func() {
				assert.Equal(t, name == "panic", recover() != nil)
				runtime.Gosched()
				assert.Equal(t, home, osThreadID(), name)
				assert.True(t, isLocked(), name)
			}()
			next, _ := coro.PullLending(func(yield func(int) bool) { yield(0); end() })
			take(2, next)
		})
	}
}

func TestALenderWakesOnItsOwnOSThreadWhoeverYields(t *testing.T) {
	needLoans(t)
	helped := func(yield func(int) bool) {
		for more := true; more; {
			elsewhere(func() { more = yield(1) })
			more = more && yield(2)
		}
	}
	// Here the goroutine that yields is two loans away from the lender.
	handedDown := func(yield func(int) bool) {
		next, stop := coro.PullLending(func(func(int) bool) { helped(yield) })
		defer stop()
		next()
	}
	for _, seq := range []iter.Seq[int]{helped, relay(helped), handedDown} {
		locked(func(home int) {
			next, stop := coro.PullLending(seq)
			for i := range 20 {
				n, _ := next()
				assert.Equal(t, [2]int{1 + i%2, home}, [2]int{n, osThreadID()})
			}
			stop()
			runtime.UnlockOSThread()
			assert.False(t, isLocked())
		})
	}
}

func holdingALock(seq iter.Seq[int]) iter.Seq[int] {
	return func(yield func(int) bool) {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		seq(yield)
	}
}

// refusesToYield pulls from seq, which yields where it could not leave the caller's OS thread.
func refusesToYield(t *testing.T, seq iter.Seq[int]) {
	home := osThreadID()
	next, _ := coro.PullLending(seq)
	defer func() {
		assert.Contains(t, fmt.Sprint(recover()), "the caller has locked that thread too, or is in a callback from C")
		runtime.Gosched()
		assert.Equal(t, home, osThreadID())
	}()
	next()
}

func TestALentBodyCannotYieldWithALockOfItsOwn(t *testing.T) {
	needLoans(t)
	locked(func(int) {
		refusesToYield(t, holdingALock(osThreads(func() {})))
		runtime.UnlockOSThread()
		assert.False(t, isLocked())
	})
}

func TestALentBodyLendsOnUnderALockOfItsOwn(t *testing.T) {
	needLoans(t)
	locked(func(home int) {
		next, _ := coro.PullLending(func(func(int) bool) {
			holdingALock(relay(osThreads(runtime.Gosched)))(func(id int) bool { return !assert.Equal(t, home, id) })
		})
		next()
		runtime.UnlockOSThread()
		assert.False(t, isLocked())
	})
}

func TestALockThatALentBodyEndsWithStaysOn(t *testing.T) {
	needLoans(t)
	locked(func(home int) {
		next, _ := coro.PullLending(func(func(int) bool) { runtime.LockOSThread() })
		next()
		runtime.UnlockOSThread()
		assert.True(t, isLocked())
		next, stop := coro.PullLending(osThreads(func() {}))
		defer stop()
		assert.Equal(t, []int{home}, take(1, next))
	})
}

func TestPairsAndCoroutinesLendToo(t *testing.T) {
	needLoans(t)
	locked(func(home int) {
		next, stop := coro.Pull2Lending(func(yield func(int, int) bool) { yield(0, osThreadID()) })
		defer stop()
		_, id, _ := next()
		assert.Equal(t, home, id)

		c := coro.New(func(c *coro.Coroutine[int, int], _ int) int {
			assert.PanicsWithError(t, "coro: Lend: the coroutine is running", c.Lend)
			c.Yield(osThreadID())
			return osThreadID()
		})
		before, _ := c.Resume(0)
		c.Lend()
		after, _ := c.Resume(0)
		assert.NotEqual(t, home, before)
		assert.Equal(t, home, after)
	})
}

func TestABodyThatLockedItsOwnOSThreadBorrowsNone(t *testing.T) {
	needLoans(t)
	next, stop := coro.PullLending(holdingALock(osThreads(func() {})))
	defer stop()
	own, _ := next()
	locked(func(home int) {
		require.NotEqual(t, own, home)
		assert.Equal(t, []int{own, own}, take(2, next))
		assert.Equal(t, home, osThreadID())
	})
}

func TestALockedCallerInABubbleLends(t *testing.T) {
	needLoans(t)
	synctest.Test(t, func(t *testing.T) {
		locked(func(home int) {
			next, stop := coro.PullLending(osThreads(func() { time.Sleep(time.Hour) }))
			defer stop()
			assert.Equal(t, []int{home, home}, take(2, next))
		})
	})
}

// inside runs seq in the body of an iterator that pull makes. So it is that body which yields.
func inside(pull func(iter.Seq[int]) (func() (int, bool), func()), seq iter.Seq[int]) iter.Seq[int] {
	return func(yield func(int) bool) {
		next, stop := pull(func(func(int) bool) { seq(yield) })
		defer stop()
		next()
	}
}

func TestAnyBodyWithinABodyMayYieldForIt(t *testing.T) {
	needLoans(t)
	var nest func(name string, seq iter.Seq[int])
	nest = func(name string, seq iter.Seq[int]) {
		locked(func(home int) {
			next, stop := coro.PullLending(seq)
			assert.Equal(t, []int{home, home, home}, take(3, next), name)
			stop()
			assert.Equal(t, home, osThreadID(), name)
			runtime.UnlockOSThread()
			assert.False(t, isLocked(), name)
		})
		if len(name) < 3 {
			nest("i"+name, inside(iter.Pull[int], seq))
			nest("l"+name, inside(coro.PullLending[int], seq))
		}
		if strings.HasPrefix(name, "l") { // its yield is now an iter.Pull's
			nest("past "+name, func(yield func(int) bool) {
				next, stop := iter.Pull(seq)
				defer stop()
				for n, ok := next(); ok && yield(n); n, ok = next() {
				}
			})
		}
	}
	nest("", osThreads(runtime.Gosched))
}

func TestABodyCannotYieldPastALenderThatHasALockOfItsOwn(t *testing.T) {
	needLoans(t)
	locked(func(int) { refusesToYield(t, holdingALock(inside(coro.PullLending[int], osThreads(func() {})))) })
}

func TestABodyYieldsAgainAfterARefusal(t *testing.T) {
	needLoans(t)
	locked(func(int) {
		next, stop := coro.Pull2Lending(func(yield func(int, int) bool) {
			mustBeRefused(func() { yield(1, 1) })
			yield(2, 2)
		})
		defer stop()
		assert.Equal(t, "2 2 true", fmt.Sprint(next()))

		c := coro.New(func(c *coro.Coroutine[int, int], _ int) int {
			mustBeRefused(func() { c.Yield(1) })
			return c.Yield(2)
		})
		c.Lend()
		assert.Equal(t, "2 true", fmt.Sprint(c.Resume(0)))
		assert.Equal(t, "3 false", fmt.Sprint(c.Resume(3)))
	})
}

// These are the steps of a Shift off the direct route, with the third goroutine's among them.
func TestALenderThatIsResumedBeforeItParksKeepsItsOSThread(t *testing.T) {
	needLoans(t)
	var (
		c    level1.Client
		body level1.Thread
	)
	end := make(chan struct{})
	level1.Hire(&c, func() {
		level2.Shift(&body, &c.Thread)
		<-end
	})
	c.Lend()
	level1.Serve(&c)
	locked(func(home int) {
		arch.Lend(&c.Thread, &body)
		level0.Setup(&c.Thread)
		level1.Latch(&body)
		elsewhere(func() { level1.Latch(&c.Thread) })
		level0.Badge(&c.Thread)
		assert.Equal(t, home, osThreadID())
		assert.True(t, isLocked())
	})
	level0.Setup(&c.Thread)
	close(end)
	level0.Badge(&c.Thread)
}

// waitsForAWorker has another goroutine yield, calls meanwhile under a lock, and then waits.
func waitsForAWorker(meanwhile func()) iter.Seq[int] {
	return func(yield func(int) bool) {
		runtime.LockOSThread()
		done := make(chan bool)
		go func() { done <- yield(1) }()
		meanwhile()
		runtime.UnlockOSThread()
		<-done
	}
}

func TestALenderWaitsForTheBodyToUnlock(t *testing.T) {
	needLoans(t)
	locked(func(home int) {
		var unlocking atomic.Bool
		next, stop := coro.PullLending(waitsForAWorker(func() {
			<-time.After(20 * time.Millisecond)
			assert.Equal(t, home, osThreadID())
			unlocking.Store(true)
		}))
		defer stop()
		next()
		assert.True(t, unlocking.Load())
		assert.Equal(t, home, osThreadID())
	})
}

func TestALenderTakesItsOSThreadFromALeakedBody(t *testing.T) {
	leaks := pprof.Lookup("goroutineleak")
	if leaks == nil || !lends {
		t.Skip("this build has no profile of leaks, or no loans")
	}
	output, err := kittest.Rerun(t, func() {
		locked(func(home int) {
			next, _ := coro.PullLending(func(yield func(int) bool) {
				go func() {
					for text := new(strings.Builder); !strings.Contains(text.String(), "LeakedBody"); {
						assert.NoError(t, leaks.WriteTo(text, 1))
					}
					yield(1)
				}()
				select {}
			})
			defer time.AfterFunc(time.Minute, func() { panic("the lender hangs") }).Stop()
			next()
			assert.Equal(t, home, osThreadID())
		})
	})
	assert.NoError(t, err, output)
}

// A test binary has a timer, which keeps the runtime from reporting a deadlock.
func TestADeadlockedLoanGetsTheRuntimesReport(t *testing.T) {
	needLoans(t)
	if testing.Short() {
		t.Skip("builds a program, which waits for two seconds")
	}
	binary := filepath.Join(t.TempDir(), "deadlock")
	output, err := exec.Command("go", "build", "-o", binary, "./testdata/deadlock").CombinedOutput()
	require.NoError(t, err, "%s", output)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	command := append(kittest.Emulator(), binary)
	output, _ = exec.CommandContext(ctx, command[0], command[1:]...).CombinedOutput()
	assert.Contains(t, string(output), "all goroutines are asleep")
}
