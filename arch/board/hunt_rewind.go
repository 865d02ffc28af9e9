//go:build featherweight_hunt

package board

import (
	"unsafe"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// A checkpoint is a copy of all variables and of the heap. To copy it all back would take
// longer than a short run, and most runs change the same few blocks. So a quick Rewind
// copies only the blocks that some run has been seen to change. A thorough one compares the
// others too, and says whether it found one changed: the runs since the last may then have been wrong.
type block [64]uint64

type checkpoint struct {
	parts  [2]part   // the memory below and above the unused part of main's stack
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

var (
	saved     *checkpoint
	mainStack *Stack
)

// firstVariable returns the lowest address of any variable.
func firstVariable() uintptr

func init() { mainStack = currentStack() }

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
	return int64(len(saved.parts[0].live)+len(saved.parts[1].live)) * int64(unsafe.Sizeof(block{})), saved.missed
}

func save(g *unhosted.G) {
	const size = unsafe.Sizeof(block{})
	const switchFrame = 1 << 10 // more than a switch pushes below where Go code left off
	used := mainStack.left.sp - switchFrame
	if g == &mainStack.g {
		used = g.Sched.SP - switchFrame
	}
	bounds := [2][2]uintptr{{firstVariable(), mainStack.g.Stack.Lo}, {used, heap.next}}

	reserve(size) // into which the last block reaches
	count := uintptr(0)
	for i, b := range bounds {
		n := (b[1] - b[0] + size - 1) / size
		// QEMU caches the places of pages by the low bits of their numbers. A block and its copy must not share those.
		const period = 256 << 10
		reserve((b[0] + period/2 - heap.next) % period)
		saved.parts[i] = part{unsafe.Slice(at[block](b[0]), n), unsafe.Slice(at[block](reserve(n*size)), n), make([]bool, n)}
		count += n
	}
	saved.hot = unsafe.Slice(at[restore](reserve(count*unsafe.Sizeof(restore{}))), count)[:0]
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
