//go:build featherweight_hunt

package guest

import (
	"math/bits"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
	"github.com/featherweight/featherweight/kernel/thread"
)

// A policy carries out one schedule: it chooses who runs next, and places the ticks.
//
// A race shows when one goroutine stands still while others do much. So a goroutine
// can be held: it then runs only when no other can. A time slice lets all go again,
// so that one which spins until another has acted is not left to spin for ever.
type policy struct {
	wire.Schedule
	rng     uint64
	order   order
	laggard int  // the goroutine of this number is held from its start. Zero is none
	holding bool // a tick holds the goroutine that it preempts

	ready    []*thread.Thread // the oldest first
	running  *thread.Thread   // nil while the CPU idles
	numbered int              // how many goroutines have been ready in this run
	passes   int              // how often goroutines have yielded
	sliceEnd int64
	reason   reason // for the switch that is due

	// With ticks by lot:
	span  int64 // a tick comes within this many instructions of a switch
	ticks int

	// With one tick:
	pending   bool  // it has yet to come
	preempted bool  // it has preempted
	late      int64 // after waiting for this many instructions
}

var lots = policy{ready: make([]*thread.Thread, 0, 64), running: thread.Current()}

// An order chooses among the goroutines that are ready, and not held.
type order int

const (
	oldestFirst order = iota
	newestFirst
	anyFirst
	byRank // which each goroutine draws once
)

// A note is what the hunt knows of a thread.
type note struct {
	elder  bool // it was there before the test began
	idle   bool // it only waits for the test, in package testing
	number int  // in the order in which they were first ready in this run
	rank   uint64
	hold   int // of those that are ready, one with the least hold runs
}

var notes = thread.NewLocal[note](nil)

const (
	slice     = 100_000 // instructions
	maxPasses = 20
)

// follow makes p carry out s from here on.
//
// The first seeds of a sweep are the orders that find most. Seeds 0 and 1 run the oldest and the newest
// goroutine first. Of the later ones, every other holds back one goroutine, each in its turn. A bug
// that needs two things in a certain order then shows, wherever the tick has to fall (Burckhardt
// and others, "A Randomized Scheduler with Probabilistic Guarantees of Finding Bugs", 2010).
func (p *policy) follow(s wire.Schedule) {
	*p = policy{Schedule: s, ready: p.ready, running: p.running, rng: s.Seed, holding: true, pending: s.Tick > 0, sliceEnd: board.Executed() + slice}
	switch {
	case s.Tick == wire.ByLot:
		p.order, p.holding, p.span = order(p.draw(4)), p.draw(2) == 0, 256<<p.draw(11)
		if p.draw(4) == 0 {
			p.laggard = 1 + int(p.draw(8))
		}
	case s.Seed < 2:
		p.order = order(s.Seed)
	case s.Seed%2 == 0 && s.Seed <= 2*wire.MaxLaggard:
		p.laggard = int(s.Seed / 2)
	default:
		p.order, p.holding = anyFirst+order(p.draw(2)), s.Seed%4 == 1
	}
	if s.Seed != 0 {
		board.Oversleep(time.Duration(p.draw(int64(50 * time.Microsecond)))) // so that timers of nearly one time tie
	}
	for t := range thread.All() {
		n := notes.Of(t)
		n.number, n.hold = 0, 0
	}
	p.enrol(p.running)
	for _, t := range p.ready {
		p.enrol(t)
	}
	p.setTick()
}

// draw returns a number below n, from the generator wyrand.
func (p *policy) draw(n int64) int64 {
	p.rng += 0xa0761d6478bd642f
	high, low := bits.Mul64(p.rng, p.rng^0xe7037ed1a0b428db)
	high, _ = bits.Mul64(high^low, uint64(n))
	return int64(high)
}

func (p *policy) enrol(t *thread.Thread) {
	if n := notes.Of(t); n.number == 0 && !n.idle {
		p.numbered++
		n.number, n.rank = p.numbered, uint64(p.draw(1<<62))
		if n.number == p.laggard {
			n.hold = 1
		}
	}
}

func (p *policy) Outranks(a, b *thread.Thread) bool { return false }

func (p *policy) Add(t *thread.Thread) {
	if now := board.Executed(); now >= run.scoutFrom && t != p.running {
		search.sweepFrom(now) // interrupts are off for a while yet, which covers any small difference between the runs
	}
	p.enrol(t)
	p.ready = append(p.ready, t)
}

func (p *policy) Next() *thread.Thread {
	last, why := p.running, p.reason
	switch {
	case last == nil:
	case last.Ended():
		why = ends
		threadEnded(last)
	case last.WaitsFor() != nil:
		why = waits
	case why == yields:
		p.passes++
	}

	fair := why == outOfTime || last != nil && why == yields && p.passes%maxPasses == 0
	p.running, p.reason = p.take(last, fair), yields
	if p.running != last {
		history.add(last, why)
	}
	if p.Tick == wire.ByLot {
		p.setTick()
	}
	return p.running
}

// take takes the next goroutine out of those that are ready. last has just lost the CPU.
// If fair is true, it has had a whole time slice, or has yielded often.
func (p *policy) take(last *thread.Thread, fair bool) *thread.Thread {
	if len(p.ready) == 0 {
		return nil
	}
	among := p.ready
	if len(among) > 1 && among[len(among)-1] == last { // it has made way for the others
		among = among[:len(among)-1]
	}
	chosen := 0
	if fair { // the oldest is due, and from now on none is passed over for long
		for _, t := range p.ready {
			notes.Of(t).hold = 0
		}
	} else {
		chosen = p.choose(among, p.order)
	}
	t := p.ready[chosen]
	p.ready = append(p.ready[:chosen], p.ready[chosen+1:]...)
	return t
}

// window is how many of the ready goroutines are looked at, at either end. Thousands may be ready.
const window = 32

func (p *policy) choose(among []*thread.Thread, order order) (chosen int) {
	if len(among) == 1 {
		return 0
	}
	first := 0
	if order == newestFirst {
		first = max(len(among)-window, 0)
	}
	var best *note
	equals := int64(0)
	for i := first; i < min(len(among), first+window); i++ {
		n := notes.Of(among[i])
		switch {
		case best == nil || n.hold < best.hold:
			equals = 1
		case n.hold > best.hold:
			continue
		default:
			equals++
			if !(order == newestFirst || order == anyFirst && p.draw(equals) == 0 || order == byRank && n.rank > best.rank) {
				continue
			}
		}
		best, chosen = n, i
	}
	return chosen
}

// setTick asks for the next tick: that of the schedule, or the end of the time slice.
func (p *policy) setTick() {
	next := p.sliceEnd
	switch {
	case p.Tick == wire.ByLot:
		// The first instructions after a switch are the kernel's own. In a long run the ticks thin out.
		const switchCost = 100
		next = min(next, board.Executed()+switchCost+p.draw(p.span<<min(p.ticks/16, 16)))
	case p.pending:
		next = min(next, p.Tick)
	}
	board.SetTick(next)
}

func (p *policy) tick(late int64) {
	now := board.Executed()
	checkTime(now)
	possible := p.running != nil && board.Preemptible()
	switch {
	case p.pending && now >= p.Tick && p.Tick <= p.sliceEnd:
		p.pending, p.late = false, late
		if len(p.ready) == 0 {
			search.scout()
		}
		if !possible {
			search.sweepFrom(p.Tick + 1 + late)
		}
		p.preempted = true
		p.preempt(preempted)
	case now >= p.sliceEnd && (possible || p.running == nil):
		p.sliceEnd = now + slice
		p.preempt(outOfTime)
	case now >= p.sliceEnd:
		const handlerCost = 1000
		p.sliceEnd = now + handlerCost + p.draw(handlerCost) // an even delay could fall in step with a loop
	case p.Tick == wire.ByLot:
		// Ticks pile up behind a stretch with interrupts off, such as a go statement.
		if p.ticks++; possible && (late == 0 || p.draw(4) == 0) {
			p.preempt(preempted)
		}
	}
	p.setTick()
}

func (p *policy) preempt(why reason) {
	if p.running == nil || len(p.ready) == 0 {
		return
	}
	if p.reason = why; why == preempted && p.holding {
		notes.Of(p.running).hold = 2 + p.ticks
	}
	thread.Preempt()
}
