//go:build gc && ((linux && !android && (amd64 || arm64 || ppc64le)) || (windows && amd64) || (featherweight_direct && ((darwin && !ios) || freebsd || windows) && (amd64 || arm64))) && go1.26 && !go1.28 && !race && !msan && !asan && !valgrind && !purego && !featherweight_board && !goexperiment.runtimesecret && !goexperiment.staticlockranking

package contract

import (
	"reflect"
	"unsafe"
)

// Build has no field in a build whose runtime is known.
type Build struct{}

// Check returns nil if the runtime is what the contract says, and else the reason.
func Check() error { return checkLayout() }

// Current returns the caller's G.
func Current() *G

// typeOfG returns the compiler's own description of runtime.g, or nil.
func typeOfG() reflect.Type {
	if types := typesByString("*runtime.g"); len(types) > 0 {
		return toType(types[0]).Elem()
	}
	return nil
}

//go:linkname gopark runtime.gopark
func gopark(commit func(*G, unsafe.Pointer) bool, arg unsafe.Pointer, reason, traceReason uint8, skip int)

//go:linkname goready runtime.goready
func goready(gp *G, skip int)

//go:linkname procPin runtime.procPin
func procPin() int

//go:linkname procUnpin runtime.procUnpin
func procUnpin()

//go:linkname typesByString reflect.typesByString
func typesByString(name string) []unsafe.Pointer

//go:linkname toType reflect.toType
func toType(unsafe.Pointer) reflect.Type
