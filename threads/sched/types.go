package sched

import (
	"context"
	"io"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/level4"
	"github.com/featherweight/featherweight/threads/sched/internal/heap"
	"github.com/featherweight/featherweight/threads/sched/internal/seam"
	"github.com/featherweight/featherweight/threads/sched/internal/trace"
)

// The types here refer to each other, so they share a file. It has no code.

// A Kernel runs a set of threads, one at a time. The zero Kernel schedules
// round robin on the real clock, without time slicing.
//
// A Kernel runs once. Set its fields before Run, and do not copy it.
type Kernel struct {
	// Policy chooses the thread to run. Nil means round robin.
	Policy Policy

	// Slice, if positive, is the real time between timer interrupts.
	Slice time.Duration

	// VirtualClock replaces real time by simulated time. The clock stands still while
	// any thread is ready or in [Thread.Block]. It then jumps to the end of the
	// earliest sleep or time limit, so a sleep of an hour takes no real time.
	VirtualClock bool

	// Trace, if not nil, receives a record of the run in Chrome's trace-event
	// format: a track for each thread, with a span for each state it was in.
	// A write error does not stop the threads. Run reports it at the end.
	//
	// If Log is set too, or the kernel is an [Explorer]'s, the trace also has a span
	// for each kernel call. Every span is then stretched to a microsecond or more,
	// so that their order shows even while the virtual clock stands still.
	Trace io.Writer

	// Log, if not nil, receives a line as each kernel call begins. The line has the
	// call's number, the time, the thread, the call with its objects, and the source
	// line. Calls that are made while the threads are being unwound are left out.
	// A write error ends the log but not the threads. Run reports it at the end.
	Log io.Writer

	// ServeByPriority makes each mutex, semaphore, condition and mailbox serve its
	// most urgent waiter first, and equals in the order in which they came. What
	// counts is the [Thread.Priority] at that moment, inherited or not.
	ServeByPriority bool

	// MaxSpin, if positive, is how many kernel calls may be made while the virtual
	// clock stands still. One more stops the run with a [*LivelockError]. It catches
	// a thread that yields in a loop until a sleeper wakes: that thread is always
	// ready, so the clock never moves. MaxSpin needs VirtualClock.
	MaxSpin int

	alerts   atomic.Uint32 // zero lets every kernel call take its fast path
	stopping bool          // the threads are being unwound
	runQueue queue         // the ready threads, if policy is nil
	policy   Policy        // nil for round robin, which is built in
	nready   int           // how many threads policy holds

	scheduler level2.Thread // where Run waits while a thread runs
	handoff   *Thread       // the thread that Run must start, resume or retire next, or nil
	stacks    level4.Pool
	youngest  *Thread // head of the list of threads that have not ended
	spareEnd  *object // the joiners of a thread that has ended, for reuse
	nthreads  int     // how many have been created
	nobjects  int     // how many have been used

	byPriority        bool
	seeded            bool // a seed names the schedule
	inheritedInSelect bool // a thread has waited in a Select at a priority that was not its own
	steps             stepCounter
	explorer          seam.Explorer // nil unless an Explorer made the kernel
	random            *rand.Rand

	clock  clock
	blocks blocks
	trace  *trace.Writer
	ticker *time.Timer
	polls  uint8

	history    *history // nil unless there is a Log or an explorer
	traceSteps bool
	logErr     error

	used      atomic.Bool
	ctx       context.Context
	wakeup    chan struct{} // wakes an idle Run when an alert is raised
	err       error         // why the kernel must stop
	cancelled bool          // and whether that is the context
	waits     []Wait        // of a report: the last belongs to the thread being unwound
	unwinding unwinding
}

// A Thread is one thread of a kernel. Its body receives it and makes kernel
// calls with it. To other threads it is the name of that thread, as in
// t.Join(other). Only Name may be called from outside the kernel while it runs.
//
// A thread may pass its Thread to code that it waits for, such as a coroutine
// that it has resumed, but not to a goroutine that runs beside it.
type Thread struct {
	// What a switch touches comes first.
	state       state
	started     bool  // it has a stack
	paused      bool  // suspended, or to be so once its wait is over
	tickPending bool  // a timer interrupt is being kept for it
	queued      bool  // it is in the queue of one object or more
	selecting   bool  // it waits in a Select
	watched     bool  // its kernel keeps a history
	index       int32 // in the one heap or slice that holds it
	kernel      *Kernel
	slot        level2.Thread // not its flux, so that its coroutines can make kernel calls
	node        [1]waiter     // its entry in any queue, unless it is selecting; an array, so that it can be sliced

	relock    *object    // the mutex that it must get back before it wakes
	selection *selection // nil until its first Select

	masked         int                // depth of DisableInterrupts
	base, priority int                // without and with donation
	donations      heap.Heap[*object] // its mutexes that others wait for, most urgent first
	donor          *Thread            // the waiter whose priority it runs at; nil if that is its own

	id             int
	name           string
	body           func(*Thread)
	joiners        *object
	older, younger *Thread
}

type state uint8

const (
	suspended state = iota
	ready
	running
	waiting // for one object or more
	sleeping
	calling // inside Block
	ended
)

// A Policy holds a kernel's ready threads and decides which runs next.
//
// A Policy value serves one kernel, which never calls it concurrently. Its
// methods may read a thread's name and priority, but make no kernel call.
type Policy interface {
	// Add takes in a thread that has become ready.
	Add(t *Thread)

	// Remove takes out a particular thread that the policy holds. When a ready
	// thread's priority changes, it is removed before and added again after.
	Remove(t *Thread)

	// Next takes out and returns the thread that is to run. The policy holds at least one.
	Next() *Thread

	// Preempts reports whether running should yield now. The kernel asks at
	// the end of each call that did not wait, provided that the policy holds
	// a thread and that running has interrupts enabled.
	Preempts(running *Thread) bool
}

// A waiter is one thread's entry in one queue. A thread has one of its own, and
// in a Select one for each object.
type waiter struct {
	next, prev *waiter
	thread     *Thread
	object     *object
	envelope   anyEnvelope // at a mailbox, the message or the room for it
	index      int32       // in object.byPriority
	caseIndex  int32       // in a Select
}

// A queue is a first-in, first-out list, linked through its entries. The head's prev
// and the tail's next are stale, so that pop touches no entry but the one that it returns.
type queue struct {
	head, tail *waiter
}

// An object is something that threads wait for: the common part of a mutex, a
// semaphore, a condition variable, either end of a mailbox and the end of a thread.
type object struct {
	unwatched    atomic.Pointer[Kernel] // kernel, if that keeps no history; so one comparison opens the fast path
	waiters      queue
	byPriority   *heap.Heap[*waiter] // the waiters again, most urgent first; nil if nothing needs that
	holder       *Thread             // the one thread that can end the wait, if there is one
	mutex        *object             // the one that a condition's waiters gave up
	permits      uint64              // of a semaphore
	index        int32               // of a mutex in its holder's donations, while it has waiters
	multiWaiters int32               // how many of its waiters are in another queue as well
	kind         kind
	discipline   discipline
	kernel       atomic.Pointer[Kernel] // the first to use it
	name         string
	id           int
}

type kind uint8

const (
	kindThread kind = iota
	kindMutex
	kindSemaphore
	kindCond
	kindMailbox // where receivers wait
	kindRoom    // where a mailbox's senders wait
)

// A discipline says which of an object's waiters is served next.
type discipline uint8

const (
	firstCome discipline = iota
	mostUrgent
	explorersPick
)

// anyEnvelope is a mailbox's envelope, without the type of its message.
type anyEnvelope interface {
	try(end kind) bool // sends or receives, if that needs no wait
	recycle()
}

// A selection is what a thread keeps of its last Select.
type selection struct {
	waiters []waiter // one for each case that has an object
	chosen  int32    // the case that has happened; until then, the earliest time
	timed   bool     // the thread is among the sleepers too
}

// A clock measures time from the start of a run, and holds the threads that wait for a time.
type clock struct {
	virtual  bool
	reading  time.Duration      // of the virtual clock
	sleepers heap.Heap[*Thread] // by the time at which they wake
	start    time.Time
	alarm    *time.Timer // on the real clock, set for the first sleeper or sooner
	alarmAt  int64       // when it rings; 0 if it is not set
}

// blocks tracks the threads that have left the kernel for a blocking call.
type blocks struct {
	pending  int           // how many have not been collected
	timeout  time.Duration // how long the kernel stands still for each; see Replay
	timedOut bool          // a call has taken longer than that

	mu       sync.Mutex
	returned queue
}

// A stepCounter counts steps, which are kernel calls, in a kernel that has a bound on them.
type stepCounter struct {
	on      bool
	total   int
	still   int           // how many of them since the clock last moved
	reading time.Duration // to which it then moved

	spinner *Thread // the thread that took a step too many, if one has
	report  *LivelockError
}

// An unwinding is what a stopping kernel knows of the thread that it has resumed.
type unwinding struct {
	from    state    // the state in which the stop found it
	waiters []waiter // and what it waited for
	grace   int      // how many kernel calls are left to its panic; 0 if it has none
}
