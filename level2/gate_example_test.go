package level2_test

import (
	"fmt"

	"github.com/featherweight/featherweight/level2"
)

// A generator of three squares. Its two funcs would work without the gate, only more slowly.
func ExampleGate() {
	var (
		main, squares level2.Thread
		gate          level2.Gate[int]
		item          int
		ended         bool
	)
	gate.Consumer, gate.Generator = &main, &squares
	next := gate.Next(func() (int, bool) {
		if !level2.Reentered(&main) {
			level2.Shift(&main, &squares)
		}
		return item, !ended
	})
	yield := gate.Yield(func(n int) bool {
		if !level2.Reentered(&squares) {
			item = n
			level2.Shift(&squares, &main)
		}
		return true
	})

	level2.Spawn(&squares, func(dad *level2.Thread) *level2.Thread {
		level2.Shift(&squares, dad)
		for n := 1; n <= 3; n++ {
			yield(n * n)
		}
		ended = true
		return &main
	})
	for square, ok := next(); ok; square, ok = next() {
		fmt.Println(square)
	}
	// Output:
	// 1
	// 4
	// 9
}
