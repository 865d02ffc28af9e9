package board

import (
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// feather boot finds links and image by name. A change to either needs a new format.

// links says how the image is to be tied to the runtime.
//
//lint:ignore U1000 feather boot reads it
var links = struct {
	format             uint64
	checked            bool
	standIns, refusals *[]unhosted.Link // the runtime's function is made to jump to Local
	borrowed           *[]unhosted.Link // Local is made to jump to the runtime's function
	located            *[]unhosted.Link // Local is given the address of the runtime's symbol
}{2, unhosted.Checked, &standIns, &refusals, &unhosted.Borrowed, &unhosted.Located}

// image is filled in by the command.
var image = imageInfo{heap: 1} // not all zero, or the file would have no bytes for it

//lint:ignore U1000 the assembly reads some fields
type imageInfo struct {
	zeroed, heap uintptr // where the variables that begin as zero begin, and where the heap does
	seed         uint64
	mark         [8]byte // unless it is zero, it goes between the program's output and the verdict
	stoppedAt    uintptr // where the CPU stood when its time was up
	input        uintptr // noInput, deviceInput or scriptedInput

	// The script is loaded at zeroed, and board.s moves it to just under the heap.
	script, scriptSize uintptr
}

const (
	mainStackSize   = 8 << 20
	systemStackSize = 1 << 20 // at the end of memory
)

// The runtime's own code runs on system when it must look at a thread's stack.
// So does the report of a failure.
var (
	system Stack
	cpu    *unhosted.M
	caches unhosted.P
)

// prepare is the first Go code to run, on the system stack. board.s then moves
// to the stack that it leaves in cpu.Curg, and calls run.
//
//lint:ignore U1000 board.s calls it
func prepare() {
	cpu = unhosted.M0
	clockRate, timerRate = startDevices()
	startClock()

	cpu.G0, cpu.P = &system.g, &caches
	system.g.Stack.Lo, system.g.Stack.Hi = memoryEnd-systemStackSize, memoryEnd
	system.Reset()
	system.g.Stackguard0 = 0 // the runtime changes g and the stack pointer one after the other
	system.g.Sched.SP = memoryEnd - 64

	heap.next, heap.end = image.heap, system.g.Stack.Lo-reportRoom
	cpu.Curg = &NewStack(mainStackSize).g
}

//lint:ignore U1000 board.s calls it
func run() {
	caches.Deferpool = make([]unsafe.Pointer, 0, 32)
	*unhosted.Procs, *unhosted.CPUs, *unhosted.PageSize = 1, 1, 4096
	*unhosted.Args = []string{"kernel"}
	for i := range unhosted.HashKey {
		unhosted.HashKey[i] = uintptr(random())
	}
	unhosted.InitSettings("")
	unhosted.InitCPU("")
	unhosted.InitModules()
	unhosted.InitInterfaces()
	unhosted.Main()
}
