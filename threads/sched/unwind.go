package sched

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/featherweight/featherweight/threads/sched/internal/frames"
)

// A stopping kernel ends a thread by Goexit. In a deferred call of a panic, that
// discards the panic, whose value only the deferred function itself could recover.
// So there the kernel call returns instead, if it truthfully can, and the panic
// goes on to runBody. If it cannot, the panic is reported without its value.

var errValueLost = errors.New("(the value is lost: the kernel stopped while a deferred call waited)")

// maxGrace is how many more kernel calls such a thread may make, in case it spins.
const maxGrace = 1000

// abandon unwinds t, which has been resumed by a stopping kernel.
// It returns only to let a panic go on.
func (t *Thread) abandon() {
	k := t.kernel
	if panicking := frames.InPanic(); panicking || len(k.waits) > 0 {
		at := frames.Locate()
		if len(k.waits) > 0 {
			w := &k.waits[len(k.waits)-1]
			w.File, w.Line = at.Call.File, at.Call.Line
			if at.Panic.File != "" {
				w.panicked = fmt.Sprintf(", during a panic at %s:%d", at.Panic.File, at.Panic.Line)
			}
		}
		// A kernel call that is itself the deferred function has no caller to mislead.
		if panicking && (t.completeWait() || at.Deferred) {
			k.unwinding.grace = maxGrace
			return
		}
	}
	t.quit()
}

// completeWait reports whether t has what it waited for. The unwinding of younger
// threads may have provided it.
func (t *Thread) completeWait() bool {
	u := &t.kernel.unwinding
	for i := range u.waiters {
		w := &u.waiters[i]
		if kind := w.object.kind; t.relock == nil && (kind == kindMutex || kind == kindThread) && w.try() {
			if t.selecting {
				t.selection.chosen = w.caseIndex
			}
			return true
		}
	}
	return u.from == ready || u.from == calling
}

// spendGrace ends a kernel call that a stopping kernel has let through.
// If t was spared for a panic that has since been recovered, it ends now.
func (t *Thread) spendGrace() {
	if u := &t.kernel.unwinding; u.grace > 0 {
		if u.grace--; u.grace == 0 || !frames.InPanic() {
			t.quit()
		}
	}
}

// mayWait precedes whatever would suspend t. In a stopping kernel nobody would resume it.
func (t *Thread) mayWait() {
	if t.kernel.stopping {
		t.quit()
	}
}

// quit ends t, or the deferred function that it is in, and reports a panic that this discards.
func (t *Thread) quit() {
	t.kernel.unwinding.grace = 0
	if frames.InPanic() {
		t.reportPanic(errValueLost)
	}
	runtime.Goexit()
}

// reportPanic stops the kernel. It must be called above the frames that panicked.
func (t *Thread) reportPanic(value any) {
	t.kernel.fail(&PanicError{Thread: t.Name(), Value: value, Stack: string(debug.Stack())})
}
