package hunt

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
)

// A search is a hunt under way.
type search struct {
	*Options
	Summary
	several bool // packages were asked for

	mu   sync.Mutex // for the two callbacks, and runs
	runs int64      // with those of the jobs under way
}

// A quarry is a test that is being hunted.
type quarry struct {
	plan
	name      string
	notHunted string
	flags     uint64 // for its jobs
}

// An outcome is a job that has ended.
type outcome struct {
	*quarry
	job wire.Job
	answer
	err error
}

// silence is how long a machine may take for one job. One that has interrupts off cannot end a run itself.
const silence = 5 * time.Minute

// hunt hunts the tests of one image, for at most limit unless that is zero. The tests take
// turns, so that a bug that is easy to find in the last is not kept waiting by the first.
func (s *search) hunt(whole context.Context, p *program, pkg boot.Package, tests bool, limit time.Duration) error {
	names, err := p.list(whole, tests)
	if err != nil {
		return err
	}
	var queue []*quarry
	for _, name := range names {
		queue = append(queue, &quarry{name: name, plan: plan{limit: s.Options.Runs}})
	}
	ctx, stop := context.WithCancel(whole)
	defer stop()
	if limit > 0 {
		defer time.AfterFunc(limit, stop).Stop()
	}

	outcomes, active := make(chan *outcome), 0
	var found *outcome
	for {
		for active < s.Workers && ctx.Err() == nil {
			o := nextJob(queue)
			if o == nil {
				break
			}
			active++
			go func() { s.do(ctx, p, o); outcomes <- o }()
		}
		if active == 0 {
			break
		}
		o := <-outcomes
		active--
		o.done(o.job, o.Progress)
		switch {
		case o.err != nil && ctx.Err() != nil || found != nil || err != nil:
		case errors.Is(o.err, context.DeadlineExceeded) && o.job.Flags&wire.Thorough == 0 && o.measured:
			o.flags = wire.Thorough // what a quick rewind has left may have sent the kernel round in circles
		case errors.Is(o.err, context.DeadlineExceeded):
			o.notHunted = fmt.Sprintf("the machine has not answered in %v", silence)
		case o.err != nil:
			err = o.err
			stop()
		case o.failure != nil:
			if o.notHunted = s.excuse(o); o.notHunted == "" {
				found = o
				stop()
			}
		}
		if ctx.Err() == nil && o.active == 0 && (o.notHunted != "" || !o.hasMore()) {
			queue = slices.DeleteFunc(queue, func(q *quarry) bool { return q == o.quarry })
			s.conclude(pkg, o.quarry)
		}
	}

	switch {
	case whole.Err() != nil:
		return whole.Err()
	case err != nil:
		return err
	case found != nil:
		for _, q := range queue {
			s.add(q.Tally)
		}
		s.Summary.Runs++
		return s.confirm(whole, p, pkg, found)
	}
	for _, q := range queue {
		s.TimedOut = true
		s.conclude(pkg, q)
	}
	return nil
}

// list returns the names of the tests that the pattern selects.
func (p *program) list(ctx context.Context, tests bool) ([]string, error) {
	if !tests {
		return []string{mainName}, nil
	}
	var a answer
	if err := p.boot(ctx, "", wire.Job{}, &a); err != nil {
		return nil, err
	}
	if a.failure != nil && a.tests == nil {
		if output := a.texts[wire.Output]; strings.Contains(output, "invalid regexp") || strings.Contains(output, "flag provided but not defined") {
			first, _, _ := strings.Cut(output, "\n")
			return nil, errors.New(first)
		}
		return []string{initName}, nil
	}
	return slices.Compact(a.tests), nil
}

// nextJob takes a job from the test that has had the fewest, if any has one.
func nextJob(queue []*quarry) *outcome {
	for _, q := range slices.SortedStableFunc(slices.Values(queue), func(a, b *quarry) int { return a.jobs - b.jobs }) {
		if q.notHunted == "" {
			if job, ok := q.next(); ok {
				job.Flags = q.flags
				return &outcome{quarry: q, job: job}
			}
		}
	}
	return nil
}

func (s *search) do(ctx context.Context, p *program, o *outcome) {
	ctx, cancel := context.WithTimeout(ctx, silence)
	defer cancel()
	// When ctx ends, a last write to the answer may still be under way.
	var last wire.Progress
	over := false
	a := &answer{counted: func(did wire.Progress) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if over {
			return
		}
		s.runs += did.Runs - last.Runs
		if last = did; s.Progress != nil {
			s.Progress(o.name, s.runs)
		}
	}}
	o.err = p.boot(ctx, o.name, o.job, a)
	s.mu.Lock()
	defer s.mu.Unlock()
	if over, o.answer.Progress = true, last; o.err == nil {
		o.answer = *a
	}
}

// excuse returns why a failure is no bug, or "".
func (s *search) excuse(o *outcome) string {
	cause, _, _ := strings.Cut(o.report, "\n")
	switch why := o.obstacle(o.usual); {
	case why != "" && o.measured:
		return fmt.Sprintf("in the run %v, %s", Run{o.name, o.failure.Schedule}, why)
	case why != "":
		return why
	case o.name == mainName && !o.measured && o.failure.Kind == wire.Endless:
		return "it does not end" // which a program need not
	case o.name == mainName && !o.measured && s.several && strings.HasPrefix(cause, "exit status "):
		return "it ends with " + cause + " in its first run, and may need arguments: hunt it alone"
	}
	return ""
}

// confirm makes a finding of a failure, if a fresh machine fails in just the same way.
func (s *search) confirm(ctx context.Context, p *program, pkg boot.Package, o *outcome) error {
	run := Run{o.name, o.failure.Schedule}
	var again answer
	if err := p.boot(ctx, run.Test, only(run), &again); err != nil {
		return err
	}
	if again.failure == nil || again.describe() != o.describe() {
		return fmt.Errorf("the run %v has failed, and does not replay. The program may have overwritten the kernel's memory:\n%s", run, o.describe())
	}
	s.Finding = &Finding{pkg, run, again.describe()}
	return nil
}

// conclude tells of a test in which no failure was found.
func (s *search) conclude(pkg boot.Package, q *quarry) {
	switch {
	case q.notHunted != "":
	case q.skipped:
		q.notHunted = "it skips itself"
	case !q.measured:
		q.notHunted = "the time was up before its first run had ended"
	}
	if s.add(q.Tally); q.notHunted == "" {
		s.Hunted++
	} else {
		s.NotHunted++
	}
	s.tell(Result{pkg.ImportPath, q.name, q.Tally, q.notHunted})
}

func (s *search) add(t Tally) {
	s.Summary.Runs += t.Runs
	s.ByLot += t.ByLot
	s.Sweeps += t.Sweeps
	s.Restless += t.Restless
}

func (s *search) tell(r Result) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.Result != nil {
		s.Result(r)
	}
}
