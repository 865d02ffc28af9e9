package sched

import "errors"

// Alerts are the only way in which other goroutines reach a kernel. They share
// one word, so that a kernel call learns from a single load that it has nothing to do.
const (
	alertTick     uint32 = 1 << iota // a timer interrupt
	alertAlarm                       // a sleep on the real clock has run out
	alertReturned                    // a blocking call has returned
	alertAlways                      // never cleared: an option or a stop rules out the fast paths
)

// fast reports whether the fast paths are open. Then the policy is round robin,
// no option watches or reorders anything, and the kernel is not stopping.
func (k *Kernel) fast() bool { return k.alerts.Load() == 0 }

// raise posts an alert. Any goroutine may call it.
func (k *Kernel) raise(alert uint32) {
	k.alerts.Or(alert)
	select {
	case k.wakeup <- struct{}{}:
	default:
	}
}

// errRunEnded is the one reason to stop that is no failure. Run does not return it.
var errRunEnded = errors.New("sched: a thread has ended the run")

// fail stops the kernel, keeping any earlier failure.
func (k *Kernel) fail(err error) {
	if k.err != nil && k.err != errRunEnded {
		err = errors.Join(k.err, err)
	}
	k.err = err
	k.raise(alertAlways)
}
