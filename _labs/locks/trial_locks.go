package main

import (
	"time"

	"github.com/featherweight/featherweight/kernel"
)

// requirePermits checks that s has just so many, and uses them up.
func requirePermits(s *kernel.Semaphore, want int) {
	got := 0
	t := kernel.Create("counter", func() {
		for range want + 1 {
			s.Acquire()
			got++
		}
	})
	settle()
	requireEqual(got, want, "the number of permits")
	s.Release()
	t.Join()
}

// inTurn checks that threads that wait in take are let through by give one at a
// time, in the order of their coming, and that the caller cannot overtake them.
func inTurn(take, give func()) {
	var order []byte
	for _, name := range []byte("abc") {
		kernel.Create("waiter", func() {
			take()
			order = append(order, name)
			kernel.Yield()
			order = append(order, name)
			give()
		})
	}
	settle()
	requireIdle("a thread that waits keeps using the CPU")
	requireOrder(order, "", "threads that should wait went on")
	give()
	take()
	requireOrder(append(order, 'm'), "aabbccm", "three waiters and then main came and went")
	give()
}

// A room is what a lock guards. It fails the test if more than size threads are in it.
type room struct{ size, inside int }

// visit lets every other thread run while the caller is inside.
func (r *room) visit() {
	r.count(+1)
	kernel.Yield()
	r.count(-1)
}

func (r *room) count(change int) {
	kernel.DisableInterrupts()
	r.inside += change
	require(r.inside <= r.size, "more threads are inside than the lock allows")
	kernel.EnableInterrupts()
}

func times(n int, f func()) func() {
	return func() {
		for range n {
			f()
		}
	}
}

func init() {
	test("SemaphoreCountsPermits", func() {
		for permits := range 3 {
			s := kernel.Semaphore{Permits: permits}
			requirePermits(&s, permits)
			s.Release()
			s.Release()
			requirePermits(&s, 2)
			s.Release()
			requireEqual(s.Permits, permits, "after some calls, the field Permits")
			s.Acquire()
			requireEqual(s.Permits, permits, "after some calls, the field Permits")
		}
		s := kernel.Semaphore{Permits: 2}
		keepsInterrupts("Acquire", s.Acquire)
		keepsInterrupts("Acquire, when it waits,", func() { kernel.Create("giver", s.Release); s.Acquire() })
		keepsInterrupts("Release, when it wakes a thread,", func() { kernel.Create("taker", s.Acquire); settle(); s.Release() })
		keepsInterrupts("Release", s.Release)
	})
	test("SemaphoreServesWaitersInOrder", func() {
		var s kernel.Semaphore
		inTurn(s.Acquire, s.Release)
		requirePermits(&s, 1)

		// Two Releases in a row serve two waiters, and leave nothing for a latecomer.
		var order []byte
		for _, name := range []byte("abcd") {
			kernel.Create("waiter", func() { s.Acquire(); order = append(order, name) })
			if name == 'c' {
				settle()
			}
		}
		s.Release()
		s.Release()
		settle()
		requireOrder(order, "ab", "after two Releases, the waiters went on")
	})
	test("SemaphoreRefusesNegativePermitsInAcquire", func() { misuse("Semaphore.Acquire", (&kernel.Semaphore{Permits: -1}).Acquire) })
	test("SemaphoreRefusesNegativePermitsInRelease", func() { misuse("Semaphore.Release", (&kernel.Semaphore{Permits: -1}).Release) })
	test("SemaphoreSurvivesATickAnywhere", func() {
		everywhere("Acquire against Release, with no permit", func(aim func()) {
			var s kernel.Semaphore
			together(aim, s.Acquire, s.Release)
		})
		everywhere("Release against Acquire, with no permit", func(aim func()) {
			var s kernel.Semaphore
			together(aim, s.Release, s.Acquire)
		})
		everywhere("two threads that want one permit", func(aim func()) {
			s, r := kernel.Semaphore{Permits: 1}, room{size: 1}
			use := func() { s.Acquire(); r.visit(); s.Release() }
			together(aim, use, use)
		})
		everywhere("one waiter and two Releases", func(aim func()) {
			var s kernel.Semaphore
			together(aim, s.Acquire, s.Release, s.Release)
			requirePermits(&s, 1)
		})
		everywhere("Release with a waiter, while a sleeper is due", func(aim func()) {
			var s kernel.Semaphore
			waiter, due := kernel.Create("waiter", s.Acquire), sleeper()
			aim()
			s.Release()
			waiter.Join()
			due.Join()
		})
		everywhere("two Releases and no waiter", func(aim func()) {
			var s kernel.Semaphore
			together(aim, s.Release, s.Release)
			requirePermits(&s, 2)
		})
	})
	test("SemaphoreSurvivesAStorm", func() {
		s, r := kernel.Semaphore{Permits: 2}, room{size: 2}
		use := times(300, func() { s.Acquire(); r.visit(); s.Release() })
		var items kernel.Semaphore
		kernel.SetQuantum(stormQuantum)
		together(nil, use, use, use, use, times(600, items.Acquire), times(600, func() { items.Release(); kernel.Yield() }))
		kernel.SetQuantum(0)
		requirePermits(&s, 2)
		requirePermits(&items, 0)
	})
}

func init() {
	test("MutexServesWaitersInOrder", func() {
		var m kernel.Mutex
		m.Lock()
		inTurn(m.Lock, m.Unlock)

		var free [2]kernel.Mutex
		n := 0
		keepsInterrupts("Lock", func() { free[n%2].Lock(); n++ })
		keepsInterrupts("Unlock", func() { free[n%2].Unlock(); n++ })
		keepsInterrupts("Lock when it waits, or Unlock when it wakes a thread,", func() {
			m.Lock()
			kernel.Create("rival", func() { m.Lock(); m.Unlock() })
			settle()
			m.Unlock()
			m.Lock()
			m.Unlock()
		})

		// Cond.Wait unlocks and waits in one step, only if Unlock keeps the CPU.
		heirRan := false
		m.Lock()
		kernel.Create("heir", func() { m.Lock(); heirRan = true; m.Unlock() })
		settle()
		kernel.DisableInterrupts()
		m.Unlock()
		require(!heirRan, "Unlock has given the CPU away, so a signal can come in the middle of Cond.Wait")
		kernel.EnableInterrupts()
	})
	test("MutexRefusesASecondLockByItsHolder", func() {
		var m kernel.Mutex
		m.Lock()
		misuse("Mutex.Lock", m.Lock)
	})
	test("MutexRefusesAnUnlockByAnotherThread", func() {
		var m kernel.Mutex
		m.Lock()
		kernel.Create("stranger", func() { misuse("Mutex.Unlock", m.Unlock) }).Join()
	})
	test("MutexRefusesASecondUnlock", func() {
		var m kernel.Mutex
		m.Lock()
		m.Unlock()
		misuse("Mutex.Unlock", m.Unlock)
	})
	test("MutexSurvivesATickAnywhere", func() {
		everywhere("Lock and Unlock in two threads, with nothing between", func(aim func()) {
			var m kernel.Mutex
			use := func() { m.Lock(); m.Unlock() }
			together(aim, use, use)
		})
		everywhere("Lock and Unlock in two threads, which yield between", func(aim func()) {
			var m kernel.Mutex
			r := room{size: 1}
			use := func() { m.Lock(); r.visit(); m.Unlock() }
			together(aim, use, use)
		})
		everywhere("Unlock with a waiter, while a sleeper is due", func(aim func()) {
			var m kernel.Mutex
			m.Lock()
			waiter, due := kernel.Create("waiter", func() { m.Lock(); m.Unlock() }), sleeper()
			aim()
			m.Unlock()
			waiter.Join()
			due.Join()
		})
		everywhere("Unlock with a waiter, against a latecomer", func(aim func()) {
			var m kernel.Mutex
			r := room{size: 1}
			use := func() { m.Lock(); r.visit(); m.Unlock() }
			together(aim, use, use, func() { kernel.Yield(); use() })
		})
	})
	test("MutexSurvivesAStorm", func() {
		var m kernel.Mutex
		r := room{size: 1}
		slow, quick := times(300, func() { m.Lock(); r.visit(); m.Unlock() }), times(300, func() { m.Lock(); m.Unlock(); kernel.Yield() })
		kernel.SetQuantum(stormQuantum)
		together(nil, slow, quick, slow, quick)
	})
}

// newBank returns a bank with 10 in each account, whose ledger lets other threads run.
func newBank() *Bank {
	b := &Bank{Record: func() {}}
	for account := range Accounts {
		b.Deposit(account, 10)
	}
	b.Record = kernel.Yield
	return b
}

func init() {
	test("BankLosesNoMoneyAndLendsNone", func() {
		everywhere("two Deposits and a Withdraw", func(aim func()) {
			b := newBank()
			together(aim, func() { b.Deposit(0, 1) }, func() { b.Withdraw(0, 2) }, func() { b.Deposit(0, 4) })
			requireEqual(b.Total(), 10*Accounts+3, "Total")
		})
		everywhere("two Withdraws of the same money", func(aim func()) {
			b := newBank()
			b.Record = func() {}
			take := func() { b.Withdraw(0, 10) }
			together(aim, take, take, func() {
				settle()
				require(b.Total() >= 10*Accounts-10, "an account is overdrawn")
				b.Deposit(0, 10)
			})
		})

		// Whichever call is a bank's first, another may come in the middle of it.
		for _, first := range []struct {
			name string
			call func(b *Bank)
			adds int
		}{
			{"Deposit", func(b *Bank) { b.Deposit(1, 2) }, 2},
			{"Withdraw", func(b *Bank) { b.Withdraw(0, 1) }, -1},
			{"Transfer", func(b *Bank) { b.Transfer(1, 2, 5) }, 0},
			{"Total", func(b *Bank) { b.Total() }, 0},
		} {
			everywhere("the first use of a Bank, by "+first.name+", against a Withdraw and a Deposit", func(aim func()) {
				b := &Bank{Record: kernel.Yield}
				call := kernel.Create("first", func() { aim(); first.call(b) })
				together(nil, func() { b.Withdraw(0, 1) }, func() { kernel.Yield(); b.Deposit(0, 2) })
				call.Join()
				requireEqual(b.Total(), 1+first.adds, "Total")
			})
		}
	})
	test("BankShowsNoTransferHalfDone", func() {
		everywhere("Total against Transfers both ways", func(aim func()) {
			b := newBank()
			audit := func() { requireEqual(b.Total(), 10*Accounts, "while money is moved, Total") }
			together(aim, audit, func() { b.Transfer(0, 1, 3) }, audit, func() { b.Transfer(1, 0, 4) })
			audit()
		})
		everywhere("Total against a Transfer that never waits", func(aim func()) {
			b := newBank()
			b.Record = func() {}
			together(aim, func() { requireEqual(b.Total(), 10*Accounts, "while money is moved, Total") }, func() { b.Transfer(0, 1, 3) })
		})
		everywhere("two Transfers of the same money", func(aim func()) {
			b := newBank()
			var first, second bool
			together(aim, func() { first = b.Transfer(0, 1, 10) }, func() { second = b.Transfer(0, 2, 10) })
			require(first != second, "just one of the two should be made")
			require(!b.Transfer(0, 0, 1) && b.Transfer(1, 1, 10), "a Transfer within one account has the wrong result")
			requireEqual(b.Total(), 10*Accounts, "Total")
		})
		everywhere("a Transfer that is refused, against Total and one that is not", func(aim func()) {
			b := newBank()
			together(aim, func() { require(!b.Transfer(0, 1, 11), "a Transfer of too much was made") }, func() {
				requireEqual(b.Total(), 10*Accounts, "while a Transfer is refused, Total")
				require(b.Transfer(0, 2, 10), "a Transfer was refused, though the account had enough")
			})
		})
		everywhere("a Transfer within one account, against one out of it", func(aim func()) {
			b := newBank()
			together(aim, func() { b.Transfer(0, 0, 10) }, func() { require(b.Transfer(0, 1, 10), "a Transfer was refused, though the account had enough") })
		})
		b := newBank()
		together(nil, func() { b.Transfer(0, 1, 1) }, func() { b.Transfer(1, 2, 1) }, func() { b.Transfer(2, 0, 1) })
		require(b.Transfer(0, 1, 10) && b.Transfer(1, 2, 20) && b.Transfer(2, 0, 30), "three Transfers in a circle have changed a balance")
	})
	test("BankWakesWhoeverCanWithdraw", func() {
		b := newBank()
		b.Record = func() {}
		var order []byte
		withdraw := func(name byte, account, amount int) {
			kernel.Create("customer", func() { b.Withdraw(account, amount); order = append(order, name) })
		}
		step := func(want, after string) {
			kernel.Sleep(time.Millisecond)
			requireOrder(order, want, after+", the customers have been served")
		}
		withdraw('a', 0, 30)
		withdraw('b', 1, 15)
		withdraw('c', 0, 11)
		settle()
		requireIdle("a Withdraw that waits keeps using the CPU")
		b.Deposit(0, 1)
		step("c", "after a Deposit for the last to come")
		b.Transfer(2, 1, 5)
		step("cb", "after a Transfer")
		b.Deposit(0, 30)
		step("cba", "after another Deposit")
		requireEqual(b.Total(), 5, "Total")

		for account := range Accounts {
			for _, raise := range []func(){func() { b.Deposit(account, 2) }, func() { b.Transfer((account+1)%Accounts, account, 2) }} {
				b, order = newBank(), nil
				b.Withdraw(account, 10)
				withdraw('a', account, 1)
				withdraw('b', account, 1)
				settle()
				raise()
				kernel.Sleep(time.Millisecond)
				requireEqual(len(order), 2, "after one call has brought enough for two, the number of customers served")
			}
		}
		b.Record = func() { require(false, "a Transfer that was refused has called Record") }
		b.Transfer(0, 1, 100)
		require(interruptsAreOn(), "a Transfer that was refused has left interrupts off")

		one, other := newBank(), newBank()
		together(nil, func() { one.Withdraw(0, 11) }, func() { other.Withdraw(0, 11) }, func() { other.Deposit(0, 1); one.Deposit(0, 1) })

		everywhere("two Withdraws that wait, against a Deposit and a Transfer", func(aim func()) {
			b := newBank()
			take := func() { b.Withdraw(0, 11) }
			together(aim, take, func() { b.Deposit(0, 2) }, take, func() { b.Transfer(1, 0, 10) })
			requireEqual(b.Total(), 10*Accounts-20, "Total")
		})
		everywhere("one Withdraw that waits, against a Deposit", func(aim func()) {
			b := newBank()
			b.Record = func() {}
			together(aim, func() { b.Withdraw(0, 11) }, func() { b.Deposit(0, 1) })
		})
	})
	test("BankSurvivesAStorm", func() {
		const rounds = 100
		b := newBank()
		recorded := 0
		b.Record = func() { kernel.DisableInterrupts(); recorded++; kernel.EnableInterrupts(); kernel.Yield() }
		move := func(from, to int) func() {
			return times(rounds, func() {
				for !b.Transfer(from, to, 1) {
					kernel.Yield()
				}
			})
		}
		kernel.SetQuantum(stormQuantum)
		together(nil, times(rounds, func() { b.Withdraw(0, 3) }), times(rounds, func() { b.Deposit(0, 3) }), move(1, 2), move(2, 1))
		requireEqual(b.Total(), 10*Accounts, "Total")
		requireEqual(recorded, 4*rounds, "the number of calls of Record")
	})
}

// A test's place gives its seeds. So new ones come last, and an old seed replays the same test.
func init() {
	test("MutexRefusesASecondUnlockOnceItIsPassedOn", func() {
		var m kernel.Mutex
		m.Lock()
		kernel.Create("heir", m.Lock)
		settle()
		m.Unlock()
		misuse("Mutex.Unlock", m.Unlock)
	})
	test("MutexRefusesAnUnlockByAnotherThreadWhileOneWaits", func() {
		var m kernel.Mutex
		m.Lock()
		kernel.Create("waiter", m.Lock)
		kernel.Create("stranger", func() { misuse("Mutex.Unlock", m.Unlock) }).Join()
	})
}
