package clock

import (
	"math"
	"time"

	"github.com/featherweight/featherweight/kernel/thread"
)

// A thread is in one wait at a time, so one alarm serves its sleeps and its time limits.
type waiter struct {
	alarm Alarm
	bed   thread.Queue // which holds the thread while it sleeps
}

var waiters = thread.NewLocal(func(t *thread.Thread, w *waiter) {
	w.alarm.Ring = func() {
		defer thread.Leave(thread.Enter())
		if w.bed.WakeOne() == nil {
			t.GiveUp()
		}
	}
})

func (w *waiter) Describe() string { return "the clock to reach " + w.alarm.due.String() }

// Sleep suspends the calling thread for at least d. If d is not positive, it yields.
func Sleep(d time.Duration) { sleep("clock.Sleep", After(d).At) }

// SleepUntil suspends the calling thread until [Now] has reached due. If it has already, it yields.
func SleepUntil(due time.Duration) { sleep("clock.SleepUntil", due) }

func sleep(op string, due time.Duration) {
	thread.MayWait(op)
	if due <= Now() {
		thread.Yield()
		return
	}
	on := thread.Enter()
	w := waiters.Of(thread.Current())
	w.alarm.Set(due)
	w.bed.Wait(w, nil)
	thread.Leave(on)
}

// After returns a limit that runs out d from now. One limit may serve several waits, as
// in a loop around a condition. Under a limit that has run out, a call succeeds only if it need not wait.
func After(d time.Duration) thread.Limit {
	due := Now() + d
	if d > 0 && due < 0 {
		due = math.MaxInt64
	}
	return At(due)
}

// At returns a limit that runs out when [Now] has reached due.
func At(due time.Duration) thread.Limit { return thread.Limit{Clock: watcher{}, At: due} }

type watcher struct{}

func (watcher) Watch(t *thread.Thread, due time.Duration) bool {
	if due <= Now() {
		return false
	}
	waiters.Of(t).alarm.Set(due)
	return true
}

func (watcher) Forget(t *thread.Thread) { waiters.Of(t).alarm.Stop() }
