package kernel

import "github.com/featherweight/featherweight/arch/board"

// Step 2: masking that nests.
//
// The CPU has one bit for it, which an inner call must not set behind an outer
// one's back. So each thread counts, and only its outermost call restores the bit.

// DisableInterrupts keeps the timer from preempting the calling thread until the
// matching [EnableInterrupts]. Calls nest. The setting is the thread's own: it
// may still wait or yield, and other threads then run under theirs.
func DisableInterrupts() {
	on := board.Mask() // first, so that running stays the caller
	if running.disabled == 0 {
		running.wasOn = on
	}
	running.disabled++
}

// EnableInterrupts undoes one [DisableInterrupts]. If that was the outermost and
// a tick has come since, the thread is preempted now.
func EnableInterrupts() {
	board.Mask() // they are off already, unless this is misuse
	if running.disabled == 0 {
		misuse("EnableInterrupts", running.describe()+" has not disabled them")
	}
	running.disabled--
	if running.disabled == 0 {
		board.Restore(running.wasOn)
	}
}
