package sched

import (
	"runtime"

	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/level6"
	"github.com/featherweight/featherweight/threads/sched/internal/frames"
)

// newThread makes a thread that is in no queue yet.
func (k *Kernel) newThread(name string, body func(*Thread), priority int) *Thread {
	k.nthreads++
	t := &Thread{
		kernel: k, id: k.nthreads, name: name, body: body,
		base: priority, priority: priority, watched: k.history != nil,
	}
	t.node[0].thread = t
	if k.stopping {
		t.state = ended
		return t
	}
	if t.older = k.youngest; t.older != nil {
		t.older.younger = t
	}
	k.youngest = t
	return t
}

// run is a thread's whole life. However the body ends, Run is resumed to retire it.
func (t *Thread) run() *level2.Thread {
	scheduler, exiting := &t.kernel.scheduler, true
	defer func() {
		t.state, t.kernel.handoff = ended, t
		if exiting {
			level6.Exit(scheduler)
		}
	}()
	t.runBody()
	exiting = false
	return scheduler
}

func (t *Thread) runBody() {
	defer func() {
		if value := recover(); value != nil {
			t.reportPanic(value)
		}
	}()
	t.body(t)
}

// Create makes a ready thread that will run body, and returns it. The thread
// ends when body returns. It starts with the priority that was set for t.
func (t *Thread) Create(name string, body func(*Thread)) *Thread {
	child := t.create("Thread.Create", name, body)
	if child.state != ended {
		t.kernel.makeReady(child)
	}
	t.shift(t.proceed())
	return child
}

// CreateSuspended is like [Thread.Create], but the new thread does not run
// before [Thread.Continue] is called for it.
func (t *Thread) CreateSuspended(name string, body func(*Thread)) *Thread {
	child := t.create("Thread.CreateSuspended", name, body)
	if child.state != ended {
		child.paused = true
		t.kernel.setState(child, suspended)
	}
	t.shift(t.proceed())
	return child
}

func (t *Thread) create(op, name string, body func(*Thread)) *Thread {
	t.check(op)
	if body == nil {
		panic(misuse(op, "the body is nil"))
	}
	if !t.watched {
		return t.kernel.newThread(name, body, t.base)
	}
	t.switchBefore()
	child := t.kernel.newThread(name, body, t.base)
	t.record(op, func(s *step) { s.subjects = append(s.subjects, child) })
	return child
}

// Exit ends t from any depth, after running its deferred calls. So does
// [runtime.Goexit], and both discard a panic that is under way.
// A mutex that t still holds stays locked.
func (t *Thread) Exit() {
	t.enter("Thread.Exit")
	runtime.Goexit()
}

// EndRun ends the whole run with success, as a simulation does at its closing time.
// No thread gets another turn. All are unwound, t too, and [Kernel.Run] returns nil.
// Under [Explore] or an [Explorer], the search goes on to its next run.
//
// EndRun hides no failure. If the kernel is stopping already, its error stands, and a
// thread that is panicking still fails the run. EndRun returns only if t is panicking,
// so that the panic can go on.
func (t *Thread) EndRun() {
	t.enter("Thread.EndRun")
	k := t.kernel
	if k.err == nil {
		k.fail(errRunEnded)
	}
	if k.stopping && !frames.InPanic() {
		t.quit()
	}
	t.shift(t.preempt())
}

// Yield makes t ready and runs the thread that the policy chooses, which may be t.
func (t *Thread) Yield() {
	inline(func() { t.shift(t.yield()) })
}

func (t *Thread) yield() *level2.Thread {
	const op = "Thread.Yield"
	t.check(op)
	k := t.kernel
	if head := k.runQueue.head; k.fast() {
		if head == nil {
			return nil
		}
		if next := head.thread; next.started {
			k.runQueue.rotate(&t.node[0])
			t.state, next.state = ready, running
			return &next.slot
		}
	}
	t.announce(op, nil)
	return t.requeue()
}

// requeue makes t ready, and finds its successor.
func (t *Thread) requeue() (next *level2.Thread) {
	inline(func() {
		t.mayWait()
		t.kernel.poll(t) // first, so that t queues behind whoever has just woken
		t.kernel.makeReady(t)
		next = t.successor()
	})
	return next
}

// YieldTo makes t ready and runs other at once, whatever the policy would
// choose. If other is not ready, YieldTo does not yield and reports false.
func (t *Thread) YieldTo(other *Thread) bool {
	t.enterWith("Thread.YieldTo", other)
	t.mayWait()
	k := t.kernel
	if !k.fast() {
		k.poll(t)
	}
	if other.state != ready || k.err != nil {
		t.shift(t.preempt())
		return false
	}
	t.tickPending = t.tickPending && t.masked > 0
	k.withdraw(other)
	k.makeReady(t)
	k.setState(other, running)
	t.shift(k.handleOf(other))
	return true
}

// Join waits until other has ended. Any number of threads may join the same
// one, and they wake in the order in which they came. Joining oneself is misuse.
func (t *Thread) Join(other *Thread) {
	const op = "Thread.Join"
	t.checkJoin(op, other)
	t.announce(op, other)
	if other.state == ended {
		t.shift(t.proceed())
		return
	}
	t.mayWait()
	t.shift(other.end().wait(t))
}

// OnEnd is the case, for another thread's [Thread.Select], that t has ended.
func (t *Thread) OnEnd() Case {
	return Case{bind: func(op string, w *waiter) {
		w.thread.checkJoin(op, t)
		w.object = t.end()
	}}
}

func (t *Thread) checkJoin(op string, other *Thread) {
	t.checkWith(op, other)
	if other == t {
		panic(misuse(op, "%s cannot join itself", t.describe()))
	}
}

// end returns the object at which others wait for t to end.
func (t *Thread) end() *object {
	if k := t.kernel; t.joiners == nil {
		if t.joiners, k.spareEnd = k.spareEnd, nil; t.joiners == nil {
			t.joiners = &object{kind: kindThread}
		}
		t.joiners.holder = t
	}
	return t.joiners
}

// Suspend keeps other, which may be t itself, from running until
// [Thread.Continue] is called for it. A thread that is waiting keeps its place
// in the queue and gets what it waits for, but does not run. Suspensions do not
// nest, and suspending an ended thread does nothing.
func (t *Thread) Suspend(other *Thread) {
	t.enterWith("Thread.Suspend", other)
	k := t.kernel
	if other == t {
		t.mayWait()
		t.paused = true
		t.shift(t.leave(suspended))
		return
	}
	other.paused = true
	if other.state == ready && !k.stopping {
		k.withdraw(other)
		k.setState(other, suspended)
	}
	t.shift(t.proceed())
}

// Continue undoes [Thread.Suspend] or [Thread.CreateSuspended]. It does nothing
// to a thread that is not suspended, and is not remembered for later.
func (t *Thread) Continue(other *Thread) {
	t.enterWith("Thread.Continue", other)
	other.paused = false
	if k := t.kernel; other.state == suspended && !k.stopping {
		k.makeReady(other)
	}
	t.shift(t.proceed())
}

// SetPriority sets the priority of other, which may be t itself. Greater is more
// urgent, and the main thread starts at 0. Priorities have an effect only under the
// [Priority] policy, a policy of your own, or [Kernel.ServeByPriority].
func (t *Thread) SetPriority(other *Thread, priority int) {
	t.enterWith("Thread.SetPriority", other)
	other.base = priority
	if !t.kernel.stopping {
		other.disinherit()
	}
	t.shift(t.proceed())
}
