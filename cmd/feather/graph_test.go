package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestGraphDrawsAViolationInEveryFormat(t *testing.T) {
	lintFixture(t, "low < high")
	for format, want := range map[string]string{"mermaid": "_low ==>|violation: 1| _high", "dot": `xlabel="violation: 1"`, "svg": "low uses high: violation"} {
		stdout, _ := lintRun(t, 0, "graph", "--format", format)
		assert.Contains(t, stdout, want)
	}
}

func TestGraphWarnsOfMoreArrowsThanMermaidDraws(t *testing.T) {
	lintFixture(t, "high < low, n/*")
	warning := func(args ...string) string {
		_, stderr := lintRun(t, 0, append([]string{"graph"}, args...)...)
		return stderr
	}
	for i := range 499 {
		lintPut(t, fmt.Sprintf("n/%d/n.go", i), lintGet(t, "low/l.go"))
	}
	assert.Empty(t, warning())
	lintPut(t, "n/more/n.go", lintGet(t, "low/l.go"))
	assert.Contains(t, warning(), "at most 500 arrows")
	assert.Empty(t, warning("--format", "dot"))
}

func TestGraphDrawsNothingFromBadRules(t *testing.T) {
	lintFixture(t, "low < hgih")
	stdout, stderr := lintRun(t, 2, "graph")
	assert.Empty(t, stdout)
	assert.Equal(t, "HIERARCHY.md:2:7: hgih matches no package: did you mean high?\n", stderr)
}

func TestGraphCheckFailsUntilUpdateHasRun(t *testing.T) {
	lintFixture(t, "high < low")
	rules := lintGet(t, "HIERARCHY.md")
	require.NoError(t, os.Chmod("HIERARCHY.md", 0o600))
	before, err := os.Stat("HIERARCHY.md")
	require.NoError(t, err)
	for range 2 {
		lintRun(t, 1, "graph", "--check")
		lintRun(t, 0, "graph", "--update")
		lintRun(t, 0, "graph", "--check")
		diagram, _ := lintRun(t, 0, "graph")
		assert.Equal(t, rules+"\n```mermaid\n"+strings.ReplaceAll(diagram, "|1|", "")+"```\n", lintGet(t, "HIERARCHY.md"))
		lintPut(t, "low/l.go", "package low\n")
	}
	after, err := os.Stat("HIERARCHY.md")
	require.NoError(t, err)
	assert.Equal(t, before.Mode(), after.Mode())

	lintRun(t, 0, "graph", "--brief", "--update")
	assert.Equal(t, 1, strings.Count(lintGet(t, "HIERARCHY.md"), "feather graph --brief"))
}

func TestGraphOnlyChoosesTheBoxes(t *testing.T) {
	lintFixture(t, "high < low")
	stdout, _ := lintRun(t, 0, "graph", "--only", "low")
	assert.Contains(t, stdout, `["low"]`)
	assert.NotContains(t, stdout, "high")
	_, stderr := lintRun(t, 2, "graph", "--only", "low,hgih")
	assert.Contains(t, stderr, "--only: hgih covers no layer of HIERARCHY.md: did you mean high?")
}
