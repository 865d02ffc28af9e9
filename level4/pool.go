package level4

import (
	"errors"
	"sync"
	"sync/atomic"

	"github.com/featherweight/featherweight/arch"
)

// The errors of [New].
var (
	ErrExhausted = errors.New("level4.New: the pool is exhausted: as many stacks as its Limit are in use")
	ErrClosed    = errors.New("level4.New: the pool is closed")
)

// A Pool keeps the stacks of threads that have finished, for new threads to use.
// The zero Pool is ready. Several goroutines may use one at once.
//
// An idle pool holds as many stacks as were ever in use at once, until it is closed.
// Each is a parked goroutine, with a stack of at most 16 KiB, and about 1 KiB of heap.
// It refers to nothing that its last thread used.
//
// A stack is not kept if it has grown larger, or if its thread was unwound, was
// locked to its OS thread, or ran in a synctest bubble. The portable route cannot
// tell, and keeps none.
type Pool struct {
	// Limit is the most stacks that may be in use at once, or zero for no limit.
	// Set it before the first New.
	Limit int

	// The stack that came back last waits outside the lock, and counts as in use.
	last atomic.Pointer[arch.Stack]

	mu      sync.Mutex
	spare   []*arch.Stack
	inUse   int
	release func(*arch.Stack) bool // p.put, bound once
}

// closed stands in Pool.last for good once the pool is closed.
var closed = arch.NewStack(nil)

func (p *Pool) takeLast() *arch.Stack {
	if stack := p.last.Load(); stack != nil && stack != closed && p.last.CompareAndSwap(stack, nil) {
		return stack
	}
	return nil
}

func (p *Pool) take() (stack *arch.Stack, err error) {
	if stack = p.takeLast(); stack != nil {
		return stack, nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if stack = p.takeLast(); stack != nil {
		return stack, nil // it came back while we waited
	}
	switch {
	case p.Limit < 0:
		panic(arch.Misuse("the pool's Limit is negative"))
	case p.last.Load() == closed:
		return nil, ErrClosed
	case p.Limit > 0 && p.inUse >= p.Limit:
		return nil, ErrExhausted
	}
	p.inUse++
	if top := len(p.spare) - 1; top >= 0 {
		stack, p.spare[top], p.spare = p.spare[top], nil, p.spare[:top]
		return stack, nil
	}
	if p.release == nil {
		p.release = p.put
	}
	return arch.NewStack(p.release), nil
}

// put notes that a stack is out of use. spare is nil if it cannot serve again.
func (p *Pool) put(spare *arch.Stack) (kept bool) {
	if spare != nil && p.last.CompareAndSwap(nil, spare) {
		return true
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.inUse--
	if spare == nil || p.last.Load() == closed {
		return false
	}
	p.spare = append(p.spare, spare)
	return true
}

// Close lets go of the kept stacks, whose goroutines then end. A thread that
// is still alive goes on, and its stack ends with it. Closing twice is harmless.
func (p *Pool) Close() {
	p.mu.Lock()
	spare := p.spare
	p.spare = nil
	if last := p.last.Swap(closed); last != nil && last != closed {
		spare = append(spare, last)
	}
	p.mu.Unlock()
	for _, stack := range spare {
		stack.Dismiss()
	}
}
