// Package wire is what feather hunt and its code on the machine say to each other.
// The command writes a [Job] into the image, and the machine answers in frames on its console.
// Both ends are little-endian, and no struct here has padding.
package wire

// A Schedule decides all that can differ between two runs of a test.
type Schedule struct {
	// Seed decides which ready goroutine runs next, what select takes, the order of maps and all random numbers.
	Seed uint64

	// Tick is the instruction of the run at which the one tick falls, or NoTick, or ByLot.
	Tick int64
}

const (
	NoTick = 0  // a goroutine loses the CPU only when it has had it for long
	ByLot  = -1 // the seed places any number of ticks
)

// A Job is the work of one boot. After a schedule ByLot it takes the next seed,
// and after any other the next instruction at which a tick can make a difference.
type Job struct {
	First        Schedule
	Runs         int64 // it ends after this many,
	Instructions int64 // or once it has taken this many
	Flags        uint64

	// Words has the name of the test, and then os.Args. A zero ends each.
	// With no name the job is to list the tests.
	Words     [4096]byte
	WordsSize int64
}

// The flags of a job.
const (
	Present  = 1 << iota // is always set, so that the image has bytes for the job
	Leaks                // a goroutine that can never run again is a failure
	Thorough             // every run begins from the checkpoint's exact state, and not only one that fails
)

// MaxLaggard is how many goroutines a sweep holds back, one under each of the even seeds from 2.
const MaxLaggard = 8

// MaxInstructions is the most that one run may take.
const MaxInstructions = 1e9

// A frame is its kind, the size of its body in four bytes, and the body.
const (
	Counted    = 'C' // a Progress, which replaces the last
	Listed     = 'L' // the name of a test
	Failed     = 'F' // a Failure. The frames below follow it, and then the board's report
	Output     = 'O' // what the program printed in that run
	Goroutines = 'G' // where each stands
	Switches   = 'S' // the last ones
	Call       = 'A' // the library's function in which the running goroutine stands, and the line that called it
	Collected  = 'K' // the call of runtime.GC, if there was one
)

// Progress is what a job has done. It counts only runs that are known to have begun from the right state.
type Progress struct {
	Next         Schedule
	Runs         int64 // that ran to their end, and passed
	Instructions int64 // in all, with the runs that were given up as needless
	Longest      int64 // of a run
	Goroutines   int64 // the most that had a turn in a run
	Skipped      int64 // the runs in which the test skipped itself
	Restless     int64 // the runs after which goroutines kept running, so that leaks could not be told
	Swept        int64 // 1 if the sweep has reached the end of the run
}

// A Failure says how a run has failed.
type Failure struct {
	Schedule
	Kind  int64
	Clock int64 // the machine's time, in nanoseconds
}

// The kinds of failure.
const (
	OneStopped = iota // the board has stopped the machine, for a cause in the running goroutine
	AllStopped        // or for one that concerns them all
	TestFailed
	Leaked
	Endless    // the run has taken MaxInstructions
	NeverBegun // the program has ended before the test began
)
