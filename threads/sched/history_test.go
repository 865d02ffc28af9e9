package sched_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/sched"
)

// lineOf returns where a function begins.
func lineOf(f func()) string {
	pc := reflect.ValueOf(f).Pointer()
	file, line := runtime.FuncForPC(pc).FileLine(pc)
	return fmt.Sprintf("%s:%d", file, line)
}

func TestTheLogHasOneLineForEachKernelCall(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var log, want strings.Builder
		n := 0
		require.NoError(t, (&sched.Kernel{VirtualClock: true, Log: &log}).Run(t.Context(), func(th *sched.Thread) {
			m, c, s, box := sched.Mutex{Name: "m\n"}, sched.Cond{}, sched.Semaphore{Name: "s"}, sched.Mailbox[int]{Name: "box", Capacity: 1}
			var other *sched.Thread
			for _, c := range []struct {
				text string
				call func()
			}{
				{`Thread.CreateSuspended(thread "w")`, func() { other = th.CreateSuspended("w", nothing) }},
				{`Thread.Suspend(thread "w")`, func() { th.Suspend(other) }},
				{`Thread.SetPriority(thread "w")`, func() { th.SetPriority(other, 1) }},
				{`Thread.YieldTo(thread "w")`, func() { th.YieldTo(other) }},
				{`Thread.Continue(thread "w")`, func() { th.Continue(other) }},
				{`Thread.Join(thread "w")`, func() { th.Join(other) }},
				{`Thread.Create(thread "#3")`, func() { th.Create("", nothing) }},
				{`Thread.Yield()`, func() { th.Yield() }},
				{`Thread.Sleep(0s)`, func() { th.Sleep(0) }},
				{`Thread.Sleep(1ms)`, func() { th.Sleep(time.Millisecond) }},
				{`Thread.PreemptionPoint()`, func() { th.PreemptionPoint() }},
				{`Thread.DisableInterrupts()`, func() { th.DisableInterrupts() }},
				{`Thread.EnableInterrupts()`, func() { th.EnableInterrupts() }},
				{`Thread.Block()`, func() { th.Block(func(context.Context) {}) }},
				{`Mutex.Lock(mutex "m\n")`, func() { m.Lock(th) }},
				{`Cond.Signal(condition #2)`, func() { c.Signal(th) }},
				{`Cond.Broadcast(condition #2)`, func() { c.Broadcast(th) }},
				{`Thread.Within(condition #2, 1s)`, func() { th.Within(time.Second, c.OnSignal(&m)) }},
				{`Semaphore.Release(semaphore "s")`, func() { s.Release(th) }},
				{`Semaphore.Acquire(semaphore "s")`, func() { s.Acquire(th) }},
				{`Thread.Try(semaphore "s", 0s)`, func() { th.Try(s.OnAcquire()) }},
				{`Mailbox.Send(mailbox "box")`, func() { box.Send(th, 1) }},
				{`Thread.Select(room in mailbox "box", thread "w")`, func() { th.Select(box.OnSend(2), sched.Case{}, other.OnEnd()) }},
				{`Mailbox.Receive(mailbox "box")`, func() { box.Receive(th) }},
				{`Mailbox.Close(mailbox "box")`, func() { box.Close(th) }},
				{`Mutex.Unlock(mutex "m\n")`, func() { m.Unlock(th) }},
				{`Thread.EndRun()`, func() { defer th.Yield(); th.EndRun() }},
			} {
				n++
				fmt.Fprintf(&want, "%d [%v] thread \"main\": %s, at %s\n", n, th.Now(), c.text, lineOf(c.call))
				c.call()
			}
		}))
		assert.Equal(t, want.String(), log.String())
	})
}

func TestTheLogHasCallsThatNeverReturn(t *testing.T) {
	var log strings.Builder
	var at string
	errorOf[*sched.DeadlockError](t, (&sched.Kernel{VirtualClock: true, Log: &log}).Run(t.Context(), func(th *sched.Thread) {
		var m sched.Mutex
		th.Create("bare", (*sched.Thread).Exit)
		m.Lock(th)
		at = nextLine()
		new(sched.Cond).Wait(th, &m)
	}))
	assert.Equal(t, []string{`3 [0s] thread "main": Cond.Wait(condition #2), at ` + at, `4 [0s] thread "bare": Thread.Exit()`, ""},
		strings.Split(log.String(), "\n")[2:])
}

func TestAFailedLogIsReportedAfterTheThreadsHaveRun(t *testing.T) {
	r, w := io.Pipe()
	require.NoError(t, r.Close())
	done := false
	err := (&sched.Kernel{Log: w}).Run(t.Context(), func(th *sched.Thread) { work(th, 3); done = true; th.EndRun() })
	assert.ErrorIs(t, err, io.ErrClosedPipe)
	assert.EqualError(t, err, "sched: writing the log: "+io.ErrClosedPipe.Error())
	assert.True(t, done)
}

// stepsIn returns the lines of a report or a log that are steps.
func stepsIn(text string) []string {
	return regexp.MustCompile(`\d+ \[.*\] thread .*`).FindAllString(text, -1)
}

func TestAReportListsTheLastStepsThatItsReplayLogs(t *testing.T) {
	for _, name := range []string{"LostUpdate", "Philosophers", "Overtaking", "SleepForJoin"} {
		e := sched.Explorer{MaxSteps: 1000}
		err := e.Run(t.Context(), brokenProgram(name))
		var log strings.Builder
		k := e.Replay(errorOf[*sched.SeedError](t, err).Seed)
		k.Log = &log
		require.Error(t, k.Run(t.Context(), brokenProgram(name)))

		all, heading := stepsIn(log.String()), "\nits steps:\n\t1 "
		if len(all) > 20 {
			heading = fmt.Sprintf("\nthe last 20 of %d steps:\n", len(all))
		}
		assert.Equal(t, all[max(0, len(all)-20):], stepsIn(err.Error()), name)
		assert.ErrorContains(t, err, heading)
		assert.Regexp(t, `, at .*_test.go:\d+$`, all[len(all)-1])
		assert.NotContains(t, err.Error(), "warning")
	}
}

func TestAFailureIsReplayedOnceAndFlaggedIfItDiffers(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, c := range []struct {
		warning string
		replay  func(*sched.Thread)
	}{
		{"", func(th *sched.Thread) { th.Yield(); panic(fmt.Sprintf("full at %p", th)) }},
		{"this run did not repeat. Its replay passed\n", (*sched.Thread).Yield},
		{"this run did not repeat. Its replay failed in another way: sched: deadlock\n", hang},
		{`another way: sched: thread "main" panicked: empty`, func(th *sched.Thread) { th.Yield(); panic("empty") }},
		{"Its replay took other steps\n", func(th *sched.Thread) { th.PreemptionPoint(); panic(fmt.Sprintf("full at %p", th)) }},
		{"the context was cancelled", func(th *sched.Thread) { cancel(); th.Yield() }},
	} {
		runs := 0
		err := sched.Explorer{}.Run(ctx, func(th *sched.Thread) {
			switch runs++; runs {
			case 5:
				th.Yield()
				panic(fmt.Sprintf("full at %p", th))
			case 6:
				c.replay(th)
			}
		})
		assert.Equal(t, 6, runs)
		assert.Contains(t, errorOf[*sched.PanicError](t, err).Value, "full")
		assert.ErrorContains(t, err, "\n\t1 [0s] thread \"main\": Thread.Yield()", "the steps are the failing run's")
		assert.ErrorContains(t, err, c.warning)
		assert.Equal(t, c.warning != "", strings.Contains(err.Error(), "\nwarning: "), "%v", err)
		assert.Regexp(t, `\nto replay it:\n\t.*$`, err.Error())
	}
}

func TestATestsReportEndsAtTheFailedAssertion(t *testing.T) {
	explore := func(seed string, before func() int) *fakeTest {
		t.Setenv("SCHED_SEED", seed)
		tb := &fakeTest{T: t}
		sched.Explorer{}.Test(tb, func(th *sched.Thread) {
			work(th, before())
			th.Yield()
			tb.failed = true
			work(th, 100)
		})
		return tb
	}
	found := explore("", func() int { return 30 })
	steps := stepsIn(found.fatal)
	require.Len(t, steps, 20)
	assert.Regexp(t, `^31 .*Thread.Yield\(\), at .*history_test.go`, steps[19])
	assert.NotContains(t, found.fatal, "warning")
	assert.Contains(t, found.log, "replaying the seed 3")

	replayed := explore("3", func() int { return 30 })
	assert.Equal(t, found.fatal, replayed.fatal)
	assert.Len(t, stepsIn(replayed.log), 31)

	runs := 0
	assert.Contains(t, explore("", func() int { runs++; return runs }).fatal, "Its replay took other steps")
}

type event struct {
	Ph, Cat, Name string
	Tid           int
	Ts, Dur       float64
	Args          struct{ At, Clock string }
}

// spansOf runs a program, and returns the spans of its trace in the order of their starts.
func spansOf(t *testing.T, k *sched.Kernel, program func(*sched.Thread)) []event {
	var out bytes.Buffer
	k.Trace = &out
	_ = k.Run(t.Context(), program)
	var file struct{ TraceEvents []event }
	require.NoError(t, json.Unmarshal(out.Bytes(), &file), "%s", &out)
	spans := slices.DeleteFunc(file.TraceEvents, func(e event) bool { return e.Ph != "X" })
	slices.SortStableFunc(spans, func(a, b event) int { return cmp.Compare(a.Ts, b.Ts) })
	return spans
}

func TestATraceShowsTheOrderOfStepsWhileTheClockStands(t *testing.T) {
	seed := errorOf[*sched.SeedError](t, sched.Explorer{}.Run(t.Context(), lostUpdate)).Seed
	var log strings.Builder
	logged, plain := sched.Explorer{}.Replay(seed), sched.Replay(seed)
	logged.Log, plain.Log = &log, io.Discard
	require.Error(t, logged.Run(t.Context(), lostUpdate))

	for i, k := range []*sched.Kernel{sched.Explorer{}.Replay(seed), plain} {
		spans := spansOf(t, k, lostUpdate)
		var steps []string
		busyUntil := 0.0
		for _, e := range spans {
			require.Positive(t, e.Dur, "%+v", e)
			switch e.Cat {
			case "running":
				require.GreaterOrEqual(t, e.Ts, busyUntil, "two threads run at once")
				busyUntil = e.Ts + e.Dur
			case "step":
				steps = append(steps, fmt.Sprintf("%d [%s] thread %q: %s, at %s", len(steps)+1, e.Args.Clock, []string{1: "main", "other"}[e.Tid], e.Name, e.Args.At))
				require.True(t, slices.ContainsFunc(spans, func(turn event) bool {
					return turn.Cat == "running" && turn.Tid == e.Tid && turn.Ts <= e.Ts && e.Ts+e.Dur <= turn.Ts+turn.Dur
				}), "%+v is outside its thread's turns", e)
			}
		}
		if require.Len(t, steps, 10); i == 0 {
			assert.Equal(t, stepsIn(log.String()), steps)
		}
	}
}

func TestATraceOfStepsStillShowsTheClock(t *testing.T) {
	var starts []float64
	for _, e := range spansOf(t, sched.Explorer{}.Replay(0), func(th *sched.Thread) {
		th.Sleep(time.Second)
		th.Sleep(math.MaxInt64)
		th.Yield()
	}) {
		require.Positive(t, e.Dur)
		if e.Cat == "step" {
			starts = append(starts, e.Ts)
		}
	}
	assert.InDeltaSlice(t, []float64{0, 1e6, math.MaxInt64 / 1e3}, starts, 5)
}
