// The cases of a kernel that reads input. It is "one\ntwo\n" in each.
package main

import (
	"io"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/console"
	"github.com/featherweight/featherweight/kernel/interrupt"
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/thread"
)

func EveryReaderLearnsOfTheEnd() {
	total := 0
	read := func() {
		text, err := io.ReadAll(console.Input)
		total += len(text)
		_, again := console.Input.Read(make([]byte, 1))
		println(err == nil, again == io.EOF)
	}
	other := thread.Create("other", read)
	read()
	other.Join()
	println(total)
	// Prints:
	// true true
	// true true
	// 8
}

func AWaitForInputCanBeGivenUp() {
	board.EnableInput(false)
	println(console.WaitUntil(clock.After(time.Minute)))
	board.EnableInput(true)
	println(console.WaitUntil(clock.After(time.Minute)))
	// Prints:
	// false
	// true
}

func InputThatNoOneWaitsForHidesNoDeadlock() {
	new(lock.Semaphore).Acquire()
	// Reports:
	// deadlock: every thread waits for another
	// thread "main" waits for a semaphore, at new(lock.Semaphore).Acquire()
}

func ASecondHandler() {
	interrupt.Register(board.Input, interrupt.Handler{Name: "mine", Prologue: func() bool { return false }})
	// Reports:
	// interrupt.Register: the source of handler "mine" has handler "console" already
	// thread "main" is running, at interrupt.Register(…
}

func ADeferrableAlarmLetsAnIdleCPURest() {
	rings := 0
	alarm := &clock.Alarm{Deferrable: true}
	alarm.Ring = func() {
		if rings++; clock.Now() > 3*time.Second {
			board.EnableInput(true)
		}
		alarm.Set(clock.Now() + time.Millisecond)
	}
	board.EnableInput(false)
	alarm.Set(0)
	console.WaitUntil(thread.Limit{})
	println(rings < 10)
	// Prints:
	// true
}
