package lab

// The lab on a broken hierarchy: a copy of the bare kit, with four faults that
// no test of behaviour notices.

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/internal/course/header"
)

const (
	repairModule = modulePrefix + "hierarchy/"
	repairTests  = "tests"
)

const embedsHeaders = `// Package %s embeds its headers, so that editing one rebuilds the tests.
package %[1]s

import "embed"

//go:embed *.h
var _ embed.FS
`

const wordSize = `package %s

// WordSize is the size in bytes of an address.
const WordSize = 8
`

const stackAlign = `package level3

import "` + repairModule + `%s"

// StackAlign is what the first stack pointer of a segment is a multiple of.
const StackAlign = 2 * %[1]s.WordSize
`

const stackAlignTest = `package bare

import (
	"testing"

	"` + repairModule + `level3"
)

func TestStackAlignIsWhatTopRoundsTo(t *testing.T) {
	contract{routine: topTrials, check: func(m *machine) {
		m.give(m.operand(1), 0)
		m.give(m.operand(2), 1023)
		m.run(ended)
		m.wantIn(m.operand(0), 1024-level3.StackAlign)
	}}.plainly(t)
}
`

// repair is the kind of that lab.
type repair struct{}

func (repair) name() string              { return "hierarchy" }
func (repair) tests(*Lab, tree) []string { return nil }

// repairLab returns that lab. It is no folder, as its handout is not made by taking something out.
func repairLab(kit fs.FS) *Lab {
	return &Lab{
		Name: "hierarchy", Title: "repairing a broken hierarchy", kind: repair{}, kit: kit,
		edits: []edit{{mention: mention{text: header.Path(1)}}}, // by which a submission is found
		files: func() (tree, error) { return tree{}, nil },
		intro: "This copy of the kit passes all its tests, and yet no user can take the lower levels alone. " +
			"It breaks its own rule, in HIERARCHY.md, in four ways. Repair it, and keep the tests passing.",
		tasks: []task{{
			mention: mention{text: "level 1"}, packages: []string{"level1"},
			goal: "Level 1 uses a macro from above, with no #include to show it.",
			hint: "A macro is looked up where it is expanded, so the assembler never notices. Move the definition to where it belongs.",
		}, {
			mention: mention{text: "level 2"}, packages: []string{"level2"},
			goal: "Level 2 includes a higher level, for one convenient macro.",
			hint: "See what that macro is built from. A lower layer offers the part that is needed.",
		}, {
			mention: mention{text: "level 3"}, packages: []string{"level3"},
			goal: "The Go code of level 3 imports a higher level.",
			hint: "The constant is a fact about the CPU. Move it down to the package that knows such facts.",
		}, {
			mention: mention{text: "util"}, packages: []string{"util", "level4"},
			goal: "A package has no place in the hierarchy.",
			hint: "It has one user. Give that level what it holds, and remove the folder.",
		}, {
			mention: mention{text: "the whole"},
			goal:    "No violation is left anywhere.",
			hint:    "feather lint lists what is left.",
		}},
	}
}

// supply cuts the lab as it is once repaired.
func (repair) supply(_ *Lab, c *cutter) {
	var levels []string
	for n := range header.Top + 1 {
		levels = append(levels, levelName(n))
	}
	layers := append([]string{"arch"}, levels...)
	var imports strings.Builder
	for _, layer := range layers {
		c.copy(layer, layer+"/"+layer+".h")
		c.tree[layer+"/headers.go"] = fmt.Sprintf(embedsHeaders, layer)
		fmt.Fprintf(&imports, "\t_ %q\n", repairModule+layer)
	}
	for _, cpu := range header.CPUs {
		c.copyOfCPU("arch", cpu, "cpu")
		c.tree["arch/arch.h"] = strings.ReplaceAll(c.tree["arch/arch.h"], cpu+"/cpu.h", "cpu_"+cpu+".h")
	}
	c.tree["arch/word.go"] = fmt.Sprintf(wordSize, "arch")
	c.tree["level3/align.go"] = fmt.Sprintf(stackAlign, "arch")

	c.copyTests(repairTests, levels...)
	c.tree[repairTests+"/align_test.go"] = stackAlignTest
	c.tree[repairTests+"/headers.go"] = "package bare\n\nimport (\n" + imports.String() + ")\n"
	c.tree[repairTests+"/kit.h"] = "#include \"../" + header.Path(header.Top) + "\"\n" + c.copyProbes(repairTests)
	c.tree[hierarchy.RuleFile] = "# The hierarchy\n\nA package may use only those to its left.\n\n" +
		"```hierarchy\n" + strings.Join(append(layers, repairTests), " < ") + "\n```\n"
}

func plantFaults(files tree) error {
	p := &planter{tree: files}
	for _, f := range faults {
		f.plant(p)
	}
	return p.err
}

// faults are what the handout is broken by, with the task that each belongs to.
var faults = []struct {
	task  string
	plant func(p *planter)
}{
	{"level 1", func(p *planter) { p.move("LABEL", header.Path(1), header.Path(2)) }},
	{"level 2", func(p *planter) {
		p.include(header.Path(2), "LEVEL3_H", header.Path(3))
		p.replace(header.Path(2), "\tMOVE($0, SCRATCH); \\\n", "\tTOP(flux, flux, $0); \\\n\tMOVE($0, SCRATCH); \\\n")
	}},
	{"level 3", func(p *planter) {
		delete(p.tree, "arch/word.go")
		p.tree["level5/word.go"] = fmt.Sprintf(wordSize, "level5")
		p.tree["level3/align.go"] = fmt.Sprintf(stackAlign, "level5")
	}},
	{"util", func(p *planter) {
		p.tree["util/util.h"] = "// Odds and ends.\n\n#define UTIL_H\n"
		p.tree["util/headers.go"] = fmt.Sprintf(embedsHeaders, "util")
		p.move("MIN_SEGMENT", header.Path(4), "util/util.h")
		p.include(header.Path(4), "UTIL_H", "util/util.h")
	}},
}

// A planter edits a tree. It keeps its errors for the end.
type planter struct {
	tree tree
	err  error
}

func (p *planter) replace(file, old, replacement string) {
	if old == "" || !strings.Contains(p.tree[file], old) {
		p.err = errors.Join(p.err, fmt.Errorf("cannot plant a fault in %s, which lacks %q", file, old))
	}
	p.tree[file] = strings.Replace(p.tree[file], old, replacement, 1)
}

func (p *planter) move(macro, from, to string) {
	text := definition(macro).FindString(p.tree[from])
	p.replace(from, text, "")
	p.tree[from] = strings.Replace(p.tree[from], "\n\n\n", "\n\n", 1)
	p.tree[to] += "\n" + text
}

func (p *planter) include(file, guard, other string) {
	p.replace(file, "#endif\n", fmt.Sprintf("#endif\n#ifndef %s\n#include \"../%s\"\n#endif\n", guard, other))
}
