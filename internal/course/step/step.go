// Package step single-steps a routine of bare threads, and tells what each
// instruction did to the registers and the stacks.
//
// The work has three parts. record.go runs the code, under qemu-user or on the
// machine of board.go, and keeps raw values. thread.go, slot.go, handle.go and narrate.go
// find the threads in them and name what lies on each stack. text.go and html.go show the result.
package step

import (
	"context"
	"fmt"
	"go/token"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/course/gdb"
	"github.com/featherweight/featherweight/internal/course/machine"
	"github.com/featherweight/featherweight/internal/course/macro"
	"github.com/featherweight/featherweight/internal/course/qemu"
)

// The limits of a run.
const (
	MaxSteps  = 3000      // instructions
	MaxStacks = 8         // threads
	MaxData   = 128 << 10 // bytes that the file declares with GLOBL
	MaxSlots  = 200       // slots shown of one stack, the newest
	MaxWords  = 32        // words shown of the memory outside the stacks, the first written
	ArgSize   = 16 << 10  // zeroed bytes to which the routine's argument points
)

// A Trace is the story of one run.
type Trace struct {
	File    string   // the source's name
	Source  []string // and its lines
	Routine string
	CPU     *machine.CPU
	Steps   []Step // the first is the state before any instruction
	Stopped string // why the routine did not reach its end, or ""
}

// A Step is an instruction and the state that it left.
type Step struct {
	Instruction *machine.Instruction // nil in the first step
	Thread      string               // the one that ran it
	Badge       *machine.Badge       // where a thread has landed, if this step has resumed it
	Registers   []Cell               // those that change at some time in the run
	Words       []Cell               // the same of the memory outside the stacks
	Stacks      []Stack
}

// A Cell is a register, a word of memory or a slot of a stack.
type Cell struct {
	Name    string `json:"name"`
	Role    string `json:"role,omitempty"`          // a register's portable name, such as ARG0
	Value   string `json:"value"`                   // what it means, or else a number
	Raw     string `json:"raw"`                     // in hex
	Changed bool   `json:"changed,omitempty"`       // the step has written it, perhaps with the value that it had
	Read    bool   `json:"read,omitempty"`          // of memory alone
	Handle  uint64 `json:"handle,omitempty,string"` // the value, if it is a handle that is not used yet
}

// A Stack is a thread's stack.
type Stack struct {
	Thread string
	State  State
	Slots  []Slot // from the oldest to the newest
	Popped []Slot // those that the step has read and given up, in the same order
}

// A State is what a thread is doing.
type State string

// The states of a thread.
const (
	Unborn    State = "not started"
	Running   State = "running"
	Suspended State = "suspended" // it left a resumption address
	Ended     State = "ended"     // it left none
)

// A Slot is a part of a stack.
type Slot struct {
	Cell
	Kind    Kind   `json:"kind"`
	Address uint64 `json:"address,string"`
	Size    int    `json:"size"`
	Idle    bool   `json:"idle,omitempty"` // it saves a register that the routine never changes
}

// A Kind is what a slot is for.
type Kind string

// The kinds of slot.
const (
	Resumption Kind = "resumption"
	Saved      Kind = "saved" // a register of a set: the slot has the register's name
	Link       Kind = "link"  // what leads back to a function's caller
	Rest       Kind = "rest"  // all that INTERRUPT stores
	Data       Kind = "data"
	Unwritten  Kind = "unwritten"
)

// mainGo calls the routine from init, where Go stays on the process's first
// thread: the one that the stub steps.
const mainGo = `package main

var (
	featherArg   [%[2]d / 8]uint64
	featherStack [%[3]d / 8]uint64
	featherKeep  uintptr
)

func %[1]s(arg *[%[2]d / 8]uint64)

func init() { %[1]s(&featherArg) }

func main() { println(&featherStack, featherKeep) }
`

// keepHandler names the handler, or the linker would drop it.
const keepHandler = "DATA ·featherKeep(SB)/8, $" + handler + "(SB)\nGLOBL ·featherKeep(SB), 16, $8\n"

// findUserQemu returns the path of qemu-user, or "" if the routine is to run on a board.
func findUserQemu(cpu *machine.CPU, interrupts bool) (string, error) {
	path, missing := qemu.FindUser(cpu.Qemu)
	if missing == nil && !interrupts {
		return path, nil
	}
	switch _, err := boot.FindQemu(cpu.Name); {
	case err != nil && interrupts:
		return "", fmt.Errorf("an interrupt needs a whole machine, and %w", err)
	case err != nil && runtime.GOOS == "linux":
		return "", fmt.Errorf("%w. qemu-system would do too", missing)
	default:
		return "", err
	}
}

// Run steps through the ROUTINE called name in file. name may be "" if there
// is only one. A routine that goes wrong is no error: Trace.Stopped says so.
// Run tells progress what it is busy with.
func Run(ctx context.Context, cpu *machine.CPU, file macro.File, name string, progress func(string)) (*Trace, error) {
	program, err := cpu.Assemble(ctx, file)
	if err != nil {
		return nil, err
	}
	routine, err := findRoutine(program, file.Name, name)
	if err != nil {
		return nil, err
	}
	size := 0
	for _, s := range program.Data {
		size += min(s.Size, MaxData+1)
	}
	if size > MaxData {
		return nil, fmt.Errorf("%s declares more than %d bytes of data: make its stacks smaller", file.Name, MaxData)
	}
	roles, err := cpu.Roles(ctx)
	if err != nil {
		return nil, err
	}
	r := newRecorder(program, routine, roles, progress)
	emulator, err := findUserQemu(cpu, r.handler != nil)
	if err != nil {
		return nil, err
	}
	dir, remove, err := child.TempDir()
	if err != nil {
		return nil, err
	}
	defer remove()

	progress("building for " + cpu.Name + " (the first build compiles Go's runtime)")
	program.Data = append(program.Data, &machine.Symbol{Name: argSymbol, Size: ArgSize}, &machine.Symbol{Name: stackSymbol, Size: stackSize})
	files := map[string]string{"main.go": fmt.Sprintf(mainGo, routine.Name, ArgSize, stackSize)}
	if r.handler != nil {
		files["keep.s"] = keepHandler
	}
	executable, err := program.Link(ctx, dir, files)
	if err != nil {
		return nil, err
	}
	if emulator == "" {
		progress("building and booting a board")
		err = onBoard(ctx, cpu, executable, func(b *board) error { return r.record(b.Client, b) })
	} else {
		progress("starting " + cpu.Qemu)
		r.swapped = cpu.Name == "ppc64le" && qemu.Before(emulator, 6, 2)
		// A preemption signal would stop the program in the middle of a step.
		err = gdb.Debug(ctx, emulator, executable, []string{"GODEBUG=asyncpreemptoff=1"}, func(stub *gdb.Client) error { return r.record(stub, nil) })
	}
	if err != nil {
		return nil, err
	}
	trace := &Trace{File: file.Name, Source: program.Source.Lines[file.Name], Routine: routine.Name, CPU: cpu}
	trace.Steps, trace.Stopped = narrate(&r.recording)
	return trace, nil
}

func findRoutine(p *machine.Program, file, name string) (*machine.Function, error) {
	var routines []*machine.Function
	var names []string
	for _, fn := range p.Functions {
		if len(fn.Code) > 0 && fn.Code[0].Within("ROUTINE") {
			routines, names = append(routines, fn), append(names, fn.Name)
		}
	}
	i := slices.Index(names, strings.TrimPrefix(name, "·"))
	switch choices := strings.Join(names, ", "); {
	case len(routines) == 0:
		return nil, fmt.Errorf("%s has no routine for %s: put the code between ROUTINE(·name) and END_ROUTINE", file, p.CPU.Name)
	case name == "" && len(routines) == 1:
		i = 0
	case name == "":
		return nil, fmt.Errorf("%s has several routines: name one of %s", file, choices)
	case i < 0:
		return nil, fmt.Errorf("unknown routine %q: choose from %s", name, choices)
	}
	routine := routines[i]
	text := routine.Code[0].From
	if !slices.ContainsFunc(p.Source.Statements, func(s macro.Statement) bool {
		return strings.HasPrefix(s.String(), "TEXT ·"+routine.Name+" (")
	}) {
		return nil, fmt.Errorf("%v: Go cannot call this routine: write its name as ·%s, with a middle dot", text.Position, routine.Name)
	}
	if !slices.ContainsFunc(routine.Code, func(in machine.Instruction) bool { return in.Within("END_ROUTINE") }) {
		return nil, fmt.Errorf("%v: the routine %s lacks its END_ROUTINE", text.Position, routine.Name)
	}
	if !token.IsIdentifier(routine.Name) || slices.Contains([]string{"main", "init", "uint64", "uintptr", "println", "_", argSymbol, stackSymbol, "featherKeep"}, routine.Name) {
		return nil, fmt.Errorf("%v: the name %s is reserved: give the routine another", text.Position, routine.Name)
	}
	return routine, nil
}

// Title names the run, as in "shift on amd64".
func (t *Trace) Title() string {
	name := strings.TrimSuffix(filepath.Base(t.File), ".s")
	if !strings.EqualFold(name, t.Routine) {
		name += ": " + t.Routine
	}
	return name + " on " + t.CPU.Name
}

// Outcome says in a sentence how the run ended.
func (t *Trace) Outcome() string {
	if t.Stopped != "" {
		return fmt.Sprintf("Stopped after step %d: %s.", len(t.Steps)-1, t.Stopped)
	}
	return fmt.Sprintf("The routine returns to Go after step %d.", len(t.Steps)-1)
}
