package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

func TestWhyPrintsChainsAndWhatToRemove(t *testing.T) {
	lintFixture(t, "")
	lintPut(t, "high/h_linux.go", "package high\nimport \"x.test/dep\"\n")
	stdout, _ := lintRun(t, 0, "why", "low", "x.test/dep")
	assert.Equal(t, `chain: low -> high -> x.test/dep
  low/l.go:2:11: low imports high
  high/h_linux.go:2:8: high imports x.test/dep (for linux)

To cut every chain, remove 1 import:
  high/h_linux.go:2:8: high imports x.test/dep (for linux)
`, filepath.ToSlash(stdout))

	_, stderr := lintRun(t, 2, "why", "lwo", "high")
	assert.Equal(t, "lwo matches no package: did you mean low?\n", stderr)
}

func TestWhySaysHowFarItHasLooked(t *testing.T) {
	kittest.NeedTool(t, "go")
	lintFixture(t, "")
	lintPut(t, "high/h_linux.go", "package high\nimport \"x.test/dep\"\n")
	lintPut(t, "high/h_js.go", "package high\nimport \"errors\"\n")
	stdout, _ := lintRun(t, 0, "why", "low", "unsafe", "--on", "js/wasm")
	assert.Contains(t, stdout, "chain: low -> high -> errors -> ")
	stdout, _ = lintRun(t, 1, "why", "low", "unsafe", "--on", "plan9/arm")
	assert.Equal(t, "low does not reach unsafe\n", stdout)

	stdout, _ = lintRun(t, 1, "why", "low", "os")
	assert.Contains(t, stdout, "through the project's own packages", "the dependency is missing")
	_, stderr := lintRun(t, 2, "why", "low", "os", "--anywhere")
	assert.Contains(t, stderr, "go mod tidy")
}
