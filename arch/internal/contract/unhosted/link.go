package unhosted

import "unsafe"

// A Link ties Local to symbols of the runtime. Names has their names, with spaces
// between them. One that ends in * stands for all that begin so.
type Link struct {
	Names string
	Local any
}

// Borrowed lists the functions below. In an image each begins with a jump to
// the runtime's, which no package could otherwise call.
var Borrowed = []Link{
	{"runtime.parseRuntimeDebugVars", InitSettings},
	{"internal/cpu.Initialize", InitCPU},
	{"runtime.modulesinit", InitModules},
	{"runtime.itabsinit", InitInterfaces},
	{"runtime.main", Main},
	{"runtime.(*timers).check", CheckTimers},
	{"runtime.mcall", OnSystemStack},
	{"runtime.gogo", Resume},
	{"runtime.printpanics", PrintPanics},
	{"runtime.(*unwinder).initAt", Unwind},
	{"runtime.tracebackPCs", Callers},
}

// Located lists the variables below. In an image each holds the address of the runtime's symbol.
var Located = []Link{
	{"runtime.m0", &M0},
	{"runtime.hashkey internal/runtime/maps.hashkey", &HashKey},
	{"runtime.gomaxprocs", &Procs},
	{"runtime.numCPUStartup", &CPUs},
	{"runtime.physPageSize", &PageSize},
	{"runtime.argslice", &Args},
	{"runtime.sigpanic", &Sigpanic},
	{"runtime.main", &MainCode},
	{"runtime.allglen", &Goroutines},
	{"runtime.runningPanicDefers", &Panics},
	{"runtime.waitReasonStrings", &WaitReasons},
}

// These begin with an address, as the image has no bytes for a variable that begins as zero.
var (
	M0          = (*M)(unsafe.Pointer(&nowhere))          // the first CPU, on which Main insists
	HashKey     = (*[4]uintptr)(unsafe.Pointer(&nowhere)) // random bits for the hashes of maps
	Procs, CPUs = &nowhere, &nowhere
	PageSize    = (*uintptr)(unsafe.Pointer(&nowhere))
	Args        = (*[]string)(unsafe.Pointer(&nowhere))  // for os.Args
	Sigpanic    = unsafe.Pointer(&nowhere)               // code that panics as G.Sig says, if a fault seems to have called it
	MainCode    = unsafe.Pointer(&nowhere)               // where Main leads
	Goroutines  = (*uintptr)(unsafe.Pointer(&nowhere))   // for runtime.NumGoroutine
	Panics      = &nowhere                               // how many are running their deferred calls
	WaitReasons = (*[1]string)(unsafe.Pointer(&nowhere)) // the start of a table, by the waitReason that gopark is given

	nowhere int32
)

const unlinked = "unhosted: the image lacks a link to the runtime"

// InitSettings gives the runtime's GODEBUG settings the values that the program's go.mod implies.
//
//go:noinline
func InitSettings(godebug string) { panic(unlinked) }

// InitCPU finds out which instructions the standard library may use.
//
//go:noinline
func InitCPU(godebug string) { panic(unlinked) }

// InitModules makes the tables of types and functions known.
//
//go:noinline
func InitModules() { panic(unlinked) }

// InitInterfaces enters the linker's method tables in the runtime's index.
//
//go:noinline
func InitInterfaces() { panic(unlinked) }

// CheckTimers runs the timers that are due.
//
//go:noinline
func CheckTimers(t *Timers, now int64, bubble unsafe.Pointer) (_, _ int64, _ bool) {
	panic(unlinked)
}

// Main runs the packages' initializers, then main.main, and then exit.
//
//go:noinline
func Main() { panic(unlinked) }

// OnSystemStack notes the caller's place in its Sched, and runs f, which must not return.
//
//go:noinline
func OnSystemStack(f func(*G)) { panic(unlinked) }

// Resume goes on at a place, and never returns. The argument is a *Gobuf. The runtime's
// function is assembly, and looks for it on the stack, where Go passes only an array.
//
//go:noinline
func Resume(place [2]uint32) { panic(unlinked) }

// PrintPanics prints a panic, and those that it interrupted.
//
//go:noinline
func PrintPanics(latest unsafe.Pointer) { panic(unlinked) }

// Unwind makes u begin at a place on g's stack.
//
//go:noinline
func Unwind(u *Unwinder, pc, sp, lr uintptr, g *G, flags uint8) { panic(unlinked) }

// Callers is runtime.Callers for the stack that u walks.
//
//go:noinline
func Callers(u *Unwinder, skip int, pcs []uintptr) int { panic(unlinked) }
