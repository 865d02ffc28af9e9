package kernel

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/console"
	"github.com/featherweight/featherweight/kernel/interrupt"
	"github.com/featherweight/featherweight/kernel/priority"
	"github.com/featherweight/featherweight/kernel/thread"
)

// The tests that boot the kernel are in internal/course/boot.

func TestUnderAnOperatingSystemEachCallSaysToUseFeatherBoot(t *testing.T) {
	var never thread.Limit
	for i, call := range []func(){
		func() { Create("t", func() {}) }, func() { Current() }, Yield, Exit, new(Thread).Join,
		DisableInterrupts, EnableInterrupts, func() { SetQuantum(0) }, func() { Preemptions() },
		func() { Now() }, func() { Sleep(0) }, func() { Sleep(time.Second) },
		new(Semaphore).Acquire, new(Semaphore).Release, new(Mutex).Lock, new(Mutex).Unlock,
		func() { new(Cond).Wait(new(Mutex)) }, new(Cond).Signal, new(Cond).Broadcast,

		func() { thread.SetPolicy(nil) }, thread.Preempt, new(Thread).Start, func() { new(Thread).GiveUp() },
		func() { new(thread.Queue).WakeOne() }, func() { new(Mutex).LockUntil(never) },
		func() { priority.Create("t", 1, func() {}) }, func() { priority.Of(nil) },
		func() { interrupt.Register(board.Input, interrupt.Handler{}) },
		func() { new(clock.Alarm).Set(0) }, func() { clock.After(1) },
		func() { console.WaitUntil(never) }, func() { console.Input.Read(nil) },
	} {
		func() {
			defer func() { assert.Contains(t, recover(), `run it with "feather boot"`, "call %d", i) }()
			call()
		}()
	}
}
