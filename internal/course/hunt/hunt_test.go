package hunt

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
	"github.com/featherweight/featherweight/internal/test/kittest"
)

var full = flag.Bool("full", false, "give the mended twins and the library's tests the default effort, which takes many minutes")

// A subject is the image of a package's tests, which several tests may hunt in.
type subject struct {
	*program
	boot.Package
}

func needMachine(t testing.TB, cpu string) {
	kittest.NeedTool(t, map[string]string{"amd64": "qemu-system-x86_64", "arm64": "qemu-system-aarch64", "ppc64le": "qemu-system-ppc64"}[cpu])
}

var subjects = map[string]subject{}

func build(t testing.TB, dir, cpu string) subject {
	needMachine(t, cpu)
	s, ok := subjects[dir+cpu]
	if !ok {
		o := &Options{Dir: dir, CPU: cpu}
		packages, err := o.Packages(t.Context(), ".")
		require.NoError(t, err)
		s.Package = packages[0]
		s.program, err = o.build(t.Context(), s.Package, true, false)
		require.NoError(t, err)
		subjects[dir+cpu] = s
	}
	return s
}

// hunt returns what a hunt comes to, and the result of each test that passed or was not hunted.
func (s subject) hunt(t *testing.T, o Options) (Summary, map[string]Result) {
	results := map[string]Result{}
	o.Workers, o.Result = cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), func(r Result) { results[r.Test] = r }
	p := *s.program
	p.Options = &o
	search := search{Options: &o}
	require.NoError(t, search.hunt(t.Context(), &p, s.Package, true, o.Timeout))
	return search.Summary, results
}

func (s subject) find(t *testing.T, o Options) *Finding {
	summary, results := s.hunt(t, o)
	require.NotNil(t, summary.Finding, "%+v", results)
	return summary.Finding
}

func (s subject) passes(t *testing.T, o Options) (Summary, map[string]Result) {
	summary, results := s.hunt(t, o)
	if f := summary.Finding; f != nil {
		t.Fatalf("%v fails:\n%s", f.Run, f.Report)
	}
	return summary, results
}

// bugs has what the report of each says.
var bugs = map[string]string{
	"LockOrder": "waits for a sync.Mutex, at ", "ReadLockTwice": "waits for a sync.RWMutex, to read", "SendUnderLock": "deadlock:",
	"ForgottenUnlock": "deadlock:", "LostWakeUp": "waits for a sync.Cond", "StolenItem": "took an item", "CheckThenAct": "the balance is -10",
	"DoubleClose": "panic: close of closed channel", "SendOnClosed": "panic: send on closed channel", "SelectTie": "the job was dropped",
	"DroppedNotice": "deadlock:", "LengthThenReceive": "deadlock:", "LeakedWorker": "leak:", "LeakedProducer": "leak:",
	"AddInWorker": "Wait returned before", "AddAfterGo": "negative WaitGroup counter", "DoneTooEarly": "no result",
	"LoadThenStore": "n is 1", "FreedTwice": "freed 2 times", "TwoOwners": "2 owners", "TornRead": "low is 1, and high is 0",
	"LostIncrement": "n is ", "LostAppend": "is preempted, at ", "SharedMap": "fatal error: concurrent map writes", "HalfMade": "the settings are empty",
}

func TestEveryBugIsFound(t *testing.T) {
	s := build(t, "testdata/bugs", "arm64")
	names, err := s.list(t.Context(), true)
	require.NoError(t, err)
	require.Len(t, names, 2*len(bugs))
	for name, says := range bugs {
		if testing.Short() && name != "LostIncrement" && name != "LeakedWorker" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			summary, _ := s.hunt(t, Options{Pattern: name + "$", Leaks: true})
			require.NotNil(t, summary.Finding)
			assert.Contains(t, summary.Finding.Report, says)
			t.Log(summary.Finding.Run, "after", summary.Runs, "runs")
		})
	}
}

func TestEveryTwinPasses(t *testing.T) {
	o, want := Options{Pattern: "Mended", Leaks: true, Runs: 150}, len(bugs)
	switch {
	case *full:
		o.Runs = 0
	case testing.Short():
		o.Pattern, want = "LeakedProducerMended", 1
	}
	summary, _ := build(t, "testdata/bugs", "arm64").passes(t, o)
	assert.Equal(t, want, summary.Hunted)
	assert.Zero(t, summary.Restless)
	if !*full {
		assert.EqualValues(t, 150*want, summary.Runs)
	}
	t.Logf("%+v", summary)
}

func TestALeakFailsOnlyIfAskedFor(t *testing.T) {
	summary, _ := build(t, "testdata/bugs", "arm64").passes(t, Options{Pattern: "LeakedWorker$", Runs: 5})
	assert.Equal(t, 1, summary.Hunted)
}

// Each CPU's timer must reach a window of one instruction, and its runs must replay.
func TestASweepFindsANarrowWindowOnEachCPU(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds an image for each CPU")
	}
	for _, cpu := range boot.CPUs() {
		t.Run(cpu, func(t *testing.T) {
			s := build(t, "testdata/bugs", cpu)
			var found, again answer
			require.NoError(t, s.boot(t.Context(), "TestFreedTwice", wire.Job{First: wire.Schedule{Tick: 1}, Runs: 1e6, Instructions: 1e9}, &found))
			require.NotNil(t, found.failure)
			require.NoError(t, s.boot(t.Context(), "TestFreedTwice", only(Run{Schedule: found.failure.Schedule}), &again))
			assert.Equal(t, found.failure, again.failure)
			assert.Equal(t, found.texts, again.texts)
			assert.Regexp(t, `goroutine 3 \(started at \S+/testdata/bugs/bugs_test.go:12\) is preempted, at \S+/testdata/bugs/atomic_test.go:3\d\n`, found.texts[wire.Switches])
		})
	}
}

// The window opens just after the test has been woken. Until then the worker is alone, and the sweep skips ahead.
func TestASweepSkipsNoInstructionThatMatters(t *testing.T) {
	var a answer
	job := wire.Job{First: wire.Schedule{Tick: 1}, Runs: 1e6, Instructions: 1e9}
	require.NoError(t, build(t, "testdata/bugs", "arm64").boot(t.Context(), "TestDoneTooEarly", job, &a))
	assert.NotNil(t, a.failure)
}

// A run must take the same instructions after any others as on a fresh machine.
func TestNothingOutlastsARun(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds an image for each CPU")
	}
	for _, cpu := range boot.CPUs() {
		t.Run(cpu, func(t *testing.T) {
			s := build(t, "testdata/bugs", cpu)
			instructions := func(first uint64, runs int64) int64 {
				var a answer
				require.NoError(t, s.boot(t.Context(), "TestLeakedWorkerMended", wire.Job{First: wire.Schedule{Seed: first, Tick: wire.ByLot}, Runs: runs, Instructions: 1e9, Flags: wire.Thorough}, &a))
				require.Equal(t, runs, a.Runs)
				return a.Instructions
			}
			assert.Equal(t, instructions(0, 100), instructions(0, 1)+instructions(1, 49)+instructions(50, 50))
		})
	}
}

func TestAModuleStaysAsItIs(t *testing.T) {
	if testing.Short() {
		t.Skip("it links package net")
	}
	summary, results := build(t, "testdata/old", "arm64").passes(t, Options{Pattern: "[Pp]asses", Runs: 120})
	assert.Equal(t, 8, summary.Hunted, "%+v", results)
}

func TestWhatTheMachineLacksIsNoBug(t *testing.T) {
	if testing.Short() {
		t.Skip("it links package net")
	}
	summary, results := build(t, "testdata/old", "arm64").passes(t, Options{Pattern: "Lacks|Language", Runs: 1})
	assert.Equal(t, 1, summary.Hunted)
	for test, why := range map[string]string{
		"Files": "calls os.ReadFile at HERE", "Network": "calls net.Listen at HERE", "Processes": "os/exec.Command at HERE", "Memory": "out of memory.*, at HERE",
		"Collector": "runtime.GC at HERE", "Stack": "overflows its stack", "Reason": "skips itself",
	} {
		says(t, results["TestLacks"+test].NotHunted, why)
	}
	_, results = build(t, "testdata/old/setup", "arm64").passes(t, Options{})
	says(t, results[initName].NotHunted, "calls os.MkdirTemp at HERE")
}

// says checks that text matches pattern, in which HERE is a line that ends in "// here".
func says(t *testing.T, text, pattern string) {
	match := regexp.MustCompile(strings.Replace(pattern, "HERE", `(.+):(\d+)`, 1)).FindStringSubmatch(text)
	if assert.NotNil(t, match, "%q in %q", pattern, text) && len(match) > 1 {
		source, err := os.ReadFile(match[1])
		require.NoError(t, err)
		var line int
		fmt.Sscan(match[2], &line)
		assert.Contains(t, strings.Split(string(source), "\n")[line-1], "// here")
	}
}

func TestOtherKindsOfFailureAreFound(t *testing.T) {
	if testing.Short() {
		t.Skip("it links package net")
	}
	s := build(t, "testdata/old", "arm64")
	for pattern, want := range map[string]string{
		"ByMapOrder": "3 came first", "ByChance": "seven", "InParallel": "n is 1", "InParallel/one": "n is 1",
		"Example_fails": "got:\n    one\n    two\n", "BehindATicker": "TestFailsBehindATicker waits for a sync.Mutex",
	} {
		t.Run(pattern, func(t *testing.T) { assert.Contains(t, s.find(t, Options{Pattern: pattern}).Report, want) })
	}
}

func TestATimeoutEndsTheSearch(t *testing.T) {
	summary, results := build(t, "testdata/bugs", "arm64").passes(t, Options{Pattern: "HalfMadeMended", Runs: 1e12, Timeout: 500 * time.Millisecond})
	assert.True(t, summary.TimedOut)
	assert.Len(t, results, 1)
}

func TestCancellingEndsTheSearch(t *testing.T) {
	s := build(t, "testdata/bugs", "arm64")
	ctx, cancel := context.WithCancel(t.Context())
	o := Options{Pattern: "HalfMadeMended", Runs: 1e12, Workers: 2, Progress: func(string, int64) { cancel() }}
	p := *s.program
	p.Options = &o
	assert.ErrorIs(t, (&search{Options: &o}).hunt(ctx, &p, s.Package, true, 0), context.Canceled)
}

// The library is vendored, or a module of a workspace. Neither names the kit, and no file changes.
func TestVendoredModulesAndWorkspaces(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds two images")
	}
	needMachine(t, "arm64")
	for _, how := range [][]string{{"mod", "vendor"}, {"work", "init", ".", "../library"}} {
		dir := t.TempDir()
		require.NoError(t, child.WriteFiles(dir, map[string]string{
			"library/go.mod":   "module example.com/library\n\ngo 1.22\n",
			"library/count.go": "package library\n//go:noinline\nfunc Count(n *int) { *n++ }\n",
			"app/go.mod":       "module app.v2\n\ngo 1.22\n\nrequire example.com/library v0.0.0\n\nreplace example.com/library => ../library\n",
			"app/main.go": `package main

import "example.com/library"

func main() {
	n, done := 0, make(chan bool)
	go func() { library.Count(&n); done <- true }()
	library.Count(&n)
	if <-done; n != 2 {
		panic("lost")
	}
}
`}))
		o := Options{Dir: filepath.Join(dir, "app"), CPU: "arm64", Workers: 2}
		_, err := child.Go(t.Context(), o.Dir, nil, how...)
		require.NoError(t, err)
		before := contents(t, dir)
		packages, err := o.Packages(t.Context(), "./...")
		require.NoError(t, err)
		summary, err := Hunt(t.Context(), o, packages)
		require.NoError(t, err)
		require.NotNil(t, summary.Finding)
		assert.Regexp(t, `(?s)panic: lost.* is preempted, at \S+/library/count.go:3\n`, summary.Finding.Report)
		assert.Equal(t, before, contents(t, dir))
	}
}

func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	require.NoError(t, filepath.WalkDir(dir, func(name string, entry os.DirEntry, err error) error {
		text, _ := os.ReadFile(name) // of a folder, none
		files[name] = string(text)
		return err
	}))
	return files
}

// Package sync's own tests change that package, on which the kernel stands.
func TestTheLibrarysTestsPass(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles much of the library anew")
	}
	needMachine(t, "arm64")
	o, patterns, least := Options{CPU: "arm64", Short: true, Workers: 2, Pattern: "^Test(Pool|NilPool|Mutex|CondSignal|WithCancelSimultaneouslyCanceledParent)$", Runs: 5}, []string{"sync", "context"}, 4
	if *full {
		require.NoError(t, exec.Command("go", "mod", "download", "golang.org/x/sync").Run())
		o.Pattern, o.Runs, patterns, least = "", 300, []string{"sync", "context", "golang.org/x/sync/..."}, 100
	}
	o.Result = func(r Result) { t.Logf("%+v", r) }
	packages, err := o.Packages(t.Context(), patterns...)
	require.NoError(t, err)
	summary, err := Hunt(t.Context(), o, packages)
	require.NoError(t, err)
	require.Nil(t, summary.Finding)
	assert.GreaterOrEqual(t, summary.Hunted, least)
}

func TestARunReadsBackAsItWasWritten(t *testing.T) {
	for text, want := range map[string]Run{
		"TestEvict:7": {"TestEvict", wire.Schedule{Seed: 7, Tick: wire.ByLot}}, "TestÜ_1:0@1534": {"TestÜ_1", wire.Schedule{Tick: 1534}},
		"main:18446744073709551615@0": {"main", wire.Schedule{Seed: 1<<64 - 1}},
	} {
		got, err := ParseRun(text)
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.Equal(t, text, got.String())
	}
	for _, text := range []string{"", "7", "T:", "T:-1", "T:1@", "T:1@-1", "T:18446744073709551616", "T:1@1000000001", "T/sub:1", "T:1\n"} {
		_, err := ParseRun(text)
		assert.ErrorContains(t, err, "names no run", "%q", text)
	}
}

func FuzzParseRun(f *testing.F) {
	f.Add("TestEvict:7@1534")
	f.Fuzz(func(t *testing.T, text string) {
		if run, err := ParseRun(text); err == nil {
			again, err := ParseRun(run.String())
			require.NoError(t, err)
			assert.Equal(t, run, again)
		}
	})
}

// Jobs come back in any order, and having done any part of what they might.
func TestAPlanEndsAndKeepsItsLimit(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p, threads := plan{limit: rng.Int64N(2) * rng.Int64N(5000)}, 1+rng.Int64N(4)
		var active []wire.Job
		seen := map[wire.Schedule]bool{}
		for steps := 0; p.hasMore() || len(active) > 0; steps++ {
			require.Less(t, steps, 100_000)
			if len(active) < 4 && p.hasMore() {
				job, _ := p.next()
				require.False(t, seen[job.First], "%v is tried twice", job.First)
				seen[job.First], active = true, append(active, job)
				continue
			}
			i := rng.IntN(len(active))
			job := active[i]
			active = slices.Delete(active, i, i+1)
			runs := 1 + rng.Int64N(min(job.Runs, 2000))
			p.done(job, wire.Progress{Runs: runs, Instructions: runs * 30_000, Longest: 30_000, Goroutines: threads,
				Swept: rng.Int64N(2), Next: wire.Schedule{Seed: job.First.Seed, Tick: job.First.Tick + runs}})
		}
		if p.limit > 0 {
			assert.Equal(t, p.limit, p.Runs)
		} else if threads > 1 {
			assert.EqualValues(t, 2*threads+2, p.Sweeps)
		}
	}
}
