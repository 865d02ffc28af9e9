package contract

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// An M is the runtime's record of an OS thread. If it is locked, it runs one
// goroutine, its holder, and sleeps while that waits. The holder can change, as it
// does in the runtime's coroswitch_m.
type M struct{ _ byte }

var (
	holder    = inM[uintptr]("lockedg") // with no write barrier, as in the runtime
	currentG  = inM[unsafe.Pointer]("curg")
	processor = inM[atomic.Uintptr]("p")
	systemG   = inM[*G]("g0")
	callsOfC  = inM[int32]("ncgo")
	madeByC   = inM[bool]("isextra")
	external  = inM[uint32]("lockedExt")
	internal  = inM[uint32]("lockedInt")
)

// LockedTo returns the OS thread that gp holds, or nil.
func (gp *G) LockedTo() *M { return *lockedM.of(gp) }

// Holder returns the goroutine that m is locked to, or nil.
func (m *M) Holder() *G {
	return (*G)(atomic.LoadPointer((*unsafe.Pointer)(unsafe.Pointer(holder.of(m)))))
}

// HasCFrames reports whether the holder of m is in a callback from C. It is the
// runtime's hasCgoOnStack, by which the tracer and the profilers choose how to unwind.
func (m *M) HasCFrames() bool { return *callsOfC.of(m) > 0 || *madeByC.of(m) }

// SpareOfM returns a word of m that the runtime does not use: the [Spare] of its system stack.
func SpareOfM[T any](m *M) **T { return Spare[T](*systemG.of(m)) }

// PassTo makes gp the holder of m, or nobody if gp is nil. The caller is pinned,
// and is the holder or has it stopped. It must then call Vacate.
func (m *M) PassTo(gp *G) {
	word := func(gp *G) *uintptr { return (*uintptr)(unsafe.Pointer(lockedM.of(gp))) }
	*word(m.Holder()) = 0
	if *holder.of(m) = uintptr(unsafe.Pointer(gp)); gp != nil {
		*word(gp) = uintptr(unsafe.Pointer(m))
	}
}

// Vacate has the scheduler put the caller where it belongs, if a PassTo has left it
// on another's OS thread, or away from its own.
func Vacate() {
	gp := Current()
	Pin()
	m := *runningOn.of(gp)
	astray := gp.LockedTo() != m && (gp.isLocked() || m.Holder() != nil)
	Unpin()
	if astray {
		runtime.Gosched()
	}
}

// WhileAsleep calls f, pinned, if m sleeps until its holder is readied, and keeps
// it so meanwhile. An m gives up its processor only after its last look at the holder.
//
// If m wakes just before the hold, the holder may be waiting as a lender by then,
// and a direct switch back to it takes no notice of a hold. So the hold is looked at
// again. Only one goroutine may call at a time, so that none takes another's hold for its own.
func (m *M) WhileAsleep(f func()) {
	Pin()
	defer Unpin()
	gp := m.Holder()
	asleep := func() bool {
		return processor.of(m).Load() == 0 && atomic.LoadPointer(currentG.of(m)) == nil && m.Holder() == gp
	}
	if gp != nil && asleep() && gp.hold() {
		if asleep() && gp.isHeld() {
			f()
		}
		gp.letGo()
	}
}

// Locks count why an OS thread is locked. When both are zero, it no longer is.
type Locks struct {
	External uint32 // by runtime.LockOSThread
	Internal uint32 // by the runtime, for package init and for each callback from C
}

// Locks returns the counts of m.
func (m *M) Locks() Locks { return Locks{*external.of(m), *internal.of(m)} }

// SetLocks is for the holder of m, pinned.
func (m *M) SetLocks(l Locks) { *external.of(m), *internal.of(m) = l.External, l.Internal }

// Borrowed are the counts that a borrower starts from, whatever its lender's are.
// So it cannot unlock what it did not lock, and what it did lock shows.
var Borrowed = Locks{floor, floor}

const floor = 1 << 20

// Own returns the locks that a borrower with the counts l has taken itself.
func (l Locks) Own() Locks { return Locks{max(l.External, floor) - floor, l.Internal - floor} }

// OnlyBorrowed reports whether l are the counts of a borrower with no lock of its own.
func (l Locks) OnlyBorrowed() bool { return l.Own() == Locks{} }

var hasTemplate atomic.Bool

// PrepareToLend comes before any loan. While External is not zero, the runtime makes
// its new OS threads from a template, which only LockOSThread starts.
func PrepareToLend() {
	if !hasTemplate.Load() {
		startTemplate()
	}
}

func startTemplate() {
	runtime.LockOSThread()
	runtime.UnlockOSThread()
	hasTemplate.Store(true)
}
