package main

import (
	"bufio"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestStepRefusesBadArgumentsBeforeItRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("mine.s", []byte("my work"), 0o600))
	require.NoError(t, os.Mkdir("folder.s", 0o700))
	t.Setenv("PATH", t.TempDir())
	for args, want := range map[string]string{
		"":                       "no scenario: choose from split, spawn, shift, yield, grant, beget, roundrobin, interrupt, or name a .s file",
		"shfit":                  `unknown scenario "shfit": choose from split, spawn`,
		"shift --cpu all":        `unknown CPU "all": choose from amd64, arm64, ppc64le`,
		"absent.s":               "absent.s",
		"folder.s":               "folder.s is not a regular file",
		"shift --html=":          "the file to write has no name",
		"shift --html folder.s":  "folder.s is a folder",
		"shift --html no/a.html": "cannot write no/a.html",
		"shift --html mine.s":    "mine.s exists, and this command replaces only",
		"shift --html fine.html": "feather step: the go command is not on the PATH: install Go",
	} {
		code, _, errOut := runTool(t, strings.Fields("step "+args)...)
		assert.Equal(t, exitTrouble, code, args)
		assert.Contains(t, errOut, want)
	}
	assert.NoFileExists(t, "fine.html")
}

func TestStepReportsWhatALongRunIsDoing(t *testing.T) {
	r, w := io.Pipe()
	progress := startStepProgress(w, time.Millisecond)
	progress.set("step 7")
	lines := bufio.NewScanner(r)
	for lines.Scan() && strings.HasSuffix(lines.Text(), "assembling") {
	}
	assert.Regexp(t, `^ *\d+s  step 7$`, lines.Text())
	r.Close()
	progress.stop()
}
