package kernel

// The standard library has locks of its own, as in fmt. A thread that is preempted
// while it holds one must make others wait. Each is a count, known by its address.
var syncWaiters = map[*uint32]*syncQueue{}

type syncQueue struct{ queue }

func (*syncQueue) describe() string { return "a lock or a WaitGroup of package sync" }

func acquire(count *uint32) {
	DisableInterrupts()
	if *count > 0 {
		*count--
	} else {
		if syncWaiters[count] == nil {
			syncWaiters[count] = new(syncQueue)
		}
		wait(&syncWaiters[count].queue, syncWaiters[count])
	}
	EnableInterrupts()
}

func release(count *uint32) {
	DisableInterrupts()
	if q := syncWaiters[count]; q != nil && !q.empty() {
		wake(q.pop())
	} else {
		*count++
	}
	EnableInterrupts()
}
