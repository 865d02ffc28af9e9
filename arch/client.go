package arch

import (
	"sync"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

// A Client is a slot in which to wait for one thread, its servant.
// It must not be copied.
type Client struct {
	Thread

	servant Thread
	loan
	body   func() // until the servant begins
	labels contract.Labels
}

// Hire records what c's servant will run, and the caller's profile labels.
func Hire(c *Client, body func()) {
	switch {
	case c == nil:
		panic(Misuse("client is nil"))
	case body == nil:
		panic(Misuse("body is nil"))
	case c.servant.load() != fresh:
		panic(Misuse("the client has had a servant already"))
	}
	c.body = body
	if allowed() != Portable {
		c.labels = *contract.Current().Labels()
	}
}

// Reset makes c zero again, and with it slot, in which its servant waited between turns.
// It reports whether it could. It cannot if anyone may still look at either: if the servant
// has not ended, or has asked for its label, or if another goroutine was the last to wait
// in slot. Nor can it on the portable route.
func (c *Client) Reset(slot *Thread) bool {
	if slot == nil {
		panic(Misuse("slot is nil"))
	}
	if allowed() == Portable || c.load() > running || c.servant.sp != 0 {
		return false
	}
	if word := c.servant.load(); word != fresh && word != finished {
		return false
	}
	if word := slot.load(); word > running || slot.stack != nil || word == running && slot.g != c.servant.g {
		return false
	}
	*c, *slot = Client{}, Thread{}
	return true
}

// Engage is [Occupy] for the servant of c. life is what the caller would start
// a goroutine with. It must defer nothing, and suit every stack: only the first is kept.
func Engage(c *Client, life func(*Stack)) (s *Stack, idle *Thread) {
	if c == nil || c.body == nil || c.servant.load() != fresh {
		panic(Misuse("the client has hired no servant that is still to begin"))
	}
	c.mustBeMine()
	s, idle = c.servant.occupy()
	if allowed() == Portable {
		return s, idle
	}
	setLife.Do(func() { servantsLife = life })
	if idle == nil && c.asLending() != nil && contract.Current().LockedTo() != nil {
		idle = s.startIdle() // an OS thread can be lent only to a goroutine that waits
	}
	if idle != nil {
		c.servant.g = idle.g
	}
	return s, idle
}

// The life is kept once, as a word more would put a Stack or a Client in the next size class.
var (
	servantsLife func(*Stack)
	setLife      sync.Once
)

func (s *Stack) startIdle() (idle *Thread) {
	go func() {
		Arm(&s.idle)
		Wait(&s.idle)
		servantsLife(s)
	}()
	s.awaitIdle()
	return &s.idle
}

// begin is for the servant's own goroutine. It returns what that is to run, or nil if it has.
func (c *Client) begin() (body func()) {
	if gp := c.servant.g; gp != nil {
		*gp.Labels() = c.labels
	}
	body, c.body, c.labels = c.body, nil, contract.Labels{}
	return body
}

// client returns the Client that the thread on s serves, or nil.
func (s *Stack) client() *Client {
	if s.branch != nil || s.thread == nil {
		return nil
	}
	return (*Client)(unsafe.Add(unsafe.Pointer(s.thread), -int(unsafe.Offsetof(Client{}.servant))))
}
