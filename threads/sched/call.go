package sched

// A kernel call begins by checking its thread and its object. Op is the call's name.

// enter begins a kernel call.
func (t *Thread) enter(op string) {
	if t.state != running {
		t.notRunning(op)
	}
}

func (t *Thread) notRunning(op string) {
	if t.kernel == nil {
		panic(misuse(op, "the thread was not created by a kernel"))
	}
	panic(misuse(op, "%s is not the running thread (its state is %q)", t.describe(), t.state))
}

// enterWith begins a kernel call that acts on another thread.
func (t *Thread) enterWith(op string, other *Thread) {
	t.enter(op)
	if other == nil {
		panic(misuse(op, "the other thread is nil"))
	}
	if other.kernel != t.kernel {
		panic(misuse(op, "%s belongs to another kernel", other.describe()))
	}
}

// admits is the fast check at the start of a kernel call on o. If it fails, call adopt.
func (o *object) admits(t *Thread) bool {
	return t != nil && t.state == running && o.kernel.Load() == t.kernel
}

// adopt gives o to t's kernel, unless the call is misuse.
func (o *object) adopt(op string, t *Thread, kind kind, name string) {
	if t == nil {
		panic(misuse(op, "the thread is nil"))
	}
	t.enter(op)
	k := t.kernel
	if !o.kernel.CompareAndSwap(nil, k) {
		panic(misuse(op, "%s belongs to another kernel", kind.named(name)))
	}
	k.nobjects++
	o.init(k, kind, name)
}
