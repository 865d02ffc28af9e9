//go:build linux

package storm

import (
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/threads/coro"
)

const knowsOSThreads = true

func osThreadID() int { return syscall.Gettid() }

// A thread inherits its name, as it does its namespaces and credentials.
func TestNoOSThreadIsClonedFromALentOne(t *testing.T) {
	needLoans(t)
	locked(func(home int) {
		require.NoError(t, os.WriteFile("/proc/self/task/"+strconv.Itoa(home)+"/comm", []byte("lent"), 0))
		release := make(chan struct{})
		defer close(release)
		next, stop := coro.PullLending(osThreads(func() {
			runtime.UnlockOSThread()
			for range 20 { // each takes an OS thread, so the runtime must make more
				has := make(chan struct{})
				go func() { runtime.LockOSThread(); close(has); <-release }()
				<-has
			}
		}))
		defer stop()
		take(2, next)
		names, err := filepath.Glob("/proc/self/task/*/comm")
		require.NoError(t, err)
		for _, path := range names {
			name, _ := os.ReadFile(path) // the thread may have ended
			assert.Equal(t, filepath.Base(filepath.Dir(path)) == strconv.Itoa(home), string(name) == "lent\n", path)
		}
	})
}

// The kernel prefers the main thread, which may be idle, so aim at each.
func init() {
	preemptionSignals = func(t *testing.T) {
		tasks, err := os.ReadDir("/proc/self/task")
		assert.NoError(t, err)
		for _, task := range tasks {
			id, err := strconv.Atoi(task.Name())
			assert.NoError(t, err)
			_ = syscall.Tgkill(os.Getpid(), id, syscall.SIGURG) // the thread may have ended
		}
	}
}
