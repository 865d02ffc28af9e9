package thread

import "github.com/featherweight/featherweight/kernel/internal/misuse"

// A List holds threads in the order of their coming. It is linked through the
// threads themselves, so it never allocates, and a thread can be in only one.
// A [Policy] may keep its ready threads in lists. The zero List is empty.
// Interrupts must be off in each call.
type List struct{ first, last *Thread }

// First returns the thread that has been in l longest, or nil if l is empty.
func (l *List) First() *Thread { return l.first }

// Push puts t last in l.
func (l *List) Push(t *Thread) {
	if t.list != nil {
		misuse.Stop("thread.List.Push", t.Describe()+" is in a list already")
	}
	l.push(t)
}

func (l *List) push(t *Thread) {
	if l.first == nil {
		l.first = t
	} else {
		l.last.next = t
	}
	l.last, t.next, t.list = t, nil, l
}

// Pop takes the first thread out of l. It returns nil if l is empty.
func (l *List) Pop() *Thread {
	t := l.first
	if t != nil {
		l.first, t.list = t.next, nil
	}
	return t
}

// Remove takes t out of l, and says whether it was there.
func (l *List) Remove(t *Thread) bool {
	if t.list != l {
		return false
	}
	var before *Thread
	link := &l.first
	for *link != t {
		before, link = *link, &(*link).next
	}
	*link, t.list = t.next, nil
	if l.last == t {
		l.last = before
	}
	return true
}
