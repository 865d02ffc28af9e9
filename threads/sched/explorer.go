package sched

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/featherweight/featherweight/threads/sched/internal/explore"
)

// An Explorer runs a program under many schedules, on the virtual clock, in
// search of one that deadlocks, panics or does not end. It takes turns among
// several strategies for choosing the next thread.
//
// Unlike [Explore], it also does what package sync, pthreads and a busy machine
// may do: its locks are unfair, a condition may wake any waiter or wake one with no
// signal, and time may pass while a thread is ready. Options rule out each of those.
//
// The zero Explorer makes 1,000 runs.
type Explorer struct {
	// Runs is how many schedules to try. Zero means 1,000.
	Runs int

	// FirstRun is the number of the first run. Change it to try other schedules.
	FirstRun uint64

	// MaxSteps is how many kernel calls a run may make before it stops with a
	// [*LivelockError]. Zero means a million. Two kinds of call do not count: those
	// early in a run, while the schedule may be starving a thread, and most of those
	// that threads make while they wait for time to pass.
	MaxSteps int

	// FairLocks makes mutexes and semaphores serve their waiters in order.
	// Otherwise any waiter may be next, and a thread that has only just asked may
	// overtake them all, even one that a signal has woken.
	FairLocks bool

	// FairSignals makes a condition wake its waiters in order. Otherwise any may be next.
	FairSignals bool

	// NoSpuriousWakes keeps a wait on a condition from ending without a signal.
	NoSpuriousWakes bool

	// PunctualClock keeps time still while a thread is ready, as a simulation
	// needs. Otherwise a sleep or a time limit may run out while others are ready.
	// There is one exception: if threads spin until they reach MaxSteps, the
	// explorer supposes that they wait for a sleeper, and moves the clock for them.
	PunctualClock bool

	// MaxDelay, if positive, is how much time may pass while threads are ready.
	// A short sleep may then end before they have run, but a longer time limit holds.
	MaxDelay time.Duration

	// ServeByPriority sets [Kernel.ServeByPriority] for each run. No waiter is then
	// chosen at random. Priorities still do not decide which ready thread runs.
	ServeByPriority bool

	// AnyReadyCase lets a [Thread.Select] take any of the cases that can happen at
	// once, as Go's select does. Otherwise it takes the first in the list. An After(0)
	// that follows the other cases remains a default, taken only if none of them is ready.
	AnyReadyCase bool

	// SwitchBeforeCalls lets a thread be preempted at the start of a kernel call as
	// well as at its end. That finds a race between the call and the code before
	// it, as when a thread tests a flag and then takes a lock.
	SwitchBeforeCalls bool
}

func (e Explorer) runs() int { return cmp.Or(e.Runs, 1000) }

func (e Explorer) check(op string) {
	switch {
	case e.Runs < 0:
		panic(misuse(op, "Runs is negative: %d", e.Runs))
	case e.MaxSteps < 0:
		panic(misuse(op, "MaxSteps is negative: %d", e.MaxSteps))
	case e.MaxDelay < 0:
		panic(misuse(op, "MaxDelay is negative: %v", e.MaxDelay))
	}
}

func (e Explorer) checkMain(op string, main func(*Thread)) {
	if e.check(op); main == nil {
		panic(misuse(op, "main is nil"))
	}
}

// Replay returns a kernel that runs a program as e did under seed. Set its Log to
// print every step, or its Trace to see the steps on a timeline.
//
// The run repeats exactly under the same conditions as with the function [Replay],
// although that one's seeds name other schedules. E must have the options that
// found the seed, but Runs and FirstRun do not matter.
func (e Explorer) Replay(seed uint64) *Kernel {
	e.check("Explorer.Replay")
	k, _ := e.kernel(seed)
	return k
}

// kernel joins a new kernel to the run that seed names.
func (e Explorer) kernel(seed uint64) (*Kernel, *explore.Run) {
	k := Replay(seed)
	r := explore.NewRun(kernelView{k}, explore.Options{
		MaxSteps: cmp.Or(e.MaxSteps, 1_000_000), MaxDelay: e.MaxDelay, PunctualClock: e.PunctualClock,
		FairLocks: e.FairLocks, FairSignals: e.FairSignals, NoSpuriousWakes: e.NoSpuriousWakes,
		AnyReadyCase: e.AnyReadyCase, SwitchBeforeCalls: e.SwitchBeforeCalls,
	}, seed)
	k.explorer, k.traceSteps, k.ServeByPriority = r, true, e.ServeByPriority
	if r.Ranked() {
		k.Policy = &byRank{rank: r.Rank}
	}
	return k, r
}

// replayCall returns the Go expression that repeats the run.
func (e Explorer) replayCall(seed uint64) string {
	var fields []string
	if e.MaxSteps != 0 {
		fields = append(fields, fmt.Sprint("MaxSteps: ", e.MaxSteps))
	}
	if e.MaxDelay != 0 {
		fields = append(fields, fmt.Sprint("MaxDelay: ", int64(e.MaxDelay)))
	}
	for _, option := range []struct {
		name string
		set  bool
	}{
		{"FairLocks", e.FairLocks}, {"FairSignals", e.FairSignals}, {"NoSpuriousWakes", e.NoSpuriousWakes},
		{"PunctualClock", e.PunctualClock}, {"ServeByPriority", e.ServeByPriority},
		{"AnyReadyCase", e.AnyReadyCase}, {"SwitchBeforeCalls", e.SwitchBeforeCalls},
	} {
		if option.set {
			fields = append(fields, option.name+": true")
		}
	}
	return fmt.Sprintf("sched.Explorer{%s}.Replay(%d).Run(ctx, program)", strings.Join(fields, ", "), seed)
}
