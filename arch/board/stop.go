package board

import (
	"time"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// A Kernel is what the board asks of the code that has the threads.
type Kernel struct {
	// Report calls [Stack.Report] for the running thread, or for all of them.
	// The machine is stopping, and the cause has been printed.
	Report func(all bool)

	// Exit ends the running thread. runtime.Goexit has run its deferred calls.
	Exit func()

	// Acquire waits until *count is above zero, and lowers it. Release raises it.
	// Unless there is a [Scheduler], every wait of the runtime's is made of these,
	// such as those for the locks of package sync. They may be nil.
	Acquire, Release func(count *uint32)
}

var kernel Kernel

// Attach tells the board of its kernel. Report and Exit must be set.
func Attach(k Kernel) {
	on := Mask()
	kernel = k
	Restore(on)
}

// When main returns while another thread has a panic under way, the runtime gives that thread's
// deferred calls a while to end, so that the panic is not lost. By default ticks must do the switching.
var whileEnding = func() {
	for end := Now() + 100*time.Microsecond; Now() < end; {
	}
}

// WhileEnding names a function that lets other threads run. Once main has returned, the
// board calls it up to 1,000 times, for as long as some thread has a panic under way.
func WhileEnding(yield func()) {
	on := Mask()
	whileEnding = yield
	Restore(on)
}

// PowerOff ends the program, with success.
func PowerOff() {
	Mask()
	announce(verdictPassed)
	powerOff()
}

// Fail stops the machine, and reports the cause and where the running thread stands.
func Fail(cause string) { fail(failure{cause: cause}) }

// FailAll is Fail for a cause that concerns every thread.
func FailAll(cause string) { fail(failure{cause: cause, all: true}) }

// The verdicts, as feather boot knows them.
const verdictPassed, verdictFailed = 'P', 'F'

// announce ends the program's output. What follows on the console is the report.
func announce(verdict byte) {
	if image.mark != [8]byte{} {
		for _, b := range image.mark {
			putByte(b)
		}
		putByte(verdict)
	}
}

type failure struct {
	cause  string
	panics unsafe.Pointer // in place of a cause
	all    bool
	exact  bool // the running code stopped at an instruction, and not in a call
}

// failed is the one failure that a machine can have. stopping says that it is being reported.
var (
	failed   failure
	stopping bool
)

// fail moves to the system stack, as the caller's may be full, and stops there.
func fail(f failure) {
	Mask()
	if stopping {
		println("\nthe report breaks off here, as memory is damaged:", f.cause)
		powerOff()
	}
	failed, stopping = f, true
	if currentStack() == &system {
		stop(nil)
	}
	unhosted.OnSystemStack(stop)
}

func stop(*unhosted.G) {
	heap.end = system.g.Stack.Lo
	s := running()
	if s != nil {
		s.left = place{s.g.Sched.PC, s.g.Sched.SP, s.g.Sched.LR}
	}
	if hunted {
		hunt.failing()
	}
	announce(verdictFailed)
	if failed.panics != nil {
		unhosted.PrintPanics(failed.panics)
	} else {
		println(failed.cause)
	}
	if s != nil {
		if kernel.Report != nil {
			kernel.Report(failed.all)
		} else {
			s.Report(`thread "main" is running`)
		}
	}
	powerOff()
}
