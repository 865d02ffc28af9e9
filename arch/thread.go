package arch

import (
	"runtime"
	"strconv"
	"sync/atomic"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

// A Thread is the handle of a Go thread. It must not be copied.
//
// The zero Thread serves in two ways. Given to Split as flux, it starts a
// thread, and from then on is that thread's alone. Otherwise it is a slot, into
// which any goroutine may suspend itself, one at a time.
type Thread struct {
	_     noCopy
	word  uintptr     // a step, or the Thread's own address plus a parking
	g     *contract.G // the goroutine that last suspended here
	stack *Stack      // nil in a slot, and once the thread has ended
	sp    uintptr     // a guess at the stack pointer of g: see amd64/direct.h. Or a mark

	// aside is the Client that this is, if that lends, or a servant's detour. On the
	// portable route it is the semaphore of a Thread that has waited.
	aside unsafe.Pointer
}

// The marks in Thread.sp. No stack pointer is so low.
const (
	reentered = 1 + iota // a gate suspended the thread here, and something else has resumed it
	handedOut            // it is a label that someone may keep. So is one that has a guess
)

// noCopy has go vet report a copy.
type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}

// The steps of a thread's life. direct.h relies on the first two being lowest.
const (
	fresh    uintptr = iota
	running          // or blocked in ordinary Go code
	reserved         // has a stack, and has not started
	armed            // between Arm and Wait
	woken            // resumed, and has not yet noticed
	doomed           // to unwind, or unwinding
	finished
	deleted
)

// A parking says what can resume a parked thread. The word of such a thread
// holds its own address, so one comparison admits it to the direct route, and a
// copy of it is never taken for the original.
type parking uintptr

const (
	forAnySwitch parking = iota
	forServant           // a lender, for the switch that brings its OS thread back, or for the scheduler
	forScheduler
	onSemaphore
)

func (t *Thread) parked(how parking) uintptr { return uintptr(unsafe.Pointer(t)) + uintptr(how) }
func (t *Thread) isParked(word uintptr) bool { return word-t.parked(0) <= uintptr(onSemaphore) }

func (t *Thread) load() uintptr              { return atomic.LoadUintptr(&t.word) }
func (t *Thread) step(from, to uintptr) bool { return atomic.CompareAndSwapUintptr(&t.word, from, to) }

// store is for a step that nobody else could take. Whoever sees it must also see
// the caller's earlier writes, and on amd64 a plain store does that much.
func (t *Thread) store(word uintptr) {
	if runtime.GOARCH == "amd64" && !raceEnabled {
		t.word = word
		return
	}
	atomic.StoreUintptr(&t.word, word)
}

// A State says where a thread is in its life.
type State int

// The states of a thread.
const (
	Fresh     State = iota // it has never run
	Running                // it runs, or is blocked in ordinary Go code
	Suspended              // it waits to be resumed
	Unwinding              // it is being deleted, and runs its defers
	Finished               // it has ended
	Deleted                // it has been deleted
)

// State returns the state of t. Any goroutine may ask.
func (t *Thread) State() State {
	if word := t.load(); word <= deleted {
		return states[word]
	}
	return Suspended
}

var states = [...]State{
	fresh: Fresh, running: Running, reserved: Fresh, armed: Suspended,
	woken: Running, doomed: Unwinding, finished: Finished, deleted: Deleted,
}

// String returns the name of s, in lower case.
func (s State) String() string {
	if s < Fresh || s > Deleted {
		return "State(" + strconv.Itoa(int(s)) + ")"
	}
	return [...]string{"fresh", "running", "suspended", "unwinding", "finished", "deleted"}[s]
}
