package sched

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Wait says what one thread of a deadlock or a livelock is waiting for.
type Wait struct {
	Thread string // the name of the thread
	For    string // a description, such as `mutex "left"`; the cases of a Select are joined by " or "
	Holder string // the name of the mutex's owner or of the thread joined; otherwise empty
	File   string // where it waits; empty if it has never run, or its body is the kernel call itself
	Line   int

	doing    string // what Error says of the thread, if not "waits for" and For
	panicked string // and of a panic under way
}

// A DeadlockError reports that threads remain and none of them can ever run.
type DeadlockError struct {
	// Waits has an entry for each remaining thread, oldest first.
	Waits []Wait

	// Cycle lists indices into Waits. Each of those threads waits for the next, and
	// the last for the first. One case of a Select counts as such a wait. Only a mutex
	// or a join makes a thread wait for one particular other, so Cycle is empty if
	// the deadlock is of another kind.
	Cycle []int
}

// Error lists the waits, those of the cycle first, and then the cycle.
func (e *DeadlockError) Error() string {
	var b strings.Builder
	b.WriteString("sched: deadlock")
	listWaits(&b, e.Waits, e.Cycle)
	if len(e.Cycle) > 0 {
		b.WriteString("\n\tcycle: ")
		for _, i := range e.Cycle[:min(len(e.Cycle), maxListed)] {
			fmt.Fprintf(&b, "%q -> ", e.Waits[i].Thread)
		}
		if len(e.Cycle) > maxListed {
			b.WriteString("... -> ")
		}
		fmt.Fprintf(&b, "%q", e.Waits[e.Cycle[0]].Thread)
	}
	return b.String()
}

// A LivelockError reports a run whose threads kept going without coming to an end.
// It made more kernel calls than [Kernel.MaxSpin] or [Explorer.MaxSteps] allows.
type LivelockError struct {
	Steps int    // how many kernel calls the run had made
	Waits []Wait // an entry for each remaining thread, oldest first

	why          string
	going, timed []int // indices into Waits: the last to run first, and the first to wake first
}

// Error lists the threads that were still going, then those that wait for a time, then the rest.
func (e *LivelockError) Error() string {
	var b strings.Builder
	b.WriteString("sched: livelock: " + e.why)
	listWaits(&b, e.Waits, e.going, e.timed)
	return b.String()
}

// maxListed is how many threads of one group a report lists.
const maxListed = 20

// listWaits writes a line for each wait: for the groups of indices first, and then for the rest.
func listWaits(b *strings.Builder, waits []Wait, groups ...[]int) {
	listed := make([]bool, len(waits))
	for _, i := range slices.Concat(groups...) {
		listed[i] = true
	}
	var rest []int
	for i := range waits {
		if !listed[i] {
			rest = append(rest, i)
		}
	}
	for _, group := range append(groups, rest) {
		for _, i := range group[:min(len(group), maxListed)] {
			w := &waits[i]
			fmt.Fprintf(b, "\n\tthread %q %s", w.Thread, cmp.Or(w.doing, "waits for "+w.For))
			if w.File != "" {
				fmt.Fprintf(b, ", at %s:%d%s", w.File, w.Line, w.panicked)
			}
		}
		if len(group) > maxListed {
			fmt.Fprintf(b, "\n\tand %d more", len(group)-maxListed)
		}
	}
}
