package thread

import (
	"strconv"

	"github.com/featherweight/featherweight/arch/board"
)

// maxReported is how many threads a report lists.
const maxReported = 100

// Describe returns what reports call t, such as: thread "main".
func (t *Thread) Describe() string {
	if t.spec.Describe != nil {
		return t.spec.Describe()
	}
	return "thread " + strconv.Quote(t.spec.Name)
}

// report says where the running thread stands, or where each does.
func report(all bool) {
	if !all {
		cpu.running.report()
		return
	}
	count := 0
	for t := range All() {
		if count++; count <= maxReported {
			t.report()
		}
	}
	if count > maxReported {
		println("and", count-maxReported, "more threads")
	}
}

func (t *Thread) report() {
	switch {
	case t == cpu.running && cpu.borrower != "":
		t.stack.Report(t.Describe() + " is interrupted by " + cpu.borrower)
	case t.waitsFor != nil:
		t.stack.Report(t.Describe() + " waits for " + t.waitsFor.Describe())
	case t == cpu.running:
		t.stack.Report(t.Describe() + " is running")
	default:
		t.stack.Report(t.Describe() + " is ready")
	}
}

// reportStandstill stops a machine on which no thread will ever run again.
func reportStandstill() {
	for t := range All() {
		if t.withPolicy {
			board.FailAll("thread.Policy.Next: it returned nil, but " + t.Describe() + " is ready")
		}
	}
	deadlock("every thread waits for another")
}

func deadlock(how string) {
	Borrow("") // a handler may have found it, but is no part of it
	board.FailAll("deadlock: " + how)
}

// suspect is the thread that FindDeadlock looked at last.
var suspect *Thread

// FindDeadlock stops the machine if some threads can never run again, because they wait for
// each other's mutexes or ends. The idle thread would miss that for as long as another runs or
// sleeps. Each call follows the waits of one thread, and the next call those of the next.
// Interrupts must be off.
func FindDeadlock() {
	if suspect != nil {
		suspect = suspect.younger
	}
	if suspect == nil {
		suspect = living.oldest
	}
	t := suspect
	for range All() {
		if t = t.awaitedThread(); t == nil {
			return
		}
		if t.ended {
			deadlock(t.Describe() + " has ended, and still holds a mutex")
		}
	}
	if t != nil {
		deadlock("some threads wait for each other, in a circle") // as no path is that long
	}
}

// awaitedThread returns the one thread that can end the wait of t, if there is just one.
func (t *Thread) awaitedThread() *Thread {
	if t.mayGiveUp {
		return nil
	}
	if joined, ok := t.waitsFor.(*Thread); ok {
		return joined
	}
	return t.Blocker()
}
