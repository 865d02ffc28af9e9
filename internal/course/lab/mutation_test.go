//go:build linux && (amd64 || arm64 || ppc64le)

package lab

import (
	"flag"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/header"
)

var (
	mutate = flag.String("mutate", "", "grade the mutants whose names match this `regexp`")
	retry  = flag.Bool("equivalents", false, "also grade the mutants that are listed as equivalent, which must score in full")
)

// equivalents returns the changes in testdata/equivalent.txt to a header's macros, as "MACRO: change".
func equivalents(t *testing.T, file string) (names []string) {
	text, err := os.ReadFile("testdata/equivalent.txt")
	require.NoError(t, err)
	hasReason := false
	for line := range strings.Lines(string(text)) {
		if !strings.HasPrefix(line, "\t") {
			hasReason = strings.TrimSpace(line) != ""
			continue
		}
		require.True(t, hasReason, "no reason stands above %s", line)
		pattern, name, _ := strings.Cut(strings.TrimSpace(line), " ")
		if ok, _ := path.Match(pattern, file); ok {
			macros, change, _ := strings.Cut(name, ": ")
			for macro := range strings.FieldsSeq(macros) {
				names = append(names, macro+": "+change)
			}
		}
	}
	return names
}

// The fate of a mutant.
const (
	unbuilt  = "do not build"
	failing  = "fail a test"
	survived = "are equivalent"
)

// A court tries mutants of one header, as the grader would.
type court struct {
	*testing.T
	lab      *Lab
	files    tree
	file     string
	relinker []*relinker // for each CPU that the header is for
}

func (c court) answer(m mutant) answer {
	return answer{c.file, withBody(c.files[c.file], m.macro, m.body)}
}

// fate runs the tests of the macro's own task before all the others, to save time.
func (c court) fate(macro string, a answer) string {
	own := slices.IndexFunc(c.lab.tasks, func(t task) bool { return slices.Contains(texts(t.write), macro) })
	for _, r := range c.relinker {
		if !r.rebuild(c.T, a) {
			return unbuilt
		}
		for _, tests := range [][]string{slices.Concat(c.lab.points(own, c.files)...), c.files.tests()} {
			_, problem, err := r.runUntilFailure(r.on, tests)
			require.NoError(c, err)
			if problem != "" {
				return failing
			}
		}
	}
	return survived
}

// judge finds the fate of each mutant of a file that -mutate picks, and returns those that fail a test.
func judge(t *testing.T, file string, mutants []mutant, fateOf func(mutant) string) []mutant {
	listed, chosen := equivalents(t, file), regexp.MustCompile(*mutate)
	stale, fates, tried := slices.Clone(listed), map[string][]mutant{}, 0
	for _, m := range mutants {
		name := m.macro + ": " + m.change
		if stale = slices.DeleteFunc(stale, func(other string) bool { return other == name }); !chosen.MatchString(file + " " + name) {
			continue
		}
		isListed, fate := slices.Contains(listed, name), survived
		if !isListed || *retry {
			fate = fateOf(m)
		}
		fates[fate], tried = append(fates[fate], m), tried+1
		if fate == survived && !isListed {
			t.Errorf("this scores in full: %s %s", file, name)
		} else if fate != survived && isListed {
			t.Errorf("this is listed as equivalent, and loses marks: %s %s", file, name)
		}
	}
	assert.Empty(t, stale, "these are listed as equivalent, and are no mutants")
	if tried == 0 {
		t.Skip("-mutate matches none")
	}
	t.Logf("%s, %d mutants: %d %s, %d %s, %d %s", file, tried,
		len(fates[failing]), failing, len(fates[unbuilt]), unbuilt, len(fates[survived]), survived)
	return fates[failing]
}

func tryMutants(t *testing.T, l *Lab, files tree, file string, cpus, strays []string) {
	t.Parallel()
	var mutants []mutant
	for _, macro := range l.allParts() {
		mutants = append(mutants, mutantsOf(files[file], macro, strays)...)
	}
	c := court{T: t, lab: l, files: files, file: file}
	wrong := judge(t, file, mutants, func(m mutant) string {
		if c.relinker == nil {
			for _, cpu := range cpus {
				on, reason := findTarget(cpu)
				require.True(t, on.runs, reason)
				c.relinker = append(c.relinker, newRelinker(t, l, on, files))
			}
			require.Equal(t, survived, c.fate(l.allParts()[0], answer{file, files[file]}), "the solution itself")
		}
		return c.fate(m.macro, c.answer(m))
	})

	// The grader itself must agree with the short cut.
	if wrong != nil {
		a := c.answer(wrong[len(wrong)-1])
		r := check(t, Grader{Due: l}, folder(t, tree{a.file: a.text}))[0]
		require.NoError(t, r.Err)
		passed, total := r.Sum()
		assert.Less(t, passed, total)
	}
}

func TestEveryMutantOfASolutionLosesMarksOrIsListedAsEquivalent(t *testing.T) {
	if *mutate == "" {
		t.Skip("takes minutes: make mutants")
	}
	clobbers := []string{"PROBE_SET(16, ARG3)", "PROBE_SET(16, KEEP3)"}

	// The levels' tests are left out of this lab: its own must suffice.
	l := find(t, "cpu")
	files := solvedBut(t, l, nil)
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, "level") && path.Ext(name) != ".h" })
	for _, cpu := range header.CPUs {
		t.Run(seamFile(cpu), func(t *testing.T) {
			tryMutants(t, l, files, seamFile(cpu), []string{cpu}, append(clobbers, "PROBE_SET(16, SCRATCH)"))
		})
	}
	for l, file := range levels() {
		t.Run(file, func(t *testing.T) {
			tryMutants(t, l, solvedBut(t, l, nil), file, header.CPUs, append(clobbers, "READ_SP(SCRATCH); MOVE(SCRATCH, (SCRATCH))"))
		})
	}
	limit := bootLimit
	t.Cleanup(func() { bootLimit = limit })
	bootLimit /= 4 // still several times what a right answer takes
	for _, l := range allLabs() {
		if l.kind == (booted{}) {
			for _, file := range l.editable() {
				t.Run(path.Base(file), func(t *testing.T) { tryKernelMutants(t, l, file) })
			}
		}
	}
}
