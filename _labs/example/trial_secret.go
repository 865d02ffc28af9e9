package main

func init() {
	// A sweep: the race runs once for each instruction, with a tick just there.
	test("GateSurvivesATickAnywhere", func() {
		everywhere("Wait against Open", func(aim func()) {
			var g Gate
			together(aim, g.Wait, g.Open)
		})
	})

	// A storm: many ticks, under many seeds. Its name must end in Storm.
	test("GateSurvivesAStorm", func() {
		storm()
		for range 100 {
			var g Gate
			together(nil, g.Wait, g.Wait, g.Open, g.Wait)
		}
	})

	test("CountFallsToZero", func() {
		var g Gate
		together(nil, g.Wait, g.Open, g.Wait)
		requireEqual(g.Waiting(), 0, "once all have passed, Waiting")
	})
}
