//go:build featherweight_hunt

package guest

import (
	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
)

// A searcher steps through the schedules of the job. It outlasts the rewinds.
//
// A quick rewind may leave some memory as the last run had it. So runs come in batches,
// with a thorough rewind after each. If that finds such memory, the batch is run again.
// The first run of a batch is sure to begin from the checkpoint's state, and only it may fail.
type searcher struct {
	now, sure wire.Progress // sure is as of the start of this batch
	batch     int64         // how many instructions one may take
	quick     bool          // there has been a quick rewind in this batch
	checking  bool          // the rewind that is under way is thorough
	scouting  bool          // see scout
}

var search = board.Keep[searcher]()

// rewindCost is about as many instructions as take the time of a rewind and a tick.
const rewindCost = 10_000

// begin takes the checkpoint, and returns after each rewind.
func (s *searcher) begin() {
	s.now.Next = job.First
	size, missed := board.Checkpoint()
	if !s.checking {
		return
	}
	// A thorough rewind takes about as long as size/2 instructions.
	if missed && s.quick {
		s.now, s.batch, s.scouting = s.sure, s.batch/4, false
	} else {
		s.batch = min(max(2*s.batch, size/4), 4*size+4e6)
	}
	s.sure, s.quick = s.now, false
	tellValue(wire.Counted, &s.sure)
	if s.done() {
		board.PowerOff()
	}
}

// schedule returns that of this run. If it is a scout's, from is the instruction from which on it looks.
func (s *searcher) schedule() (_ wire.Schedule, from int64) {
	if s.scouting {
		return wire.Schedule{Seed: s.now.Next.Seed}, s.now.Next.Tick
	}
	return s.now.Next, board.Never
}

// scout gives up a run whose tick has found no other goroutine ready. The next has no tick, and
// calls sweepFrom when one becomes ready. This one cannot tell, as its tick has moved all that follows.
func (s *searcher) scout() {
	s.scouting = true
	s.rewind()
}

func (s *searcher) done() bool {
	return s.now.Runs >= job.Runs || s.now.Instructions >= job.Instructions || s.now.Swept != 0
}

// passed ends a run that found nothing. restless says that its goroutines would not end.
func (s *searcher) passed(restless bool) {
	p := &s.now
	if p.Next.Tick > 0 && !lots.preempted { // the run has ended before a tick could make a difference
		p.Swept = 1
		s.rewind()
	}
	p.Runs++
	p.Longest = max(p.Longest, board.Executed())
	p.Goroutines = max(p.Goroutines, int64(lots.numbered))
	if run.skipped {
		p.Skipped++
	}
	if restless {
		p.Restless++
	}
	if p.Next.Tick == wire.ByLot {
		p.Next.Seed++
	} else {
		p.Next.Tick += 1 + lots.late // the ticks in between would all have come at the same instruction
	}
	s.rewind()
}

// sweepFrom gives up a run whose tick makes no difference, as none does before instruction n.
func (s *searcher) sweepFrom(n int64) {
	s.now.Next.Tick, s.scouting = max(n, s.now.Next.Tick+1), false
	s.rewind()
}

// confirm returns if this run is sure to have begun from the checkpoint's state. If not, it has it run again.
func (s *searcher) confirm() {
	if s.quick {
		s.checking = true
		board.Rewind(true)
	}
}

func (s *searcher) rewind() {
	s.now.Instructions += board.Executed() + rewindCost
	s.checking = s.done() || s.now.Instructions-s.sure.Instructions >= s.batch || job.Flags&wire.Thorough != 0
	s.quick = s.quick || !s.checking
	board.Rewind(s.checking)
}
