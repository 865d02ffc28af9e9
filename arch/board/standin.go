package board

import (
	"runtime"
	"strconv"
	"sync"
	"time"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// standIns is all that the Go runtime needs in place of an operating system, a
// scheduler and a collector. A stand-in may leave out its last parameters.
var standIns = []unhosted.Link{
	// Memory
	{Names: "runtime.mallocgc runtime.mallocgcTinySC* runtime.mallocgcSmallNoScanSC* runtime.mallocgcSmallScanNoHeaderSC*", Local: allocate},
	{Names: "runtime.persistentalloc", Local: allocate},

	// The collector, without which every object lasts
	{Names: "runtime.GC runtime.SetFinalizer", Local: nothing},
	{Names: "runtime.saveblockevent", Local: nothing}, // for the profiles of waits
	{Names: "runtime.AddCleanup[*", Local: noCleanup},
	{Names: "weak.runtime_registerWeakPointer weak.runtime_makeStrongFromWeak", Local: same},

	// The background work that runtime.main starts
	{Names: "runtime.newm runtime.defaultGOMAXPROCSUpdateEnable", Local: nothing},
	{Names: "runtime.gcenable", Local: endStartUp},

	// The operating system
	{Names: "runtime.entersyscall runtime.exitsyscall", Local: nothing},
	{Names: "internal/runtime/syscall/linux.Syscall6", Local: callSystem},
	{Names: "runtime.write1", Local: write},
	{Names: "runtime.nanotime1", Local: nanotime},
	{Names: "time.runtimeNow", Local: date},
	{Names: "time.initLocal", Local: nothing}, // which leaves the local zone as UTC
	{Names: "runtime.rand runtime.bootstrapRand", Local: random},
	{Names: "crypto/internal/sysrand.Read", Local: randomBytes},
	{Names: "runtime.exit", Local: exit},

	// Threads
	{Names: "runtime.lock2", Local: keepCPU},
	{Names: "runtime.unlock2", Local: shareCPU},
	{Names: "runtime.goexit1", Local: endThread},
	{Names: "internal/poll.(*fdMutex).rwlock", Local: lockFile},
	{Names: "internal/poll.(*fdMutex).rwunlock", Local: unlockFile},
	{Names: "sync.(*Pool).Put", Local: putInPool},
	{Names: "sync.(*Pool).Get", Local: getFromPool},

	// The scheduler
	{Names: "runtime.newproc", Local: goStatement},
	{Names: "runtime.gopark", Local: park},
	{Names: "runtime.ready", Local: ready},
	{Names: "runtime.gosched_m", Local: yield},
	{Names: "runtime.goyield_m", Local: carryOn},
	{Names: "runtime.GOMAXPROCS", Local: setProcessors},
	{Names: "runtime.wakeNetPoller runtime.netpollGenericInit", Local: nothing},
	{Names: "runtime.newcoro", Local: newCoroutine},
	{Names: "runtime.coroswitch", Local: switchCoroutine},

	// Failures
	{Names: "runtime.fatalpanic", Local: unrecovered},
	{Names: "runtime.throw runtime.fatal", Local: fatal},
	{Names: "runtime.newstack", Local: overflow},
}

// refusals are the stand-ins for what is lacking. None returns.
var refusals = []unhosted.Link{
	{Names: "runtime.stopTheWorld runtime.stopTheWorldGC", Local: noCollector},
	{Names: "internal/synctest.Run", Local: noBubble},
}

const insteadOfSystemCalls = "use println or fmt.Println for output, kernel/console for input, and embed for data"

// lacks stops a program that needs what the kernel has not. If a library needs it, the report names that call.
func lacks(what, instead string) {
	if call := libraryCall(); call != "" {
		what += ", which " + call + " needs"
	}
	Fail("the kernel has no " + what + ": " + instead)
}

func noCollector() {
	lacks("collector or profiler, and no way to stop the world", "run this under an operating system")
}
func noBubble() { lacks("testing/synctest", "its own clock skips ahead whenever every thread waits") }

func nothing() {}

func noCleanup() (none runtime.Cleanup)    { return }
func same(p unsafe.Pointer) unsafe.Pointer { return p }

func callSystem(number, file, data, size, _, _, _ uintptr) (result, _, errno uintptr) {
	const notImplemented = 38 // ENOSYS
	switch {
	case number == callWrite && (file == 1 || file == 2):
		write(file, unsafe.Pointer(at[byte](data)), int32(size))
		return size, 0, 0
	case number != callFcntl && number != callPrlimit: // the initializers of os and syscall try these
		lacks("system calls, such as number "+decimal(number), insteadOfSystemCalls)
	}
	return ^uintptr(0), 0, notImplemented
}

func write(_ uintptr, data unsafe.Pointer, size int32) int32 {
	on := Mask()
	for _, b := range unsafe.Slice((*byte)(data), size) {
		putByte(b)
	}
	Restore(on)
	return size
}

func nanotime() int64 { return int64(Now()) + 1 } // the runtime refuses zero

// date makes every run begin at the start of 1970.
func date() (seconds int64, nanoseconds int32, monotonic int64) {
	now := Now()
	return int64(now / time.Second), int32(now % time.Second), int64(now) + 1
}

var randomState, bytesState uint64

// randomBytes is crypto/rand. Its bytes follow from the seed, so they keep no secret.
func randomBytes(b []byte) {
	for i := range b {
		b[i] = byte(splitMix(&bytesState))
	}
}

// seedRandom makes the choices of select, and crypto/rand, follow a seed.
func seedRandom(seed uint64) {
	cpu.Cheaprand, bytesState = uint32(mix(seed)), mix(seed)
}

// random gives the same numbers in every run.
func random() uint64 { return splitMix(&randomState) }

func splitMix(state *uint64) uint64 {
	on := Mask()
	*state += 0x9e3779b97f4a7c15
	n := *state
	Restore(on)
	return mix(n)
}

func exit(status int32) {
	if status != 0 {
		Fail("exit status " + strconv.Itoa(int(status)))
	}
	PowerOff()
}

// With one CPU, the holder of one of the runtime's own locks need only not be
// preempted. So a report cannot find one taken, wherever the machine has stopped.
func keepCPU() { cpu.Locks++ }

func shareCPU() {
	watchTimers()
	if cpu.Locks--; cpu.Locks == 0 && retryWanted {
		retryWanted = false
		SetTimer(0)
	}
}

func endThread() {
	if kernel.Exit == nil {
		Fail("there are no threads yet: import package kernel, so that it starts before this package does")
	}
	kernel.Exit()
}

// A write is one step for the console, so a file needs no lock. With one,
// fmt.Println could wait while interrupts are off, and so let other threads in.
func lockFile() (open bool)       { return true }
func unlockFile() (lastUser bool) { return false }

// pooled returns the list in which a sync.Pool keeps its things here. The library's own
// has a lock too, and a prologue could find it half changed. The order is the library's:
// the first place, which may be empty, is used before the others, and they are a stack.
func pooled(p *sync.Pool) *[]any {
	pool := (*unhosted.Pool)(unsafe.Pointer(p))
	if pool.Local == nil {
		pool.Local = &[]any{nil}
	}
	return pool.Local
}

func putInPool(p *sync.Pool, thing any) {
	_ = p.New // a nil p must panic, which it could not with interrupts off
	defer Restore(Mask())
	if things := pooled(p); (*things)[0] == nil {
		(*things)[0] = thing
	} else if thing != nil {
		*things = append(*things, thing)
	}
}

func getFromPool(p *sync.Pool) (thing any) {
	create := p.New // likewise
	on := Mask()
	if things := pooled(p); (*things)[0] != nil {
		thing, (*things)[0] = (*things)[0], nil
	} else if len(*things) > 1 {
		thing, *things = (*things)[len(*things)-1], (*things)[:len(*things)-1]
	}
	Restore(on)
	if thing == nil && create != nil {
		thing = create()
	}
	return thing
}

func unrecovered(panics unsafe.Pointer) { fail(failure{panics: panics}) }
func fatal(cause string)                { Fail("fatal error: " + cause) }

func overflow() {
	g := &running().g
	Fail("stack overflow: the thread's stack holds " + decimal((g.Stack.Hi-g.Stack.Lo-headroom)>>10) + " KiB, and does not grow")
}
