package sched

// Every operation on a queue is O(1).

func (q *queue) empty() bool { return q.head == nil }

func (q *queue) push(w *waiter) {
	if q.head == nil {
		q.head = w
	} else {
		q.tail.next, w.prev = w, q.tail
	}
	q.tail = w
}

// pop removes the head of q, which must not be empty.
func (q *queue) pop() *waiter {
	w := q.head
	if w == q.tail {
		q.head = nil
	} else {
		q.head = w.next
	}
	return w
}

// rotate is pop and then push, for a q that is not empty.
func (q *queue) rotate(w *waiter) {
	if head, tail := q.head, q.tail; head == tail {
		q.head, q.tail = w, w
	} else {
		q.head, q.tail, tail.next, w.prev = head.next, w, w, tail
	}
}

// remove takes out w, which must be in q.
func (q *queue) remove(w *waiter) {
	switch w {
	case q.head:
		q.pop()
	case q.tail:
		q.tail = w.prev
	default:
		w.prev.next, w.next.prev = w.next, w.prev
	}
}

// waiters returns t's entries in the queues of objects.
func (t *Thread) waiters() []waiter {
	switch {
	case !t.queued:
		return nil
	case t.selecting:
		return t.selection.waiters
	}
	return t.node[:]
}
