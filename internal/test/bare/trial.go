//go:build (linux || darwin || freebsd || windows) && (amd64 || arm64 || ppc64le)

package bare

// A word is what a register holds: a number or an address.
type word uint64

// An image has a word for each register, in the order of PROBE_MAP.
type image [75]word

// An exit is the way by which a trial comes back to Go.
type exit int

const (
	ended     exit = iota // it ran to the end of its line
	jumped                // it reached the label away
	paused                // it reached a TRIAL_EXIT in its own line
	landed                // it resumed a thread that the test had parked
	called                // it entered the function that the test offered
	strayed               // it entered another function
	unwritten             // it reached a macro that is left to write
	exits
)

// A rigging is the memory that the tests share with the probes.
type rigging struct {
	due    word        // which trial of the routine to run, from 1
	taken  [exits]word // the exit that was taken clears its word
	unseen word        // a function that returns at once clears it
	//lint:ignore U1000 a lab's probe writes it
	spare word    // which nothing reads
	sp    word    // to start with, and afterwards
	home  [3]word // the way back to Go

	registers, after image
}

var rig rigging
