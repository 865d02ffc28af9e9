package sched

import (
	"context"
	"errors"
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

var errTestFailed = errors.New("the test has failed in this run")

// Test is [Explorer.Run] for go test. A run also fails if a thread marks tb as
// failed, as an assertion does. Test then ends the test with a report whose last
// line is the command that replays the run:
//
//	SCHED_SEED=34822 go test -run '^TestQueue$' example.com/queue
//
// If that variable is set, Test makes that one run and no other.
func (e Explorer) Test(tb TB, main func(*Thread)) {
	const op = "Explorer.Test"
	tb.Helper()
	e.check(op)
	if main == nil {
		panic(misuse(op, "main is nil"))
	}
	failedBefore := tb.Failed()
	run := func(k *Kernel) error {
		err := k.Run(tb.Context(), main)
		if !failedBefore && tb.Failed() { // first, as a thread that it ended may have left others stuck
			return errors.Join(errTestFailed, err)
		}
		return err
	}

	var err error
	if text := strings.TrimSpace(os.Getenv(seedVariable)); text == "" {
		err = e.search(explore.AllStrategies, run)
	} else if seed, bad := strconv.ParseUint(text, 10, 64); bad != nil {
		err = misuse(op, "%s is %q, which is not a seed", seedVariable, text)
	} else {
		tb.Logf("sched: %s is set, so only the seed %d runs", seedVariable, seed)
		k, r := e.kernel(seed)
		err = e.blame(k, r, run(k))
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
