//go:build amd64 || arm64 || ppc64le

package lab

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy"
)

func long(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
}

// scores grades files as a student's work, and returns the scores by task.
func scores(t *testing.T, l *Lab, files tree) map[string]Score {
	r := check(t, Grader{Due: l}, folder(t, files))[0]
	require.NoError(t, r.Err)
	got := map[string]Score{}
	for _, s := range r.Scores {
		got[s.Task] = s
	}
	require.Len(t, got, len(l.tasks))
	return got
}

// here returns a grader for this machine's own CPU.
func here(due *Lab) Grader { return Grader{Kit: kit, Due: due, CPUs: []string{runtime.GOARCH}} }

// lostIn returns the problem of each task that has lost marks.
func lostIn(r *Result) map[string]string {
	lost := map[string]string{}
	for _, s := range r.Scores {
		if s.Passed < s.Total {
			lost[s.Task] = s.Problem
		}
	}
	return lost
}

// withBody gives a macro of a header another body.
func withBody(text, name, body string) string {
	return definition(name).ReplaceAllString(text, "${1}${2} "+strings.ReplaceAll(body, "$", "$$")+"\n")
}

// solvedBut returns the solution of a lab with other bodies for some macros.
func solvedBut(t *testing.T, l *Lab, bodies map[string]string) tree {
	files, err := l.solution()
	require.NoError(t, err)
	for name, body := range bodies {
		for _, file := range l.editable() {
			files[file] = withBody(files[file], name, body)
		}
	}
	return files
}

func TestEveryHandoutFailsEachTaskAndTheKitsSolutionPassesIt(t *testing.T) {
	long(t)
	for _, l := range allLabs() {
		t.Run(l.Name, func(t *testing.T) {
			if _, ok := l.kind.(booted); ok {
				needBoard(t)
			}
			t.Parallel()
			handout, err := l.handout()
			require.NoError(t, err)
			for _, s := range scores(t, l, handout) {
				assert.Zero(t, s.Passed, s.Task)
				// Any other problem would be that the handout is no working module.
				assert.Regexp(t, `^(not written yet|BankLosesNoMoney|\S+:\d+:\d+: )`, s.Problem, s.Task)
			}
			r := check(t, Grader{Due: l}, folder(t, solvedBut(t, l, nil)))[0]
			require.NoError(t, r.Err)
			assert.Empty(t, r.Notes)
			for _, s := range r.Scores {
				assert.Positive(t, s.Total, s.Task)
				assert.Equal(t, Score{Task: s.Task, Passed: s.Total, Total: s.Total}, s)
			}
		})
	}
}

func TestEachKindOfMistakeFailsItsOwnTaskWithAHint(t *testing.T) {
	long(t)
	l := find(t, "5")
	got := scores(t, l, solvedBut(t, l, map[string]string{
		"YIELD":          "GRANT(self, next, here)",
		"CALL_DEFAULT":   "forever: JUMP(forever)",
		"CALL_INTERFACE": "MOOVE(value, ARG0)",
	}))
	assert.Empty(t, got["GRANT"].Problem)
	assert.Empty(t, got["pairings"].Problem)
	assert.Equal(t, got["functions"].Total-1, got["functions"].Passed, "the tests of CALL_FUNCTION")
	for task, want := range map[string]string{
		"YIELD":     "(?s)TestYieldKeepsTheFullSet.*and should be byte",
		"functions": "(?s)TestCallDefault.*hung",
		"methods":   `(?s)^level5\.h:[1-9]\d*: CALL_INTERFACE does not build.*MOOVE`,
	} {
		assert.Regexp(t, want, got[task].Problem)
		assert.NotEmpty(t, got[task].Hint, task)
	}
}

func TestAWrongMacroDoesNotCostATaskThatUsesItRightly(t *testing.T) {
	long(t)
	l := find(t, "1")
	const label = "READ_SP(SCRATCH); ADD_TO($16, SCRATCH); MOVE(SCRATCH, self)"
	for want, bodies := range map[int]map[string]string{
		1: {"LABEL": label},
		2: {"LABEL": label, "CHECK": "LABEL(self); SETUP(here)"},
	} {
		lost := lostIn(check(t, here(l), folder(t, solvedBut(t, l, bodies)))[0])
		assert.Contains(t, lost, "LABEL")
		assert.Len(t, lost, want)
	}
}

func TestACrashFailsItsTaskWithAHint(t *testing.T) {
	long(t)
	l := find(t, "1")
	got := scores(t, l, solvedBut(t, l, map[string]string{"LATCH": "MOVE($0, ARG0); WRITE_SP(ARG0); POP_AND_JUMP", "SPLIT": "TRAP"}))
	assert.Empty(t, got["CHECK"].Problem)
	assert.NotEmpty(t, got["LATCH"].Hint)
	for task, cause := range map[string]string{"LATCH": "on a bad address", "SPLIT": "on an illegal instruction"} {
		if runtime.GOOS == "windows" { // which cannot always tell the cause from a bare stack
			cause = ""
		}
		assert.Contains(t, got[task].Problem, "crashed "+cause)
	}
}

func TestAMacroThatDoesNotLinkFailsOnlyItsOwnTask(t *testing.T) {
	long(t)
	l := find(t, "4")
	got := scores(t, l, solvedBut(t, l, map[string]string{"DELETE": "CALL_SYMBOL(free)"}))
	assert.Empty(t, got["NEW"].Problem)
	assert.Regexp(t, `(?s)DELETE does not build.*free not defined`, got["DELETE"].Problem)
}

func TestASlipOutsideTheMacrosFailsEveryTaskWithTheAssemblersWords(t *testing.T) {
	long(t)
	l := find(t, "4")
	files := solvedBut(t, l, nil)
	files["level4.h"] += "#defin X\n"
	got := scores(t, l, files)
	for _, task := range []string{"NEW", "DELETE"} {
		assert.Zero(t, got[task].Passed)
		assert.Regexp(t, `level4.h does not build for \w+:\n.*level4.h:\d+`, got[task].Problem)
	}
}

func TestAMissingBackslashIsFoundWithItsLine(t *testing.T) {
	for text, want := range map[string]int{
		"// A.\n#define A \\\n\tB;\n\tC\n":              3,
		"#define A\n\tB\n":                              1,
		"#define A \\\n\tB; // why \\\n\tC\n":           2,
		"#define A \\\n\tB; \\ // why\n\tC\n\t// end\n": 0,
		"#define A B\n  #define C D\n":                  0,
	} {
		line, _ := cutShort(text, "A")
		assert.Equal(t, want, line, text)
	}
}

func TestAMissingBackslashFailsOnlyItsOwnTask(t *testing.T) {
	long(t)
	l := find(t, "2")
	got := scores(t, l, solvedBut(t, l, map[string]string{"SHIFT": "CHECK(self, here); LATCH(next);\n\tBADGE(here)"}))
	assert.Regexp(t, `level2.h:\d+: SHIFT ends here`, got["SHIFT"].Problem)
	assert.Empty(t, got["SPAWN"].Problem)
}

func TestAMacrosSpoiltFirstLineIsShownAsItShouldBe(t *testing.T) {
	const handout = "#define A(x) \\\n\tB\n"
	for answer, want := range map[string]string{
		"#define A (x) B\n": "#define A(x)",
		"#define a(x) B\n":  "#define A(x)",
		"#define A(y) B\n":  "",
	} {
		assert.Equal(t, want, lostHeading(handout, answer, []string{"A"}), answer)
	}
	for l, file := range levels() {
		files, err := l.handout()
		require.NoError(t, err)
		assert.Empty(t, lostHeading(files[file], files[file], l.allParts()), l.Name)
	}
}

func TestAnAnswerThatBuildsForOneCPUFailsItsTask(t *testing.T) {
	long(t)
	l := find(t, "4")
	files := solvedBut(t, l, map[string]string{"DELETE": "MY_TRAP"})
	files["level4.h"] += "#ifdef GOARCH_" + runtime.GOARCH + "\n#define MY_TRAP TRAP\n#endif\n"
	got := scores(t, l, files)
	assert.Empty(t, got["NEW"].Problem)
	assert.Zero(t, got["DELETE"].Passed)
	assert.Contains(t, got["DELETE"].Problem, "DELETE does not build for")
}

func TestEditingTheTestsEarnsNothing(t *testing.T) {
	long(t)
	l := find(t, "0")
	files, err := l.handout()
	require.NoError(t, err)
	files["level0_test.go"] = strings.ReplaceAll(files["level0_test.go"], "*testing.T) {", "*testing.T) {\n\treturn")
	assert.Zero(t, scores(t, l, files)["SETUP and BADGE"].Passed)
}

func TestOnlyARealRepairOfTheHierarchyCounts(t *testing.T) {
	long(t)
	l := find(t, "hierarchy")
	files, err := l.handout()
	require.NoError(t, err)
	files["level3/align.go"] = "package level3\n\nconst StackAlign = 16\n"
	files[hierarchy.RuleFile] = strings.Replace(files[hierarchy.RuleFile], "arch <", "arch < util <", 1)
	for task, s := range scores(t, l, files) {
		assert.Equal(t, task == "level 3", s.Passed == 1, task)
	}

	files["level3/align.go"] = "package level3\n\nconst StackAlign = 64\n"
	got := scores(t, l, files)
	assert.Zero(t, got["level 3"].Passed)
	assert.Contains(t, got["level 1"].Problem, "a test no longer passes")
}

func TestEachFaultOfTheHierarchyAloneCostsItsTask(t *testing.T) {
	long(t)
	l := find(t, "hierarchy")
	for _, f := range faults {
		t.Run(f.task, func(t *testing.T) {
			t.Parallel()
			p := &planter{tree: solvedBut(t, l, nil)}
			f.plant(p)
			require.NoError(t, p.err)
			for task, s := range scores(t, l, p.tree) {
				assert.Equal(t, task == f.task || task == "the whole", s.Passed == 0, "%s: %s", task, s.Problem)
			}
		})
	}
}

func TestAnInterruptedCheckLeavesNoFileBehind(t *testing.T) {
	long(t)
	l, dir, temp := find(t, "2"), tempDir(t), tempDir(t)
	require.NoError(t, solvedBut(t, l, map[string]string{"SPAWN": "here: JUMP(here)"}).write(dir))
	t.Setenv("TMPDIR", temp)
	t.Setenv("TMP", temp)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	g := Grader{Kit: kit, Doing: func(string) {
		inUse, _ := filepath.Glob(filepath.Join(temp, "*"))
		assert.NotEmpty(t, inUse)
		time.AfterFunc(100*time.Millisecond, interrupt) // while the tests are built
	}}
	_, err := g.Check(ctx, []string{dir}, func(*Result) { t.Error("a result was reported") })
	assert.ErrorIs(t, err, context.Canceled)
	left, err := os.ReadDir(temp)
	require.NoError(t, err)
	assert.Empty(t, left)
}
