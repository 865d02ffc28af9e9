package main

import (
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/priority"
	"github.com/featherweight/featherweight/kernel/thread"
)

// main begins with the priority usual.
const usual = priority.Default

var events diary

// noter makes a thread of priority p that notes its letter, and ends.
func noter(letter byte, p int) *thread.Thread {
	return priority.Create(string(letter), p, events.adder(letter))
}

// user makes one that locks the mutexes in order, notes its letter, and unlocks them.
func user(letter byte, p int, mutexes ...*lock.Mutex) *thread.Thread {
	return priority.Create(string(letter), p, func() {
		for _, m := range mutexes {
			m.Lock()
		}
		events.add(letter)
		for _, m := range mutexes {
			m.Unlock()
		}
	})
}

// nap lets every other thread run until it waits or has ended.
func nap() { clock.Sleep(time.Millisecond) }

func setOwn(p int) { priority.Set(thread.Current(), p) }

func requireOwn(want int, when string) {
	requireEqual(priority.Of(thread.Current()), want, when+", the priority of main")
}

func init() {
	test("PolicyRunsTheMostUrgentThreadFirst", func() {
		setOwn(priority.Max)
		for i, p := range []int{5, priority.Min, 62, 32, priority.Max, 31, 5, 1} {
			noter('a'+byte(i), p)
		}
		events.require("", "before main gave the CPU up, threads ran")
		nap()
		events.require("ecdfaghb", "the threads ran")
	})
	test("PolicyLetsEqualsTakeTurnsAndALesserOneWait", func() {
		noter('l', usual-1)
		turns := func(letter byte) func() {
			return func() { events.add(letter); thread.Yield(); events.add(letter) }
		}
		together(nil, turns('a'), turns('b'), turns('c'))
		thread.Yield()
		events.require("abcabc", "three equals and a lesser thread ran")
	})
	test("PolicyPreemptsForAMoreUrgentThreadAlone", func() {
		var s [3]lock.Semaphore
		for i := range s {
			priority.Create("waiter", usual-1+i, func() { s[i].Acquire(); events.add("leu"[i]) })
		}
		nap()
		s[0].Release()
		s[1].Release()
		events.require("", "woken threads that are no more urgent than main ran")
		s[2].Release()
		events.require("ue", "an urgent thread was woken, and then threads ran") // a preempted thread goes last among its equals
	})
	test("PolicyServesTheMostUrgentWaiterFirst", func() {
		var s lock.Semaphore
		for i, p := range []int{40, 50, 40, 45, 50} {
			priority.Create("waiter", p, func() { s.Acquire(); events.add('a' + byte(i)) })
		}
		for range 5 {
			s.Release()
		}
		events.require("bedac", "the waiters were served")
	})
}

func init() {
	test("ChangeOfItsOwnPriorityPreemptsAThreadOnlyIfItIsOutranked", func() {
		noter('a', 20)
		noter('b', priority.Min)
		setOwn(20)
		requireOwn(20, "after Set")
		events.require("", "main came down to another's priority, and threads ran")
		setOwn(19)
		events.require("a", "main went below another, and threads ran")
		setOwn(priority.Min)
		events.require("", "main came down to another's priority, and threads ran")
	})
	test("ChangeMovesAReadyThreadToItsNewList", func() {
		a, b, c, d := noter('a', 20), noter('b', 20), noter('c', 10), noter('d', 20)
		noter('e', 10)
		noter('f', 20)
		priority.Set(a, 10)
		priority.Set(b, 20)
		priority.Set(d, 40)
		events.require("d", "a ready thread was raised above main, and threads ran")
		priority.Set(c, 20)
		nap()
		events.require("bfcea", "the others ran")
	})
	test("ChangeWakesNoThreadThatWaitsOrHasEnded", func() {
		var s lock.Semaphore
		waiter := func(letter byte, p int) *thread.Thread {
			return priority.Create("waiter", p, func() { s.Acquire(); events.add(letter) })
		}
		a := waiter('a', 40)
		waiter('b', 45)
		priority.Set(a, 50)
		priority.Set(noter('e', 40), 60)
		requireEqual(priority.Of(a), 50, "the priority of a thread that waits")
		s.Release()
		events.require("ea", "the threads ran")
	})
}

func init() {
	test("DonationKeepsAMiddlingThreadFromHoldingUpAnUrgentOne", func() {
		var m lock.Mutex
		var proceed lock.Semaphore
		low := priority.Create("low", 10, func() { m.Lock(); proceed.Acquire(); events.add('l'); m.Unlock(); events.add('e') })
		nap()
		proceed.Release()
		noter('m', 20)
		m.Lock()
		events.require("l", "main waited for a low thread's mutex, and threads ran")
		requireEqual(priority.Of(low), 10, "after its Unlock, the priority of the low thread")
		nap()
		events.require("me", "the others ran")
	})
	test("DonationIsThatOfTheMostUrgentWaiterForAnyMutexHeld", func() {
		var a, b, c lock.Mutex
		a.Lock()
		b.Lock()
		c.Lock()
		user('l', 10, &c)
		nap()
		requireOwn(usual, "with a lesser waiter")
		user('a', 40, &a)
		requireOwn(40, "with one waiter")
		user('b', 50, &b)
		user('c', 45, &a)
		nap()
		requireOwn(50, "with waiters for three mutexes")
		b.Unlock()
		requireOwn(45, "after one Unlock")
		a.Unlock()
		requireOwn(usual, "after two")
		events.require("bca", "the waiters ran")
	})
	test("DonationOutlastsAChangeOfTheHoldersOwnPriority", func() {
		var m lock.Mutex
		m.Lock()
		donor := user('d', 40, &m)
		setOwn(10)
		requireOwn(40, "having lowered its own while it has a donation")
		setOwn(50)
		requireOwn(50, "having raised its own above the donation")
		setOwn(10)
		priority.Set(donor, 45)
		requireOwn(45, "after the donor was raised")
		priority.Set(donor, 20)
		requireOwn(20, "after the donor was lowered")
		m.Unlock()
		requireOwn(10, "after Unlock")
	})
	test("DonationEndsWhenItsDonorGivesUp", func() {
		var m lock.Mutex
		m.Lock()
		user('a', 40, &m)
		priority.Create("impatient", 50, func() { m.LockUntil(clock.After(500 * time.Microsecond)) })
		requireOwn(50, "with two waiters")
		spin(time.Millisecond)
		requireOwn(40, "after one has given up")
	})
	test("DonationCountsInEveryQueue", func() {
		var m lock.Mutex
		var s lock.Semaphore
		priority.Create("middling", 40, func() { s.Acquire(); events.add('m') })
		priority.Create("holder", 35, func() { m.Lock(); s.Acquire(); events.add('h'); m.Unlock() })
		user('u', 50, &m)
		requireOwn(usual, "holding nothing")
		s.Release()
		s.Release()
		events.require("hum", "the threads ran")

		priority.Create("holder", 35, func() { m.Lock(); s.Acquire(); events.add('h'); m.Unlock() })
		user('u', 50, &m)
		priority.Create("middling", 40, func() { s.Acquire(); events.add('m') })
		s.Release()
		s.Release()
		events.require("hum", "the threads ran")

		m.Lock()
		user('u', 50, &m)
		priority.Set(noter('e', 50), 50)
		events.require("", "while main had a donation, threads that are no more urgent ran")
	})
}

// chain makes threads of rising priority. Each holds a mutex, and waits for that of the one before. main holds the first.
func chain(length int) ([]*thread.Thread, []lock.Mutex) {
	threads, mutexes := []*thread.Thread{thread.Current()}, make([]lock.Mutex, length+1)
	mutexes[0].Lock()
	for i := 1; i <= length; i++ {
		threads = append(threads, user('a'+byte(i-1), usual+i, &mutexes[i], &mutexes[i-1]))
	}
	return threads, mutexes
}

func requireAll(threads []*thread.Thread, want int, when string) {
	for _, t := range threads {
		requireEqual(priority.Of(t), want, when+", the priority of "+t.Describe())
	}
}

func init() {
	test("ChainOfAnyLengthPassesADonationOn", func() {
		const length = 20
		threads, mutexes := chain(length)
		requireAll(threads, usual+length, "in a chain")
		noter('z', usual+length-1)
		mutexes[0].Unlock()
		events.require("abcdefghijklmnopqrstz", "the chain and a middling thread ran")
		requireOwn(usual, "after Unlock")
	})
	test("ChainFollowsAChangeAtItsFarEnd", func() {
		threads, mutexes := chain(3)
		impatient := priority.Create("impatient", 50, func() { mutexes[3].LockUntil(thread.Limit{}) })
		requireAll(threads, 50, "with an urgent waiter at the far end")
		priority.Set(impatient, 60)
		requireAll(threads, 60, "after that was raised")
		priority.Set(threads[1], 40)
		impatient.GiveUp()
		requireAll(threads[:2], 40, "after that has given up")
		requireAll(threads[2:], usual+3, "after that has given up")
	})
	test("ChainThatIsACircleDoesNotHang", func() {
		var a, b lock.Mutex
		a.Lock()
		user('o', 40, &b, &a)
		require(!b.LockUntil(clock.After(time.Millisecond)), "main has got a mutex that another holds")
		a.Unlock()
		events.require("o", "once main gave up, threads ran")
		requireOwn(usual, "after Unlock")
	})
	test("ChainsStayTrueInAStorm", func() {
		var mutexes [4]lock.Mutex
		var threads [5]*thread.Thread
		var own [len(threads)]int
		check := func() {
			defer thread.Leave(thread.Enter())
			for i, t := range threads {
				want := own[i]
				for _, waiter := range threads {
					if waiter.Blocker() == t {
						want = max(want, priority.Of(waiter))
					}
				}
				requireEqual(priority.Of(t), want, "the priority of a thread")
			}
		}
		var work func(from int)
		work = func(from int) { // in rising order, so there is no circle
			if i := from + int(randomTime(2)); i < len(mutexes) && mutexes[i].LockUntil(clock.After(randomTime(time.Millisecond))) {
				clock.Sleep(randomTime(100 * time.Microsecond))
				work(i + 1)
				mutexes[i].Unlock()
			}
			on := thread.Enter()
			victim := randomTime(time.Duration(len(threads)))
			own[victim] = int(randomTime(usual))
			priority.Set(threads[victim], own[victim])
			thread.Leave(on)
			check()
		}
		for i := range threads {
			threads[i] = priority.Create("worker", own[i], func() {
				for range 15 {
					work(0)
				}
			})
		}
		storm()
		for _, t := range threads {
			t.Join()
		}
	})
}
