package thread

import (
	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/internal/misuse"
)

// cpu is all that belongs to the CPU, and not to a thread.
var cpu struct {
	running     *Thread
	idle        *Thread     // runs when no other can, and is in no list
	pause       func() bool // see SetIdle
	borrower    string      // see Borrow
	owed        bool        // see Preempt
	preemptions int
}

// Go runs this before any package that imports this one, on the stack that the
// board made. That code becomes the first thread.
func init() {
	cpu.pause = func() bool { return false }
	if board.Booted {
		cpu.running = &Thread{spec: Spec{Name: "main"}, stack: board.CurrentStack()}
		enrol(cpu.running)
		cpu.idle = newThread(Spec{Name: "idle"}, rest)
		board.Attach(board.Kernel{Report: report, Exit: end})
		board.WhileEnding(func() { SetPolicy(nil); Yield() }) // for no policy may hold back a panic
		board.Restore(true)
	}
}

// dispatch gives the CPU to next, and returns when the caller has it again.
// Interrupts are off at every switch. Whoever is resumed sets them as it had them.
func dispatch(next *Thread) {
	self := cpu.running
	cpu.running, cpu.owed = next, false
	if next != self {
		shift(self, next)
	}
}

// Enter turns interrupts off, so that the caller may use the kernel's data.
// Pass its result to [Leave]. Pairs of them nest.
func Enter() (outermost bool) { return board.Mask() }

// Leave undoes an [Enter]. The outermost one also makes a switch that has become due meanwhile.
func Leave(outermost bool) {
	if outermost && cpu.owed && cpu.borrower == "" {
		Reschedule()
	}
	board.Restore(outermost)
}

// Preempt makes the running thread yield as soon as that is safe. This is at once,
// unless it has interrupts off or an interrupt's handler has borrowed it.
func Preempt() {
	on := Enter()
	cpu.owed = true
	Leave(on)
}

// Reschedule makes the switch that [Preempt] had to put off, if there is one.
// An interrupt's handler calls it last, with interrupts off.
func Reschedule() {
	if !cpu.owed || cpu.borrower != "" || cpu.running == cpu.idle { // which dispatches by itself
		return
	}
	makeReady(cpu.running)
	next := takeReady()
	if next != cpu.running {
		cpu.preemptions++
	}
	dispatch(next)
}

// Preemptions returns how often a thread has lost the CPU to another, without having asked to.
func Preemptions() int {
	defer board.Restore(board.Mask())
	return cpu.preemptions
}

// Borrow says that the code which runs from now on is not the running thread's own,
// but an interrupt's handler on that thread's stack. Such code must not wait, and is
// not preempted. Reports call it who, and "" ends the loan. Interrupts must be off.
func Borrow(who string) (previous string) {
	previous, cpu.borrower = cpu.borrower, who
	return previous
}

// MayWait stops the machine if the caller is an interrupt's handler. A call that
// can wait begins with it, so that it is refused even when it would not have to.
func MayWait(op string) {
	if cpu.borrower != "" {
		refuseBorrower(op)
	}
}

//go:noinline
func refuseBorrower(op string) {
	misuse.Stop(op, cpu.borrower+" must not wait, as it has no thread of its own")
}

// SetIdle says what to do while no thread is ready. pause is called with interrupts off.
// It waits for something that may wake a thread, or returns false if nothing ever can.
func SetIdle(pause func() bool) (previous func() bool) {
	defer board.Restore(board.Mask())
	previous, cpu.pause = cpu.pause, pause
	return previous
}

// rest is the body of the idle thread.
func rest() {
	board.Mask()
	for {
		dispatch(takeReady())
		if living.oldest == nil {
			board.PowerOff()
		}
		if !cpu.pause() {
			reportStandstill()
		}
	}
}
