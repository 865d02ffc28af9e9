package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os/exec"
	"runtime"
	"sync"

	"github.com/featherweight/featherweight/internal/course/child"
)

// A Grader grades submissions. It writes nothing in their folders.
type Grader struct {
	Kit fs.FS

	// Due is the lab to grade. If it is nil, each folder's go.mod decides.
	Due *Lab

	// AllCPUs makes it an error if a CPU cannot be run here.
	AllCPUs bool

	// Jobs is how many folders to grade at once. Zero means one for each core.
	Jobs int

	// Doing, if set, is told of each slow step, by any goroutine.
	Doing func(step string)
}

// A Score is the outcome of one task.
type Score struct {
	Task          string
	Passed, Total int
	Problem       string // the first thing that went wrong, in a few lines
	Hint          string
}

// An Absence is a CPU on which an answer should have run, and did not.
type Absence struct{ CPU, Reason string }

// A Result is the outcome of one submission.
type Result struct {
	Folder string  // as it was given
	Lab    *Lab    // nil if nothing says which
	Scores []Score // one for each of its tasks
	CPUs   []string
	NotRun []Absence

	// Err says why the work was not graded. See [Result.Refused].
	Err error
}

// Sum returns the points earned, and those that there were to earn.
func (r *Result) Sum() (passed, total int) {
	for _, s := range r.Scores {
		passed, total = passed+s.Passed, total+s.Total
	}
	return passed, total
}

// Refused reports whether Err is the fault of the submission, which is missing
// or cannot be read, and so earns nothing. After any other Err it has no score.
func (r *Result) Refused() bool {
	return errors.As(r.Err, new(refusal))
}

// A refusal is an error that is the submission's fault.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// Check grades the folders side by side, and returns the results in their
// order. It calls done as each is ready, one call at a time. An error means
// that it was interrupted, or that this machine can grade nothing.
func (g *Grader) Check(ctx context.Context, folders []string, done func(*Result)) ([]*Result, error) {
	var (
		results = make([]*Result, len(folders))
		seats   = make(chan struct{}, cmp.Or(g.Jobs, runtime.GOMAXPROCS(0)))
		working sync.WaitGroup
		telling sync.Mutex
	)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	for i, folder := range folders {
		if seats <- struct{}{}; ctx.Err() != nil {
			break
		}
		working.Add(1)
		go func() {
			defer working.Done()
			defer func() { <-seats }()
			r := &Result{Folder: folder}
			r.Err = g.check(ctx, r)
			if errors.As(r.Err, new(lack)) {
				stop(r.Err)
			}
			telling.Lock()
			defer telling.Unlock()
			if results[i] = r; ctx.Err() == nil {
				done(r)
			}
		}()
	}
	working.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	return results, nil
}

// A lack is an error that would be the same for every folder: a tool is missing.
type lack struct{ error }

// A job is the grading of one submission. Its Scores start out with no point passed.
type job struct {
	bench
	*Result
	grader  *Grader
	root    string // the folder that holds the work
	handout tree
}

func (g *Grader) check(ctx context.Context, r *Result) (err error) {
	j := &job{Result: r, grader: g}
	if r.Lab = g.Due; r.Lab == nil {
		if r.Lab, j.root, err = locate(r.Folder); err != nil {
			return refusal{err}
		}
	}
	if j.handout, err = r.Lab.handout(g.Kit); err != nil {
		return err
	}
	for _, t := range r.Lab.tasks {
		r.Scores = append(r.Scores, Score{Task: t.name, Total: r.Lab.kind.points(t, j.handout)})
	}
	if g.Due != nil {
		if j.root, err = g.Due.rootIn(g.Kit, r.Folder); err != nil {
			return refusal{err}
		}
	}
	temp, remove, err := child.TempDir()
	if err != nil {
		return err
	}
	defer remove()
	j.bench = bench{ctx, temp}
	if err = r.Lab.kind.grade(j); errors.Is(err, exec.ErrNotFound) {
		return lack{errors.New("the go command is not on the PATH: install Go from https://go.dev/dl/")}
	}
	return err
}

// turnTo tells whoever waits which CPU the job is busy with.
func (j *job) turnTo(on target) {
	switch {
	case j.grader.Doing == nil:
	case on.runs:
		j.grader.Doing("Testing on " + on.cpu + ".")
	default:
		j.grader.Doing("Building for " + on.cpu + ".")
	}
}

// cannotRun records that the answer will not run on a CPU. The error is not
// nil if the grader demands them all.
func (j *job) cannotRun(cpu, reason string) error {
	if j.grader.AllCPUs {
		return lack{fmt.Errorf("cannot run %s code: %s", cpu, reason)}
	}
	j.NotRun = append(j.NotRun, Absence{cpu, reason})
	return nil
}
