package main

import (
	"math"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/thread"
)

// A step is far longer than the calls take, and than an alarm may be late.
const step = 200 * time.Microsecond

// requireOnTime checks that it is now due, or only a little later.
func requireOnTime(due time.Duration, what string) {
	now := board.Now()
	require(now >= due, what+" too early")
	require(now-due < step/2, what+" too late")
}

// A belfry has the alarms a, b, c and d. Each checks its time, and notes its letter.
type belfry struct {
	diary
	start  time.Duration
	alarms [4]clock.Alarm
	due    [4]time.Duration
}

func newBelfry() *belfry {
	b := &belfry{start: board.Now(), diary: diary{make([]byte, 0, 8)}}
	for i := range b.alarms {
		b.alarms[i].Ring = func() {
			requireOnTime(b.due[i], "an alarm has rung")
			b.add('a' + byte(i))
		}
	}
	return b
}

// set sets an alarm for so many steps after the start.
func (b *belfry) set(letter byte, steps int) {
	b.due[letter-'a'] = b.start + time.Duration(steps)*step
	b.alarms[letter-'a'].Set(b.due[letter-'a'])
}

func (b *belfry) stop(letter byte) bool { return b.alarms[letter-'a'].Stop() }

// requireRings waits until so many steps have passed, and checks which alarms have rung.
func (b *belfry) requireRings(steps int, want string) {
	spin(b.start + time.Duration(steps)*step + step/2 - board.Now())
	b.require(want, "the alarms rang")
}

func init() {
	test("AlarmsRingOnceEachInTheOrderOfTheirTimes", func() {
		for _, c := range [][2]string{{"1234", "abcd"}, {"4321", "dcba"}, {"3142", "bdac"}, {"2211", "cdab"}} {
			b := newBelfry()
			for i, steps := range c[0] {
				b.set('a'+byte(i), int(steps-'0'))
			}
			b.requireRings(5, c[1])
		}
		var d diary
		past := clock.Alarm{Ring: d.adder('p')}
		for _, due := range []time.Duration{board.Now(), 0, -1, math.MinInt64} {
			past.Set(due)
			spin(step / 2)
			d.require("p", "an alarm whose time has passed rang")
		}
	})
	test("AlarmThatIsSetAgainForgetsItsEarlierTime", func() {
		for _, c := range []struct {
			letter byte
			steps  int
			want   string
		}{{'a', 5, "bca"}, {'c', 1, "cab"}, {'b', 5, "acb"}, {'b', 1, "bac"}, {'a', 3, "bac"}, {'c', 4, "abc"}, {'a', 1, "abc"}} {
			b := newBelfry()
			b.set('a', 2)
			b.set('b', 3)
			b.set('c', 4)
			b.set(c.letter, c.steps)
			b.requireRings(6, c.want)
		}
		b := newBelfry()
		b.set('a', 1)
		b.set('b', 1)
		b.set('a', 1)
		b.alarms[0].Ring = func() { b.add('a'); b.alarms[0].Set(board.Now() + step) }
		b.requireRings(3, "baaa")
	})
	test("AlarmThatIsStoppedDoesNotRing", func() {
		for i, want := range []string{"bc", "ac", "ab"} {
			b, letter := newBelfry(), 'a'+byte(i)
			require(!b.stop(letter), "Stop says that a new alarm was set")
			b.set('a', 1)
			b.set('b', 2)
			b.set('c', 2)
			require(b.stop(letter), "Stop says that the alarm was not set")
			require(!b.stop(letter), "a second Stop says that the alarm was set")
			b.requireRings(3, want)
			require(!b.stop(want[0]), "Stop says that an alarm which has rung was set")
			b.set(letter, 4)
			b.requireRings(5, string(letter))
		}
		b := newBelfry()
		keepsInterrupts("Set", func() { b.set('a', 9) })
		keepsInterrupts("Stop of an alarm that is set", func() { b.set('a', 9); b.stop('a') })
		keepsInterrupts("Stop of one that is not", func() { b.stop('a') })
	})
	test("AlarmRefusesToBeSetWithNoRing", func() {
		mustStop("clock.Alarm.Set", func() { new(clock.Alarm).Set(time.Hour) })
	})
	test("AlarmSurvivesAnInterruptAnywhere", func() {
		var b *belfry
		var rival func()
		try := func(name string, own, epilogue func(), want string) {
			interruptEverywhere(name, func() { rival(); rival = func() {} }, func(aim func()) {
				b, rival = newBelfry(), epilogue
				b.set('a', 1)
				b.set('b', 2)
				aim()
				own()
				enough()
				tick.Stop()
				rival()
				b.requireRings(3, want)
			})
		}
		try("Set, while an epilogue sets an alarm at the same place", func() { b.set('c', 3) }, func() { b.set('d', 2) }, "abdc")
		try("Set, while an epilogue stops the alarm before it", func() { b.set('c', 3) }, func() { b.stop('b') }, "ac")
		try("Set, while an epilogue sets the same alarm", func() { b.set('a', 3) }, func() { b.set('a', 3) }, "ba")
		try("Stop, while an epilogue stops the alarm before it", func() { b.stop('b') }, func() { b.stop('a') }, "")
		try("Stop, while an epilogue sets an alarm after it", func() { b.stop('b') }, func() { b.set('c', 3) }, "ac")

		// The timer may come for an alarm that was stopped, and any interrupt makes a switch that is owed.
		sweep("Set of the first alarm, while another thread sets an earlier one", board.SetTimer, func(aim func()) {
			b := newBelfry()
			rival := thread.Create("rival", func() { b.set('a', 1) })
			on := board.Mask()
			thread.Preempt()
			board.Restore(on)
			aim()
			b.set('b', 2)
			enough()
			rival.Join()
			b.requireRings(2, "ab")
		})

		rung := false
		interruptEverywhere("Stop, while the alarm rings", func() { rung = true }, func(aim func()) {
			rung = false
			aim()
			stopped := tick.Stop()
			enough()
			require(stopped != rung, "Stop must say true if it has kept the alarm from ringing, and false if not")
		})
	})
	test("AlarmSurvivesAStorm", func() {
		user := func() {
			var due time.Duration
			rings := 0
			a := clock.Alarm{Ring: func() { require(board.Now() >= due, "an alarm has rung too early"); rings++ }}
			for want := range 60 {
				a.Set(math.MaxInt64)
				require(a.Stop(), "Stop says that the alarm was not set")
				due = board.Now() + randomTime(step)
				a.Set(due)
				spin(due + step/2 - board.Now())
				requireEqual(rings, want+1, "the number of times that an alarm has rung")
			}
		}
		storm()
		together(nil, user, user, user, user)
	})
}

func init() {
	test("LimitEndsAWaitAtItsTime", func() {
		var s lock.Semaphore
		for _, d := range []time.Duration{step, time.Hour} {
			due := board.Now() + d
			require(!s.AcquireUntil(clock.After(d)), "a wait that nothing serves has succeeded")
			requireOnTime(due, "a wait was given up")
		}
		var d diary
		start := board.Now()
		waiter := func(letter byte, steps time.Duration) func() {
			return func() {
				s.AcquireUntil(clock.At(start + steps*time.Millisecond))
				requireOnTime(start+steps*time.Millisecond, "a wait was given up")
				d.add(letter)
			}
		}
		together(nil, waiter('a', 3), waiter('b', 1), waiter('c', 2))
		d.require("bca", "three threads gave up")
	})
	test("LimitThatHasRunOutNeverWaits", func() {
		var d diary
		var s lock.Semaphore
		limit := clock.After(step)
		thread.Create("other", d.adder('o'))
		spin(step)
		for _, limit := range []thread.Limit{limit, clock.After(0), clock.After(-1), clock.After(math.MinInt64), clock.At(0)} {
			require(!s.AcquireUntil(limit), "a wait that nothing serves has succeeded")
			d.require("", "under a limit that has run out, other threads ran")
		}
		thread.Create("giver", s.Release)
		defer thread.Leave(thread.Enter())
		s.AcquireUntil(limit)
		require(s.AcquireUntil(thread.Limit{}), "a limit that had run out has ended the next wait")
	})
	test("LimitIsForgottenOnceItsWaitIsServed", func() {
		var s lock.Semaphore
		waiter := thread.Create("waiter", func() {
			require(s.AcquireUntil(clock.After(2*step)), "a wait that was served in time has failed")
			require(s.AcquireUntil(thread.Limit{}), "the limit of one wait has ended the next")
		})
		for range 2 {
			settle()
			spin(step)
			s.Release()
			settle()
			spin(2 * step)
		}
		waiter.Join()
	})
	test("LimitMayBeTheLongestDuration", func() {
		var s lock.Semaphore
		spin(step)
		thread.Create("giver", func() { spin(step); s.Release() })
		require(s.AcquireUntil(clock.After(math.MaxInt64)), "a wait was given up long before its limit")
	})
	test("LimitLosesNoPermitInAStorm", func() {
		const permits = 150
		var s lock.Semaphore
		var got diary
		taker := func() {
			for len(got.letters) < permits {
				if limit := clock.After(randomTime(step)); s.AcquireUntil(limit) {
					got.add('t')
				} else {
					require(board.Now() >= limit.At, "a wait was given up too early")
				}
			}
		}
		storm()
		together(nil, taker, taker, taker, func() {
			for range permits {
				spin(randomTime(step))
				s.Release()
			}
		})
		requireEqual(len(got.letters), permits, "the number of permits taken")
	})
}

func init() {
	test("SleepLastsItsTimeAndUsesNoCPU", func() {
		sleeper := thread.Create("sleeper", func() {
			due := board.Now() + 3*time.Millisecond
			clock.SleepUntil(due)
			require(board.Now() >= due, "a sleeper has woken too early")
		})
		settle()
		require(!sleeper.GiveUp(), "GiveUp has woken a sleeper")
		requireIdle("a sleeper keeps using the CPU")
		sleeper.Join()
		for _, d := range []time.Duration{step, time.Hour} {
			due := board.Now() + d
			clock.Sleep(d)
			requireOnTime(due, "a sleeper has woken")
		}
		keepsInterrupts("Sleep", func() { clock.Sleep(step) })
		keepsInterrupts("Sleep for no time", func() { clock.Sleep(0) })
	})
	test("SleepersWakeInOrder", func() {
		var d diary
		start := board.Now()
		sleeper := func(letter byte, ms time.Duration) func() {
			return func() { clock.SleepUntil(start + ms*time.Millisecond); d.add(letter) }
		}
		thread.Create("endless", func() { clock.Sleep(math.MaxInt64); d.add('e') })
		together(nil, sleeper('a', 3), sleeper('b', 2), sleeper('c', 3), sleeper('d', 1))
		d.require("dbac", "the sleepers woke")
	})
	test("SleepForNoTimeYields", func() {
		var d diary
		thread.Create("other", func() {
			for {
				d.add('o')
				thread.Yield()
			}
		})
		for _, nap := range []func(){func() { clock.Sleep(0) }, func() { clock.Sleep(-time.Hour) }, func() { clock.SleepUntil(0) }} {
			nap()
			d.require("o", "in a sleep for no time, the other thread took turns")
		}
	})
	test("SleepIsRefusedToAnEpilogue", func() {
		tick.Ring = func() { clock.SleepUntil(0) }
		mustStop("clock.SleepUntil", func() { tick.Set(0); spin(step) })
	})
	test("SleepMissesNoAlarmHoweverSoonItRings", func() {
		for d := range time.Duration(1000) {
			due := board.Now() + d*instruction
			clock.SleepUntil(due)
			requireOnTime(due, "a sleeper has woken")
		}
	})
	test("SleepSurvivesAStorm", func() {
		sleeper := func() {
			for range 100 {
				d, start := randomTime(step), board.Now()
				clock.Sleep(d)
				require(board.Now() >= start+d, "a sleeper has woken too early")
			}
		}
		storm()
		together(nil, sleeper, sleeper, sleeper, sleeper)
	})
}
