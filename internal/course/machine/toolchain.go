package machine

import (
	"bytes"
	"context"
	"debug/elf"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/course/macro"
)

// flatName is the file that holds the expanded source. Statement i is on line i+1.
const flatName = "flat.s"

// goCommand runs the go command for c in dir, and returns what it printed.
// The user's settings must not change the code, nor send go to the network.
func (c *CPU) goCommand(ctx context.Context, dir string, args ...string) ([]byte, error) {
	out, err := child.Go(ctx, dir, []string{"GOOS=linux", "GOARCH=" + c.Name, "CGO_ENABLED=0",
		"GOAMD64=v1", "GOARM64=v8.0", "GOPPC64=power8",
		"GOFLAGS=-buildvcs=false", "GO111MODULE=on", "GOWORK=off", "GOTOOLCHAIN=local", "GOTMPDIR=" + dir}, args...)
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		err = fmt.Errorf("go %s failed for %s (%w):\n%s", args[0], c.Name, err, exit.Stderr)
	}
	return out, err
}

// goHeader is the header in which the compiler tells assembly a package's constants and offsets.
const goHeader = "go_asm.h"

// goHeaderOf compiles the Go files in folder, and returns their goHeader.
func (c *CPU) goHeaderOf(ctx context.Context, folder string) (macro.File, error) {
	dir, remove, err := child.TempDir()
	if err != nil {
		return macro.File{}, err
	}
	defer remove()
	if folder, err = filepath.Abs(folder); err != nil {
		return macro.File{}, err
	}
	header := filepath.Join(dir, goHeader)
	names, err := c.goCommand(ctx, dir, "list", "-C", folder, "-f", `{{range .GoFiles}}./{{.}}{{"\n"}}{{end}}`)
	if err == nil {
		// Given files and not a folder, go leaves the assembly out, and the header to us.
		compile := []string{"list", "-C", folder, "-export", "-gcflags=-complete=false '-asmhdr=" + header + "'"}
		_, err = c.goCommand(ctx, dir, append(compile, strings.Split(strings.TrimSpace(string(names)), "\n")...)...)
	}
	if err != nil {
		return macro.File{}, fmt.Errorf("%s comes from the Go package in %s, but %w", goHeader, folder, err)
	}
	file, err := ReadFile(header)
	file.Name = goHeader
	return file, err
}

// Assemble assembles f for c. It needs no #include to use the kit's macros.
func (c *CPU) Assemble(ctx context.Context, f macro.File) (*Program, error) {
	unit, err := c.expand(ctx, f)
	if err != nil {
		return nil, err
	}
	folders, err := c.kitFolders(ctx)
	if err != nil {
		return nil, err
	}
	dir, remove, err := child.TempDir()
	if err != nil {
		return nil, err
	}
	defer remove()
	p := &Program{CPU: c, Source: unit}
	if err := p.writeFlat(dir); err != nil {
		return nil, err
	}
	out, err := c.goCommand(ctx, dir, "tool", "asm", "-p", "main", "-S", "-o", "flat.o", flatName)
	if err != nil {
		return nil, p.explain(string(out), err)
	}
	symbols, err := parseListing(string(out))
	if err != nil {
		return nil, err
	}
	for _, s := range symbols {
		if !s.text {
			p.Data = append(p.Data, &s.Symbol)
			continue
		}
		if s.Static && s.Name == tocFinder {
			continue
		}
		fn, err := p.function(s, folders)
		if err != nil {
			return nil, err
		}
		p.Functions = append(p.Functions, fn)
	}
	return p, nil
}

func (p *Program) writeFlat(dir string) error {
	var flat bytes.Buffer
	for _, s := range p.Source.Statements {
		fmt.Fprintln(&flat, s)
	}
	return os.WriteFile(filepath.Join(dir, flatName), flat.Bytes(), 0o600)
}

// Link builds p, with the other files of a package main, into a Linux executable
// in dir. It gives p's symbols their addresses, and decodes the linked code.
func (p *Program) Link(ctx context.Context, dir string, files map[string]string) (executable string, err error) {
	err = errors.Join(p.writeFlat(dir), child.WriteFiles(dir, map[string]string{"go.mod": "module routine\n"}), child.WriteFiles(dir, files))
	if err != nil {
		return "", err
	}
	// Some systems make position-independent executables, whose addresses move.
	if _, err := p.CPU.goCommand(ctx, dir, "build", child.LeaveWork, "-buildmode=exe", fmt.Sprintf("-ldflags=-w -T=%#x", p.CPU.text), "-o", "routine"); err != nil {
		return "", p.explain("", err)
	}
	executable = filepath.Join(dir, "routine")
	file, err := elf.Open(executable)
	if err != nil {
		return "", err
	}
	defer file.Close()
	table, err := file.Symbols()
	if err != nil {
		return "", err
	}
	for _, s := range p.Data {
		s.locate(table)
	}
	text := file.Section(".text")
	for _, fn := range p.Functions {
		if !fn.locate(table) {
			continue
		}
		for i := range fn.Code {
			in := &fn.Code[i]
			in.Address += fn.Address
			if _, err := text.ReadAt(in.Bytes, int64(in.Address-text.Addr)); err != nil {
				return "", fmt.Errorf("reading the linked code of %s: %w", fn.Name, err)
			}
			p.CPU.describe(in, in.Bytes)
		}
	}
	return executable, nil
}

// locate finds the address of s. The runtime has static symbols too, so the
// size must match as well as the name.
func (s *Symbol) locate(table []elf.Symbol) bool {
	names := []string{s.Name}
	if !s.Static {
		names = append(names, "main."+s.Name)
	}
	for _, e := range table {
		if e.Size == uint64(s.Size) && slices.Contains(names, strings.TrimSuffix(e.Name, ".abi0")) {
			s.Address = e.Value
		}
	}
	return s.Address != 0
}
