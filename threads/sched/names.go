package sched

import (
	"fmt"
	"slices"
	"strconv"
	"time"
)

// Name returns the name that t was created with. If that was empty, it is
// "#n" for the kernel's nth thread.
func (t *Thread) Name() string {
	if t.name == "" {
		return "#" + strconv.Itoa(t.id)
	}
	return t.name
}

func (t *Thread) describe() string { return fmt.Sprintf("thread %q", t.Name()) }

func (t *Thread) number() int { return t.id }

func (s state) String() string {
	return [...]string{"suspended", "ready", "running", "waiting", "sleeping", "blocking call", "ended"}[s]
}

func (k kind) String() string {
	return [...]string{"thread", "mutex", "semaphore", "condition", "mailbox", "mailbox"}[k]
}

// named describes an object to which this kernel has given no number.
func (k kind) named(name string) string {
	if name == "" {
		return "the " + k.String()
	}
	return fmt.Sprintf("%v %q", k, name)
}

func (o *object) describe() string {
	switch {
	case o.kind == kindThread:
		return "the end of " + o.holder.describe()
	case o.name == "":
		return fmt.Sprintf("%v #%d", o.kind, o.id)
	}
	return o.kind.named(o.name)
}

func (o *object) number() int { return o.id }

// A room is the end of a mailbox at which senders wait, as a case of a Select.
type room object

func (r *room) describe() string { return "room in " + (*object)(r).describe() }
func (r *room) number() int      { return -r.id }

// subject returns what a step names for w, which is a case of a Select.
func (w *waiter) subject() subject {
	switch o := w.object; o.kind {
	case kindThread:
		return o.holder // o itself is reused once that has ended
	case kindRoom:
		return (*room)(o)
	default:
		return o
	}
}

func describeTime(due int64) string { return fmt.Sprint("the time ", time.Duration(due)) }

// alternatives describes each thing that t waits for, with a note if that is not nil.
func (t *Thread) alternatives(note func(*object) string) (list []string) {
	inCaseOrder := func(a, b waiter) int { return int(a.caseIndex - b.caseIndex) } // an explorer may have shuffled them
	for _, w := range slices.SortedFunc(slices.Values(t.waiters()), inCaseOrder) {
		text := w.object.describe()
		if t.selecting && w.object.kind == kindRoom {
			text = w.subject().describe()
		}
		if note != nil {
			text += note(w.object)
		}
		list = append(list, text)
	}
	if t.selecting && t.selection.timed {
		list = append(list, describeTime(t.kernel.clock.sleepers.Key(t.index)))
	}
	return list
}
