//go:build featherweight_hunt

// Package guest is the part of feather hunt that runs on the machine. The command links it
// into the program, and it starts before any package of the program's own.
//
// It takes a checkpoint where the test begins, and goes back there after each run. search.go
// steps from one schedule to the next, policy.go carries one out, and report.go tells of a failure.
package guest

import (
	"os"
	"strconv"
	"strings"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
	_ "github.com/featherweight/featherweight/kernel/goroutine"
	"github.com/featherweight/featherweight/kernel/thread"
)

// job is filled in by the command.
var job = wire.Job{Flags: wire.Present}

// Name is that of the test to hunt, or "" if they are to be listed.
var Name string

// run is what is known of this run. A rewind takes it back, as it does every variable.
var run struct {
	begun     bool
	test      *thread.Thread
	result    Result
	scoutFrom int64
	plain     bool // there is no TestMain, so nothing of the program's own runs after the test
	failed    bool // the test has, and the program has ended
	skipped   bool
	endless   bool
	leaver    *thread.Thread // has ended the program, and waits to see whether the others end too
	patience  int64          // until this instruction
}

func init() {
	words := strings.Split(string(job.Words[:job.WordsSize-1]), "\x00")
	Name, os.Args = words[0], words[1:]
	// With no PATH a search for a program would fail without a system call, and so look like a bug.
	os.Setenv("PATH", "/bin")
	os.Setenv("HOME", "/home")
	board.Hunt(board.Hunter{Write: write, Tick: lots.tick, Exit: exit, Failing: failing})

	// Initializers may start goroutines and spin, so even they need time slices.
	defer thread.Leave(thread.Enter())
	run.scoutFrom = board.Never
	lots.follow(wire.Schedule{})
	thread.SetPolicy(&lots)
}

// List tells the command of a test.
func List(name string) {
	defer thread.Leave(thread.Enter())
	tell(wire.Listed, []byte(name))
}

// A Result is a test, as package testing knows it.
type Result interface {
	Failed() bool
	Skipped() bool
}

// Begin is where every run begins. It returns once for each. A main function has no result.
func Begin(result Result) {
	defer thread.Leave(thread.Enter())
	run.begun, run.test, run.result, run.plain = true, thread.Current(), result, result != nil
	for t := range thread.All() {
		notes.Of(t).elder = true
		if t != run.test {
			_, line := t.Stack().Line()
			run.plain = run.plain && line == "" && t.WaitsFor() != nil
			notes.Of(t).idle = t.Name() == "main"
		}
	}
	printed := output.size
	search.begin()
	var schedule wire.Schedule
	schedule, run.scoutFrom = search.schedule()
	output.size, history.count = printed, 0
	board.StartRun()
	board.Reseed(schedule.Seed)
	lots.follow(schedule)
}

// End is called when the test's function has ended. If that has failed, the report is
// to show this moment. The program goes on, as package testing has yet to print the failure.
func End() {
	if run.result.Failed() {
		defer thread.Leave(thread.Enter())
		describeRun()
	}
}

// threadEnded ends a run that has nothing left to show. The rest would be a third of a short one.
func threadEnded(t *thread.Thread) {
	switch {
	case run.leaver != nil && !anyLeft():
	case t == run.test && run.plain && !anyLeft() && !run.result.Failed() && !run.result.Skipped():
	default:
		return
	}
	search.passed(false)
}

func testFailed() bool { return run.result != nil && run.result.Failed() }

// patience is how many instructions goroutines get to end, once the program has.
const patience = 2e6

func exit(status int) {
	switch {
	case status != 0 || testFailed() || !run.begun && Name != "":
		run.failed = testFailed()
		board.Fail("exit status " + strconv.Itoa(status))
	case Name == "":
		board.PowerOff()
	case run.result != nil && run.result.Skipped():
		run.skipped = true
	case job.Flags&wire.Leaks != 0 && run.leaver == nil:
		run.leaver, run.patience = thread.Current(), board.Executed()+patience
		if anyLeft() {
			new(thread.Queue).Wait(others{}, nil) // for ever. If they cannot end, that is a deadlock
		}
	}
	search.passed(false)
}

type others struct{}

func (others) Describe() string { return "the others to end" }

// leftOver says whether t should have ended with the test.
func leftOver(t *thread.Thread) bool { return t != run.leaver && !notes.Of(t).elder }

func anyLeft() bool {
	for t := range thread.All() {
		if leftOver(t) {
			return true
		}
	}
	return false
}

// checkTime is called at each tick, and ends a run that has taken too long.
func checkTime(now int64) {
	switch {
	case run.leaver != nil && now > run.patience:
		search.passed(true)
	case now > wire.MaxInstructions:
		run.endless = true
		board.FailAll("the run does not end")
	}
}
