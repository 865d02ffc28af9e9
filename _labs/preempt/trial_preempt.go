package main

import (
	"strings"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel"
)

const quantum = 100 * time.Microsecond

// Masking. These tests see no tick, and switch no thread.
func init() {
	test("MaskNests", func() {
		for depth := 1; depth <= 3; depth++ {
			for range depth {
				kernel.DisableInterrupts()
				require(!interruptsAreOn(), "interrupts are on after DisableInterrupts")
			}
			for range depth {
				require(!interruptsAreOn(), "an inner EnableInterrupts has turned interrupts on")
				kernel.EnableInterrupts()
			}
			require(interruptsAreOn(), "interrupts are off after the outermost EnableInterrupts")
		}
	})
	test("MaskRestoresWhatItFound", func() {
		kernel.DisableInterrupts()
		kernel.EnableInterrupts()
		board.Mask() // as in the interrupt's handler
		kernel.DisableInterrupts()
		kernel.EnableInterrupts()
		require(!interruptsAreOn(), "interrupts were off before DisableInterrupts, and EnableInterrupts has turned them on")
	})
	test("MaskRefusesOneEnableTooMany", func() {
		kernel.DisableInterrupts()
		kernel.EnableInterrupts()
		misuse("EnableInterrupts", kernel.EnableInterrupts)
	})
}

// spinner makes a thread that calls f for ever. It masks, as the ready queue is a later task.
func spinner(f func()) {
	on := board.Mask()
	kernel.Create("spinner", func() {
		for {
			f()
		}
	})
	board.Restore(on)
}

// churn is a long sum that keeps every general-purpose register busy.
//
//go:noinline
func churn(seed uint64) uint64 {
	a, b, c, d, e, f, g, h, i := seed, seed+1, seed+2, seed+3, seed+4, seed+5, seed+6, seed+7, seed+8
	j, k, l, m, n, o, p, q, r := a*3, b*3, c*3, d*3, e*3, f*3, g*3, h*3, i*3
	s, t, u, v, w, x, y, z := a*5, b*5, c*5, d*5, e*5, f*5, g*5, h*5
	for range 50 {
		a, b, c, d, e, f, g, h, i = a+z, b^a, c+b, d^c, e+d, f^e, g+f, h^g, i+h
		j, k, l, m, n, o, p, q, r = j^i, k+j, l^k, m+l, n^m, o+n, p^o, q+p, r^q
		s, t, u, v, w, x, y, z = s+r, t^s, u+t, v^u, w+v, x^w, y+x, z^y
	}
	return a + b + c + d + e + f + g + h + i + j + k + l + m + n + o + p + q + r + s + t + u + v + w + x + y + z
}

// ticksIn spins for d, and counts the ticks by the time that they take from it.
func ticksIn(d time.Duration) (ticks int) {
	least := quantum // what a turn of the loop takes
	for last, end := board.Now(), board.Now()+d; last < end; {
		now := board.Now()
		if least = min(least, now-last); now-last > least+40*instruction {
			ticks++
		}
		last = now
	}
	return ticks
}

// Preemption.
func init() {
	test("TickGivesThreadsThatNeverYieldTheirTurnsInOrder", func() {
		order := []byte{'m'}
		note := func(name byte) {
			on := board.Mask()
			if order[len(order)-1] != name {
				order = append(order, name)
			}
			board.Restore(on)
		}
		spinner(func() { note('a') })
		spinner(func() { note('b') })
		kernel.SetQuantum(quantum)
		for end := board.Now() + 20*quantum; len(order) < 10 && board.Now() < end; {
			note('m')
		}
		board.Mask()
		requireOrder(order, "mabmabmabm", "main and two threads ran")
		requireEqual(kernel.Preemptions(), 9, "Preemptions")
	})
	test("TickKeepsEveryRegisterInAStorm", func() {
		checker := func(seed uint64) func() {
			want := churn(seed)
			return func() { require(churn(seed) == want, "a sum came out wrong: a tick has changed a register") }
		}
		mine := checker(1)
		spinner(checker(0x9e3779b97f4a7c15))
		kernel.SetQuantum(quantum / 2)
		for end := board.Now() + 200*quantum; board.Now() < end; {
			mine()
		}
		require(kernel.Preemptions() > 100, "threads are not being preempted")
	})
	test("TickIsHeldOffUntilInterruptsAreOn", func() {
		kernel.SetQuantum(quantum)
		spinner(func() {})
		board.Mask()
		spin(2 * quantum) // a tick is waiting from now on
		kernel.DisableInterrupts()
		kernel.DisableInterrupts()
		kernel.EnableInterrupts()
		kernel.EnableInterrupts()
		requireEqual(kernel.Preemptions(), 0, "masking has let a tick in for a moment: Preemptions")
		board.Restore(true)
		require(kernel.Preemptions() > 0, "the tick that was held off has not preempted the thread")
	})
	test("TickComesOnceAQuantum", func() {
		spinner(func() {})
		for _, q := range []time.Duration{quantum, 4 * quantum} {
			kernel.SetQuantum(q)
			before := kernel.Preemptions()
			spin(50 * q)
			n := kernel.Preemptions() - before
			require(n > 35, "too few ticks come in 50 quanta")
			require(n < 65, "too many ticks come in 50 quanta")
		}
	})
	test("TickLeavesALoneThreadRunningAndComesAgain", func() {
		kernel.SetQuantum(4 * quantum)
		ticks := ticksIn(200 * quantum)
		require(ticks > 35, "too few ticks come in 50 quanta, while no other thread is ready")
		require(ticks < 65, "too many ticks come in 50 quanta, while no other thread is ready")
		requireEqual(kernel.Preemptions(), 0, "with no other thread, Preemptions")
	})
	test("TickWakesSleepersWhetherOrNotItPreempts", func() {
		kernel.SetQuantum(quantum)
		kernel.Sleep(3 * quantum)
		requireEqual(kernel.Preemptions(), 0, "the idle thread is never preempted, and yet Preemptions")

		require(ticksIn(50*quantum) > 35, "after a tick that found the CPU idle, too few ticks come")

		woken := 0
		kernel.SetQuantum(0)
		spinner(func() { kernel.Sleep(quantum); woken++ })
		n := ticksIn(50 * quantum)
		require(n > 35 && n < 65, "after SetQuantum(0), ticks do not come once a quantum")
		board.Mask()
		kernel.Yield() // it goes to sleep
		board.Restore(true)
		spin(5 * quantum)
		requireEqual(kernel.Preemptions(), 0, "after SetQuantum(0), Preemptions")
		board.Mask()
		kernel.Yield()
		require(woken == 1, "after SetQuantum(0), no tick has woken a sleeper that is due")

		kernel.SetQuantum(500 * time.Millisecond)
		spin(2 * quantum)
		board.SetTimer(0)
		board.Restore(true)
		spin(quantum)
		require(woken == 2, "a tick has not given the CPU to the sleeper that was due at it")
	})
	test("TickWaitsForTheEndOfAPrintAndNoLonger", func() {
		ran := time.Duration(0)
		spinner(func() {
			if ran == 0 {
				ran = board.Now()
			}
			board.SetTimer(0)
			spin(quantum)
		})
		line := strings.Repeat(".", 500) // a tick can come between two of these, but not within one
		kernel.SetQuantum(100 * quantum)
		start := board.Now()
		println(line, line)
		takes := board.Now() - start

		start = board.Now()
		board.SetTimer(takes / 4)
		println(line, line)
		spin(5 * quantum)
		require(ran == 0 || ran > start+takes*3/4, "a thread was preempted in the middle of a println")
		require(ran != 0, "a tick that could not preempt has not tried again soon")
		requireEqual(kernel.Preemptions(), 2, "after one turn of another thread, and a tick that could not preempt, Preemptions")
	})
}

// A crowd is some threads that count their turns, so that one that drops out of the ready queue is missed.
type crowd struct {
	threads []*kernel.Thread
	turns   [4]int
}

const turnsEach = 2

func (c *crowd) add() {
	on := board.Mask()
	i := len(c.threads)
	c.threads = append(c.threads, nil)
	board.Restore(on)
	c.threads[i] = kernel.Create("one of a crowd", func() {
		for range turnsEach {
			c.turns[i]++
			kernel.Yield()
		}
	})
}

func (c *crowd) join() {
	for i := 0; i < len(c.threads); i++ {
		c.threads[i].Join()
		requireEqual(c.turns[i], turnsEach, "after Join, a thread's count of its turns")
	}
}

func newCrowd(size int) *crowd {
	c := &crowd{threads: make([]*kernel.Thread, 0, len(crowd{}.turns))}
	for range size {
		c.add()
	}
	return c
}

// The ready queue.
func init() {
	test("QueueSurvivesATickInYieldJoinAndTheEndOfAThread", func() {
		for size := 1; size <= 2; size++ {
			everywhere("Yield and Join", func(aim func()) {
				c := newCrowd(size)
				aim()
				kernel.Yield()
				c.join()
			})
		}
		everywhere("Join of a thread that ends at once", func(aim func()) {
			t := kernel.Create("brief", func() {})
			aim()
			t.Join()
		})
	})
	test("QueueSurvivesATickWhileThreadsComeAndGo", func() {
		everywhere("Create in two threads, of which one then ends", func(aim func()) {
			c := newCrowd(0)
			rival := kernel.Create("rival", c.add)
			aim()
			c.add()
			rival.Join()
			c.join()
		})
		everywhere("Create, while a sleeper is due", func(aim func()) {
			due := sleeper()
			aim()
			kernel.Create("brief", func() {}).Join()
			due.Join()
		})
		everywhere("the end of a thread, while an older one ends and another is made", func(aim func()) {
			c := newCrowd(0)
			older := kernel.Create("older", kernel.Yield)
			kernel.Create("younger", aim)
			kernel.Create("maker", c.add).Join()
			older.Join()
			c.join()
		})
	})
	test("QueueLeavesEachThreadItsOwnMask", func() {
		nothing := func() {}
		keepsInterrupts("Create", func() { kernel.Create("brief", nothing) })
		keepsInterrupts("Yield", kernel.Yield)
		keepsInterrupts("Join", func() { kernel.Create("brief", nothing).Join() })

		ended := kernel.Create("other", func() {
			require(interruptsAreOn(), "a new thread begins with interrupts off")
			kernel.DisableInterrupts()
			kernel.EnableInterrupts()
			require(interruptsAreOn(), "one thread's DisableInterrupts counts for another")
			board.Mask()
			kernel.DisableInterrupts()
		})
		kernel.DisableInterrupts()
		ended.Join()
		kernel.EnableInterrupts()
		require(interruptsAreOn(), "one thread's DisableInterrupts counts for another")
		keepsInterrupts("Join of an ended thread", ended.Join)
	})
	test("QueueSurvivesAStorm", func() {
		kernel.SetQuantum(quantum / 5)
		var parents [3]*kernel.Thread
		for i := range parents {
			parents[i] = kernel.Create("parent", func() {
				for range 100 {
					newCrowd(2).join()
				}
			})
		}
		for _, t := range parents {
			t.Join()
		}
		require(kernel.Preemptions() > 100, "threads are not being preempted")
	})
}
