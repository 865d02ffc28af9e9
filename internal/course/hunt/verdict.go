package hunt

import (
	"fmt"
	"strings"
	"time"

	"github.com/featherweight/featherweight/internal/course/hunt/wire"
)

// obstacle returns why a run that has stopped is the machine's fault and not a bug, or "".
// usual is the length of the test's other runs, and zero if this is its first.
func (a *answer) obstacle(usual int64) string {
	cause, _, _ := strings.Cut(a.report, "\n")
	call := a.texts[wire.Call]
	if lack, ok := strings.CutPrefix(cause, "the kernel has no "); ok {
		lack, _, _ = strings.Cut(lack, ":")
		lack, _, _ = strings.Cut(lack, ",")
		if lack == "system calls" {
			lack = "files, network or processes"
		}
		return fmt.Sprintf("the machine has no %s, and it calls %s", lack, strings.TrimSpace(call))
	}
	_, line, _ := strings.Cut(call, " at ")
	if line != "" {
		line = ", at " + strings.TrimSuffix(line, ")")
	}
	switch kind := a.failure.Kind; {
	case strings.HasPrefix(cause, "fault: a system call"): // from assembly, and not through package syscall
		return "the machine has no operating system, and it calls one" + line
	case strings.HasPrefix(cause, "out of memory:"):
		return "it runs out of memory, as the machine has 1 GiB and no collector" + line
	case strings.HasPrefix(cause, "stack overflow:"):
		return "it overflows its stack, which on the machine does not grow" + line
	case kind == wire.NeverBegun:
		return "the program ends before any test begins, with " + cause + line
	case usual == 0 && a.texts[wire.Collected] != "":
		return "the machine has no collector, and it fails after it calls " + a.texts[wire.Collected]
	case kind == wire.Endless && !a.hangs(usual):
		return "a run takes more than a billion instructions"
	}
	return ""
}

// hangs says whether a run that has not ended is stuck, and not just long. It is if the test's other runs are
// a thousand times shorter. It is also if it has waited for as long as go test would, while a ticker kept it awake.
func (a *answer) hangs(usual int64) bool {
	return usual != 0 && usual < wire.MaxInstructions/1000 || time.Duration(a.failure.Clock) > 10*time.Minute
}

// describe returns the report of a failure.
func (a *answer) describe() string {
	var text strings.Builder
	section := func(heading, lines string) {
		if lines = strings.TrimRight(lines, "\n"); lines == "" {
			return
		}
		if heading != "" {
			lines = heading + "\n\t" + strings.ReplaceAll(lines, "\n", "\n\t")
		}
		text.WriteString(lines + "\n\n")
	}
	section("", a.texts[wire.Output])
	cause, _, _ := strings.Cut(a.report, "\n")
	switch a.failure.Kind {
	case wire.OneStopped:
		section("", a.report)
	case wire.AllStopped:
		section("", cause)
	case wire.Leaked:
		section("", "leak: the test has ended, and these goroutines can never run again")
	case wire.Endless:
		section("", fmt.Sprintf("hang: the run has not ended after a billion instructions, and %v on its clock", time.Duration(a.failure.Clock).Round(time.Second)))
	}
	section("Where each goroutine stands:", a.texts[wire.Goroutines])
	section("The last switches, in their order:", a.texts[wire.Switches])
	return text.String()
}
