package contract

import (
	"sync/atomic"
	"unsafe"
)

// A G is the runtime's record of a goroutine. The runtime reuses it, and never frees it.
type G struct{ _ byte }

var (
	runningOn     = inG[*M]("m")
	status        = inG[atomic.Uint32]("atomicstatus")
	waitReason    = inG[uint8]("waitreason")
	stackStart    = inG[uintptr]("stack.lo")
	stackEnd      = inG[uintptr]("stack.hi")
	number        = inG[uint64]("goid")
	parentNumber  = inG[uint64]("parentGoid")
	panicOnFault  = inG[bool]("paniconfault")
	lockedM       = inG[*M]("lockedm")
	fipsIndicator = inG[uint8]("fipsIndicator")
	fipsBypass    = inG[bool]("fipsOnlyBypass")
	dit           = inG[bool]("ditWanted")
	profileLabels = inG[Labels]("labels")
	profiled      = inG[atomic.Uint32]("goroutineProfiled")
	bubble        = inG[unsafe.Pointer]("bubble")
	spare         = inG[unsafe.Pointer]("valgrindStackID")
)

func (gp *G) isLocked() bool { return gp.LockedTo() != nil }
func (gp *G) wantsDIT() bool { return *dit.of(gp) }

// hold reports whether gp waits, and if so keeps it waiting and to the caller alone,
// until letGo. It sets the bit of the status that the collector sets. A goroutine that
// a leak profile has found waits too. A preempted one does not: it will soon run.
func (gp *G) hold() bool {
	s := status.of(gp).Load()
	return isWaiting(s) && status.of(gp).CompareAndSwap(s, s|statusHeld)
}

func isWaiting(s uint32) bool { return s == statusWaiting || s == statusLeaked }

func (gp *G) isHeld() bool { return isWaiting(status.of(gp).Load() ^ statusHeld) }

func (gp *G) letGo() {
	if s := status.of(gp).Load(); isWaiting(s ^ statusHeld) {
		status.of(gp).CompareAndSwap(s, s^statusHeld)
	}
}

// IsSleeping reports whether the waiting gp is in time.Sleep.
func (gp *G) IsSleeping() bool { return *waitReason.of(gp) == reasonSleep }

// StackSize returns the size of gp's stack, in bytes.
func (gp *G) StackSize() uintptr { return *stackEnd.of(gp) - *stackStart.of(gp) }

// InBubble reports whether gp is in a synctest bubble.
func (gp *G) InBubble() bool { return *bubble.of(gp) != nil }

// Number returns the number of gp's goroutine, which is never reused.
func (gp *G) Number() uint64 { return *number.of(gp) }

// Labels are a goroutine's profile labels, which never change in place.
type Labels struct{ _ unsafe.Pointer }

// Labels returns the place of gp's.
func (gp *G) Labels() *Labels { return profileLabels.of(gp) }

// NeedsScheduler reports whether starting and stopping gp takes steps that
// only the scheduler knows.
func (gp *G) NeedsScheduler() bool { return gp.isLocked() || gp.InBubble() || gp.wantsDIT() }

// WhyWatched says what keeps gp off the direct route just now, if anything does.
// It is the Go form of REQUIRE_UNWATCHED.
func (gp *G) WhyWatched() string {
	switch {
	case gp.isLocked():
		return "the goroutine is locked to its OS thread"
	case gp.InBubble():
		return "the goroutine is in a synctest bubble"
	case gp.wantsDIT():
		return "the goroutine asks for data-independent timing"
	case profiled.of(gp).Load() != 0:
		return "a goroutine profile is being taken"
	case gp.hasLiveTraceMark():
		return "the execution tracer is on, or was at the goroutine's last switch"
	}
	return ""
}

// MarksChildren reports whether a goroutine that gp starts inherits something
// that Inherit cannot pass on.
func (gp *G) MarksChildren() bool {
	return gp.InBubble() || gp.wantsDIT() || *fipsBypass.of(gp)
}

// Scrub removes from gp what its last thread left, and reports whether it could.
// An OS thread that gp has only borrowed goes back with its last switch.
func (gp *G) Scrub() bool {
	if m := gp.LockedTo(); m != nil && !m.Locks().OnlyBorrowed() || gp.MarksChildren() {
		return false
	}
	*gp.Labels(), *panicOnFault.of(gp), *fipsIndicator.of(gp) = Labels{}, false, 0
	return true
}

// Inherit gives the parked gp what a go statement in parent would have.
func (gp *G) Inherit(parent *G) {
	*gp.Labels(), *parentNumber.of(gp) = *parent.Labels(), parent.Number()
}

// Spare returns a word of gp that only a build for Valgrind uses. The collector
// does not follow it, and it stays as it is when the runtime reuses gp.
func Spare[T any](gp *G) **T { return (**T)(unsafe.Pointer(spare.of(gp))) }
