package step

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/featherweight/featherweight/internal/course/machine"
)

// A narrator replays a recording, and keeps track of what each slot is for.
type narrator struct {
	*recording
	threads   []*thread
	running   *thread
	registers map[string]value
	purposes  map[uint64]purpose // by the slot's address
	used      map[location]bool  // holds a handle that has resumed its thread
	busy      map[string]bool    // the registers that change at some time
	masks     bool               // interrupts go on or off at some time
	words     []uint64           // the addresses for Step.Words
	resuming  bool               // a thread's resumption address is popped, and it has not landed yet

	// What the present instruction has done.
	read    []uint64
	written map[uint64]bool
	set     map[string]bool // registers
	popped  []Slot
}

// narrate returns the steps of a run, and why it stopped. It uses run up.
func narrate(run *recording) (steps []Step, stopped string) {
	threads, running := findThreads(run)
	if len(running) < len(run.samples) {
		run.samples = run.samples[:len(running)]
		run.stopped = fmt.Sprintf("the routine goes past the limit of %d stacks", MaxStacks)
	}
	n := &narrator{
		recording: run, threads: threads, registers: map[string]value{},
		purposes: map[uint64]purpose{}, used: map[location]bool{}, busy: map[string]bool{},
	}
	n.survey()
	for i, s := range run.samples {
		step := Step{Instruction: s.in, Thread: "no stack"}
		if i == 0 {
			n.running = running[0]
		}
		if n.running != nil {
			step.Thread = n.running.name
		}
		n.replay(i, running[i])
		step.Badge = n.landing()
		for _, name := range n.order {
			if n.busy[name] {
				c := n.cell(name, location{register: name}, n.registers[name])
				c.Changed = n.set[name] && i > 0
				step.Registers = append(step.Registers, c)
			}
		}
		for _, a := range n.words {
			step.Words = append(step.Words, n.memoryCell(n.memory.at(a).nameOf(a), a, wordSize))
		}
		for _, t := range threads {
			step.Stacks = append(step.Stacks, n.stack(t))
		}
		steps = append(steps, step)
	}
	return steps, run.stopped
}

// survey finds the registers and the words that are worth showing.
func (n *narrator) survey() {
	mask := n.program.CPU.Mask
	for _, s := range n.samples[1:] {
		for name, v := range s.registers {
			n.busy[name] = name != n.program.CPU.PC
			if name == mask.Register && v.low&mask.Bit != mask.Open {
				n.masks = true
			}
		}
		for _, w := range s.writes {
			if len(n.words) < MaxWords && n.owner(w.address) == nil && !slices.Contains(n.words, w.address) {
				n.words = append(n.words, w.address)
			}
		}
	}
	slices.Sort(n.words)
}

// owner returns the thread in whose stack address lies.
func (n *narrator) owner(address uint64) *thread {
	if i := slices.IndexFunc(n.threads, func(t *thread) bool { return t.holds(address) }); i >= 0 {
		return n.threads[i]
	}
	return nil
}

// replay applies sample i, after which the thread running runs.
func (n *narrator) replay(i int, running *thread) {
	s := n.samples[i]
	n.follow(s)
	maps.Copy(n.registers, s.registers)
	for _, w := range s.writes {
		copy(n.memory.at(w.address).from(w.address), w.bytes)
	}
	n.popped = nil
	if n.running = running; running != nil {
		if running.started && s.sp > running.sp {
			n.pop(running, s.sp)
		}
		running.sp, running.started = s.sp, true
	}
	if s.in != nil {
		n.nameWrites(s, n.samples[i-1].in)
	}
}

// pop gives up the slots of t below sp: they have no purpose any more.
func (n *narrator) pop(t *thread, sp uint64) {
	for address := t.sp; address < min(sp, t.top); {
		slot := n.slotAt(address, t.top)
		if slot.Read {
			slot.Handle, slot.Idle = 0, false
			n.popped = slices.Insert(n.popped, 0, slot)
		}
		if slot.Kind == Resumption {
			n.useUp(address)
			n.resuming = true
		}
		address += uint64(slot.Size)
	}
	if p := n.purposes[t.sp]; p.kind == Rest && t.sp+uint64(p.size) > sp {
		p.size -= int(sp - t.sp)
		n.purposes[sp] = p
	}
	maps.DeleteFunc(n.purposes, func(a uint64, _ purpose) bool { return t.holds(a) && a < sp })
}

// landing returns the badge at which a resumed thread has now arrived, if there is one.
// On its way it runs the rest of LATCH, and then any detour that SETUP has laid.
func (n *narrator) landing() *machine.Badge {
	next := n.code[n.registers[n.program.CPU.PC].low]
	if !n.resuming || next == nil || next.Badge == nil && next.Within("LATCH", "POP_AND_JUMP", "PUSH_ADDRESS") {
		return nil
	}
	n.resuming = false
	return next.Badge
}

// cell describes the value v, which lies at a location.
func (n *narrator) cell(name string, at location, v value) Cell {
	c := Cell{Name: name, Role: n.roles[name], Value: n.meaning(v), Raw: v.String()}
	mask := n.program.CPU.Mask
	switch t := n.owner(v.low); {
	case n.masks && (name == mask.Register || name == machine.PushedFlags):
		state := "off"
		if v.low&mask.Bit == mask.Open {
			state = "on"
		}
		c.Value = fmt.Sprintf("%#x (%s=%d, interrupts %s)", v.low&n.program.CPU.Shown(mask.Register), mask.Name, min(v.low&mask.Bit, 1), state)
	case n.flags[name]:
		c.Value = c.Raw
	// The stack pointer is a handle only once it is copied.
	case t != nil && v.high == 0 && n.purposes[v.low].kind == Resumption && !n.used[at] && name != n.program.CPU.SP:
		c.Value, c.Handle = "handle of "+t.name, v.low
	}
	return c
}

// memoryCell describes the size bytes at address.
func (n *narrator) memoryCell(name string, address uint64, size int) Cell {
	c := n.cell(name, location{address: address}, n.memory.load(address, size))
	c.Changed, c.Read = n.written[address], n.hasRead(address, size)
	return c
}

// hasRead reports whether the present instruction has read from the size bytes at address.
func (n *narrator) hasRead(address uint64, size int) bool {
	return slices.ContainsFunc(n.read, func(a uint64) bool { return address <= a && a < address+uint64(size) })
}

// meaning says where v points, or else gives it as a number.
func (n *narrator) meaning(v value) string {
	const small = 100_000
	if v.high != 0 {
		return v.String()
	}
	if in := n.code[v.low]; in != nil {
		return n.place(in)
	}
	if t := threadAt(n.threads, v.low); t != nil {
		if v.low == t.top {
			return t.name + "'s top"
		}
		return fmt.Sprintf("%s's top-%d", t.name, t.top-v.low)
	}
	for _, r := range []*region{n.memory.at(v.low), n.memory.under(v.low)} {
		if r != nil && r.name != mainStack {
			return "&" + r.nameOf(v.low)
		}
	}
	if signed := int64(v.low); -small < signed && signed < small {
		return strconv.FormatInt(signed, 10)
	}
	return v.String()
}

// place names the code at in.
func (n *narrator) place(in *machine.Instruction) string {
	for _, fn := range n.program.Functions {
		if fn.Address == in.Address {
			return "<" + fn.Name + ">"
		}
	}
	if in.FindsTOC() && in.Within("PUSH_ADDRESS") {
		in = n.code[in.Address+uint64(len(in.Bytes))]
	}
	switch {
	case isDetour(in):
		return "<" + in.Refers + ">"
	case len(in.Labels) > 0:
		return "<" + in.Labels[len(in.Labels)-1] + ">"
	}
	return fmt.Sprintf("line %d", in.From.Line)
}

// isDetour reports whether in is the jump that stands in for a label's
// address, where the assembler cannot give that.
func isDetour(in *machine.Instruction) bool {
	return in.Within("PUSH_ADDRESS") && in.Refers != "" && in.From.Tokens[len(in.From.Tokens)-1] == in.Refers
}
