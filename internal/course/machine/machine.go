// Package machine turns the kit's macros into machine code, and traces each
// instruction back to the macros that produced it.
//
// Package macro expands the source to one statement a line. Go's assembler
// assembles that, and its listing gives the line of each byte.
// golang.org/x/arch decodes the bytes.
package machine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/course/macro"
)

// A Program is an assembled file.
type Program struct {
	CPU       *CPU
	Source    *macro.Unit
	Functions []*Function
	Data      []*Symbol
}

// A Symbol names a function or a piece of data.
type Symbol struct {
	Name    string // without · or <>
	Static  bool   // written with <>
	Size    int
	Address uint64 // 0 before linking, and if the linker dropped it as unused
}

// A Function is the code under one TEXT directive.
type Function struct {
	Symbol
	Code []Instruction
}

// An Instruction is a decoded piece of machine code.
type Instruction struct {
	Address uint64
	Bytes   []byte
	GNU, Go string // the two syntaxes
	Effect
	Copies []Copy

	From   *macro.Statement
	Chain  []string // From.Chain in lower case, without the macros of arch/
	Labels []string // the labels that stand before it
	Badge  *Badge   // the last of them that comes from a BADGE
	Refers string   // the label or symbol that From names, if any
}

// A Badge is a place at which a thread resumes. It is a label, and has no instruction.
type Badge struct {
	From  *macro.Statement
	Chain []string // as an Instruction's
}

// Within reports whether one of the macros had a part in producing in.
func (in *Instruction) Within(macros ...string) bool {
	return slices.ContainsFunc(in.From.Chain, func(m string) bool { return slices.Contains(macros, m) })
}

// tocFinder is the one function that a header defines, on ppc64le. It is no part of a Program.
const tocFinder = "featherweightTOC"

// FindsTOC reports whether in calls that function, which returns to the next instruction.
func (in *Instruction) FindsTOC() bool { return in.Refers == tocFinder }

// A Syntax is a way to write instructions.
type Syntax string

// The syntaxes that the decoders know.
const (
	GNU Syntax = "gnu"
	Go  Syntax = "go"
)

// Text returns in, followed by the name of the label or symbol that it uses.
func (in *Instruction) Text(syntax Syntax) string {
	text := in.GNU
	if syntax == Go {
		text = in.Go
	}
	if in.Refers != "" {
		text += " <" + in.Refers + ">"
	}
	return text
}

// ChainText returns the chain as in "shift › check › setup".
func (in *Instruction) ChainText() string { return strings.Join(in.Chain, " › ") }

// FindSyntax returns the syntax with the given name.
func FindSyntax(name string) (Syntax, error) {
	if s := Syntax(strings.ToLower(name)); s == GNU || s == Go {
		return s, nil
	}
	return "", fmt.Errorf("unknown syntax %q: choose %s or %s", name, GNU, Go)
}

// FindCPU returns the CPU with the given name.
func FindCPU(name string) (*CPU, error) {
	var names []string
	for _, c := range CPUs {
		if strings.EqualFold(c.Name, name) {
			return c, nil
		}
		names = append(names, c.Name)
	}
	return nil, fmt.Errorf("unknown CPU %q: choose from %s", name, strings.Join(names, ", "))
}
