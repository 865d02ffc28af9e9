package sched

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/level4"
	"github.com/featherweight/featherweight/threads/sched/internal/heap"
	"github.com/featherweight/featherweight/threads/sched/internal/trace"
)

// Run creates a thread named "main" that runs main. It returns nil when every
// thread has ended, or when one has called [Thread.EndRun].
//
// It stops early with a [*DeadlockError] if no thread can ever run again, with
// a [*PanicError] if a thread panics, with a [*LivelockError] if the threads make
// too many kernel calls, and with [context.Cause] if ctx is cancelled.
//
// Before it returns, it unwinds the threads that are left and waits for every
// [Thread.Block]. A panic that this interrupts or causes is joined to the error.
func (k *Kernel) Run(ctx context.Context, main func(*Thread)) (err error) {
	switch {
	case main == nil:
		panic(misuse("Kernel.Run", "main is nil"))
	case k.Slice < 0:
		panic(misuse("Kernel.Run", "Slice is negative: %v", k.Slice))
	case k.MaxSpin < 0:
		panic(misuse("Kernel.Run", "MaxSpin is negative: %d", k.MaxSpin))
	case k.MaxSpin > 0 && !k.VirtualClock:
		panic(misuse("Kernel.Run", "MaxSpin is set without VirtualClock"))
	case k.used.Swap(true):
		panic(misuse("Kernel.Run", "the kernel has already been run"))
	}
	var cancel context.CancelFunc
	k.ctx, cancel = context.WithCancel(ctx)
	k.boot()
	unwatch := context.AfterFunc(ctx, func() { k.raise(alertAlways) })
	defer func() { // deferred, so that not even a Policy that panics leaks a thread
		unwatch()
		cancel()
		k.shutDown()
		if k.err != errRunEnded {
			err = k.err
		}
	}()

	k.makeReady(k.newThread("main", main, 0))
	for k.youngest != nil && k.err == nil {
		k.schedule()
	}
	if k.steps.report != nil {
		k.livelock()
	}
	return nil
}

// boot reads the configuration.
func (k *Kernel) boot() {
	k.wakeup = make(chan struct{}, 1)
	k.clock.virtual, k.clock.start = k.VirtualClock, time.Now()
	if _, builtIn := k.Policy.(*RoundRobin); !builtIn {
		k.policy = k.Policy
	}
	_, isRandom := k.policy.(*Random)
	k.seeded = isRandom || k.explorer != nil
	if k.Trace != nil {
		k.trace = trace.NewWriter(k.Trace)
		k.trace.Stepwise = k.traceSteps || k.Log != nil
	}
	if k.history == nil && (k.Log != nil || k.explorer != nil) {
		k.history = &history{keep: 1}
		if k.Log == nil && k.Trace == nil {
			k.history.linesAfter = math.MaxInt
		}
	}
	k.byPriority, k.steps.on = k.ServeByPriority, k.MaxSpin > 0 || k.explorer != nil
	if k.policy != nil || k.trace != nil || k.history != nil || k.byPriority || k.steps.on || mustPoll {
		k.raise(alertAlways)
	}
	if k.Slice > 0 {
		k.ticker = time.AfterFunc(k.Slice, k.Interrupt)
	}
}

// schedule does one piece of the work that threads leave to Run. They switch
// among themselves, and come back here only to have a thread started or
// retired, or when none is ready.
func (k *Kernel) schedule() {
	t := k.handoff
	k.handoff = nil
	switch {
	case t == nil:
		k.poll(nil)
		if k.handoff = k.choose(); k.handoff == nil && k.err == nil {
			k.idle()
		}
	case t.state == ended:
		k.retire(t)
	case t.state == calling:
		k.awaitCall(t)
	case t.started:
		level2.Shift(&k.scheduler, &t.slot)
	default:
		k.start(t)
	}
}

// start gives t a stack and runs it. Until now t has cost only its struct.
func (k *Kernel) start(t *Thread) {
	flux, err := level4.New(&k.stacks)
	if err != nil {
		k.fail(err)
		return
	}
	t.started = true
	level1.Split(&k.scheduler, flux, t.run)
}

// retire forgets a thread that has ended, and wakes those that joined it.
func (k *Kernel) retire(t *Thread) {
	if t.younger == nil {
		k.youngest = t.older
	} else {
		t.younger.older = t.older
	}
	if t.older != nil {
		t.older.younger = t.younger
	}
	t.older, t.younger, t.node[0].next, t.node[0].prev, t.body = nil, nil, nil, nil, nil
	t.node[0].dropEnvelope()
	k.setState(t, ended)
	if t.joiners != nil {
		for !t.joiners.waiters.empty() {
			t.joiners.first().serve()
		}
		if !k.stopping { // or a joiner has yet to look at it
			k.spareEnd, t.joiners = t.joiners, nil
		}
	}
}

// idle waits, with no thread ready, for something that may wake one.
func (k *Kernel) idle() {
	if k.blocks.pending == 0 && k.clock.sleepers.Len() == 0 {
		k.err = k.deadlock()
		return
	}
	<-k.wakeup
}

// shutDown unwinds the threads that are left and releases what the run holds.
func (k *Kernel) shutDown() {
	k.stopping = true
	k.raise(alertAlways)
	if k.ticker != nil {
		k.ticker.Stop()
	}
	if k.clock.alarm != nil {
		k.clock.alarm.Stop()
	}
	k.clock.sleepers = heap.Heap[*Thread]{}

	// With the queues empty, no deferred call can hand anything to a dead thread.
	for t := k.youngest; t != nil; t = t.older {
		for _, w := range t.waiters() {
			w.object.waiters = queue{}
		}
	}
	for t := k.youngest; t != nil; {
		older := t.older
		if t.state != calling {
			k.unwind(t)
		}
		t, k.waits = older, k.waits[:max(0, len(k.waits)-1)]
	}
	// Blocking calls come last: one may be waiting for a file that a deferred call closes.
	for k.blocks.pending > 0 {
		<-k.wakeup
		k.blocks.collect(k.unwind)
	}

	k.stacks.Close()
	if k.logErr != nil {
		k.fail(fmt.Errorf("sched: writing the log: %w", k.logErr))
	}
	if k.trace != nil {
		if err := k.trace.Close(); err != nil {
			k.fail(fmt.Errorf("sched: writing the trace: %w", err))
		}
	}
}

// unwind resumes t in a stopping kernel, where it can do nothing but end.
func (k *Kernel) unwind(t *Thread) {
	if t.state != ended && t.started {
		k.unwinding = unwinding{from: t.state, waiters: t.waiters()}
		t.queued = false
		k.setState(t, running)
		level2.Shift(&k.scheduler, &t.slot)
	}
	k.retire(t)
}
