//go:build featherweight_hunt

package board

import (
	"runtime"
	"syscall"
	"time"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// feather hunt runs one program many times in one boot. For that the board has a clock that
// counts instructions, a second alarm, and a checkpoint to go back to. None of it is API:
// it exists only under this build tag, and changes with the command.

const hunted = true

// A Hunter is the code that steers the runs. Its functions are called with interrupts off.
type Hunter struct {
	// Write takes the program's output, in place of the console.
	Write func(file uintptr, data []byte)

	// Tick is called first in the interrupt that [SetTick] has asked for.
	// late is the number of instructions for which that had to wait.
	Tick func(late int64)

	// Exit is called when the program ends, and does not return.
	Exit func(status int)

	// Failing is called on the system stack before a failure is reported. It may [Rewind]
	// instead. cause is empty for a panic, and all says that it concerns every thread.
	Failing func(cause string, all bool)
}

type hunter struct {
	Hunter
	huntedClock
	stacks    []*Stack // by address
	collected string   // where the program first called runtime.GC
}

var hunt hunter

// huntedProcessors is what a hunted program is told that it has. With one, many would start no workers.
const huntedProcessors = 4

// Hunt hands the machine to h. The kernel must have started, and interrupts must be on.
func Hunt(h Hunter) {
	hunt.measureLatency()
	defer Restore(Mask())
	hunt.Hunter = h
	*unhosted.CPUs = huntedProcessors
	runtime.GOMAXPROCS(huntedProcessors)
}

// Reseed makes select, the order of maps, math/rand and crypto/rand follow a seed.
func Reseed(seed uint64) {
	seedRandom(seed)
	randomState = mix(seed)
}

// Tell writes to the console itself.
func Tell(data []byte) { write(1, unsafe.Pointer(unsafe.SliceData(data)), int32(len(data))) }

// Collected returns the line at which the program has called runtime.GC in vain, or "".
func Collected() string { return hunt.collected }

func (h *hunter) failing() {
	if h.Failing != nil {
		h.Failing(failed.cause, failed.all)
	}
}

// feather hunt finds this by its name.
//
//lint:ignore U1000 the command reads it
var huntLinks = &huntStandIns

// huntStandIns take the place of those in standIns.
var huntStandIns = []unhosted.Link{
	{Names: "internal/runtime/syscall/linux.Syscall6", Local: huntedCall},
	{Names: "runtime.write1", Local: huntedWrite},
	{Names: "runtime.exit", Local: huntedExit},
	{Names: "time.runtimeNow", Local: huntedDate},
	{Names: "runtime.GC", Local: noteCollection},
}

func init() { keepHunt() }

func keepHunt()

func huntedCall(number, file, data, size, _, _, _ uintptr) (result, _, errno uintptr) {
	switch {
	case number == callWrite && (file == 1 || file == 2):
		huntedWrite(file, unsafe.Pointer(at[byte](data)), int32(size))
		return size, 0, 0
	case number == syscall.SYS_GETPID: // which loggers like to print
		return 2, 0, 0
	}
	return callSystem(number, file, data, size, 0, 0, 0)
}

func huntedWrite(file uintptr, data unsafe.Pointer, size int32) int32 {
	on := Mask()
	if stopping {
		write(file, data, size)
	} else if hunt.Write != nil {
		hunt.Write(file, unsafe.Slice((*byte)(data), size))
	}
	Restore(on)
	return size
}

func huntedExit(status int32) {
	Mask()
	hunt.Exit(int(status))
}

// huntedDate begins in 2030, as programs take a time near zero for one that was never set.
func huntedDate() (seconds int64, nanoseconds int32, monotonic int64) {
	const start = (60*365 + 15) * 24 * int64(time.Hour/time.Second)
	seconds, nanoseconds, monotonic = date()
	return start + seconds, nanoseconds, monotonic
}

func noteCollection() {
	if hunt.collected == "" {
		var calls [32]uintptr
		frames := runtime.CallersFrames(calls[:runtime.Callers(1, calls[:])])
		hunt.collected = "runtime.GC"
		for call, more := frames.Next(); more; call, more = frames.Next() {
			if own(call) {
				hunt.collected += " at " + lineOf(call)
				break
			}
		}
	}
}
