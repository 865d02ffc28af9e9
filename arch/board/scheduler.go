package board

import (
	"runtime"
	"time"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// A Scheduler takes the place of the Go runtime's. The runtime's own code for channels,
// select, package sync and timers runs unchanged, and needs only this of a kernel.
// Package kernel/goroutine is one.
type Scheduler interface {
	// Go starts a thread that runs body. describe returns what reports are to call it.
	Go(body func(), describe func() string) Parker

	// Current returns the calling thread's Parker.
	Current() Parker

	// Yield lets other threads run.
	Yield()

	// SetAlarm asks for a call of [RunTimers] when [Now] reaches due, or sooner.
	// It replaces the last request, and must not switch threads.
	SetAlarm(due time.Duration)
}

// A Parker suspends and wakes one thread for the runtime.
type Parker interface {
	// Park waits for a call of Ready, unless there has been one since the last Park.
	Park(what Wait)

	// Ready ends that wait. It may switch threads only if it finds interrupts on.
	Ready()
}

var scheduler Scheduler = noScheduler{}

// AttachScheduler tells the board of its scheduler. Without one, a program has no goroutines and no timers.
func AttachScheduler(s Scheduler) {
	on := Mask()
	scheduler = s
	Restore(on)
}

// RunTimers runs the timers of package time that are due, and calls [Scheduler.SetAlarm] if
// any are left. Call it from a thread, or from a handler for which [Preemptible] is true.
func RunTimers() {
	Restore(Mask()) // which panics if there is no board
	unhosted.CheckTimers(&caches.Timers, 0, nil)
	keepCPU()
	alarmDue = 0
	shareCPU()
}

// alarmDue is the time that the scheduler was last given, or zero.
var alarmDue int64

// watchTimers keeps the scheduler's alarm no later than the earliest timer. It is called whenever the
// runtime releases a lock. The runtime's own notice would come after that, when a tick could hold it up.
func watchTimers() {
	for _, due := range [...]int64{caches.Timers.MinWhenHeap, caches.Timers.MinWhenModified} {
		if due != 0 && (alarmDue == 0 || due < alarmDue) {
			alarmDue = due
			scheduler.SetAlarm(time.Duration(due))
		}
	}
}

// park is every wait of the runtime's. commit unlocks what the caller waits for, or finds that it need not.
func park(commit func(*unhosted.G, unsafe.Pointer) bool, lock unsafe.Pointer, what Wait) {
	s := running()
	s.parker = scheduler.Current()
	if commit == nil || commit(&s.g, lock) {
		what.refuseIfHidden()
		s.parker.Park(what)
	}
}

// ready wakes the code on a stack. The runtime calls it on the system stack, where no switch is
// possible. So that a more urgent thread can run at once, the caller first goes back to its own.
func ready(s *Stack) {
	on := Mask()
	if cpu.Locks > 0 { // the runtime has more to do first
		s.parker.Ready()
		Restore(on)
		return
	}
	place := &running().g.Sched // which is in the frame of runtime.systemstack
	link, size := unhosted.SystemstackFrame()
	place.PC, place.SP = *at[uintptr](place.SP + link), place.SP+size
	detour(on, readyOnOwnStack, s)
}

func readyOnOwnStack() { endDetour().parker.Ready() }

// carryOn declines the runtime's offer to yield to the heir of a sync.Mutex. That is only
// a matter of speed, and the caller may have interrupts off to keep other threads out.
func carryOn() { resume(&running().g.Sched) }

// yield is runtime.Gosched, which also comes on the system stack.
func yield() { detour(Mask(), yieldOnOwnStack, nil) }

func yieldOnOwnStack() {
	from := detoured.from
	endDetour()
	if *unhosted.Panics != 0 && runtime.FuncForPC(from).Entry() == uintptr(unhosted.MainCode) {
		whileEnding()
	} else {
		scheduler.Yield()
	}
}

// detoured is what a detour carries from one stack to the other, while interrupts are off.
var detoured struct {
	wasOn   bool
	from    uintptr
	subject *Stack
}

// detour leaves the system stack. The running code goes on as if it had called f in place of going there.
func detour(wasOn bool, f func(), subject *Stack) {
	place := &running().g.Sched
	detoured.wasOn, detoured.from, detoured.subject = wasOn, place.PC, subject
	if runtime.GOARCH == "amd64" {
		place.SP -= 8
		*at[uintptr](place.SP) = place.PC
	} else {
		place.LR = place.PC
	}
	place.PC = entry(f)
	resume(place)
}

// resume goes on at a place on another stack, and never returns.
func resume(place *unhosted.Gobuf) { unhosted.Resume(*(*[2]uint32)(unsafe.Pointer(&place))) }

// entry returns the address of the code of f, to which a func value points.
func entry(f func()) uintptr { return **(**uintptr)(unsafe.Pointer(&f)) }

func endDetour() (subject *Stack) {
	subject = detoured.subject
	Restore(detoured.wasOn)
	return subject
}

// noScheduler serves a kernel that has only called [Attach]. It makes waits of that kernel's counts.
type noScheduler struct{}

const insteadOfScheduler = "import package kernel/goroutine, or kernel, so that it starts before the caller's package"

func (noScheduler) Go(func(), func() string) Parker {
	lacks("goroutines", insteadOfScheduler)
	return nil
}
func (noScheduler) Yield()                 { lacks("runtime.Gosched", insteadOfScheduler) }
func (noScheduler) SetAlarm(time.Duration) { lacks("timers of package time", insteadOfScheduler) }

func (noScheduler) Current() Parker {
	if kernel.Acquire == nil {
		lacks("waits for channels or package sync", insteadOfScheduler)
	}
	return &running().permits
}

type permits uint32

func (p *permits) Park(Wait) { kernel.Acquire((*uint32)(p)) }
func (p *permits) Ready()    { kernel.Release((*uint32)(p)) }
