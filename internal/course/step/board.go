package step

// Stepping on a board, under qemu-system. The routine is linked as for qemu-user,
// and loaded into a machine that has booted and has nothing else to do.

import (
	"context"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"strings"

	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/course/gdb"
	"github.com/featherweight/featherweight/internal/course/machine"
	"github.com/featherweight/featherweight/internal/course/source"
)

const (
	boardPackage = source.Module + "/arch/board"
	handler      = "featherweightInterrupt" // the function that INTERRUPT begins
	tickLabel    = "tick"
)

// idleProgram leaves a tick waiting, which a step does not take. It has no kernel.
var idleProgram = map[string]string{
	"go.mod": "module " + source.Module + "\n\ngo 1.26\n",
	"main.go": `package main

import "` + boardPackage + `"

//go:noinline
func armed() { board.Restore(true) }

//go:noinline
func parked() {}

func main() {
	board.SetTimer(0)
	for due := board.Now() + 10_000; board.Now() < due; {
	}
	armed()
	parked()
}
`,
	"kernel/kernel.go": "package kernel\n\nimport _ \"" + boardPackage + "\"\n",
	"kernel/kernel.s":  "#include \"../arch/arch.h\"\n\nTEXT " + handler + "(SB), BARE_FLAGS, $0\n\tTRAP\n",
}

// A board is a booted machine that holds the routine.
type board struct {
	*gdb.Client
	image *boot.Image
	pc    string // the register's name
}

func buildIdleProgram(ctx context.Context, cpu *machine.CPU, dir string) (*boot.Image, error) {
	files := maps.Clone(idleProgram)
	names, err := source.Board(source.Kit)
	for _, name := range names {
		data, unread := source.Kit.ReadFile(name)
		files[name], err = string(data), errors.Join(err, unread)
	}
	err = errors.Join(err, child.WriteFiles(dir, files))
	if err != nil {
		return nil, err
	}
	return boot.Build(ctx, boot.Program{Dir: dir, CPU: cpu.Name, Env: source.Offline})
}

// onBoard boots a machine, loads executable into it, and calls use. It builds in a folder beside executable.
func onBoard(ctx context.Context, cpu *machine.CPU, executable string, use func(*board) error) error {
	image, err := buildIdleProgram(ctx, cpu, filepath.Join(filepath.Dir(executable), "board"))
	if err != nil {
		return err
	}
	return image.Steer(ctx, boot.Options{}, "main.armed", func(stub *gdb.Client) error {
		b := &board{stub, image, cpu.PC}
		if err := stepTo(stub, cpu.PC, image.Symbol("main.parked")); err != nil {
			return err
		}
		if err := b.load(executable); err != nil {
			return err
		}
		return use(b)
	})
}

// load copies a program to its addresses, where the machine has only zeros so far.
func (b *board) load(executable string) error {
	file, err := elf.Open(executable)
	if err != nil {
		return err
	}
	defer file.Close()
	for _, segment := range file.Progs {
		if segment.Type != elf.PT_LOAD {
			continue
		}
		data, err := io.ReadAll(segment.Open())
		if err == nil {
			err = b.WriteMemory(data, segment.Vaddr)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// takeTick lets the machine take the interrupt that is waiting, and leads it to the routine's own handler.
func (b *board) takeTick(own *machine.Function) error {
	if err := b.RunTo(b.image.Symbol(handler)); err != nil {
		return err
	}
	return b.Set(b.pc, own.Address)
}

// errSystemCall is what an instruction can do under qemu-user, and not on a board.
var errSystemCall = errors.New("a system call")

// step is Step, but it tells a fault by the signal that Linux would send.
func (b *board) step() (gdb.Signal, error) {
	if signal, err := b.Step(); signal != gdb.Trap || err != nil {
		return signal, err
	}
	const firstVector, endOfVectors = 0x200, 0x1000 // on ppc64le, where they lie in no function
	if pc, err := b.Get(b.pc); err != nil || b.image.FunctionAt(pc) == "" && (pc < firstVector || pc >= endOfVectors) {
		return gdb.Trap, err
	}
	switch cause, err := b.cause(); {
	case err != nil:
		return 0, fmt.Errorf("asking the board about a fault: %w", err)
	case strings.Contains(cause, "illegal instruction"):
		return gdb.Illegal, nil
	case strings.Contains(cause, "divide"):
		return gdb.Arithmetic, nil
	case strings.Contains(cause, "system call"):
		return 0, errSystemCall
	}
	return gdb.Segment, nil
}

// cause lets the board look into the fault that it has just taken, and returns its words for it.
func (b *board) cause() (string, error) {
	var header [2 * wordSize]byte // of a string
	if err := b.RunTo(b.image.Symbol(boardPackage + ".stop")); err != nil {
		return "", err
	}
	if err := b.ReadMemory(header[:], b.image.Symbol(boardPackage+".failed")); err != nil {
		return "", err
	}
	text := make([]byte, min(binary.LittleEndian.Uint64(header[wordSize:]), 200))
	err := b.ReadMemory(text, binary.LittleEndian.Uint64(header[:]))
	return string(text), err
}

// stepTo steps, and shows nothing, until the register pc holds address.
func stepTo(stub *gdb.Client, pc string, address uint64) error {
	const most = 200
	for range most {
		if at, err := stub.Get(pc); at == address || err != nil {
			return err
		}
		if _, err := stub.Step(); err != nil {
			return err
		}
	}
	return fmt.Errorf("%d steps have not led to %#x", most, address)
}
