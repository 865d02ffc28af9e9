package step

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/maphash"
	"os"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/featherweight/featherweight/internal/course/gdb"
	"github.com/featherweight/featherweight/internal/course/machine"
)

// stepPatience is how long one instruction may take. Only a system call can.
const stepPatience = 10 * time.Second

// A recording is the raw result of a run.
type recording struct {
	program *machine.Program
	roles   map[string]string
	code    map[uint64]*machine.Instruction
	order   []string        // the registers, as the stub lists them
	flags   map[string]bool // those narrower than a word: they hold bits, not a number
	memory  memory          // as it was at first
	slot    int             // SLOT: how far one push moves the stack pointer
	samples []sample        // the first holds every register, and no instruction
	stopped string
}

// A sample is what one instruction changed.
type sample struct {
	in        *machine.Instruction
	sp        uint64
	registers map[string]value
	writes    []write
}

// A write is a word of memory with a new content.
type write struct {
	address uint64
	bytes   []byte
}

type recorder struct {
	recording
	routine   *machine.Function
	handler   *machine.Function // of the interrupt, if the file has one
	ticked    bool
	swapped   bool // the stub gives the two halves of a vector in the wrong order
	progress  func(string)
	stub      *gdb.Client
	board     *board
	registers map[string]value
	now       memory
	home      *region            // the one that holds the running stack
	homes     map[uint64]*region // that of each stack pointer met
	buffer    []byte
	seen      map[uint64]int // the step at which each state was met, by its hash
	seed      maphash.Seed
}

func newRecorder(p *machine.Program, routine *machine.Function, roles map[string]string, progress func(string)) *recorder {
	r := &recorder{
		recording: recording{program: p, roles: roles, code: map[uint64]*machine.Instruction{}, flags: map[string]bool{}},
		routine:   routine, progress: progress,
		registers: map[string]value{}, homes: map[uint64]*region{}, seen: map[uint64]int{}, seed: maphash.MakeSeed(),
	}
	if i := slices.IndexFunc(p.Functions, func(fn *machine.Function) bool { return fn.Name == handler }); i >= 0 {
		r.handler = p.Functions[i]
	}
	return r
}

// record steps from the end of the linked routine's ROUTINE to its END_ROUTINE. b is nil under qemu-user.
func (r *recorder) record(stub *gdb.Client, b *board) error {
	r.stub, r.board = stub, b
	for _, fn := range r.program.Functions {
		for i := range fn.Code {
			if fn.Address != 0 {
				r.code[fn.Code[i].Address] = &fn.Code[i]
			}
		}
	}
	if r.routine.Address == 0 {
		return fmt.Errorf("the routine %s is not among the executable's symbols", r.routine.Name)
	}
	if err := r.enter(); err != nil {
		return err
	}
	if err := r.begin(); err != nil {
		return err
	}
	stub.Patience = stepPatience
	for r.stopped == "" {
		in := r.code[r.pc()]
		if in.Within("END_ROUTINE") {
			if r.sp() != r.samples[0].sp {
				r.stopped = fmt.Sprintf("END_ROUTINE at %v is reached on another stack than main's, or with slots left on it", in.From.Position)
			}
			break
		}
		r.progress(fmt.Sprintf("step %d", len(r.samples)))
		step := r.step
		if r.handler != nil && !r.ticked && slices.Contains(in.Labels, tickLabel) {
			step = r.tick
		}
		if err := step(in); err != nil {
			return err
		}
	}
	return nil
}

// junk, plus a number of its own, is what a free register holds at first. It is no address.
const junk = 0xdead_0000

// enter stands the CPU at the routine's first instruction. It does what ROUTINE would,
// and leaves no trace of how it got there, so that every run tells the same story.
func (r *recorder) enter() error {
	cpu, code := r.program.CPU, r.routine.Code
	first := code[slices.IndexFunc(code, func(in machine.Instruction) bool { return !in.Within("ROUTINE") })].Address
	if r.board == nil {
		if err := r.stub.RunTo(first); err != nil {
			return err
		}
	}
	data := r.program.Data
	arg, stack := data[len(data)-2], data[len(data)-1]
	r.program.Data = data[:len(data)-1]
	values, err := r.stub.ReadCore()
	if err != nil {
		return err
	}
	for i, register := range r.stub.Core() {
		var v uint64
		switch name := register.Name; {
		case name == cpu.PC:
			v = first
		case name == cpu.SP:
			v = (stack.Address + stackSize - 32) &^ 15
		case r.roles[name] == "ARG0":
			v = arg.Address
		case cpu.Free.MatchString(name):
			v = junk + uint64(i)
		case cpu.Conditions[name] != 0:
			v = valueOf(values[i]).low &^ cpu.Conditions[name]
		default:
			continue
		}
		if err := r.stub.WriteRegister(register, binary.LittleEndian.AppendUint64(nil, v)[:len(values[i])]); err != nil {
			return err
		}
	}
	return r.stub.Zero(cpu.Wide.MatchString)
}

// tick lets the timer's interrupt come before next, and takes a sample of what the CPU does by itself.
func (r *recorder) tick(next *machine.Instruction) error {
	r.ticked = true
	if err := r.board.takeTick(r.handler); err != nil {
		r.stopped = fmt.Sprintf("no tick has come before %s, as the routine has turned interrupts off (%v)", cite(next), err)
		return nil
	}
	label, statements := next.From, r.program.Source.Statements
	for i := 0; &statements[i] != next.From; i++ {
		if statements[i].Label() == tickLabel {
			label = &statements[i]
		}
	}
	return r.sample(&machine.Instruction{GNU: arrival, Go: arrival, From: label}, nil)
}

// arrival stands in for an instruction, where the tick comes.
const arrival = "(a tick arrives)"

func (r *recorder) pc() uint64 { return r.registers[r.program.CPU.PC].low }
func (r *recorder) sp() uint64 { return r.registers[r.program.CPU.SP].low }

// constant returns the number that one of the kit's macros stands for.
func (r *recorder) constant(name string) (int, error) {
	n, err := strconv.ParseUint(r.program.Source.Macros[name].Body(), 0, 20)
	if err != nil {
		return 0, fmt.Errorf("the macro %s must be a plain number below a million", name)
	}
	return int(n), nil
}

// begin takes the first sample.
func (r *recorder) begin() error {
	for _, register := range r.stub.Core() {
		r.order = append(r.order, register.Name)
	}
	first := sample{registers: map[string]value{}}
	r.samples = []sample{first}
	if err := r.readCore(first.registers); err != nil {
		return err
	}
	r.samples[0].sp = r.sp()
	room, err := r.constant("ROUTINE_STACK")
	if err != nil {
		return err
	}
	if r.slot, err = r.constant("SLOT"); err != nil {
		return err
	}
	r.now = memory{{mainStack, r.sp() - uint64(room), make([]byte, room)}}
	r.home = r.now[0]
	for _, s := range r.program.Data {
		name := s.Name
		if name == argSymbol {
			name = argRegion
		}
		if s.Address != 0 {
			r.now = append(r.now, &region{name, s.Address, make([]byte, s.Size)})
		}
	}
	if _, err := r.readMemory(); err != nil {
		return err
	}
	for _, m := range r.now {
		r.memory = append(r.memory, &region{m.name, m.base, bytes.Clone(m.bytes)})
	}
	return nil
}

// step runs in, and takes a sample unless it fails. It sets r.stopped if the run cannot go on.
func (r *recorder) step(in *machine.Instruction) error {
	others, err := r.othersNamedBy(in)
	if err != nil {
		return err
	}
	step := r.stub.Step
	if r.board != nil {
		step = r.board.step
	}
	signal, err := step()
	switch {
	case errors.Is(err, errSystemCall):
		r.stopped = cite(in) + " is a system call, and a board has no operating system: that needs Linux and qemu-user"
		return nil
	case errors.Is(err, os.ErrDeadlineExceeded):
		r.stopped = fmt.Sprintf("%s is still waiting after %v", cite(in), stepPatience)
		return nil
	case errors.Is(err, gdb.ErrExited):
		r.stopped = cite(in) + " ended the program"
		return nil
	case err != nil:
		return err
	case signal != gdb.Trap:
		r.stopped = r.fault(in, signal)
		return nil
	case in.FindsTOC():
		if err := stepTo(r.stub, r.program.CPU.PC, in.Address+uint64(len(in.Bytes))); err != nil {
			return err
		}
	}
	return r.sample(in, others)
}

// sample notes what in has changed, in the core, in the others and in memory.
func (r *recorder) sample(in *machine.Instruction, others map[string]gdb.Register) (err error) {
	s := sample{in: in, registers: map[string]value{}}
	if err := r.readCore(s.registers); err != nil {
		return err
	}
	for name, register := range others {
		raw, err := r.stub.ReadRegister(register)
		if err != nil {
			return err
		}
		r.note(name, raw, s.registers)
	}
	if s.writes, err = r.readMemory(); err != nil {
		return err
	}
	s.sp = r.sp()
	r.samples = append(r.samples, s)
	r.stopped = r.verdict(in)
	return nil
}

var words = regexp.MustCompile(`\w+`)

// othersNamedBy returns the registers outside the core that in names. There
// are too many of them to read them all at each step.
func (r *recorder) othersNamedBy(in *machine.Instruction) (map[string]gdb.Register, error) {
	others := map[string]gdb.Register{}
	for _, name := range words.FindAllString(in.GNU, -1) {
		aliases := r.program.CPU.StubNames(name)
		found, err := r.stub.Others(func(alias string) bool { return slices.Contains(aliases, alias) })
		if err != nil {
			return nil, err
		}
		for _, register := range found {
			others[name] = register
			if _, known := r.registers[name]; !known {
				raw, err := r.stub.ReadRegister(register)
				if err != nil {
					return nil, err
				}
				r.order = append(r.order, name)
				r.note(name, raw, r.samples[0].registers)
			}
		}
	}
	return others, nil
}

// note keeps a register's value, and adds it to changes if it is new.
func (r *recorder) note(name string, raw []byte, changes map[string]value) {
	v := valueOf(raw)
	if r.swapped && len(raw) == 2*wordSize {
		v.low, v.high = v.high, v.low
	}
	if r.program.CPU.IsLowWord(name) {
		v.high = 0
	}
	v.low &= r.program.CPU.Shown(name)
	r.flags[name] = len(raw) < wordSize
	if old, known := r.registers[name]; !known || old != v {
		r.registers[name], changes[name] = v, v
	}
}

func (r *recorder) readCore(changes map[string]value) error {
	values, err := r.stub.ReadCore()
	for i, raw := range values {
		r.note(r.order[i], raw, changes)
	}
	return err
}

func (r *recorder) readMemory() (writes []write, err error) {
	for _, m := range r.now {
		r.buffer = slices.Grow(r.buffer[:0], len(m.bytes))[:len(m.bytes)]
		if err := r.stub.ReadMemory(r.buffer, m.base); err != nil {
			return nil, err
		}
		for at := 0; at < len(m.bytes); at += wordSize {
			end := min(at+wordSize, len(m.bytes))
			if !bytes.Equal(r.buffer[at:end], m.bytes[at:end]) {
				writes = append(writes, write{m.base + uint64(at), bytes.Clone(r.buffer[at:end])})
			}
		}
		copy(m.bytes, r.buffer)
	}
	return writes, nil
}
