package arch

import (
	"sync"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

// A label ties a goroutine to its own handle.
type label struct {
	goroutine uint64 // the goroutine's number, which is never reused
	thread    *Thread
}

// Current returns the caller's own handle: the flux on which it started, or
// else a slot that is kept for its goroutine.
func Current() *Thread {
	if allowed() == Portable {
		return portableLabel()
	}
	t := labelOf(contract.Current())
	if t.sp == 0 {
		t.sp = handedOut
	}
	return t
}

// A label hangs from a word of the g that the collector does not follow. So a
// thread's label is kept alive by its Stack, and a plain goroutine's by
// plainLabels, until the g's next one needs its place.
var plainLabels sync.Map // from *contract.G to *label

func labelOf(gp *contract.G) *Thread {
	l := attachedTo(gp)
	if l == nil {
		l = &label{gp.Number(), &Thread{word: running}}
		*contract.Spare[label](gp) = l
		plainLabels.Store(gp, l)
	}
	return l.thread
}

func attachedTo(gp *contract.G) *label {
	if l := *contract.Spare[label](gp); l != nil && l.goroutine == gp.Number() {
		return l
	}
	return nil
}

// attach makes l.thread the caller's own handle, until detach.
func (l *label) attach() {
	if allowed() == Portable {
		l.attachPortably()
		return
	}
	gp := contract.Current()
	l.goroutine, l.thread.g = gp.Number(), gp
	*contract.Spare[label](gp) = l
}

func (l *label) detach() {
	if l.thread.g == nil {
		l.detachPortably()
		return
	}
	*contract.Spare[label](l.thread.g) = nil
}
