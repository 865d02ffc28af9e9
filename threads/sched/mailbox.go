package sched

import (
	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/threads/sched/internal/ring"
)

// A Mailbox is a bounded queue of messages. Senders and receivers are served in
// the order in which they came, unless [Kernel.ServeByPriority] is set. The zero
// Mailbox has no room, so each Send waits for its Receive.
type Mailbox[T any] struct {
	Name     string // for reports and traces; optional
	Capacity int    // how many messages it holds before Send waits

	object   object // has the receivers' queue
	room     object // has the senders'
	capacity int
	closed   bool
	messages ring.Ring[T]
	spare    *envelope[T]
}

// An envelope holds the message of a waiting sender, or carries one to a receiver,
// so that none that runs sooner can take it.
type envelope[T any] struct {
	message T
	ok      bool
	box     *Mailbox[T]
	next    *envelope[T] // among the spares
}

func (m *Mailbox[T]) adopt(op string, t *Thread) {
	if m.Capacity < 0 {
		panic(misuse(op, "%s has a negative Capacity: %d", kindMailbox.named(m.Name), m.Capacity))
	}
	m.object.adopt(op, t, kindMailbox, m.Name)
	m.room.init(t.kernel, kindRoom, m.Name)
	m.capacity = m.Capacity
}

// enter begins a call that m.object.admits has not let through.
func (m *Mailbox[T]) enter(op string, t *Thread) {
	if !m.object.usableBy(t) {
		m.adopt(op, t)
	}
	t.announce(op, &m.object)
}

func (m *Mailbox[T]) newEnvelope() *envelope[T] {
	e := m.spare
	if e == nil {
		return &envelope[T]{box: m}
	}
	m.spare = e.next
	return e
}

// unpack returns what e holds, and leaves it empty.
func (e *envelope[T]) unpack() (message T, ok bool) {
	message, e.message, ok, e.ok = e.message, message, e.ok, false
	return message, ok
}

func (e *envelope[T]) recycle() {
	e.unpack()
	e.next, e.box.spare = e.box.spare, e
}

// envelopeOf returns the envelope for a Send or a Receive of t, which keeps it for the next.
func (m *Mailbox[T]) envelopeOf(t *Thread) (e *envelope[T]) {
	inline(func() {
		w, fits := &t.node[0], false
		if e, fits = w.envelope.(*envelope[T]); !fits {
			w.dropEnvelope()
			e = m.newEnvelope()
			w.envelope = e
		}
	})
	return e
}

// Send waits until there is room or a receiver for message. Sending to a closed
// mailbox is misuse.
func (m *Mailbox[T]) Send(t *Thread, message T) {
	inline(func() { t.shift(m.send(t, message)) })
}

func (m *Mailbox[T]) send(t *Thread, message T) *level2.Thread {
	if !m.object.admits(t) || m.closed {
		const op = "Mailbox.Send"
		m.enter(op, t)
		m.checkOpen(op)
	}
	switch {
	case !m.object.waiters.empty():
		return t.deliver(m.handOver(message))
	case m.messages.Len() < m.capacity:
		m.messages.Push(message)
		return t.proceed()
	}
	t.mayWait()
	m.envelopeOf(t).message = message
	return m.room.wait(t)
}

func (m *Mailbox[T]) checkOpen(op string) {
	if m.closed {
		panic(misuse(op, "%s is closed", m.object.describe()))
	}
}

// handOver gives message to a waiting receiver, which the caller must serve.
func (m *Mailbox[T]) handOver(message T) (receiver *waiter) {
	inline(func() {
		receiver = m.object.first()
		e := receiver.envelope.(*envelope[T])
		e.message, e.ok = message, true
	})
	return receiver
}

// Receive waits for the oldest message and returns it. Once the mailbox is
// closed and empty, it returns the zero T and false.
func (m *Mailbox[T]) Receive(t *Thread) (message T, ok bool) {
	inline(func() {
		e, next := m.receive(t)
		t.shift(next)
		message, ok = e.unpack()
	})
	return message, ok
}

func (m *Mailbox[T]) receive(t *Thread) (*envelope[T], *level2.Thread) {
	if !m.object.admits(t) {
		m.enter("Mailbox.Receive", t)
	}
	e := m.envelopeOf(t)
	switch {
	case !m.room.waiters.empty():
		return e, t.deliver(m.takeOver(e))
	case m.messages.Len() > 0:
		e.message, e.ok = m.messages.Pop(), true
	case m.closed:
		e.unpack() // a call that was unwound may have left something
	default:
		t.mayWait()
		return e, m.object.wait(t)
	}
	return e, t.proceed()
}

// takeOver lets in the message of a waiting sender, which the caller must serve,
// and moves the oldest to e.
func (m *Mailbox[T]) takeOver(e *envelope[T]) (sender *waiter) {
	inline(func() {
		sender = m.room.first()
		e.message, _ = sender.envelope.(*envelope[T]).unpack()
		e.ok = true
		if m.messages.Len() > 0 {
			m.messages.Push(e.message)
			e.message = m.messages.Pop()
		}
	})
	return sender
}

// OnSend is [Mailbox.Send] as a case for [Thread.Select].
func (m *Mailbox[T]) OnSend(message T) Case {
	return Case{bind: func(op string, w *waiter) { m.bind(op, w, kindRoom).message = message }}
}

// OnReceive is [Mailbox.Receive] as a case for [Thread.Select]. If it happens,
// it stores the results in *message and *ok. Either may be nil.
func (m *Mailbox[T]) OnReceive(message *T, ok *bool) Case {
	return Case{
		bind: func(op string, w *waiter) { m.bind(op, w, kindMailbox) },
		collect: func(w *waiter) {
			e := w.envelope.(*envelope[T])
			if message != nil {
				*message = e.message
			}
			if ok != nil {
				*ok = e.ok
			}
		},
	}
}

func (m *Mailbox[T]) bind(op string, w *waiter, end kind) *envelope[T] {
	if m == nil {
		panic(misuse(op, "the mailbox is nil"))
	}
	if !m.object.usableBy(w.thread) {
		m.adopt(op, w.thread)
	}
	if w.object = &m.object; end == kindRoom {
		m.checkOpen(op)
		w.object = &m.room
	}
	e := m.newEnvelope()
	w.envelope = e
	return e
}

func (e *envelope[T]) try(end kind) bool {
	switch m, sending := e.box, end == kindRoom; {
	case sending && !m.object.waiters.empty():
		m.handOver(e.message).serve()
	case sending && m.messages.Len() < m.capacity:
		m.messages.Push(e.message)
	case sending:
		return false
	case !m.room.waiters.empty():
		m.takeOver(e).serve()
	case m.messages.Len() > 0:
		e.message, e.ok = m.messages.Pop(), true
	default:
		return m.closed
	}
	return true
}

// Close says that no further Send will begin. Messages in the mailbox, and those
// of senders that are already waiting, are still delivered. Closing a mailbox
// again does nothing.
func (m *Mailbox[T]) Close(t *Thread) {
	m.enter("Mailbox.Close", t)
	m.closed = true
	for !m.object.waiters.empty() {
		m.object.first().serve()
	}
	t.shift(t.proceed())
}
