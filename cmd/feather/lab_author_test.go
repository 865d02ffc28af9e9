package main

import (
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

func labChange(t *testing.T, file, old, new string) {
	text := lintGet(t, file)
	require.Contains(t, text, old)
	lintPut(t, file, strings.Replace(text, old, new, 1))
}

func TestTheLecturersFirstPageWorksAsItIsWritten(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	kittest.NeedTool(t, "qemu-system-x86_64")
	page := strings.ReplaceAll(lintGet(t, "../../docs/labs.md"), "\r\n", "\n")
	steps := regexp.MustCompile(`(?m)^\$ feather (.*)\n((?:[^$\x60].*\n)*)`).FindAllStringSubmatch(page, -1)
	require.Len(t, steps, 4)
	byChance := regexp.MustCompile(`lost-wake-up scores [68]/10`) // whether the storm finds it too
	t.Chdir(t.TempDir())
	for i, step := range steps {
		stdout, _ := lintRun(t, []int{exitOK, exitOK, exitOK, exitFailed}[i], strings.Fields(step[1])...)
		assert.Equal(t, byChance.ReplaceAllString(step[2], ""), byChance.ReplaceAllString(stdout, ""))
	}

	// A student sees the tests that were handed out, and the lecturer all.
	lintPut(t, "handout/gate.go", lintGet(t, "gate/wrong/lost-wake-up/gate.go"))
	stdout, _ := lintRun(t, exitOK, "lab", "check", "handout", "--cpu", "amd64")
	assert.Contains(t, stdout, "Note: This score is by the tests in the folder itself.")
	stdout, _ = lintRun(t, exitFailed, "lab", "check", "--from", "gate", "handout", "--cpu", "amd64", "--format", "gradescope")
	assert.Contains(t, stdout, "This test is hidden")
	assert.Regexp(t, `^{\s+"score": [68],`, stdout)
}

func TestVerifyFindsEachFaultOfALab(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	labNeedsBareThreads(t)
	t.Chdir(t.TempDir())
	lintRun(t, exitOK, "lab", "new", "mine", "--like", "4")
	solution := lintGet(t, "mine/level4.h")
	verify := func(exit int) string {
		stdout, _ := lintRun(t, exit, "lab", "verify", "mine", "--cpu", runtime.GOARCH)
		return stdout
	}
	lintPut(t, "mine/wrong/right/level4.h", solution)
	lintPut(t, "mine/wrong/typo/level4.h", solution+"#defin\n")
	lintPut(t, "mine/wrong/no trap/level4.h", strings.Replace(solution, "\tTRAP", "\tMOVE($0, SCRATCH)", 1))
	assert.Regexp(t, `(?s)^ok +solution scores 6/6\nok +handout scores 0/6\n.*ok +wrong/no trap scores 5/6\n.*`+
		`FAIL +wrong/right scores 6/6: it should lose marks\nFAIL +wrong/typo scores 0/6: it does not build`, verify(exitFailed))

	require.NoError(t, os.Rename("mine/wrong", "elsewhere"))
	lintPut(t, "mine/starter.txt", solution+"// to do\n")
	labChange(t, "mine/lab.yaml", "[level4.h]", "[{file: level4.h, starter: starter.txt}]")
	lintPut(t, "mine/level4.h", lintGet(t, "elsewhere/no trap/level4.h"))
	assert.Regexp(t, `(?s)FAIL +solution scores 5/6: it should score in full\n.*FAIL +handout scores 6/6: it should lose marks`, verify(exitFailed))
}

func TestALecturersCommandsRefuseMisuse(t *testing.T) {
	t.Chdir(t.TempDir())
	lintRun(t, exitOK, "lab", "new", "mine")
	for args, want := range map[string]string{
		"new":                          "name one folder",
		"new mine":                     "never overwrites",
		"new other --like 9":           `unknown lab "9"`,
		"verify":                       "has no lab.yaml",
		"verify absent":                "there is no folder absent",
		"--from mine":                  "name a folder for the lab",
		"--from mine 2 out":            "name only the folder",
		"--from mine mine":             "never overwrites",
		"check --from mine --lab 2":    "give one",
		"check --cpu mips":             `unknown CPU "mips"`,
		"check --cpu=":                 "--cpu needs one of",
		"check --cpu amd64 --all-cpus": "give one",
		"verify mine --time-limit 0s":  "more than zero",
		"check --from mine/lab.yaml .": "is a file",
	} {
		stdout, stderr := lintRun(t, exitTrouble, append([]string{"lab"}, strings.Fields(args)...)...)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, want)
	}
}
