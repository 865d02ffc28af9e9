package sched

import "fmt"

// countStep notes that t has made a kernel call.
func (k *Kernel) countStep(t *Thread) {
	c := &k.steps
	if c.reading != k.clock.reading {
		c.reading, c.still = k.clock.reading, 0
	}
	c.total++
	c.still++
	switch {
	case k.err != nil:
	case k.MaxSpin > 0 && c.still > k.MaxSpin:
		k.overrun(t, fmt.Sprintf("the clock has stood at %v for more than %d steps (Kernel.MaxSpin)", c.reading, k.MaxSpin))
	case k.explorer != nil:
		if err := k.explorer.Step(t.id, t.state == running); err != nil {
			k.overrun(t, err.Error())
		}
	}
}

// overrun stops the kernel for a livelock. The report is finished once t has left the processor.
func (k *Kernel) overrun(t *Thread, why string) {
	k.steps.spinner, k.steps.report = t, &LivelockError{Steps: k.steps.total, why: why}
	k.fail(k.steps.report)
}
