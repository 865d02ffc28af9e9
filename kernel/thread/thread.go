package thread

import (
	"cmp"
	"iter"
	"runtime"
	"strconv"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/internal/misuse"
)

// A Thread runs a function on a stack of its own. [Create] makes one.
type Thread struct {
	//lint:ignore U1000 switch.s uses it
	handle uintptr // resumes it, while it is suspended
	stack  *board.Stack
	spec   Spec
	body   func()
	ended  bool

	list       *List   // the one that it is in, if any,
	next       *Thread // and who comes after it there
	withPolicy bool    // it is ready, and the policy has it

	waitsFor  Awaited // nil if it is ready or running
	waitsIn   *Queue
	mayGiveUp bool
	served    bool // how its last wait ended
	joiners   Queue

	older, younger *Thread // among the living
	locals         []any   // for each Local[T], a *T
}

// A Spec says what kind of thread [New] is to make.
type Spec struct {
	Name      string
	StackSize int           // the room for its frames, in bytes. Zero means 256 KiB
	Describe  func() string // what reports call it, if that is not its name
}

// The compiler may put a variable of half this size on a stack.
const defaultStackSize = 256 << 10

var (
	living struct{ oldest, youngest *Thread }
	spare  = map[int][]*board.Stack{} // those of ended threads, by size
)

// Create makes a thread that runs body, and makes it ready. The name is for reports.
func Create(name string, body func()) *Thread {
	t := create("thread.Create", Spec{Name: name}, body)
	t.Start()
	return t
}

// New makes a thread that will run body, once [Thread.Start] is called.
// In between, the caller can tell the policy about it.
func New(spec Spec, body func()) *Thread { return create("thread.New", spec, body) }

func create(op string, spec Spec, body func()) *Thread {
	defer Leave(Enter())
	switch {
	case body == nil:
		misuse.Stop(op, "the body of thread "+strconv.Quote(spec.Name)+" is nil")
	case spec.StackSize < 0:
		misuse.Stop(op, "the StackSize of thread "+strconv.Quote(spec.Name)+" is negative")
	}
	t := newThread(spec, body)
	t.waitsFor = itsStart{}
	enrol(t)
	return t
}

func newThread(spec Spec, body func()) *Thread {
	spec.StackSize = cmp.Or(spec.StackSize, defaultStackSize)
	t := &Thread{spec: spec, body: body}
	if stacks := spare[spec.StackSize]; len(stacks) > 0 {
		t.stack, spare[spec.StackSize] = stacks[len(stacks)-1], stacks[:len(stacks)-1]
		t.stack.Reset()
	} else {
		t.stack = board.NewStack(spec.StackSize)
	}
	beget(t, board.CurrentStack(), t.stack.Memory())
	return t
}

// enrol counts t among the living.
func enrol(t *Thread) {
	if t.older = living.youngest; t.older == nil {
		living.oldest = t
	} else {
		t.older.younger = t
	}
	living.youngest = t
	makeLocals(t)
}

type itsStart struct{}

func (itsStart) Describe() string { return "its Start" }

// Start makes ready a thread that [New] has made.
func (t *Thread) Start() {
	on := Enter()
	if t.waitsFor != (itsStart{}) {
		misuse.Stop("thread.Thread.Start", t.Describe()+" has been started, or was not made by New")
	}
	wake(t)
	Leave(on)
}

// begin is the first Go code of every thread that beget made.
//
//lint:ignore U1000 switch.s calls it
func begin() {
	body := cpu.running.body
	board.Restore(true)
	body()
	end()
}

// Yield makes the calling thread ready, and runs whichever the policy then chooses.
// By default, every other thread that is ready has a turn first.
func Yield() {
	on := board.Mask()
	MayWait("thread.Yield")
	if policy == nil { // the same as below, without the calls
		firstCome.push(cpu.running)
		dispatch(firstCome.Pop())
	} else {
		makeReady(cpu.running)
		dispatch(takeReady())
	}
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
	if cpu.borrower != "" {
		misuse.Stop("thread.Exit", cpu.borrower+" has no thread of its own to end")
	}
	t := cpu.running
	t.ended, t.body = true, nil
	for t.joiners.WakeOne() != nil {
	}
	if t.older == nil {
		living.oldest = t.younger
	} else {
		t.older.younger = t.younger
	}
	if t.younger == nil {
		living.youngest = t.older
	} else {
		t.younger.older = t.older
	}

	// This code still runs on the stack. But nothing can take it before the switch.
	spare[t.spec.StackSize] = append(spare[t.spec.StackSize], t.stack)
	dispatch(takeReady())
}

// Join waits until t has ended. Any number of threads may join one, at any time.
func (t *Thread) Join() { t.join("thread.Thread.Join", nil) }

// JoinUntil is a Join that can be given up. It says whether t has ended.
func (t *Thread) JoinUntil(limit Limit) bool { return t.join("thread.Thread.JoinUntil", &limit) }

func (t *Thread) join(op string, limit *Limit) bool {
	defer Leave(Enter())
	MayWait(op)
	switch {
	case t == nil || t.stack == nil:
		misuse.Stop(op, "the thread is nil, or was not made by Create")
	case t == cpu.running:
		misuse.Stop(op, t.Describe()+" would wait for itself")
	}
	return t.ended || t.joiners.Wait(t, limit)
}

// Current returns the calling thread. In an interrupt's handler, that is the one that was interrupted.
func Current() *Thread {
	on := board.Mask()
	t := cpu.running
	board.Restore(on)
	return t
}

// All visits the threads that have not ended, the oldest first. Interrupts must stay off meanwhile.
func All() iter.Seq[*Thread] {
	return func(yield func(*Thread) bool) {
		for t := living.oldest; t != nil && yield(t); t = t.younger {
		}
	}
}

// Name returns the name that t was created with. The first thread's is "main".
func (t *Thread) Name() string { return t.spec.Name }

// Ended says whether t has ended.
func (t *Thread) Ended() bool { return t.ended }

// Stack returns the stack that t runs on. Once t has ended, another thread may have it.
func (t *Thread) Stack() *board.Stack { return t.stack }
