// Package goroutine is the step of the kernel family that runs Go's own concurrency.
// Once a program imports it, the go statement, channels, select, iter.Pull and the
// packages sync, time and context work:
//
//	import _ "github.com/featherweight/featherweight/kernel/goroutine"
//
// A goroutine is a thread like any other, under whichever policy is in charge.
// The Go runtime's own code for channels, locks and timers runs unchanged.
// It asks the board for only the few things below.
package goroutine

import (
	"runtime"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/thread"
)

func init() {
	if board.Booted {
		board.AttachScheduler(scheduler{})
	}
}

type scheduler struct{}

// Stacks do not grow, and 10,000 of the usual size would not fit in memory.
// So while there are many goroutines, a new one gets a small stack.
const many, smallStack = 1000, 48 << 10

func (scheduler) Go(body func(), describe func() string) board.Parker {
	spec := thread.Spec{Name: "goroutine", Describe: describe}
	if runtime.NumGoroutine() > many {
		spec.StackSize = smallStack
	}
	t := thread.New(spec, body)
	t.Start()
	return parkers.Of(t)
}

func (scheduler) Current() board.Parker { return parkers.Of(thread.Current()) }
func (scheduler) Yield()                { thread.Yield() }

// A parker is where one thread waits for the runtime. The runtime unlocks its own data
// before it parks the thread, so the call of Ready may come first.
type parker struct {
	queue   thread.Queue
	readied bool
}

var parkers = thread.NewLocal[parker](nil)

func (p *parker) Park(what board.Wait) {
	defer thread.Leave(thread.Enter())
	if !p.readied {
		p.queue.Wait(what, nil)
	}
	p.readied = false
}

func (p *parker) Ready() {
	defer thread.Leave(thread.Enter())
	p.readied = p.queue.WakeOne() == nil
}

// The runtime keeps its timers in a heap of its own. One alarm stands for the earliest.
var timers = clock.Alarm{Ring: board.RunTimers}

func (scheduler) SetAlarm(due time.Duration) {
	// The runtime drops stopped timers only when asked. A far one would put off the report of a deadlock.
	timers.Set(min(due, clock.Now()+time.Second))
}
