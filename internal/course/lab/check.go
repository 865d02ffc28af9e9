package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os/exec"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/featherweight/featherweight/internal/course/child"
)

// A Grader grades submissions. It writes nothing in their folders.
type Grader struct {
	Kit fs.FS

	// Due is the lab to grade. If it is nil, each folder's go.mod decides.
	Due *Lab

	// AllCPUs makes it an error if a CPU cannot be run here.
	AllCPUs bool

	// CPUs, if there are any, are the only ones to grade on. It is an error if one cannot be run here.
	CPUs []string

	// TimeLimit is how much of the processor's time the tests of one submission
	// may take. Zero means the lab's own limit, or else [DefaultTimeLimit].
	TimeLimit time.Duration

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

	byChance bool // only storms have failed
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
	Notes  []string // on files that were missing or ignored, and on what else may explain the marks

	unbuilt bool // some of the answer does not build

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
	handout tree   // with the hidden tests
	answer  tree   // the student's files, by their places in it
	only    []int  // if not nil, the only tasks to grade
}

func (j *job) grades(task int) bool { return j.only == nil || slices.Contains(j.only, task) }

func (g *Grader) check(ctx context.Context, r *Result) (err error) {
	j := &job{Result: r, grader: g}
	if r.Lab = g.Due; r.Lab == nil {
		if r.Lab, j.root, err = locate(g.Kit, r.Folder); err != nil {
			return refusal{err}
		}
	}
	if j.handout, err = r.Lab.graded(); err != nil {
		return err
	}
	r.Scores = r.Lab.blankScores(j.handout)
	defer r.weigh()
	if g.Due != nil {
		if j.root, err = g.Due.rootIn(r.Folder); err != nil {
			return refusal{err}
		}
	}
	temp, remove, err := child.TempDir()
	if err != nil {
		return err
	}
	defer remove()
	j.bench = bench{ctx, temp, newBudget(cmp.Or(g.TimeLimit, r.Lab.timeLimit, DefaultTimeLimit))}
	if err = j.run(); errors.Is(err, exec.ErrNotFound) {
		return lack{errors.New("the go command is not on the PATH: install Go from https://go.dev/dl/")}
	}
	return err
}

func (j *job) run() error {
	if j.Lab.origin == ofAHandout {
		j.note("This score is by the tests in the folder itself. A lecturer grades with --from, and may have more tests.")
	}
	if j.Lab.folder != nil {
		if err := j.collect(); err != nil {
			return err
		}
	}
	if err := j.Lab.kind.grade(j); err != nil {
		return err
	}
	var err error
	if !j.time.cutShort {
		err = j.placeBlame()
	}
	if j.time.cutShort {
		j.note("The tests have used up the time limit of %v, and those that were left count as failed. --time-limit allows more.", j.time.limit)
	}
	return err
}

// blankScores returns a score for each task, with none of its points passed.
func (l *Lab) blankScores(files tree) (scores []Score) {
	for i, t := range l.tasks {
		scores = append(scores, Score{Task: t.text, Total: len(l.points(i, files))})
	}
	return scores
}

// weigh turns the points of each task into its share of the task's weight.
// That is rounded down, so only a task with no failure scores in full.
func (r *Result) weigh() {
	for i, t := range r.Lab.tasks {
		if s := &r.Scores[i]; t.weight > 0 && s.Total > 0 {
			s.Passed, s.Total = t.weight*s.Passed/s.Total, t.weight
		}
	}
}

// turnTo tells whoever waits which CPU the job is busy with.
func (j *job) turnTo(on target) {
	switch {
	case j.grader.Doing == nil:
	case j.only != nil:
		j.grader.Doing(fmt.Sprintf("Testing %q again on %s, with the solution to the tasks that it uses.", j.Scores[j.only[0]].Task, on.cpu))
	case on.runs:
		j.grader.Doing("Testing on " + on.cpu + ".")
	default:
		j.grader.Doing("Building for " + on.cpu + ".")
	}
}

// leavesOut reports whether the grader was told to pass over a CPU, and records that.
func (j *job) leavesOut(cpu string) bool {
	if j.grader.CPUs == nil || slices.Contains(j.grader.CPUs, cpu) {
		return false
	}
	j.NotRun = append(j.NotRun, Absence{cpu, "--cpu leaves it out"})
	return true
}

// cannotRun records that the answer will not run on a CPU. The error is not
// nil if the grader demands it.
func (j *job) cannotRun(cpu, reason string) error {
	if j.grader.AllCPUs || j.grader.CPUs != nil {
		return lack{fmt.Errorf("cannot run %s code: %s", cpu, reason)}
	}
	j.NotRun = append(j.NotRun, Absence{cpu, reason})
	return nil
}
