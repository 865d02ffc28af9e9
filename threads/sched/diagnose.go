package sched

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// snapshot describes the remaining threads in k.waits, before unwinding disturbs
// them, and returns them in that order, each with its index set to match.
// Each adds its own source line as it is unwound, so a wait costs nothing for it.
func (k *Kernel) snapshot() (threads []*Thread) {
	for t := k.youngest; t != nil; t = t.older {
		threads = append(threads, t)
	}
	slices.Reverse(threads)

	k.waits = make([]Wait, len(threads))
	for i, t := range threads {
		w := &k.waits[i]
		w.Thread = t.Name()
		switch t.state {
		case waiting:
			w.For = strings.Join(t.alternatives(nil), " or ")
			if full := strings.Join(t.alternatives(w.noteHolder), ", or "); full != w.For {
				w.doing = "waits for " + full
			}
		case suspended:
			w.For = "a Continue"
		case calling:
			w.For, w.doing = "a blocking call", "is in a blocking call"
		default:
			w.For, w.doing = "its turn", "is still going"
		}
		t.index = int32(i) // no heap will ask for it again
	}
	for due, t := range k.clock.sleepers.Sorted() {
		if w := &k.waits[t.index]; t.state == sleeping {
			w.For, w.doing = describeTime(due), fmt.Sprint("sleeps until ", time.Duration(due))
		}
	}
	return threads
}

// noteHolder returns what a report says of o's holder, and keeps the first one's name.
func (w *Wait) noteHolder(o *object) (note string) {
	if o.holder == nil {
		return ""
	}
	if w.Holder == "" {
		w.Holder = o.holder.Name()
	}
	if o.kind == kindMutex {
		note = ", held by " + o.holder.describe()
	}
	if o.holder.state == ended {
		note += ", which has ended"
	}
	return note
}

// deadlock makes the report of a deadlock.
func (k *Kernel) deadlock() *DeadlockError {
	threads := k.snapshot()
	e := &DeadlockError{Waits: k.waits, Cycle: findCycle(threads)}
	for n, i := range e.Cycle {
		e.Waits[i].Holder = e.Waits[e.Cycle[(n+1)%len(e.Cycle)]].Thread
	}
	return e
}

// findCycle follows each thread to those that it waits for, in O(n) altogether.
// It returns the first cycle that it meets, starting from its oldest thread.
func findCycle(threads []*Thread) []int {
	var path []int
	seen, onPath := make([]bool, len(threads)), make([]bool, len(threads))
	var visit func(i int) []int
	visit = func(i int) []int {
		if onPath[i] {
			return path[slices.Index(path, i):]
		}
		if seen[i] {
			return nil
		}
		seen[i], onPath[i], path = true, true, append(path, i)
		for _, w := range threads[i].waiters() {
			if holder := w.object.holder; holder != nil && holder.state != ended {
				if cycle := visit(int(holder.index)); cycle != nil {
					return cycle
				}
			}
		}
		onPath[i], path = false, path[:len(path)-1]
		return nil
	}
	for start := range threads {
		if cycle := visit(start); cycle != nil {
			oldest := slices.Index(cycle, slices.Min(cycle))
			return slices.Concat(cycle[oldest:], cycle[:oldest])
		}
	}
	return nil
}

// livelock finishes the report of a livelock.
func (k *Kernel) livelock() {
	e, spinner := k.steps.report, k.steps.spinner
	threads := k.snapshot()
	e.Waits, e.going = k.waits, []int{int(spinner.index)}
	for i, t := range threads {
		if t.state == ready && t != spinner {
			e.going = append(e.going, i)
		}
	}
	for _, t := range k.clock.sleepers.Sorted() {
		if t != spinner {
			e.timed = append(e.timed, int(t.index))
		}
	}
}
