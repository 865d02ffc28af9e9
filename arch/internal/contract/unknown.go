//go:build !(gc && ((linux && !android && (amd64 || arm64 || ppc64le)) || (windows && amd64) || (featherweight_direct && ((darwin && !ios) || freebsd || windows) && (amd64 || arm64))) && go1.26 && !go1.28 && !race && !msan && !asan && !valgrind && !purego && !featherweight_board && !goexperiment.runtimesecret && !goexperiment.staticlockranking)

package contract

import (
	"errors"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"unsafe"
)

// Build has a field in a build whose runtime is unknown, which assembly can ask for.
type Build struct {
	//lint:ignore U1000 arch/direct.h uses it
	portable bool
}

// Check says what kind of build this is.
func Check() error {
	if booted {
		return errors.New("a booted program's goroutines are the kernel's threads, and not the runtime's")
	}
	if v := runtime.Version(); strings.HasPrefix(v, "go1.24") || strings.HasPrefix(v, "go1.25") {
		return errors.New("the direct route needs Go 1.26, and this is " + v)
	}
	why := "the runtime has not been checked in a build with " + runtime.Version() + " for " + runtime.GOOS + "/" + runtime.GOARCH
	if slices.Contains(byChoice, runtime.GOOS+"/"+runtime.GOARCH) {
		why += ", where the direct route has never run, and needs the tag " + Tag
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "-race" {
				return errors.New("the race detector must see every switch")
			}
			if slices.Contains([]string{"-tags", "-msan", "-asan", "GOEXPERIMENT"}, s.Key) {
				why += " (" + s.Key + "=" + s.Value + ")"
			}
		}
	}
	return errors.New(why)
}

// What follows lets the other files compile.

// unreachable is a variable so that staticcheck does not learn that its callers never return.
var unreachable = func() { panic("arch: the portable route reached for the runtime") }

func Current() *G { unreachable(); return nil }

func typeOfG() reflect.Type { return nil }
func procPin() int          { unreachable(); return 0 }
func procUnpin()            { unreachable() }

func gopark(func(*G, unsafe.Pointer) bool, unsafe.Pointer, uint8, uint8, int) { unreachable() }
func goready(*G, int)                                                         { unreachable() }
