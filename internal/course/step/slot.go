package step

import (
	"fmt"
	"slices"

	"github.com/featherweight/featherweight/internal/course/machine"
)

// A purpose is what the instruction that wrote a slot meant it for.
type purpose struct {
	kind Kind
	name string
	size int
}

var resumption = purpose{Resumption, "resumption address", wordSize}

// nameWrites gives a purpose to each slot that s wrote. previous ran just before it.
func (n *narrator) nameWrites(s sample, previous *machine.Instruction) {
	if s.in.GNU == arrival {
		for i, name := range n.program.CPU.Pushed {
			address := s.sp + uint64(i)*wordSize
			n.purposes[address], n.written[address] = purpose{Link, name, wordSize}, true
		}
		return
	}
	if s.in.Within("INTERRUPT") {
		n.nameEntry(s)
		return
	}
	// The decoded instruction shows a store even of the value that was there.
	address := s.sp + uint64(s.in.Offset) + n.registers[s.in.Index].low
	for _, store := range s.in.Stores {
		if previous != nil && previous.Fetches != "" && s.in.Within("STORE_NONVOLATILE", "PUSH_LINK") {
			store.Register = previous.Fetches
		}
		n.purposes[address], n.written[address] = n.purposeOf(s.in, store, address), true
		address += uint64(store.Size)
	}
	// Any other store shows as a change. A slot that has a purpose keeps it.
	for _, w := range s.writes {
		_, named := n.purposes[w.address]
		if named || n.purposes[w.address-wordSize].size > wordSize || n.owner(w.address) == nil {
			continue
		}
		if n.code[valueOf(w.bytes).low] != nil && n.owner(w.address) != n.running {
			n.purposes[w.address] = resumption // of a frame that is built by hand
		} else {
			n.purposes[w.address] = n.purposeOf(s.in, machine.Store{Size: wordSize}, w.address)
		}
	}
}

// nameEntry makes one slot of all that INTERRUPT stores. Word by word it would bury the rest.
func (n *narrator) nameEntry(s sample) {
	if n.running == nil {
		return
	}
	end := s.sp
	for end < n.running.top && n.purposes[end].size == 0 {
		end += wordSize
	}
	if older := n.purposes[end]; older.kind == Rest {
		delete(n.purposes, end)
		end += uint64(older.size)
	}
	if end > s.sp {
		n.purposes[s.sp], n.written[s.sp] = purpose{Rest, "the rest of the CPU's state", int(end - s.sp)}, len(s.writes) > 0
	}
}

func (n *narrator) purposeOf(in *machine.Instruction, store machine.Store, address uint64) purpose {
	switch {
	case in.Within("SETUP", "PUSH_ADDRESS"):
		return resumption
	case in.Calls, in.Within("PUSH_LINK") && n.code[n.memory.load(address, wordSize).low] != nil:
		return purpose{Link, "return address", store.Size}
	case in.Within("PUSH_LINK"):
		return purpose{Link, "caller's " + store.Register, store.Size}
	case in.Within("STORE_NONVOLATILE", "STORE_FULL", "PUSH_NONVOLATILE", "PUSH_VOLATILE") && store.Register != "":
		return purpose{Saved, store.Register, store.Size}
	case in.Within("SPAWN"):
		return purpose{Data, "spawn's answer", store.Size}
	case store.Register != "":
		return purpose{Data, "pushed " + store.Register, store.Size}
	}
	return purpose{Data, fmt.Sprintf("stored by line %d", in.From.Line), store.Size}
}

// stack describes t as it is now.
func (n *narrator) stack(t *thread) Stack {
	s := Stack{Thread: t.name, State: Ended}
	address := max(t.sp, t.low)
	switch {
	case !t.started: // show what has been laid out for it
		s.State = Unborn
		for address < t.top && n.purposes[address].size == 0 {
			address += wordSize
		}
	case t == n.running:
		s.State, s.Popped = Running, n.popped
	case n.purposes[t.sp].kind == Resumption:
		s.State = Suspended
	}
	for address < t.top {
		slot := n.slotAt(address, t.top)
		if len(s.Slots) == MaxSlots {
			slot = n.gap("not shown", address, t.top)
		}
		s.Slots = append(s.Slots, slot)
		address += uint64(slot.Size)
	}
	slices.Reverse(s.Slots)
	return s
}

// slotAt describes the slot at address, in a stack that ends at top.
func (n *narrator) slotAt(address, top uint64) Slot {
	p, named := n.purposes[address]
	end := address + uint64(max(p.size, wordSize))
	if !named {
		for end < top && n.purposes[end].size == 0 {
			end += wordSize
		}
		return n.gap("not written", address, end)
	}
	slot := Slot{
		Cell: n.memoryCell(p.name, address, p.size),
		Kind: p.kind, Address: address, Size: p.size, Idle: p.kind == Saved && !n.busy[p.name],
	}
	if p.kind == Rest {
		slot.Cell = Cell{Name: p.name, Value: fmt.Sprintf("%d bytes", p.size), Changed: slot.Changed, Read: slot.Read}
		return slot
	}
	// Where a push takes more than a word, the rest belongs to the slot.
	if p.kind != Saved && n.purposes[end].size == 0 && address+uint64(n.slot) <= top {
		slot.Size = max(p.size, n.slot)
	}
	return slot
}

func (n *narrator) gap(name string, from, to uint64) Slot {
	size := int(to - from)
	return Slot{Cell: Cell{Name: name, Value: fmt.Sprintf("%d bytes", size), Read: n.hasRead(from, size)}, Kind: Unwritten, Address: from, Size: size}
}
