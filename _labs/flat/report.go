package kernel

import "github.com/featherweight/featherweight/arch/board"

// maxReported is how many threads a report lists.
const maxReported = 100

// report says where the running thread stands, or where each does.
func report(all bool) {
	if !all {
		running.stack.Report(running.describe() + " is running")
		return
	}
	for _, t := range living[:min(len(living), maxReported)] {
		switch {
		case t == running:
			t.stack.Report(t.describe() + " is running")
		case t.waitsFor != nil:
			t.stack.Report(t.describe() + " waits for " + t.waitsFor.describe())
		default:
			t.stack.Report(t.describe() + " is ready")
		}
	}
	if len(living) > maxReported {
		println("and", len(living)-maxReported, "more threads")
	}
}

// An owned is an awaited that only one thread can give: a mutex, or its own end.
type owned interface{ owner() *Thread }

func (t *Thread) owner() *Thread { return t }

// patrolGap is how many ticks pass between one thread's inspection and the next one's.
const patrolGap = 16

var ticks uint

// patrol finds a deadlock of some threads, which the idle thread would miss for as
// long as another runs or sleeps. It follows one thread's wait from owner to owner.
func patrol() {
	if ticks++; ticks%patrolGap != 0 || len(living) == 0 {
		return
	}
	t := living[ticks/patrolGap%uint(len(living))]
	for range living {
		what, ok := t.waitsFor.(owned)
		if !ok {
			return
		}
		if t = what.owner(); t.ended {
			board.FailAll("deadlock: " + t.describe() + " has ended, and still holds a mutex")
		}
	}
	board.FailAll("deadlock: some threads wait for each other, in a circle") // as no path is that long
}
