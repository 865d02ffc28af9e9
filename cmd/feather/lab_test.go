package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/header"
	"github.com/featherweight/featherweight/internal/course/lab"
	"github.com/featherweight/featherweight/internal/course/source"
	"github.com/featherweight/featherweight/internal/test/kittest"
)

func labNeedsBareThreads(t *testing.T) {
	if !slices.Contains(header.CPUs, runtime.GOARCH) {
		t.Skip("this CPU has no bare threads")
	}
}

func TestLabListsTheChoices(t *testing.T) {
	t.Chdir(t.TempDir())
	stdout, _ := lintRun(t, exitOK, "lab")
	assert.Regexp(t, `scheduler +a round-robin scheduler`, stdout)

	_, stderr := lintRun(t, exitTrouble, "lab", "9", "nine")
	assert.Contains(t, stderr, `unknown lab "9": choose from 0, 1, 2, 3, 4, 5, 6, scheduler, hierarchy`)
	assert.NoDirExists(t, "nine")

	_, stderr = lintRun(t, exitTrouble, "lab", "2")
	assert.Contains(t, stderr, "name a folder for the lab")
}

func TestLabCheckSaysWhatIsMissing(t *testing.T) {
	labNeedsBareThreads(t)
	t.Chdir(t.TempDir())
	_, stderr := lintRun(t, exitTrouble, "lab", "check")
	assert.Contains(t, stderr, "is not in a lab")

	lintRun(t, exitOK, "lab", "2", ".")
	t.Setenv("PATH", "")
	_, stderr = lintRun(t, exitTrouble, "lab", "check")
	assert.Contains(t, stderr, "install Go")

	require.NoError(t, os.Remove("level2.h"))
	_, stderr = lintRun(t, exitTrouble, "lab", "check")
	assert.Regexp(t, "cannot read your answer: .*level2.h", stderr)
}

func TestLabCheckRefusesBadFlagsBeforeItGrades(t *testing.T) {
	for args, want := range map[string]string{
		"--format xml":            `unknown format "xml": choose from csv, gradescope, json, text`,
		"--format gradescope a b": "is for one submission",
		"--jobs -1":               "cannot be negative",
		"--lab 9":                 `unknown lab "9"`,
		"--lab=":                  `unknown lab ""`,
	} {
		stdout, stderr := lintRun(t, exitTrouble, append([]string{"lab", "check"}, strings.Fields(args)...)...)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, want)
	}
}

func TestLabCheckExpandsAPatternOnlyOnWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a1", "a2", "b[1]", "b1"} {
		require.NoError(t, os.Mkdir(name, 0o777))
	}
	args := []string{"a*", "b[1]", "c*"}
	assert.Equal(t, []string{"a1", "a2", "b[1]", "c*"}, labFolders(args, "windows"))
	assert.Equal(t, args, labFolders(args, "linux"))
}

func TestLabCheckShowsProgressAndGivesEachFolderItsRow(t *testing.T) {
	t.Chdir(t.TempDir())
	lintRun(t, exitOK, "lab", "0", "easier")
	stdout, stderr := lintRun(t, exitFailed, "lab", "check", "--lab", "2", "easier", "absent")
	assert.Regexp(t, `(?m)^easier +2 +0/7 +easier holds no answer to lab 2.*\nabsent +2 +0/7 +there is no folder absent$`, stdout)
	assert.Regexp(t, `\[1/2\] \w+: 0/7\n\[2/2\] \w+: 0/7\n`, stderr)
}

func TestTheAutogradersCommandWritesResultsForAnySubmission(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	labNeedsBareThreads(t)
	kittest.NeedTool(t, "qemu-ppc64le")
	command := regexp.MustCompile(`source/feather (.*) > results/results.json`).FindStringSubmatch(lintGet(t, "../../docs/grading.md"))
	require.NotNil(t, command)
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("submission", 0o777))
	score := func(exit int) (sum int) {
		stdout, _ := lintRun(t, exit, strings.Fields(command[1])...)
		var results struct {
			Score *int
			Tests []struct{ Score int }
		}
		require.NoError(t, json.Unmarshal([]byte(stdout), &results))
		require.Len(t, results.Tests, 2)
		for _, test := range results.Tests {
			sum += test.Score
		}
		assert.Equal(t, &sum, results.Score)
		return sum
	}
	assert.Zero(t, score(exitTrouble))

	solution, err := header.Read(source.Kit, header.Path(2))
	require.NoError(t, err)
	lintPut(t, "submission/level2.h", solution)
	assert.Equal(t, 7, score(exitOK))
}

func TestLabCheckPrintsWhatTheCourseShowsAndExitsByTheScore(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	labNeedsBareThreads(t)
	kittest.NeedTool(t, "qemu-ppc64le")
	course := strings.ReplaceAll(lintGet(t, "../../docs/course.md"), "\r\n", "\n")
	shown := regexp.MustCompile("(?s)```\n(Lab 2.*?)```").FindStringSubmatch(course)[1]
	t.Chdir(t.TempDir())
	lintRun(t, exitOK, "lab", "2", "lab2")

	before, after, _ := strings.Cut(lintGet(t, "lab2/level2.h"), "#define SHIFT")
	lintPut(t, "lab2/level2.h", before+"#define SHIFT"+
		strings.Replace(after, "UNWRITTEN", "CHECK(self, here); LATCH(next); BADGE(here)", 1))
	stdout, _ := lintRun(t, exitFailed, "lab", "check", "lab2")
	assert.Regexp(t, "^"+strings.ReplaceAll(regexp.QuoteMeta(shown), `\.\.\.`, ".*")+"$", stdout)

	solution, err := header.Read(source.Kit, header.Path(2))
	require.NoError(t, err)
	lintPut(t, "lab2/level2.h", solution)
	stdout, _ = lintRun(t, exitOK, "lab", "check", "lab2")
	assert.Contains(t, stdout, "Score: 7/7\n")
}

func TestEveryCommandInTheCoursesPlanWorks(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	kittest.NeedTool(t, "qemu-x86_64")
	kittest.NeedTool(t, "qemu-system-x86_64")
	plan, labs, _ := strings.Cut(lintGet(t, "../../docs/course.md"), "## Labs")
	course, err := lab.Course(source.Kit)
	require.NoError(t, err)
	for _, l := range course {
		assert.Contains(t, plan, "| `"+l.Name+"` |")
		assert.Contains(t, labs, "| `"+l.Name+"` |")
	}
	_, plan, _ = strings.Cut(plan, "## Lectures")
	commands := regexp.MustCompile("`feather (.*?)`").FindAllStringSubmatch(plan, -1)
	require.NotEmpty(t, commands)
	examples, err := filepath.Abs("../../examples")
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	for _, m := range commands {
		want, args := exitOK, strings.Fields(m[1])
		if m[1] == "lint broken" || strings.HasSuffix(m[1], "deadlock") {
			want = exitFailed
		}
		if args[0] == "boot" { // in a checkout
			args[1] = examples + strings.TrimPrefix(args[1], "examples")
		}
		lintRun(t, want, args...)
	}
}
