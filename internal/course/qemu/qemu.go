// Package qemu finds QEMU's programs, and refuses a release that is too old for the tools.
package qemu

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/featherweight/featherweight/internal/course/child"
)

// The oldest release that the tools accept. docs/qemu.md says why.
const oldestMajor, oldestMinor = 5, 2

// FindUser returns the path of a program of qemu-user, such as qemu-aarch64,
// or says what to install.
func FindUser(name string) (string, error) {
	if runtime.GOOS != "linux" {
		return "", fmt.Errorf("%s is part of qemu-user, which runs on Linux only", name)
	}
	var tooOld error
	for _, candidate := range []string{name, name + "-static"} {
		if path, err := exec.LookPath(candidate); err == nil {
			if tooOld = Check(path); tooOld == nil {
				return path, nil
			}
		}
	}
	if tooOld != nil {
		return "", tooOld
	}
	return "", fmt.Errorf("%s is not on the PATH: install qemu-user (on Debian or Ubuntu: sudo apt-get install qemu-user)", name)
}

var verdicts sync.Map // from a path to a func() error

// Check returns an error if the emulator at path is too old. It asks each
// emulator once. One that names no version passes: if it is broken, starting
// it will give the better message.
func Check(path string) error {
	verdict, _ := verdicts.LoadOrStore(path, sync.OnceValue(func() error { return check(path) }))
	return verdict.(func() error)()
}

var version = regexp.MustCompile(`\bversion ((\d+)\.(\d+)[.\d]*)`)

func check(path string) error {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	banner, _ := child.Command(ctx, path, "--version").Output()
	found := version.FindStringSubmatch(string(banner))
	if found == nil {
		return nil
	}
	major, _ := strconv.Atoi(found[2])
	minor, _ := strconv.Atoi(found[3])
	if slices.Compare([]int{major, minor}, []int{oldestMajor, oldestMinor}) < 0 {
		return fmt.Errorf("%s is QEMU %s, which is too old: install QEMU %d.%d or later, and put it first on the PATH",
			path, found[1], oldestMajor, oldestMinor)
	}
	return nil
}
