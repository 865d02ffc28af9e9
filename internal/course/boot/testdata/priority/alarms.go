// The cases of a kernel with priorities and no time slices. Those in alarms.go and
// donation.go are the scenarios of the first project of the course Pintos.
package main

import (
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/priority"
	"github.com/featherweight/featherweight/kernel/thread"
)

const usual = priority.Default

func mine() int     { return priority.Of(thread.Current()) }
func setMine(p int) { priority.Set(thread.Current(), p) }

// letAllRun returns when no other thread is ready.
func letAllRun() { clock.Sleep(time.Hour) }

// sleepers has five threads sleep for 10 ms to 50 ms, several times each. It checks the order of their waking.
func sleepers(rounds int) {
	start, latest, count := clock.Now()+time.Millisecond, time.Duration(0), 0
	for i := range 5 {
		thread.Create("sleeper", func() {
			for round := range rounds {
				due := start + time.Duration((round+1)*(i+1))*10*time.Millisecond
				clock.SleepUntil(due)
				if due >= latest && clock.Now() >= due && clock.Now() < due+100*time.Microsecond {
					latest, count = due, count+1
				}
			}
		})
	}
	letAllRun()
	println(count, "woke in order and on time")
}

func SleepersWakeInTheOrderOfTheirAlarms() {
	sleepers(1)
	sleepers(7)
	// Prints:
	// 5 woke in order and on time
	// 35 woke in order and on time
}

func SleepersOfOneTimeWakeTogether() {
	for i := range 3 {
		thread.Create("sleeper", func() {
			for round := range 3 {
				clock.SleepUntil(time.Duration(round+1) * time.Second)
				print(i, "@", clock.Now()/time.Millisecond, " ")
			}
		})
	}
	letAllRun()
	println("end")
	// Prints:
	// 0@1000 1@1000 2@1000 0@2000 1@2000 2@2000 0@3000 1@3000 2@3000 end
}

func SleepersOfOneTimeRunByPriority() {
	for _, p := range []int{24, 21, 27, 22, 29, 25} {
		priority.Create("sleeper", p, func() {
			clock.SleepUntil(time.Second)
			print(mine(), " ")
		})
	}
	letAllRun()
	println("end")
	// Prints:
	// 29 27 25 24 22 21 end
}

func ASleepOfNoTimeOrLessReturnsAtOnce() {
	start := clock.Now()
	clock.Sleep(0)
	clock.Sleep(-100 * time.Hour)
	clock.SleepUntil(-1 << 63)
	println(clock.Now()-start < 100*time.Microsecond)
	// Prints:
	// true
}

func AnUrgentSleeperPreemptsAThreadThatSpins() {
	done := false
	priority.Create("urgent", usual+1, func() {
		clock.Sleep(time.Millisecond)
		done = true
	})
	for !done {
		clock.Now()
	}
	println(thread.Preemptions())
	// Prints:
	// 2
}
