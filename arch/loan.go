package arch

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

// A client that is locked to its OS thread may lend it to the servant, for one turn.
// The direct switch does that in assembly. This file has the same steps in Go, for a
// goroutine that the runtime watches, and for every rare case.
//
// The goroutine that is locked to the OS thread is its holder. A holder may lend it on,
// so the loans of one OS thread form a stack. The runtime passes it on too, to the body
// of an iter.Pull. So any holder may resume any lender on the stack, which ends that
// lender's loan and those above it. If a third goroutine resumes a lender, see seize.go.
//
// The steps that look at an M are pinned: a holder that stopped among them could
// lose the OS thread to a lender.
type loan struct {
	m     *contract.M    // nil unless the loan is out
	locks contract.Locks // the lender's own, meanwhile
	below *Client        // the lender that lent m before this one, or nil
}

// top returns the place of the last client that has lent m.
func top(m *contract.M) **Client { return contract.SpareOfM[Client](m) }

// recalled stands for the OS thread of a loan that a lender below has ended.
var recalled = new(contract.M)

// strangers is held to change a loan by anyone but the holder of its OS thread.
var strangers sync.Mutex

// A detour records a turn that was not ended by the servant with all its own loans
// repaid. The next turn puts the loans back as they were, since the runtime stops the
// program if an iter.Pull finds itself on another OS thread.
type detour struct {
	holder uint64    // the number of the goroutine that ended the turn
	loans  []*Client // those that were recalled, from the bottom up
}

// detour returns the place of c's. A servant has no other use for that word.
func (c *Client) detour() **detour { return (**detour)(unsafe.Pointer(&c.servant.aside)) }

// Lend makes whoever waits in c lend the OS thread that it is locked to, if any, for each
// turn of the servant. That spares waking another OS thread, but the servant is then
// locked too: docs/runtime.md has the limits. Only the direct route lends.
// Nobody may be waiting in c.
func (c *Client) Lend() {
	c.mustBeMine()
	if allowed() == Direct {
		contract.PrepareToLend()
		c.aside = unsafe.Pointer(c)
	}
}

// asLending returns the Client that t is, if that lends, or nil.
func (t *Thread) asLending() *Client {
	if t == nil || allowed() != Direct || t.aside != unsafe.Pointer(t) { // on the portable route, a waiter writes aside
		return nil
	}
	return (*Client)(t.aside)
}

// isLender reports whether the thread that waits in t has lent its OS thread.
func (t *Thread) isLender() bool { return t.asLending() != nil && t.asLending().m != nil }

// Lend comes before an Arm of self and a Wake of next. If self is a [Client] that lends,
// and its servant waits in next, the servant gets the OS thread that the caller is locked to.
func Lend(self, next *Thread) {
	if next.isLender() {
		next.asLending().mustBeRepayable()
	}
	c := self.asLending()
	if c == nil || next == nil || self.load() > running || c.servant.stack == nil {
		return
	}
	if contract.Current().LockedTo() == nil || !next.awaitParked() || next.g.LockedTo() != nil {
		return
	}
	if d := *c.detour(); d != nil {
		*c.detour() = nil
		strangers.Lock()
		if d.leadsTo(next.g) {
			c.lendTo(next.g, d.loans)
		}
		strangers.Unlock()
	}
	if c.m == nil && next.g == c.servant.g {
		c.lendTo(next.g, nil)
	}
	contract.Vacate()
}

// lendTo lends the caller's OS thread to borrower, by way of the recalled loans.
// It lends none from a callback: the runtime follows frame pointers into C, and
// faults, unless the goroutine that has those frames keeps its OS thread.
func (c *Client) lendTo(borrower *contract.G, loans []*Client) {
	gp := contract.Current()
	contract.Pin()
	if m := gp.LockedTo(); m != nil && !m.HasCFrames() {
		c.g = gp // for seize, which may run before the caller has ever parked
		c.push(m, m.Locks())
		for _, above := range loans {
			above.push(m, above.locks)
		}
		m.SetLocks(contract.Borrowed)
		m.PassTo(borrower)
	}
	contract.Unpin()
}

func (c *Client) push(m *contract.M, locks contract.Locks) {
	c.loan, *top(m) = loan{m, locks, *top(m)}, c
}

// leadsTo reports whether gp ended the last turn, and all who lent to it still wait.
func (d *detour) leadsTo(gp *contract.G) bool {
	if d.holder != gp.Number() {
		return false
	}
	for _, c := range d.loans {
		if c.m != recalled {
			return false
		}
	}
	return true
}

// isHeldByCaller reports whether the caller has the OS thread that c has lent.
func (c *Client) isHeldByCaller() bool { return c.m != nil && c.m == contract.Current().LockedTo() }

// isFree reports whether no borrower of c's OS thread has a lock of its own on it.
func (c *Client) isFree() bool {
	for above := *top(c.m); above != c; above = above.below {
		if !above.locks.OnlyBorrowed() {
			return false
		}
	}
	return c.m.Locks().OnlyBorrowed()
}

// mustBeRepayable panics if the caller has c's OS thread, and it will be needed after this turn.
func (c *Client) mustBeRepayable() {
	contract.Pin()
	needed := c.isHeldByCaller() && c.servant.stack != nil && !c.isFree()
	contract.Unpin()
	if needed {
		panic(Misuse("cannot resume a client that has lent its OS thread: the caller has locked that thread too, or is in a callback from C on it"))
	}
}

// repay comes before a Wake of c. It gives the OS thread back, if the caller has it.
// Locks that a servant ends with stay on, and are the lender's.
func (c *Client) repay() {
	if !c.isHeldByCaller() || !c.awaitParked() {
		return
	}
	c.mustBeRepayable()
	gp := contract.Current()
	contract.Pin()
	if c.isHeldByCaller() {
		c.locks.External += c.m.Locks().Own().External
		if loans := c.giveBack(); loans != nil || gp != c.servant.g {
			*c.detour() = &detour{gp.Number(), loans}
		}
	}
	contract.Unpin()
	contract.Vacate()
}

// giveBack ends c's loan, and returns those above it, which it has recalled.
func (c *Client) giveBack() (loans []*Client) {
	m := c.m
	for above := *top(m); above != c; above = *top(m) {
		loans = append(loans, above)
		*top(m), above.below, above.m = above.below, nil, recalled
	}
	slices.Reverse(loans)
	m.SetLocks(c.locks)
	m.PassTo(c.g)
	*top(m), c.loan = c.below, loan{}
	return loans
}
