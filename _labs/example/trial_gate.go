package main

import "github.com/featherweight/featherweight/kernel/thread"

// Each test has a boot to itself.
func init() {
	test("GateHoldsThreadsUntilItIsOpened", func() {
		var g Gate
		passed := 0
		for range 2 {
			thread.Create("waiter", func() { g.Wait(); passed++ })
		}
		settle()
		requireIdle("a thread that waits keeps using the CPU")
		requireEqual(passed, 0, "before Open, the number of threads that have passed")
		g.Open()
		settle()
		requireEqual(passed, 2, "after Open, the number of threads that have passed")
		g.Wait()
	})
	test("CountIsOfThoseThatWait", func() {
		var g Gate
		for want := range 3 {
			requireEqual(g.Waiting(), want, "Waiting")
			thread.Create("waiter", g.Wait)
			settle()
		}
	})
}
