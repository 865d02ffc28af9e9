//go:build cgotest

// Package callback links cgo into a test, which cannot use it directly.
package callback

// #include <stdint.h>
// void callBack(uintptr_t);
// int callBackOnNewThread(uintptr_t);
import "C"

import "runtime/cgo"

//export run
func run(handle C.uintptr_t) {
	f := cgo.Handle(handle).Value().(func())
	cgo.Handle(handle).Delete()
	f()
}

// ThroughC calls f from a C function.
func ThroughC(f func()) { C.callBack(C.uintptr_t(cgo.NewHandle(f))) }

// OnACThread calls f on an OS thread that C created, and reports whether it could.
func OnACThread(f func()) bool { return C.callBackOnNewThread(C.uintptr_t(cgo.NewHandle(f))) == 0 }
