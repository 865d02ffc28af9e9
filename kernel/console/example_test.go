package console_test

import (
	"bufio"

	"github.com/featherweight/featherweight/kernel/console"
)

// go test cannot run these. The tests of feather boot do, and compare what they print.

func Example() {
	// The input is "one\ntwo\n".
	for lines := bufio.NewScanner(console.Input); lines.Scan(); {
		println("read", lines.Text())
	}
	// Prints:
	// read one
	// read two
}
