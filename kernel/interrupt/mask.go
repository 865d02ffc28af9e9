package interrupt

import (
	"github.com/featherweight/featherweight/kernel/internal/misuse"
	"github.com/featherweight/featherweight/kernel/thread"
)

// The CPU has one bit that masks interrupts, and an inner call must not clear it behind an
// outer one's back. So each thread counts, and only its outermost call restores the bit.
type mask struct {
	depth int
	wasOn bool
}

var masks = thread.NewLocal[mask](nil)

// Disable keeps interrupts, and so every preemption, from the calling thread until
// the matching [Enable]. Calls nest. The thread may still wait or yield. But other
// threads then run, with interrupts as they had them, so masking no longer protects its data.
func Disable() {
	on := thread.Enter()
	m := masks.Of(thread.Current())
	if m.depth == 0 {
		m.wasOn = on
	}
	m.depth++
}

// Enable undoes one [Disable]. If that was the outermost, an interrupt or a switch that had to wait comes now.
func Enable() {
	thread.Enter() // they are off already, unless this is misuse
	m := masks.Of(thread.Current())
	if m.depth == 0 {
		misuse.Stop("interrupt.Enable", thread.Current().Describe()+" has not disabled them")
	}
	if m.depth--; m.depth == 0 {
		thread.Leave(m.wasOn)
	}
}
