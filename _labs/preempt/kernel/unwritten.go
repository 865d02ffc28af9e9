package kernel

func entryUnwritten() { panic("not written yet: kernel/preempt.s") }
