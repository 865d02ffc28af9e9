package lab

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/course/header"
)

// seam is the kind of lab in which a CPU's header is written, for any one CPU.
type seam struct{}

func (seam) name() string                      { return "seam" }
func (seam) tests(_ *Lab, files tree) []string { return files.tests() }

func levelName(n int) string { return fmt.Sprint("level", n) }

func seamFile(cpu string) string { return "cpu_" + cpu + ".h" }

// cpuOf returns the CPU whose header a file is, or else "".
func cpuOf(file string) string {
	if i := slices.IndexFunc(header.CPUs, func(cpu string) bool { return seamFile(cpu) == file }); i >= 0 {
		return header.CPUs[i]
	}
	return ""
}

func (seam) supply(l *Lab, c *cutter) {
	var kit strings.Builder
	kit.WriteString("// What the routines include: your answer, the levels, and the register probes.\n\n")
	for _, file := range l.editable() {
		fmt.Fprintf(&kit, "#ifdef GOARCH_%s\n#include %q\n#endif\n", cpuOf(file), file)
	}
	c.tree["arch.h"] = c.keep(header.Read(c.kit, "arch/arch.h"))
	kit.WriteString("#include \"arch.h\"\n")
	c.copyTests(".")
	for n := range header.Top + 1 {
		c.tree[levelName(n)+".h"] = c.keep(header.Read(c.kit, header.Path(n)))
		fmt.Fprintf(&kit, "#include %q\n", levelName(n)+".h")
	}
	c.tree["kit.h"] = kit.String() + c.copyProbes(".")
}

// grade grades each file that has been begun, or else the one for this machine.
func (seam) grade(j *job) error {
	begun, untouched := map[string]answer{}, map[string]answer{}
	macros := j.Lab.allParts()
	for _, file := range j.Lab.editable() {
		text, ok := j.answer[file]
		switch cpu := cpuOf(file); {
		case !ok:
		case len(stillBlank(text, macros)) < len(stillBlank(j.handout[file], macros)),
			stillBlank(j.handout[file], macros) == nil && text != j.handout[file]:
			begun[cpu] = answer{file, text}
		case cpu == runtime.GOARCH || slices.Contains(j.grader.CPUs, cpu):
			untouched[cpu] = answer{file, text}
		}
	}
	if len(begun) == 0 {
		begun = untouched
	}
	if len(begun) == 0 {
		return refusal{fmt.Errorf("cannot read your answer: none of %s has been begun", strings.Join(j.Lab.editable(), ", "))}
	}
	return gradeMacros(j, begun)
}
