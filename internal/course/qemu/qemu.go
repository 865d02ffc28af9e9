// Package qemu finds QEMU's programs, and refuses a release that is too old for the tools.
package qemu

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"runtime"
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

// Check returns an error if the emulator at path is too old. One that names no
// release passes: if it is broken, starting it will give the better message.
func Check(path string) error {
	if Before(path, oldestMajor, oldestMinor) {
		return fmt.Errorf("%s is QEMU %s, which is too old: install QEMU %d.%d or later, and put it first on the PATH",
			path, releaseOf(path).name, oldestMajor, oldestMinor)
	}
	return nil
}

// Before reports whether the emulator at path is known to be older than major.minor.
func Before(path string, major, minor int) bool {
	r := releaseOf(path)
	return r.name != "" && (r.major < major || r.major == major && r.minor < minor)
}

// A release is a version of QEMU. Its name is "" if it is unknown.
type release struct {
	name         string
	major, minor int
}

var (
	releases sync.Map // from a path to a func() release
	version  = regexp.MustCompile(`\bversion ((\d+)\.(\d+)[.\d]*)`)
)

// releaseOf asks the emulator at path, but only once: a grader boots thousands of times.
func releaseOf(path string) release {
	ask, _ := releases.LoadOrStore(path, sync.OnceValue(func() (r release) {
		ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
		defer cancel()
		banner, _ := child.Command(ctx, path, "--version").Output()
		if found := version.FindStringSubmatch(string(banner)); found != nil {
			r.name = found[1]
			r.major, _ = strconv.Atoi(found[2])
			r.minor, _ = strconv.Atoi(found[3])
		}
		return r
	}))
	return ask.(func() release)()
}
