//go:build featherweight_hunt

package board

import (
	"slices"
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// A checkpoint is a copy of all variables and of the heap. That can be many megabytes, of which
// runs change little. So a quick Rewind copies only the hot blocks: those that are likely to hold the
// kernel's and the runtime's pointers, and any that a run has been seen to change. A thorough one compares
// the others too, and says whether it found one changed: the runs since the last may then have been wrong.
type block [64]uint64

type checkpoint struct {
	parts  []part // all memory but the unused ends of stacks
	size   int64
	hot    []restore // what a quick Rewind copies
	place  unhosted.Gobuf
	missed bool // the last Rewind was thorough, and had to add to hot
	asked  bool // for a thorough one
}

type part struct {
	live, saved []block
	isHot       []bool
}

type restore struct{ live, saved *block }

var saved *checkpoint

// variables returns the lowest address of any, and the range of those that can hold pointers.
func variables() (first, pointers, pointersEnd uintptr)

// noteStack is called for each new stack. Those of a run are of no interest.
func (h *hunter) noteStack(s *Stack) {
	defer Restore(Mask())
	if saved != nil {
		return
	}
	h.stacks = append(h.stacks, s)
}

// Keep returns a new variable that no [Rewind] changes. It lies under the system stack.
func Keep[T any]() *T {
	kept := at[T](system.g.Stack.Lo)
	system.g.Stack.Lo += (unsafe.Sizeof(*kept) + 15) &^ 15
	if system.g.Stack.Hi-system.g.Stack.Lo < systemStackSize/2 {
		Fail("board.Keep: there is no room")
	}
	clear(unsafe.Slice((*byte)(unsafe.Pointer(kept)), unsafe.Sizeof(*kept)))
	return kept
}

// Checkpoint notes the state of the machine, and returns. It returns again after each [Rewind],
// with that state. missed says that the quick Rewinds before a thorough one were not enough.
// size is that of the state, in bytes. Interrupts must be off.
func Checkpoint() (size int64, missed bool) {
	saved = Keep[checkpoint]()
	unhosted.OnSystemStack(save)
	return saved.size, saved.missed
}

func save(g *unhosted.G) {
	const size = unsafe.Sizeof(block{})
	first, pointers, pointersEnd := variables()
	end := heap.next
	reserve(size) // into which the last block reaches
	add := func(from, to uintptr) {
		// QEMU caches the places of pages by the low bits of their numbers. A block and its copy must not share those.
		const period = 256 << 10
		if len(saved.parts) < 16 || from == first {
			reserve((from + period/2 - heap.next) % period)
		}
		n := (to - from + size - 1) / size
		copies := unsafe.Slice(at[block](reserve(n*size)), n)
		saved.parts = append(saved.parts, part{unsafe.Slice(at[block](from), n), copies, make([]bool, n)})
		saved.size += int64(n * size)
	}
	for _, s := range slices.Backward(hunt.stacks) {
		const switchFrame = 1 << 10 // more than a switch pushes below where Go code left off
		sp := s.left.sp
		if g == &s.g {
			sp = g.Sched.SP
		} else if !s.holds(sp) { // its thread has not begun
			sp = s.g.Stack.Hi
		}
		add(sp-switchFrame, end)
		end = s.g.Stack.Lo
	}
	add(first, end)
	slices.Reverse(saved.parts)

	// The kernel starts first, and the test last, so their data lies at the two ends of the heap.
	const heapEnds, mostVariables = 64 << 10, 1 << 20
	saved.hot = unsafe.Slice(at[restore](reserve(uintptr(saved.size)/size*unsafe.Sizeof(restore{}))), uintptr(saved.size)/size)[:0]
	before, after := 0, int(saved.size) // the bytes of the heap on each side of a block
	for _, p := range saved.parts {
		for i := range p.live {
			address := uintptr(unsafe.Pointer(&p.live[i]))
			if after -= int(size); address+size > image.heap {
				before += int(size)
				p.isHot[i] = before <= heapEnds || after < heapEnds
			} else {
				p.isHot[i] = address+size > pointers && address < min(pointersEnd, pointers+mostVariables)
			}
			if p.isHot[i] {
				saved.hot = append(saved.hot, restore{&p.live[i], &p.saved[i]})
			}
		}
	}
	saved.place = g.Sched
	hunt.offset = hunt.now()
	for _, p := range saved.parts {
		copy(p.saved, p.live)
	}
	saved.goOn()
}

// Rewind goes back to the [Checkpoint]. Interrupts must be off.
func Rewind(thorough bool) {
	saved.asked = thorough
	if currentStack() == &system {
		rewind(nil)
	}
	unhosted.OnSystemStack(rewind)
}

func rewind(*unhosted.G) {
	c := saved
	for _, r := range c.hot {
		*r.live = *r.saved
	}
	c.missed = false
	for i := 0; c.asked && i < len(c.parts); i++ {
		c.learn(&c.parts[i])
	}
	c.goOn()
}

// learn restores the blocks of p that are not yet known to change, if they have.
func (c *checkpoint) learn(p *part) {
	for i := range p.live {
		if live, saved := &p.live[i], &p.saved[i]; !p.isHot[i] && live.differs(saved) {
			*live, p.isHot[i], c.missed = *saved, true, true
			c.hot = append(c.hot, restore{live, saved})
		}
	}
}

// differs does not use ==, whose vector instructions QEMU is slow at.
func (a *block) differs(b *block) bool {
	var bits uint64
	for i := 0; i < len(a); i += 8 {
		a, b := (*[8]uint64)(a[i:]), (*[8]uint64)(b[i:])
		bits |= (a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) | (a[3] ^ b[3]) | (a[4] ^ b[4]) | (a[5] ^ b[5]) | (a[6] ^ b[6]) | (a[7] ^ b[7])
	}
	return bits != 0
}

func (c *checkpoint) goOn() {
	c.place.G.Sched = c.place // of which resume clears some
	resume(&c.place.G.Sched)
}

// StartRun makes [Executed] zero. Call it each time that [Checkpoint] has returned, once
// all is done that may take longer in one run than in its replay.
func StartRun() {
	forgetRegisters()
	hunt.restart()
}

func forgetRegisters()
