package lab

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/course/machine"
	"github.com/featherweight/featherweight/internal/course/qemu"
)

// A target is a CPU that an answer is built for.
type target struct {
	cpu      string
	runs     bool   // this machine can run its programs
	emulator string // the program that does so, or "" for the machine's own CPU
}

func (t target) system() string {
	if t.cpu == runtime.GOARCH {
		return runtime.GOOS
	}
	return "linux"
}

// findTarget finds a way to run a CPU's programs, or else says why there is none.
func findTarget(cpu string) (t target, reason string) {
	if cpu == runtime.GOARCH {
		return target{cpu: cpu, runs: true}, ""
	}
	if runtime.GOOS != "linux" {
		return target{cpu: cpu}, "qemu-user runs only on Linux"
	}
	path, err := qemu.FindUser(machine.CPUs[slices.IndexFunc(machine.CPUs, func(c *machine.CPU) bool { return c.Name == cpu })].Qemu)
	if err != nil {
		return target{cpu: cpu}, err.Error()
	}
	return target{cpu, true, path}, ""
}

// targets returns those of the given CPUs, this machine's own first, and
// records which of them run.
func (j *job) targets(cpus []string) ([]target, error) {
	var all []target
	for _, cpu := range cpus {
		if j.leavesOut(cpu) {
			continue
		}
		t, reason := findTarget(cpu)
		if t.runs {
			j.CPUs = append(j.CPUs, cpu)
		} else if err := j.cannotRun(cpu, reason); err != nil {
			return nil, err
		}
		if cpu == runtime.GOARCH {
			all = slices.Insert(all, 0, t)
		} else {
			all = append(all, t)
		}
	}
	if all == nil {
		return nil, fmt.Errorf("the answer is for %s, which --cpu leaves out", strings.Join(cpus, ", "))
	} else if j.CPUs == nil {
		return nil, fmt.Errorf("this %s machine cannot run %s code: %s", runtime.GOARCH, j.NotRun[0].CPU, j.NotRun[0].Reason)
	}
	return all, nil
}

// handoutFails is the error for a fault that the student's work does not cause.
func handoutFails(how string) error {
	return errors.New("even the handout does not work here. It needs Go 1.26 or later. If you have that, the lab is at fault:\n" + how)
}
