// This program is the tests of a lab, and runs under feather boot.
//
// A boot runs one test. The seed's thousands give its number, so 3000, 3001 and
// so on all run the third, with the ticks in other places. Seed 0 lists them.
package main

import (
	"strconv"
	"time"

	"github.com/featherweight/featherweight/arch/board"
)

const seedsPerTest = 1000

var tests []namedTest

type namedTest struct {
	name string
	run  func()
}

// test adds a test. If its name ends in Storm, it is graded under many seeds.
func test(name string, run func()) { tests = append(tests, namedTest{name, run}) }

func main() {
	n := board.Seed() / seedsPerTest
	if n == 0 || n > uint64(len(tests)) {
		for i, t := range tests {
			println("--seed", (i+1)*seedsPerTest, "runs", t.name)
		}
		return
	}
	tests[n-1].run()
	board.Mask()
	println("passed", tests[n-1].name)
}

// aimed is the instruction of a race at which the tick falls, if one is being run.
var aimed = -1

// require fails the test, unless ok.
func require(ok bool, otherwise string) {
	if ok {
		return
	}
	board.Mask()
	if aimed >= 0 {
		otherwise += ", after a tick at instruction " + strconv.Itoa(aimed)
	}
	board.Fail(otherwise)
}

// requireEqual is require for a number, which is called what.
func requireEqual(got, want int, what string) {
	if got != want {
		require(false, what+" is "+strconv.Itoa(got)+", and should be "+strconv.Itoa(want))
	}
}

// requireOrder is require for the order in which threads, known by a letter each, did something.
func requireOrder(got []byte, want, what string) {
	if string(got) != want {
		require(false, what+" in the order "+strconv.Quote(string(got))+", and not "+strconv.Quote(want))
	}
}

// misuse calls f, which must stop the machine with a report that names op, a call of package kernel.
func misuse(op string, f func()) { mustStop("kernel."+op, f) }

// mustStop calls f, which must stop the machine with a report that begins with a word and a colon.
func mustStop(word string, f func()) {
	println("must stop with", word)
	f()
	board.Fail("the machine should have stopped with " + word + ", and has not")
}

func interruptsAreOn() bool {
	on := board.Mask()
	board.Restore(on)
	return on
}

// instruction is how long one takes. The machine's clock counts them.
const instruction = 16 * time.Nanosecond

// spin keeps the CPU busy for d, and never calls the kernel.
func spin(d time.Duration) {
	for end := board.Now() + d; board.Now() < end; {
	}
}

// A race is a few threads that meet. It sets them up, and calls aim just before
// the calls that it tries. It then waits for them all, and checks the outcome.
type race func(aim func())

// aimedAt is the time for which the race's tick is set.
var aimedAt time.Duration

// sweep runs a race again and again, with one tick that falls one instruction later each
// time. So no window is too narrow to be hit. setTick asks for the tick, in place of any earlier one.
func sweep(name string, setTick func(after time.Duration), r race) {
	const longest = 20_000 // instructions. The kit's own answers take a tenth of that
	println("trying", name)
	aim := func() {
		delay := time.Duration(aimed) * instruction
		aimedAt = board.Now() + delay
		setTick(delay)
	}
	for aimed, swept = 0, false; !swept; aimed++ {
		require(aimed <= longest, "the calls take too long")
		setTick(time.Second)
		r(aim)
		require(interruptsAreOn(), "interrupts were left off")
		enough()
	}
	aimed = -1
}

var swept bool

// enough marks the end of the calls that a race tries. The sweep is over
// once the tick falls later than this, or than the race's end.
func enough() { swept = swept || board.Now() < aimedAt }
