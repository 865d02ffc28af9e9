// Package hunt runs a package's own tests on the kernel under many schedules, until one fails.
//
// program.go builds an image and talks to the code in it, which is package guest. plan.go says
// which schedules to try, search.go shares that work among machines, and verdict.go judges a failure.
package hunt

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
)

// Options say what to hunt, and for how long.
type Options struct {
	Dir     string // where the go command runs
	CPU     string
	Tags    []string
	Pattern string   // selects tests, as go test -run does
	Args    []string // for the program, or the tests
	Short   bool
	Leaks   bool

	Runs    int64         // for each test. Zero is the default effort
	Timeout time.Duration // for the whole search, but not the builds. Zero is none
	Workers int           // how many machines run at once

	// These may be nil. They are called one at a time.
	Progress func(test string, runs int64) // the runs of all tests so far
	Result   func(Result)                  // a test is finished with
}

// SelectsSubtests says whether a replay needs Pattern, as it may select only a part of a test.
func (o *Options) SelectsSubtests() bool { return strings.Contains(o.Pattern, "/") }

// A Tally says how much has been tried.
type Tally struct {
	Runs     int64
	ByLot    int64 // of those. The others had one tick, or none
	Sweeps   int64 // that went over every instruction
	Restless int64 // runs in which leaks could not be told, as goroutines kept running
}

// A Result is what came of one test, unless it failed.
type Result struct {
	Package string
	Test    string // is "" for the whole package
	Tally
	NotHunted string // why, or ""
}

// A Finding is a run that fails, and has failed again in the same way on a fresh machine.
type Finding struct {
	Package boot.Package
	Run     Run
	Report  string
}

// A Summary is what came of a hunt.
type Summary struct {
	Tally
	Hunted, NotHunted int
	Unbuilt           int  // packages
	TimedOut          bool // Timeout has cut the search short
	Finding           *Finding
}

// Packages returns those that patterns match, if they have tests or are programs.
func (o *Options) Packages(ctx context.Context, patterns ...string) (packages []boot.Package, err error) {
	all, err := o.site().Packages(ctx, patterns...)
	for _, p := range all {
		if p.Name == "" && p.Error != nil {
			return nil, errors.New(p.Error.Err)
		}
		if hasTests(p) || p.Name == "main" {
			packages = append(packages, p)
		}
	}
	if err == nil && packages == nil {
		err = fmt.Errorf("%s has no tests, and no main package", strings.Join(patterns, " "))
	}
	return packages, err
}

func hasTests(p boot.Package) bool { return len(p.TestGoFiles)+len(p.XTestGoFiles) > 0 }

// Hunt hunts in each package, until a run fails.
func Hunt(ctx context.Context, o Options, packages []boot.Package) (Summary, error) {
	type target struct {
		boot.Package
		tests bool
	}
	var targets []target
	wantsMain, _ := regexp.MatchString(o.Pattern, mainName)
	for _, p := range packages {
		if hasTests(p) {
			targets = append(targets, target{p, true})
		}
		if p.Name == "main" && wantsMain {
			targets = append(targets, target{p, false})
		}
	}

	s := search{Options: &o, several: len(packages) > 1}
	left := o.Timeout
	for i, t := range targets {
		program, err := o.build(ctx, t.Package, t.tests, false)
		if unbuilt := new(boot.BuildError); errors.As(err, &unbuilt) && len(targets) > 1 {
			s.Unbuilt++
			s.tell(Result{Package: t.ImportPath, NotHunted: err.Error()})
			continue
		}
		if err != nil {
			return s.Summary, err
		}
		start := time.Now()
		err = s.hunt(ctx, program, t.Package, t.tests, max(left/time.Duration(len(targets)-i), min(o.Timeout, time.Second)))
		if left -= time.Since(start); err != nil || s.Finding != nil {
			return s.Summary, err
		}
	}
	return s.Summary, nil
}

// ErrPassed is what [Replay] returns if the run does not fail.
var ErrPassed = errors.New("the run passes")

// Replay does one run again, and returns its report. If debugger is not nil, the machine
// waits for one, as with [boot.Image.Debug].
func Replay(ctx context.Context, o Options, p boot.Package, r Run, debugger func(address, symbols string)) (report string, err error) {
	tests := r.Test != mainName
	if tests && !hasTests(p) || !tests && p.Name != "main" {
		return "", fmt.Errorf("%s has no %s", p.ImportPath, r.Test)
	}
	program, err := o.build(ctx, p, tests, debugger != nil)
	if err != nil {
		return "", err
	}
	if tests && r.Test != initName {
		all := *program
		all.Options = &Options{Args: o.Args}
		var listing answer
		if err := all.boot(ctx, "", wire.Job{}, &listing); err != nil {
			return "", err
		}
		if listing.failure == nil && !slices.Contains(listing.tests, r.Test) {
			return "", fmt.Errorf("%s has no %s", p.ImportPath, r.Test)
		}
	}

	var a answer
	if debugger == nil {
		err = program.boot(ctx, r.Test, only(r), &a)
	} else {
		err = program.debug(ctx, r, &a, debugger)
	}
	switch {
	case err != nil:
		return "", err
	case a.failure == nil || a.failure.Schedule != r.Schedule:
		return "", ErrPassed
	case a.obstacle(1) != "":
		return "", fmt.Errorf("%s cannot be hunted: %s", r.Test, a.obstacle(1))
	}
	return a.describe(), nil
}

// only returns the job of doing r and no more.
func only(r Run) wire.Job { return wire.Job{First: r.Schedule, Runs: 1, Instructions: 1} }

func (p *program) debug(ctx context.Context, r Run, a *answer, ready func(address, symbols string)) error {
	options, err := p.options(r.Test, only(r), a)
	if err != nil {
		return err
	}
	result, err := p.image.Debug(ctx, options, ready)
	if err != nil {
		return err
	}
	return p.finish(result, a)
}
