package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

const huntData = "../../internal/course/hunt/testdata"

func TestHuntRefusesBadArguments(t *testing.T) {
	kittest.NeedTool(t, "qemu-system-aarch64")
	t.Chdir(huntData)
	for args, want := range map[string]string{
		"--runs 0":                     "at least 1",
		"--timeout -1s":                "must not be negative",
		"--gdb":                        "needs --replay",
		"--replay 7":                   "names no run",
		"--replay T:1 --runs 2":        "takes no --runs",
		"--cpu mips":                   `no board has the CPU "mips"`,
		"bugs --run (":                 "--run: error parsing regexp",
		"./nowhere":                    "there is no folder ./nowhere",
		"bugs/go.mod":                  "is a file",
		"old/a":                        "has no tests",
		"old/... --replay T:1":         "takes one package",
		"bugs --replay main:1":         "has no main",
		"old/program --replay TestX:1": "has no TestX",
	} {
		code, out, errOut := runTool(t, strings.Fields("hunt "+args)...)
		assert.Equal(t, exitTrouble, code, args)
		assert.Empty(t, out, args)
		assert.Contains(t, errOut, want, args)
	}
}

func TestHuntsLastLineReplaysTheFailure(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds two images")
	}
	kittest.NeedTool(t, "qemu-system-aarch64")
	t.Chdir(filepath.Join(huntData, "old"))
	code, out, errOut := runTool(t, "hunt", "program", "--", "word")
	require.Equal(t, exitFailed, code, errOut)
	assert.Contains(t, out, "got second, with [word]\n")
	assert.Regexp(t, `in their order:\n\tmain (waits for a value from a channel|is preempted), at program/main\.go:13\n`, out)

	lines := strings.Split(strings.TrimSpace(out), "\n")
	last := lines[len(lines)-1]
	require.Regexp(t, `^feather hunt \./program --replay main:\S+ -- word$`, last)
	code, again, errOut := runTool(t, strings.Fields(last)[1:]...)
	assert.Equal(t, exitFailed, code, errOut)
	report, _, _ := strings.Cut(out, "Found after")
	assert.Equal(t, report+"This command repeats the run:\n"+last+"\n", again)
}

func TestHuntsExitStatusSaysWhetherItHunted(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds three images")
	}
	kittest.NeedTool(t, "qemu-system-aarch64")
	dir := filepath.Join(t.TempDir(), "a folder")
	require.NoError(t, os.Mkdir(dir, 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module m\n"), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "m_test.go"), []byte(`//go:build wanted

package m

import ("os"; "testing")

func TestFile(t *testing.T) { os.Open("x") }
func TestNothing(t *testing.T) {}
`), 0o600))
	t.Setenv("GOFLAGS", "-tags=wanted")

	code, out, errOut := runTool(t, "hunt", dir, "--runs", "3")
	assert.Equal(t, exitOK, code, errOut)
	assert.Regexp(t, `not hunted  TestFile: .* os.Open at .*/a folder/m_test.go:7\n`, out)
	assert.Contains(t, out, "No failure found in 1 test: 3 runs")

	code, _, errOut = runTool(t, "hunt", dir, "--run", "File")
	assert.Equal(t, exitTrouble, code)
	assert.Contains(t, errOut, "no test could be hunted")

	code, _, errOut = runTool(t, "hunt", dir, "--run", "Typo")
	assert.Equal(t, exitTrouble, code)
	assert.Contains(t, errOut, "no test matches")
}
