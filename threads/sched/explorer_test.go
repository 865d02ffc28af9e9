package sched_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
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

func brokenProgram(name string) func(*sched.Thread) {
	return bugs[slices.IndexFunc(bugs, func(b bug) bool { return b.name == name })].broken
}

func TestAReportNamesThePerturbationsAndEndsWithItsReplay(t *testing.T) {
	e := sched.Explorer{Runs: 500, FirstRun: 9, MaxSteps: 77, MaxDelay: time.Second, FairLocks: true, FairSignals: true}
	err := e.Run(t.Context(), brokenProgram("IfForWhile"))
	assert.Regexp(t, `^seed \d+: sched: thread "main" panicked: woke too soon`, err.Error())
	_, end, _ := strings.Cut(err.Error(), "\nin this run, ")
	assert.Equal(t, fmt.Sprintf("a wait ended with no signal (see NoSpuriousWakes)\nto replay it:\n"+
		"\tsched.Explorer{MaxSteps: 77, MaxDelay: 1000000000, FairLocks: true, FairSignals: true}.Replay(%d).Run(ctx, program)",
		errorOf[*sched.SeedError](t, err).Seed), end)

	for name, option := range map[string]string{"Barging": "FairLocks", "WrongWaiter": "FairSignals", "SleepForJoin": "PunctualClock"} {
		assert.ErrorContains(t, sched.Explorer{NoSpuriousWakes: true}.Run(t.Context(), brokenProgram(name)), option+")\n")
	}
}

func TestAnExplorersReplayRepeatsItsRunOnEveryRoute(t *testing.T) {
	for last := 1; last <= 6; last++ { // each strategy, after the program has been measured
		var explored string
		runs := 0
		program := func(th *sched.Thread) string {
			market(th, th.Rand(), 4)
			return fmt.Sprint(th.Now(), th.Rand().Uint64())
		}
		seed := errorOf[*sched.SeedError](t, sched.Explorer{}.Run(t.Context(), func(th *sched.Thread) {
			explored = program(th)
			runs++
			check(runs < last, "enough")
		})).Seed
		var first []byte
		kittest.OnEveryRoute(t, func(t *testing.T) {
			var trace bytes.Buffer
			k := sched.Explorer{}.Replay(seed)
			k.Trace = &trace
			require.NoError(t, k.Run(t.Context(), func(th *sched.Thread) { assert.Equal(t, explored, program(th)) }))
			if first == nil {
				first = trace.Bytes()
			}
			assert.Equal(t, first, trace.Bytes())
		})
	}
}

func TestRandFollowsTheSeedAndLeavesTheScheduleAlone(t *testing.T) {
	for _, replay := range []func(uint64) *sched.Kernel{sched.Replay, sched.Explorer{}.Replay} {
		run := func(seed uint64, draws int) (order diary, sum uint64) {
			require.NoError(t, replay(seed).Run(t.Context(), func(th *sched.Thread) {
				together(th, 6, func(th *sched.Thread, _ int) {
					for range draws {
						sum += th.Rand().Uint64()
					}
					th.Yield()
					order.sign(th)
				})
			}))
			return order, sum
		}
		order, sum := run(7, 1)
		_, again := run(7, 1)
		_, other := run(8, 1)
		undisturbed, _ := run(7, 0)
		assert.Equal(t, sum, again)
		assert.NotEqual(t, sum, other)
		assert.Equal(t, order, undisturbed)
	}
}

func TestAnExplorerMakesItsRunsUnlessItIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	draws := map[uint64]bool{}
	program := func(th *sched.Thread) {
		if draws[th.Rand().Uint64()] = true; len(draws) == 25 {
			cancel()
		}
	}
	require.NoError(t, sched.Explorer{Runs: 10}.Run(ctx, program))
	require.NoError(t, sched.Explorer{Runs: 10, FirstRun: 10}.Run(ctx, program))
	assert.Len(t, draws, 20)
	assert.Equal(t, context.Canceled, sched.Explorer{FirstRun: 20}.Run(ctx, program))
	assert.Len(t, draws, 25)
}

func TestAnExplorerThatServesByPriorityDrawsNoWaiter(t *testing.T) {
	program := func(th *sched.Thread) {
		var s, served sched.Semaphore
		var d diary
		for i, name := range []string{"low", "high"} {
			createAt(th, i, name, func(th *sched.Thread) { s.Acquire(th); d.sign(th); served.Release(th) })
		}
		th.Sleep(1)
		s.Release(th)
		served.Acquire(th)
		s.Release(th)
		check(d[0] == "high", "out of order")
	}
	assert.NoError(t, sched.Explorer{Runs: 50, PunctualClock: true, ServeByPriority: true}.Run(t.Context(), program))
	assert.Error(t, sched.Explorer{Runs: 50, PunctualClock: true}.Run(t.Context(), program))
}

// A fakeTest keeps what Explorer.Test tells it.
type fakeTest struct {
	*testing.T
	failed     bool
	fatal, log string
}

func (f *fakeTest) Name() string                      { return "TestIt/it's_a+b" }
func (f *fakeTest) Failed() bool                      { return f.failed }
func (f *fakeTest) Logf(format string, args ...any)   { f.log += fmt.Sprintf(format+"\n", args...) }
func (f *fakeTest) Fatalf(format string, args ...any) { f.fatal = fmt.Sprintf(format, args...) }

func TestAFailedAssertionEndsTheSearchWithTheCommandThatRepeatsIt(t *testing.T) {
	runs := 0
	explore := func() string {
		runs = 0
		tb := &fakeTest{T: t}
		sched.Explorer{}.Test(tb, func(th *sched.Thread) {
			if runs++; th.Rand().IntN(30) == 0 {
				tb.failed = true
				runtime.Goexit() // as FailNow does
			}
		})
		return tb.fatal
	}
	t.Setenv("SCHED_SEED", "")
	report := explore()
	assert.Greater(t, runs, 1)
	found := regexp.MustCompile(`^seed (\d+): the test has failed in this run\nto replay it:\n\tSCHED_SEED=(\d+) (.*)$`).FindStringSubmatch(report)
	require.NotNil(t, found, report)
	assert.Equal(t, found[1], found[2])
	assert.Equal(t, `go test -run '^TestIt$/^it'\''s_a\+b$' github.com/featherweight/featherweight/threads/sched`, found[3])

	t.Setenv("SCHED_SEED", " "+found[2]+"\r")
	assert.Equal(t, report, explore())
	assert.Equal(t, 1, runs)

	t.Setenv("SCHED_SEED", "12x")
	assert.Equal(t, `sched: Explorer.Test: SCHED_SEED is "12x", which is not a seed`, explore())
	assert.Zero(t, runs)
}

// The test runs itself, to fail. The replay is compiled as for a debugger, which moves every address.
func TestThePrintedCommandRepeatsTheFailure(t *testing.T) {
	const child = "SCHED_TEST_CHILD"
	if os.Getenv(child) != "" {
		t.Run("it's [odd]", func(t *testing.T) { sched.Explorer{}.Test(t, brokenProgram("HalfWritten")) })
		return
	}
	if testing.Short() {
		t.Skip("builds the tests again")
	}
	last := func(command string) (output, line string) {
		cmd := exec.CommandContext(t.Context(), kittest.NeedTool(t, "sh"), "-c", command)
		cmd.Env = append(os.Environ(), child+"=1")
		out, err := cmd.CombinedOutput()
		require.Error(t, err, "%s", out)
		require.Contains(t, string(out), "half written")
		return string(out), regexp.MustCompile(`SCHED_SEED=\d+ go test .*`).FindString(string(out))
	}
	_, command := last("go test -vet=off -run " + t.Name())
	output, again := last(command + " -vet=off -gcflags='-N -l'")
	assert.Equal(t, command, again)
	assert.Contains(t, output, "SCHED_SEED is set")
}
