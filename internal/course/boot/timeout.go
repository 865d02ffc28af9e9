package boot

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/course/gdb"
)

// grace is how long a machine has to report, and to turn itself off.
const grace = 10 * time.Second

var errNoReport = errors.New("the program has not ended, and the machine does not say where it stands")

// expires waits until the time is up for the QEMU with that process id. It returns false if the run ends first.
func (o Options) expires(running context.Context, pid int) bool {
	const slowest = 30 // a QEMU that gets a smaller share than that is stuck
	if _, known := child.CPUTime(pid); !o.ByCPU || !known {
		return wait(running, o.Timeout)
	}
	for start := time.Now(); wait(running, o.Timeout/20); {
		if spent, _ := child.CPUTime(pid); spent > o.Timeout || time.Since(start) > slowest*o.Timeout {
			return true
		}
	}
	return false
}

// watch lets the machine run until its time is up, and then makes it report and stop. An
// interrupt would not do, as a thread may have masked them. So it moves the program counter.
func (im *Image) watch(running context.Context, stub net.Conn, timeIsUp func() bool) (expired bool, err error) {
	c, err := gdb.Connect(stub)
	if err != nil {
		return false, err
	}
	// A machine that is still starting has no thread to report, and gets more time.
	// So does one that stands far from the program's own code, but only a few times.
	for tries := 4; tries > 0; timeIsUp = func() bool { return wait(running, 50*time.Millisecond) } {
		if err := c.Continue(); err != nil || !timeIsUp() {
			return false, err
		}
		if err := c.Interrupt(); err != nil {
			return false, err
		}
		started := []byte{0}
		if c.ReadMemory(started, im.Symbol(boardPackage+".started")) != nil || started[0] == 0 { // it fails while not mapped
			continue
		}
		_, found, err := im.stepUntil(c, im.inProgram)
		if err != nil {
			return false, err
		}
		if tries--; found {
			break
		}
	}
	if err := errors.Join(im.expire(c), c.Continue()); err != nil {
		return false, err
	}
	if wait(running, grace) {
		return true, errNoReport
	}
	return true, nil
}

// expire sends the CPU to report a timeout, unless it is reporting a failure already.
func (im *Image) expire(c *gdb.Client) error {
	pc, _, err := im.stepUntil(c, outsideKernel)
	if err != nil {
		return err
	}
	stopping := []byte{0}
	if err := c.ReadMemory(stopping, im.Symbol(boardPackage+".stopping")); err != nil || stopping[0] != 0 {
		return err
	}
	return errors.Join(
		c.WriteWord(im.symbols[boardPackage+".image"]+imageStoppedAt, pc),
		c.Set(im.machine.pc, im.Symbol("featherweightExpired")),
	)
}

// stepUntil steps the machine until it stands in a function that is wanted, and returns
// where that is. It gives up soon, and at once if the machine is idle, where a step might never end.
func (im *Image) stepUntil(c *gdb.Client, wanted func(function string) bool) (pc uint64, found bool, err error) {
	const maxSteps = 1000
	for steps := 0; ; steps++ {
		if pc, err = c.Get(im.machine.pc); err != nil {
			return 0, false, err
		}
		name := im.FunctionAt(pc)
		if found = wanted(name) || strings.TrimSuffix(name, onStack) == boardPackage+".idle"; found || steps == maxSteps {
			return pc, found, nil
		}
		if _, err := c.Step(); err != nil {
			return 0, false, err
		}
	}
}

// outsideKernel is false for a function in which a switch may be half done.
func outsideKernel(function string) bool {
	return strings.Contains(function, ".") && !strings.HasPrefix(function, kernelPackage+".") && !strings.HasPrefix(function, kernelPackage+"/")
}

// inProgram says whether a function is the program's own Go code. From there a report can always name a line.
func (im *Image) inProgram(function string) bool {
	own := func(prefix string) bool { return strings.HasPrefix(function, prefix) }
	return slices.ContainsFunc(im.own, own) && !strings.HasSuffix(function, onStack)
}
