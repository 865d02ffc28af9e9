package kernel

import (
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/featherweight/featherweight/arch/board"
)

// Step 1: threads that take turns.
//
// A thread is running, or it is in exactly one queue: ready, or that of the thing
// it waits for. Every switch happens with interrupts off. Whoever is resumed
// turns them on again, as it had them.

// A Thread runs a function on a stack of its own. [Create] makes one.
type Thread struct {
	//lint:ignore U1000 thread.s uses it
	handle uintptr // resumes it, while it is suspended
	stack  *board.Stack
	name   string
	body   func()
	ended  bool

	next     *Thread // in its queue
	waitsFor awaited // nil if it is ready or running
	joiners  queue

	// For the later steps.
	disabled int           // how deep it is in DisableInterrupts,
	wasOn    bool          // and whether they were on before that
	due      time.Duration // when its Sleep ends
}

// An awaited is something that threads wait for. Only a report asks what it is.
type awaited interface{ describe() string }

// stackSize is the room for a thread's frames. The compiler may put a variable of half this size there.
const stackSize = 256 << 10

var (
	running *Thread
	ready   queue
	idle    *Thread        // runs when no other can, and is in no queue
	living  []*Thread      // the oldest first
	spare   []*board.Stack // those of ended threads
)

// A queue holds threads in the order of their coming.
type queue struct{ first, last *Thread }

func (q *queue) empty() bool { return q.first == nil }

func (q *queue) push(t *Thread) {
	if q.empty() {
		q.first = t
	} else {
		q.last.next = t
	}
	q.last, t.next = t, nil
}

// pop takes the first thread out of q, which must not be empty.
func (q *queue) pop() *Thread {
	t := q.first
	q.first = t.next
	return t
}

// Create makes a thread that runs body, and puts it last among those that are
// ready. The caller goes on. The name is for reports.
func Create(name string, body func()) *Thread {
	on := board.Mask()
	if body == nil {
		misuse("Create", "the body of thread "+strconv.Quote(name)+" is nil")
	}
	t := newThread(name, body)
	living = append(living, t)
	ready.push(t)
	board.Restore(on)
	return t
}

// newThread makes a thread that is in no queue. Interrupts must be off.
func newThread(name string, body func()) *Thread {
	t := &Thread{name: name, body: body}
	if last := len(spare) - 1; last >= 0 {
		t.stack, spare = spare[last], spare[:last]
		t.stack.Reset()
	} else {
		t.stack = board.NewStack(stackSize)
	}
	beget(t, running, t.stack.Memory())
	return t
}

// begin is the first Go code of every thread that beget made.
//
//lint:ignore U1000 thread.s calls it
func begin() {
	body := running.body
	board.Restore(true)
	body()
	end()
}

// Current returns the calling thread.
func Current() *Thread {
	on := board.Mask()
	t := running
	board.Restore(on)
	return t
}

// Name returns the name that t was created with. The first thread's is "main".
func (t *Thread) Name() string { return t.name }

// Yield lets every other thread that is ready have a turn.
func Yield() {
	on := board.Mask()
	ready.push(running)
	dispatch()
	board.Restore(on)
}

// Exit runs the calling thread's deferred calls, and ends it. If that is main,
// the machine goes on until the other threads have ended too.
func Exit() {
	Current()        // which refuses a program that was not booted
	runtime.Goexit() // which the board leads to end
}

// end ends the running thread.
func end() {
	board.Mask()
	t := running
	t.ended, t.body = true, nil
	for !t.joiners.empty() {
		wake(t.joiners.pop())
	}
	i := slices.Index(living, t)
	living = slices.Delete(living, i, i+1)

	// This code still runs on the stack. But nothing can take it before the switch.
	spare = append(spare, t.stack)
	dispatch()
}

// Join waits until t has ended. Any number of threads may join one, at any time.
func (t *Thread) Join() {
	on := board.Mask()
	switch {
	case t == nil || t.stack == nil:
		misuse("Thread.Join", "the thread is nil, or was not made by Create")
	case t == running:
		misuse("Thread.Join", t.describe()+" would wait for itself")
	case !t.ended:
		wait(&t.joiners, t)
	}
	board.Restore(on)
}

// wait suspends the running thread in q, until another takes it out and wakes it.
// Interrupts must have been off since the caller found that it has to wait.
func wait(q *queue, what awaited) {
	running.waitsFor = what
	q.push(running)
	dispatch()
}

// wake makes t ready. It must be in no queue, and interrupts must be off.
func wake(t *Thread) {
	t.waitsFor = nil
	ready.push(t)
}

// dispatch gives the CPU to the thread that has been ready longest, and returns
// when the caller has it again. Interrupts must be off.
func dispatch() {
	self, next := running, idle
	if !ready.empty() {
		next = ready.pop()
	}
	if next != self {
		running = next
		shift(self, next)
	}
}

func (t *Thread) describe() string { return "thread " + strconv.Quote(t.name) }

// misuse stops the machine, as a call of op has broken a rule.
func misuse(op, rule string) { board.Fail("kernel." + op + ": " + rule) }
