package clock_test

import (
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/lock"
)

// go test cannot run these. The tests of feather boot do, and compare what they print.

func ExampleSleep() {
	clock.Sleep(time.Hour)
	println(clock.Now().Round(time.Second).String())
	// Prints:
	// 1h0m0s
}

func ExampleAlarm() {
	var rung lock.Semaphore
	alarm := clock.Alarm{Ring: rung.Release}
	alarm.Set(5 * time.Second)
	rung.Acquire()
	println(clock.Now().Round(time.Second).String())
	// Prints:
	// 5s
}
