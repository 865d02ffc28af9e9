//go:build windows

package storm

import (
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level1"
)

var getCurrentThreadID = syscall.NewLazyDLL("kernel32.dll").NewProc("GetCurrentThreadId")

const knowsOSThreads = true

func osThreadID() int {
	id, _, _ := getCurrentThreadID.Call()
	return int(id)
}

// Windows has callbacks without cgo, so there every storm has them.
func init() {
	var (
		pending sync.Map
		last    atomic.Uintptr
	)
	callback := syscall.NewCallback(func(key uintptr) uintptr {
		f, _ := pending.LoadAndDelete(key)
		f.(func())()
		return 0
	})
	throughC = func(f func()) {
		key := last.Add(1)
		pending.Store(key, f)
		syscall.SyscallN(callback, key)
	}
}

// A callback finds its goroutine through thread-local storage and the m.
func TestACallbackFromWindowsRunsAsItsCallerAndMaySwitch(t *testing.T) {
	var pending func()
	callback := syscall.NewCallback(func() uintptr {
		pending()
		return 0
	})
	throughWindows := func(f func()) {
		self := level1.Label()
		pending = func() {
			assert.Same(t, self, level1.Label())
			f()
		}
		syscall.SyscallN(callback)
	}
	kittest.OnEveryRoute(t, func(t *testing.T) {
		turns := 0
		alternate(func(pause func()) {
			for range 10 {
				pause()
				throughWindows(pause)
			}
		}, func() { throughWindows(runtime.GC); turns++ })
		assert.Equal(t, 20, turns)
	})
}
