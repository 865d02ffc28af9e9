package thread

import "github.com/featherweight/featherweight/kernel/internal/misuse"

// A Policy decides which thread runs next. The kernel calls it with interrupts
// off, and it must not wait. [SetPolicy] installs one.
type Policy interface {
	// Add takes a thread that has become ready.
	Add(t *Thread)

	// Next gives back the thread that is to run now, or nil if it holds none.
	Next() *Thread

	// Outranks says whether a is more urgent than b. A thread that becomes ready preempts
	// one that it outranks, and a [Queue] serves a waiter before those that it outranks.
	Outranks(a, b *Thread) bool
}

// A DonatingPolicy also hears who keeps others waiting, so that it can lend that thread their urgency.
type DonatingPolicy interface {
	Policy

	// WaitersChanged says that holder has become, or ceased to be, some thread's [Thread.Blocker].
	WaitersChanged(holder *Thread)
}

// With no policy, threads are served in the order of their coming, from this one list.
var (
	policy    Policy
	firstCome List
)

// thePolicy borrows the stack of whichever thread switches.
const thePolicy = "the policy"

// SetPolicy puts p in charge, and hands it the threads that are ready.
// A nil p stands for the default, which is first come, first served.
func SetPolicy(p Policy) {
	on := Enter()
	var ready List
	for t := takeReady(); t != cpu.idle; t = takeReady() {
		ready.Push(t)
	}
	policy = p
	for t := ready.Pop(); t != nil; t = ready.Pop() {
		wake(t)
	}
	Leave(on)
}

// wake makes a suspended thread ready.
func wake(t *Thread) {
	t.waitsFor = nil
	makeReady(t)
	if policy != nil && cpu.running != cpu.idle && outranks(t, cpu.running) {
		cpu.owed = true
	}
}

func makeReady(t *Thread) {
	if policy == nil {
		firstCome.push(t)
		return
	}
	t.withPolicy = true
	borrower := Borrow(thePolicy)
	policy.Add(t)
	Borrow(borrower)
}

// takeReady returns the thread that is to run now, which is the idle one if none is ready.
func takeReady() *Thread {
	if policy == nil {
		if firstCome.first == nil {
			return cpu.idle
		}
		return firstCome.Pop()
	}
	borrower := Borrow(thePolicy)
	t := policy.Next()
	Borrow(borrower)
	switch {
	case t == nil:
		return cpu.idle
	case !t.withPolicy:
		misuse.Stop("thread.Policy.Next", "it returned "+t.Describe()+", which is not ready")
	case t.list != nil:
		misuse.Stop("thread.Policy.Next", "it returned "+t.Describe()+", which is still in a list")
	}
	t.withPolicy = false
	return t
}

// mostUrgent returns the first thread in l that no other there outranks, or nil if l is empty.
func mostUrgent(l *List) *Thread {
	best := l.first
	for t := best; t != nil && policy != nil; t = t.next {
		if outranks(t, best) {
			best = t
		}
	}
	return best
}

func outranks(a, b *Thread) bool {
	defer Borrow(Borrow(thePolicy))
	return policy.Outranks(a, b)
}

func waitersChanged(holder *Thread) {
	if p, ok := policy.(DonatingPolicy); ok && holder != nil {
		defer Borrow(Borrow(thePolicy))
		p.WaitersChanged(holder)
	}
}
