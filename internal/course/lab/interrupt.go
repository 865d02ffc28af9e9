package lab

// Nothing that a thread still needs may lie below its stack pointer, as an
// interrupt may overwrite that at any instruction. No test can see this from the
// outside. So the tests are built once more, with such an overwriting after each
// instruction of the answer.

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/featherweight/featherweight/internal/course/macro"
)

// What can be put between two instructions. The second changes nothing that a macro
// may rely on. It shows whether the answer can be parted at all, or counts its own bytes.
const (
	spoilStack   = "PROBE_SPOIL"
	spoilNothing = "PROBE_CLEAR(rigging_spare)"
)

const belowTheStack = "It passes unless an interrupt comes between two of its instructions, and overwrites the free stack.\n" +
	"Nothing that is still needed may lie below the stack pointer."

var (
	relative = regexp.MustCompile(`(- )?(\d+) \( PC \)$`)
	rawData  = regexp.MustCompile(`^(BYTE|WORD|LONG|QUAD|DWORD) `)
)

// interrupted returns files with the macros of each routine expanded, and with
// filler after each instruction that comes from one of the given macros.
func (t tree) interrupted(cpu string, macros []string, filler string) (tree, error) {
	files := maps.Clone(t)
	files["interrupted_test.go"] = "package bare\n\nfunc init() { interrupted = true }\n"
	for name := range t {
		if path.Ext(name) != ".s" {
			continue
		}
		unit, err := t.expand(name, cpu)
		if err != nil {
			return nil, err
		}
		extra, err := tree{"probe.h": t["probe_"+cpu+".h"], "a.s": "#include \"probe.h\"\n" + filler + "\n"}.expand("a.s", cpu)
		if err != nil {
			return nil, err
		}
		// The tests read the text of their trials, and the go command does not build that copy.
		files["_"+name] = t[name]
		files[name] = "#include \"go_asm.h\"\n#include \"textflag.h\"\n" + interleave(unit.Statements, macros, extra.Statements)
	}
	return files, nil
}

func interleave(code []macro.Statement, macros []string, filler []macro.Statement) string {
	// An operand such as 2(PC) counts instructions, and must count the new ones too.
	var (
		filled   []bool // for each instruction
		number   = []int{0}
		hasFrame bool // Go keeps a function's frame pointer below its frame, on arm64
	)
	for _, s := range code {
		if s.Label() != "" {
			continue
		}
		text := s.String()
		if s.Tokens[0] == "TEXT" {
			hasFrame = slices.Contains(s.Chain, "ROUTINE")
		}
		fill := !hasFrame && !rawData.MatchString(text) && !relative.MatchString(text) &&
			slices.ContainsFunc(s.Chain, func(name string) bool { return slices.Contains(macros, name) })
		next := number[len(filled)] + 1
		if fill {
			next += len(filler)
		}
		filled, number = append(filled, fill), append(number, next)
	}
	var out strings.Builder
	i := 0
	for _, s := range code {
		text := s.String()
		if s.Label() != "" {
			fmt.Fprintln(&out, text)
			continue
		}
		if m := relative.FindStringSubmatch(text); m != nil {
			if n, _ := strconv.Atoi(strings.TrimSpace(m[1]) + m[2]); -i <= n && n < len(number)-i {
				text = fmt.Sprintf("%s%d(PC)", strings.TrimSuffix(text, m[0]), number[i+n]-number[i])
			}
		}
		fmt.Fprintln(&out, text)
		for _, f := range filler {
			if filled[i] {
				fmt.Fprintln(&out, f)
			}
		}
		i++
	}
	return out.String()
}

// failUnderInterrupts returns those of the tests that fail with filler in the answer. It also
// reports whether the answer builds so.
func (m marking) failUnderInterrupts(on target, a answer, tests []string, filler string) (failed []string, built bool, err error) {
	files, err := m.withAnswer(a).interrupted(on.cpu, m.Lab.allParts(), filler)
	if err != nil {
		return nil, false, err
	}
	if complaint, err := m.compile(on, files, "."); complaint != "" || err != nil {
		return nil, false, err
	}
	for len(tests) > 0 {
		i, problem, err := m.runUntilFailure(on, tests)
		if problem == "" || err != nil {
			return failed, true, err
		}
		failed, tests = append(failed, tests[i]), tests[i+1:]
	}
	return failed, true, nil
}

// markUnderInterrupts takes away the points of the tests that need what lies below the stack pointer.
func (m marking) markUnderInterrupts(on target, a answer) error {
	failed, built, err := m.failUnderInterrupts(on, a, m.pending(), spoilStack)
	var unsure []string
	if failed != nil && err == nil && m.time.overrun() == "" {
		unsure, built, err = m.failUnderInterrupts(on, a, failed, spoilNothing)
	}
	if err != nil {
		return err
	}
	if !m.time.cutShort && (!built || unsure != nil) {
		m.note("On %s, the grader could not put interrupts between all instructions of %s. So it has not checked there that nothing lies below the stack pointer.", on.cpu, a.file)
	}
	failed = slices.DeleteFunc(failed, func(test string) bool { return !m.time.cutShort && (!built || slices.Contains(unsure, test)) })
	if len(failed) > 0 && !m.time.cutShort && m.allowsTheFreeStack() {
		m.note("On %s, %s keeps something below the stack pointer, where an interrupt may overwrite it. That costs no marks, as the folder's README.md is from a release that allowed it.", on.cpu, a.file)
		return nil
	}
	for _, test := range failed {
		if m.time.cutShort {
			m.blame(test, test+", on "+on.cpu+"\n"+m.time.overrun(), a)
		} else {
			m.blame(test, test+", on "+on.cpu+"\n"+belowTheStack, a)
		}
	}
	return nil
}

// allowsTheFreeStack reports whether the work is in a handout of one of the first two
// releases. Those let a level's macro use the free stack, and an answer is held to its own handout.
func (j *job) allowsTheFreeStack() bool {
	_, isLevel := j.Lab.kind.(level)
	readme, _ := j.readFile("README.md")
	return isLevel && j.Lab.origin == ofTheKit && strings.HasPrefix(readme, "# Lab "+j.Lab.Name+": ") && !strings.Contains(readme, "interrupt")
}
