package board

import (
	"runtime"
	"strconv"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// started is false while the runtime starts its own goroutines, which are not needed.
var started bool

// endStartUp runs as main, before the initializer of any package but the runtime.
func endStartUp() {
	started = true
	running().g.Goid, *unhosted.Goroutines = lastNumber, 1
	caches.Sudogcache = make([]unsafe.Pointer, 0, 128)
	seedRandom(image.seed)
}

// goStatement is what the compiler makes of one.
func goStatement(body func()) {
	if started {
		startGoroutine(body)
	}
}

// An origin is how a goroutine came to be.
type origin struct {
	number uint64
	body   uintptr
	calls  func() []uintptr // that started it, the latest first
}

var lastNumber uint64 = 1 // which is main's

func startGoroutine(body func()) Parker {
	on := Mask()
	lastNumber++
	*unhosted.Goroutines++
	o := &origin{number: lastNumber, body: entry(body)}
	if hunted {
		o.calls = hunt.callersLater(2)
	} else {
		calls := make([]uintptr, 5)
		n := runtime.Callers(3, calls)
		o.calls = func() []uintptr { return calls[:n:n] }
	}
	Restore(on)
	return scheduler.Go(func() {
		running().g.Goid = o.number
		defer endGoroutine()
		body()
	}, o.describe)
}

func endGoroutine() {
	defer Restore(Mask())
	*unhosted.Goroutines--
}

// describe names a goroutine by the nearest line of the program's own, so not by one in sync.WaitGroup.Go.
func (o *origin) describe() string {
	frames := runtime.CallersFrames(append(o.calls(), o.body+1))
	call, more := frames.Next()
	nearest := call
	for more && !own(call) {
		call, more = frames.Next()
	}
	if !own(call) {
		call = nearest
	}
	return "goroutine " + strconv.FormatUint(o.number, 10) + " (started at " + call.File + ":" + strconv.Itoa(call.Line) + ")"
}

// A coroutine is what iter.Pull is made of: two goroutines, of which one waits while the other runs.
type coroutine struct{ waiting Parker }

func newCoroutine(body func(*coroutine)) *coroutine {
	c := new(coroutine)
	c.waiting = startGoroutine(func() {
		scheduler.Current().Park(itsTurn)
		defer func() { c.waiting.Ready() }()
		body(c)
	})
	return c
}

func switchCoroutine(c *coroutine) {
	self, other := scheduler.Current(), c.waiting
	c.waiting = self
	other.Ready()
	self.Park(itsTurn)
}

// processors is a setting with no effect, as there is one CPU.
var processors = 1

func setProcessors(n int) (previous int) {
	defer Restore(Mask())
	if previous = processors; n > 0 {
		processors = n
	}
	return previous
}
