package arch

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

// A thread that brings no stack takes a spare one, if another has lately left it.
// Each processor has a shelf of them, so that none waits for another.
type shelf struct {
	last  atomic.Pointer[Stack] // waits outside the lock, as a short life soon takes it again
	swept atomic.Bool           // sweep is set

	mu      sync.Mutex
	stacks  []*Stack
	sweep   *time.Timer       // runs once for each time that the shelf is stocked, and no more
	release func(*Stack) bool // put, bound once
	_       [64]byte          // a cache line, or two, to each
}

const (
	shelfLife = 25 * time.Millisecond
	shelfSize = 1024
)

var shelves [256]shelf

// spareStack returns a stack that will go to a shelf after its thread.
func spareStack() *Stack {
	if allowed() == Portable || contract.Current().MarksChildren() {
		return NewStack(nil)
	}
	sh := &shelves[contract.Pin()%len(shelves)]
	contract.Unpin()
	if s := sh.last.Swap(nil); s != nil {
		return s
	}
	sh.mu.Lock()
	defer sh.mu.Unlock()
	if top := len(sh.stacks) - 1; top >= 0 {
		s := sh.stacks[top]
		sh.stacks[top], sh.stacks = nil, sh.stacks[:top]
		return s
	}
	if sh.release == nil {
		sh.release = sh.put
	}
	return NewStack(sh.release)
}

func (sh *shelf) put(spare *Stack) (kept bool) {
	if spare == nil {
		return false
	}
	isLast := sh.last.CompareAndSwap(nil, spare)
	if isLast && sh.swept.Load() { // clear changes swept first, so it will find spare
		return true
	}
	sh.mu.Lock()
	defer sh.mu.Unlock()
	if !isLast {
		if len(sh.stacks) == shelfSize-1 {
			return false
		}
		sh.stacks = append(sh.stacks, spare)
	}
	if !sh.swept.Swap(true) {
		sh.sweep = time.AfterFunc(shelfLife, sh.clear)
	}
	return true
}

// clear ends every stack on the shelf. A busy program soon makes the few that it needs.
func (sh *shelf) clear() {
	sh.mu.Lock()
	sh.swept.Store(false)
	stacks := sh.stacks
	if s := sh.last.Swap(nil); s != nil {
		stacks = append(stacks, s)
	}
	if sh.sweep != nil {
		sh.sweep.Stop()
	}
	sh.stacks, sh.sweep = nil, nil
	sh.mu.Unlock()
	for _, s := range stacks {
		s.Dismiss()
	}
}
