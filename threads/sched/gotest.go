package sched

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/featherweight/featherweight/threads/sched/internal/explore"
)

// A TB is the part of a [testing.TB] that [Explorer.Test] uses.
type TB interface {
	Context() context.Context
	Failed() bool
	Fatalf(format string, args ...any)
	Helper()
	Logf(format string, args ...any)
	Name() string
}

// seedVariable names the environment variable that makes Test replay one run.
const seedVariable = "SCHED_SEED"

// loggedSteps is how many steps of that run it logs. A livelock may have millions.
const loggedSteps = 10_000

// Test is [Explorer.Run] for go test. A run also fails if a thread marks tb as
// failed, as an assertion does. Test then ends the test with a report whose last
// line is the command that replays the run:
//
//	SCHED_SEED=34822 go test -run '^TestQueue$' example.com/queue
//
// If that variable is set, Test makes that one run and no other, and logs its
// steps, or the last 10,000 of them.
func (e Explorer) Test(tb TB, main func(*Thread)) {
	const op = "Explorer.Test"
	tb.Helper()
	e.checkMain(op, main)
	s := &search{Explorer: e, ctx: tb.Context(), main: main, logf: tb.Logf}
	if !tb.Failed() {
		s.failed = tb.Failed
	}

	var err error
	if text := strings.TrimSpace(os.Getenv(seedVariable)); text == "" {
		err = s.all(explore.AllStrategies)
	} else if seed, bad := strconv.ParseUint(text, 10, 64); bad != nil {
		err = misuse(op, "%s is %q, which is not a seed", seedVariable, text)
	} else {
		tb.Logf("sched: %s is set, so only the seed %d runs", seedVariable, seed)
		h := &history{keep: loggedSteps, over: s.failed}
		err = s.result(s.try(seed, h), "")
		if h.count > listedSteps || err == nil && h.count > 0 { // or the report has them all
			tb.Logf("sched: the run of the seed %d%s", seed, h.list(loggedSteps))
		}
	}
	if found, ok := err.(*SeedError); ok {
		found.replay = testCommand(tb.Name(), found.Seed)
	}
	if err != nil {
		tb.Fatalf("%v", err)
	}
}

// testCommand returns the shell command that runs the named test alone, under seed.
func testCommand(name string, seed uint64) string {
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(name), "/", "$/^") + "$"
	command := fmt.Sprintf("%s=%d go test -run '%s'", seedVariable, seed, strings.ReplaceAll(pattern, "'", `'\''`))
	if build, ok := debug.ReadBuildInfo(); ok {
		if path, ok := strings.CutSuffix(build.Path, ".test"); ok && path != "command-line-arguments" {
			command += " " + path
		}
	}
	return command
}
