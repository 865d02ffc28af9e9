package main

import (
	"time"

	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/interrupt"
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/priority"
	"github.com/featherweight/featherweight/kernel/thread"
)

func AMoreUrgentThreadPreemptsItsCreator() {
	priority.Create("urgent", usual+1, func() {
		for i := range 3 {
			print(i, " ")
			thread.Yield()
		}
	})
	println("main")
	// Prints:
	// 0 1 2 main
}

func LoweringOnesPriorityYieldsAtOnce() {
	priority.Create("other", usual+1, func() {
		print("a ")
		setMine(usual - 1)
		print("c ")
	})
	print("b ")
	setMine(usual - 2)
	println("d")
	// Prints:
	// a b c d
}

func RaisingAnothersPriorityYieldsAtOnce() {
	t := priority.Create("other", usual-1, func() { print("b ") })
	print("a ")
	priority.Set(t, usual+1)
	println("c")
	// Prints:
	// a b c
}

func EqualsTakeTurnsInTheSameOrder() {
	setMine(usual + 2)
	for i := range 4 {
		priority.Create("equal", usual+1, func() {
			for range 3 {
				print(i)
				thread.Yield()
			}
		})
	}
	setMine(usual)
	println()
	// Prints:
	// 012301230123
}

var shuffled = []int{27, 21, 30, 24, 27, 22}

func ASemaphoreServesByPriorityAndThenInOrder() {
	var s lock.Semaphore
	setMine(priority.Min)
	for i, p := range shuffled {
		priority.Create("waiter", p, func() {
			s.Acquire()
			print(p, "/", i)
		})
	}
	for range shuffled {
		s.Release()
		print(",")
	}
	println()
	// Prints:
	// 30/2,27/0,27/4,24/3,22/5,21/1,
}

func AConditionServesByPriority() {
	var m lock.Mutex
	var c lock.Cond
	setMine(priority.Min)
	for _, p := range shuffled {
		priority.Create("waiter", p, func() {
			m.Lock()
			c.Wait(&m)
			print(p)
			m.Unlock()
		})
	}
	for range shuffled {
		m.Lock()
		c.Signal()
		m.Unlock()
		print(",")
	}
	println()
	// Prints:
	// 30,27,27,24,22,21,
}

// contend creates a thread that takes m and gives it back.
func contend(name string, p int, m *lock.Mutex) *thread.Thread {
	return priority.Create(name, p, func() {
		m.Lock()
		print(name, " ")
		m.Unlock()
	})
}

func TwoWaitersDonateToOneHolder() {
	var m lock.Mutex
	m.Lock()
	contend("a", 32, &m)
	print(mine(), " ")
	contend("b", 33, &m)
	print(mine(), " ")
	m.Unlock()
	println(mine())
	// Prints:
	// 32 33 b a 31
}

func EachMutexTakesBackItsOwnDonation() {
	var a, b lock.Mutex
	a.Lock()
	b.Lock()
	contend("a", 32, &a)
	contend("b", 33, &b)
	b.Unlock()
	print(mine(), " ")
	a.Unlock()
	println(mine())
	// Prints:
	// b 32 a 31
}

func MutexesMayBeUnlockedInAnyOrder() {
	var a, b lock.Mutex
	a.Lock()
	b.Lock()
	contend("a", 34, &a)
	priority.Create("c", 32, func() { print("c ") })
	contend("b", 36, &b)
	a.Unlock()
	print(mine(), " ")
	b.Unlock()
	println(mine())
	// Prints:
	// 36 b a c 31
}

func ADonationPassesThroughNestedMutexes() {
	var a, b lock.Mutex
	a.Lock()
	priority.Create("medium", 32, func() {
		b.Lock()
		a.Lock()
		print("medium@", mine(), " ")
		a.Unlock()
		b.Unlock()
		print("medium@", mine(), " ")
	})
	contend("high", 33, &b)
	print(mine(), " ")
	a.Unlock()
	println(mine())
	// Prints:
	// 33 medium@33 high medium@32 31
}

func ADonationMovesItsReceiverUpInASemaphore() {
	var m lock.Mutex
	var s lock.Semaphore
	priority.Create("low", 32, func() {
		m.Lock()
		s.Acquire()
		print("low ")
		m.Unlock()
		print("low ")
	})
	priority.Create("medium", 34, func() {
		s.Acquire()
		print("medium ")
	})
	priority.Create("high", 36, func() {
		m.Lock()
		s.Release()
		print("high ")
		m.Unlock()
	})
	s.Release()
	println("main")
	// Prints:
	// low high medium low main
}

func ALowerPriorityWaitsForTheDonationsEnd() {
	var m lock.Mutex
	m.Lock()
	contend("donor", 41, &m)
	setMine(21)
	print(mine(), " ")
	m.Unlock()
	println(mine())
	// Prints:
	// 41 donor 21
}

func ADonationPassesAlongAChain() {
	var chain [8]lock.Mutex
	setMine(priority.Min)
	chain[0].Lock()
	for i := 1; i < len(chain); i++ {
		priority.Create("link", 3*i, func() {
			chain[i].Lock()
			chain[i-1].Lock()
			print(i, "@", mine(), " ")
			chain[i].Unlock()
			print(i, "@", mine(), " ")
		})
		priority.Create("interloper", 3*i-1, func() { print("i", i, " ") })
	}
	println(mine())
	chain[0].Unlock()
	println(mine())
	// Prints:
	// 21
	// 1@21 2@21 3@21 4@21 5@21 6@21 7@21 7@21 i7 6@18 i6 5@15 i5 4@12 i4 3@9 i3 2@6 i2 1@3 i1 0
}

// The cases from here on are our own.

func ADonorThatGivesUpTakesItsDonationBackAlongTheChain() {
	var a, b lock.Mutex
	a.Lock()
	medium := priority.Create("medium", 32, func() {
		b.Lock()
		a.Lock()
	})
	priority.Create("high", 50, func() { println(b.LockUntil(clock.After(time.Millisecond))) })
	println(mine(), priority.Of(medium))
	for clock.Now() < 5*time.Millisecond {
	}
	println(mine(), priority.Of(medium))
	// Prints:
	// 50 50
	// false
	// 32 32
}

func AWaitersNewPriorityReachesTheHolder() {
	var m lock.Mutex
	m.Lock()
	t := contend("waiter", 32, &m)
	priority.Set(t, 60)
	print(mine(), " ")
	priority.Set(t, 5)
	println(mine())
	// Prints:
	// 60 31
}

func AJoinDonatesNothing() {
	low := priority.Create("low", 10, func() { println("low", mine()) })
	priority.Create("middle", 20, func() { println("middle") })
	low.Join()
	// Prints:
	// middle
	// low 10
}

func ADonationAroundACircleEnds() {
	a, b := &lock.Mutex{Name: "a"}, &lock.Mutex{Name: "b"}
	a.Lock()
	priority.Create("other", 40, func() {
		b.Lock()
		a.Lock()
	})
	b.Lock()
	// Reports:
	// deadlock: every thread waits for another
	// thread "main" waits for mutex "b", held by thread "other", at b.Lock()
	// thread "other" waits for mutex "a", held by thread "main", at a.Lock()
}

func MaskingPutsOffAPreemption() {
	interrupt.Disable()
	priority.Create("urgent", 40, func() { print("b ") })
	print("a ")
	interrupt.Enable()
	println("c")
	// Prints:
	// a b c
}

func APriorityOutOfRange() {
	priority.Create("bad", 64, func() {})
	// Reports:
	// priority.Create: 64 is not from 0 to 63
	// thread "main" is running, at priority.Create("bad", 64, func() {})
}

func MisuseIsNamedAsTheStepHasIt() {
	new(lock.Mutex).Unlock()
	// Reports:
	// lock.Mutex.Unlock: thread "main" does not hold a mutex, which is free
	// thread "main" is running, at new(lock.Mutex).Unlock()
}
