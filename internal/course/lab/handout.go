package lab

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/featherweight/featherweight/internal/course/header"
)

// modulePrefix and a lab's name make its module path, by which Check knows it.
// A lecturer's lab has ownLabs between the two, and its handout has a record.
const (
	modulePrefix = "featherweight.lab/"
	ownLabs      = "own"
	recordFolder = ".lab"
)

func (l *Lab) module() string {
	if l.origin == ofTheKit {
		return modulePrefix + l.Name
	}
	return modulePrefix + ownLabs + "/lab-" + l.Name
}

// bare is the kit's folder of routines and tests.
const bare = "internal/test/bare/"

// A tree is the text of a module's files, by their slash-separated paths.
type tree map[string]string

// over returns the files of both trees, and t's where both have one.
func (t tree) over(under tree) tree {
	both := tree{}
	maps.Copy(both, under)
	maps.Copy(both, t)
	return both
}

// only returns the named files.
func (t tree) only(names []string) tree {
	some := maps.Clone(t)
	maps.DeleteFunc(some, func(name, _ string) bool { return !slices.Contains(names, name) })
	return some
}

// A cutter makes a tree from the kit's source. It keeps its errors for the end.
type cutter struct {
	kit  fs.FS
	tree tree
	err  error
}

func (c *cutter) keep(text string, err error) string {
	c.err = errors.Join(c.err, err)
	return text
}

// The kit runs these tests only on the systems that it knows. A student may try another.
var buildLine = regexp.MustCompile(`\A//go:build .*\n\n`)

// copy puts files of the kit into a folder of the tree.
func (c *cutter) copy(folder string, files ...string) {
	for _, file := range files {
		c.tree[path.Join(folder, path.Base(file))] = c.read(file)
	}
}

// copyOfCPU copies one of a CPU's headers. In a lab they lie side by side, as cpu_amd64.h.
func (c *cutter) copyOfCPU(folder, cpu, name string) {
	c.tree[path.Join(folder, name+"_"+cpu+".h")] = c.read("arch/" + cpu + "/" + name + ".h")
}

func (c *cutter) read(file string) string { return buildLine.ReplaceAllString(c.readWhole(file), "") }

func (c *cutter) readWhole(file string) string {
	data, err := fs.ReadFile(c.kit, file)
	return strings.ReplaceAll(c.keep(string(data), err), "\r\n", "\n")
}

// copyTests copies the trials and tests of each subject, and what they share.
func (c *cutter) copyTests(folder string, subjects ...string) {
	c.copy(folder, bare+"trial.go", bare+"trial.h", bare+"machine_test.go", bare+"register_test.go", bare+"want_test.go")
	for _, subject := range append(subjects, "trial") {
		c.copy(folder, bare+subject+".s", bare+subject+"_test.go")
	}
}

// copyProbes copies the register probes, and returns the lines that include them.
func (c *cutter) copyProbes(folder string) string {
	var lines strings.Builder
	for _, cpu := range header.CPUs {
		c.copyOfCPU(folder, cpu, "probe")
		fmt.Fprintf(&lines, "#ifdef GOARCH_%s\n#include \"probe_%[1]s.h\"\n#endif\n", cpu)
	}
	return lines.String()
}

// solution returns a student's folder with the solution in it.
func (l *Lab) solution() (tree, error) {
	own, err := l.files()
	if err != nil {
		return nil, err
	}
	c := &cutter{kit: l.kit, tree: tree{"go.mod": "module " + l.module() + "\n\ngo 1.24\n"}}
	l.kind.supply(l, c)
	c.tree["README.md"] = c.keep(l.readme(own))
	return own.only(append(l.editable(), texts(l.given)...)).over(c.tree), c.err
}

// handout returns the lab as a student gets it.
func (l *Lab) handout() (tree, error) {
	files, err := l.solution()
	if err != nil || l.origin == ofAHandout {
		return files, err
	} else if l.folder == nil {
		return files, plantFaults(files)
	}
	own, _ := l.files() // which solution has read
	return files, l.withhold(files, own)
}

// graded returns the handout with the hidden files.
func (l *Lab) graded() (tree, error) {
	files, err := l.handout()
	if err != nil {
		return nil, err
	}
	own, _ := l.files()
	for _, file := range texts(l.hidden) {
		if l.kind == (booted{}) && trialsIn(file, own[file]) != nil {
			files[hiddenPrefix+file] = own[file]
		} else {
			files[file] = own[file]
		}
	}
	return files, nil
}

// hiddenPrefix sorts a file of a kernel's hidden tests last. So the
// other tests have the same numbers, and seeds, in a student's folder.
const hiddenPrefix = "zz_hidden_"

// readme returns the lab's task sheet.
func (l *Lab) readme(own tree) (string, error) {
	var sheet, hints strings.Builder
	fmt.Fprintf(&sheet, "# Lab %s: %s\n\n%s## Tasks\n\n", l.Name, l.Title, paragraph(l.intro))
	for i, t := range l.tasks {
		if fmt.Fprintf(&sheet, "%d. **%s.** %s\n", i+1, t.text, t.goal); t.hint != "" {
			fmt.Fprintf(&hints, "- **%s.** %s\n", t.text, t.hint)
		}
	}
	sheet.WriteString("\n## How to work\n\n")
	guide, err := template.ParseFS(l.kit, common+l.kind.name()+".md")
	if err != nil {
		return "", err
	}
	tests := slices.DeleteFunc(texts(l.given), func(file string) bool { return l.kind.tests(l, tree{file: own[file]}) == nil })
	err = guide.Execute(&sheet, struct{ Edit, Tests, Handout, Input string }{
		strings.Join(l.editable(), ", "), cmp.Or(strings.Join(tests, ", "), "the lecturer's keeping"), paragraph(own[handoutFile]), l.inputFlag(),
	})
	if l.hidden != nil {
		sheet.WriteString("\nYour lecturer has more tests than this folder, so your marks may be lower than its score.\n")
	}
	return strings.ReplaceAll(sheet.String(), "\r\n", "\n") + prefixed("\n## Hints\n\n", hints.String()), err
}

// inputFlag returns what feather boot needs to give a test its input.
func (l *Lab) inputFlag() string { return prefixed(" --input ", l.input.text) }

// paragraph returns text with an empty line after it, if there is any.
func paragraph(text string) string {
	if text = strings.Trim(text, "\n"); text == "" {
		return ""
	}
	return text + "\n\n"
}

// HandOut writes the lab into dir, which must be new, or hold only hidden
// files such as .git. If it fails, it leaves none of its files behind.
//
// The handout of a lecturer's lab has a record of itself, by which a student can check their work.
func (l *Lab) HandOut(dir string) error {
	files, err := l.handout()
	if err != nil {
		return err
	}
	if l.origin == ofALecturer {
		for file, text := range files.only(append(l.editable(), texts(l.given)...)) {
			files[path.Join(recordFolder, file)] = text
		}
		if files[path.Join(recordFolder, manifestFile)], err = l.record(); err != nil {
			return err
		}
	}
	if err := requireVacant(dir); err != nil {
		return err
	}
	return files.write(dir)
}
