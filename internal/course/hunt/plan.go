package hunt

import (
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
)

// The effort that a test gets by default. It is counted in runs and instructions, and not
// in time, so that a hunt finds the same on a busy computer. A billion instructions take seconds.
const (
	lotRuns   = 1000 // for a test that has goroutines,
	loneRuns  = 100  // and for one that has none, where only select, maps and random numbers vary
	firstRuns = 200  // in the first look at a test, which finds most bugs
	lotEffort = 600e6
	jobEffort = 100e6 // a boot takes about as long as 10e6

	// A sweep takes the square of a test's length. So a long test's would never end, and gets little.
	shortTest              = 50_000
	shortSweeps, longSweep = 4000e6, 200e6
)

// A plan says which schedules of one test to try next, and counts those that have been.
//
// First comes one plain run. After that, jobs of two kinds take turns: runs whose ticks are drawn
// by lot, and sweeps. A sweep keeps one seed, and moves one tick from the first instruction to the last.
type plan struct {
	Tally
	limit int64 // of runs, which then takes the place of the default effort. Zero is none

	measured bool  // the plain run has passed
	usual    int64 // its length
	threads  int64 // the most goroutines that a run has had
	skipped  bool

	lots, sweeps effort
	lastWasLots  bool
	nextLot      uint64
	nextSweep    uint64
	unfinished   []wire.Schedule // where sweeps go on
	promised     int64           // the runs that are done, or that a job under way may do
	jobs, active int             // how many it has given out, and how many of them are under way
}

// An effort includes all that the jobs under way may take.
type effort struct{ runs, instructions int64 }

// next returns a job, unless there is none for now.
func (p *plan) next() (job wire.Job, ok bool) {
	job = wire.Job{Runs: 1 << 40, Instructions: jobEffort}
	wantsLots, wantsSweep := p.wantsLots(), p.wantsSweep()
	switch {
	case !p.measured:
		if p.active > 0 {
			return job, false
		}
		job.Runs = 1
	case p.skipped || p.limit > 0 && p.promised >= p.limit:
		return job, false
	case wantsLots && !(wantsSweep && p.lastWasLots):
		job.First, job.Runs = wire.Schedule{Seed: p.nextLot, Tick: wire.ByLot}, lotRuns-firstRuns
		if p.threads < 2 && p.limit == 0 {
			job.Runs = loneRuns
		} else if p.nextLot == 0 {
			job.Runs, job.Instructions = firstRuns, jobEffort/4
		}
		p.nextLot += uint64(job.Runs)
		p.lastWasLots = true
	case !wantsSweep:
		return job, false
	case len(p.unfinished) > 0:
		job.First, p.unfinished, p.lastWasLots = p.unfinished[0], p.unfinished[1:], false
	default:
		job.First, p.lastWasLots = wire.Schedule{Seed: p.nextSweep, Tick: 1}, false
		p.nextSweep++
	}
	if p.limit > 0 {
		// A job leaves half of a large rest to the other kind, and to other cores.
		rest := p.limit - p.promised
		job.Runs = min(job.Runs, max(rest/2, min(rest, firstRuns/2)))
		p.promised += job.Runs
	}
	p.charge(job, job.Runs, job.Instructions)
	p.jobs++
	p.active++
	return job, true
}

// hasMore says whether next would return a job.
func (p plan) hasMore() bool {
	_, ok := p.next()
	return ok
}

func (p *plan) wantsLots() bool {
	if p.limit > 0 {
		return true
	}
	if p.threads < 2 {
		return p.lots.runs == 0
	}
	return p.lots.runs < lotRuns && p.lots.instructions < lotEffort
}

// wantsSweep asks for enough seeds to hold back each goroutine once.
func (p *plan) wantsSweep() bool {
	if p.threads < 2 {
		return false
	}
	seeds := uint64(2*min(p.threads, wire.MaxLaggard) + 2)
	effort := int64(shortSweeps)
	if p.usual > shortTest {
		effort = longSweep
	}
	return p.limit > 0 || p.sweeps.instructions < effort && (len(p.unfinished) > 0 || p.nextSweep < seeds)
}

func (p *plan) charge(job wire.Job, runs, instructions int64) {
	e := &p.sweeps
	if job.First.Tick == wire.ByLot {
		e = &p.lots
	}
	e.runs += runs
	e.instructions += instructions
}

// done takes what a job has done.
func (p *plan) done(job wire.Job, did wire.Progress) {
	p.active--
	p.charge(job, did.Runs-job.Runs, did.Instructions-job.Instructions)
	if p.limit > 0 {
		p.promised -= job.Runs - did.Runs
	}
	p.Runs += did.Runs
	p.Restless += did.Restless
	p.threads = max(p.threads, did.Goroutines)
	switch {
	case job.First.Tick == wire.NoTick:
		p.measured, p.usual, p.skipped = did.Runs > 0, did.Longest, did.Skipped > 0
	case job.First.Tick == wire.ByLot:
		p.ByLot += did.Runs
	case did.Swept != 0:
		p.Sweeps++
	case did.Instructions > 0:
		p.unfinished = append(p.unfinished, did.Next)
	default:
		p.unfinished = append(p.unfinished, job.First)
	}
}
