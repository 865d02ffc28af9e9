package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

// lintFixture enters a project in which low imports high. It has no rule file if rules is "".
func lintFixture(t *testing.T, rules string) {
	t.Chdir(t.TempDir())
	t.Setenv("GITHUB_WORKSPACE", "")
	lintPut(t, "go.mod", "module m.test\n")
	lintPut(t, "high/h.go", "package high\n")
	lintPut(t, "low/l.go", "package low\nimport é \"m.test/high\"\n")
	if rules != "" {
		lintPut(t, "HIERARCHY.md", "```hierarchy\n"+rules+"\n```\n")
	}
}

func lintPut(t *testing.T, name, text string) {
	require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o777))
	require.NoError(t, os.WriteFile(name, []byte(text), 0o666))
}

func lintGet(t *testing.T, name string) string {
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	return string(data)
}

// lintRun runs a command line that must exit with want.
func lintRun(t *testing.T, want int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	code := run(t.Context(), args, strings.NewReader(""), &out, &errs)
	require.Equal(t, want, code, "%v\n%s%s", args, &out, &errs)
	return out.String(), errs.String()
}

func TestLintExitsAlikeInEveryFormat(t *testing.T) {
	for rules, code := range map[string]int{"high < low": 0, "low < high": 1, "high": 1, "": 2, "#": 2, "low <": 2, "low < hgih": 2, "low < high < low": 2} {
		lintFixture(t, rules)
		for format := range lintFormats {
			stdout, stderr := lintRun(t, code, "lint", "--format", format)
			assert.Equal(t, code == 2, strings.Contains(stderr, "HIERARCHY.md:"), stderr)
			assert.Equal(t, format != "text" && format != "github", json.Valid([]byte(stdout)), stdout)
		}
	}
}

func TestLintRefusesABadCommandLine(t *testing.T) {
	lintFixture(t, "high < low")
	for args, want := range map[string]string{
		"--format yaml": "choose from github, gitlab, json, sarif, text", "low high": "at most 1", "nowhere": "no such folder",
		"--init --write-baseline": "none of the others",
	} {
		_, stderr := lintRun(t, 2, append([]string{"lint"}, strings.Fields(args)...)...)
		assert.Contains(t, stderr, want)
	}
}

const lintMessage = "low imports high, which is above it (HIERARCHY.md:2: low < high)"

func TestLintTextNamesFilesFromTheWorkingDirectory(t *testing.T) {
	lintFixture(t, "low < high")
	t.Chdir("high")
	stdout, stderr := lintRun(t, 1, "lint", "..")
	assert.Equal(t, "../low/l.go:2:11: "+lintMessage+"\n", filepath.ToSlash(stdout))
	assert.Equal(t, "1 violation in 2 packages\n", stderr)
}

func TestLintJSONHasEveryField(t *testing.T) {
	lintFixture(t, "low < high")
	stdout, _ := lintRun(t, 1, "lint", "--format=json")
	assert.JSONEq(t, `{"packages": 2, "files": 2, "known": 0, "errors": [], "violations": [{
		"file": "low/l.go", "line": 2, "column": 11, "kind": "upward", "message": "`+lintMessage+`", "from": "low", "to": "high",
		"rule": {"text": "low < high", "file": "HIERARCHY.md", "line": 2, "column": 5}}]}`, stdout)

	stdout, _ = lintRun(t, 2, "lint", "--format=json", "nowhere")
	assert.JSONEq(t, `{"packages": 0, "files": 0, "known": 0, "violations": [], "errors": [{"message": "nowhere: no such folder"}]}`, stdout)
}

func TestLintSARIFTellsCleanFromBrokenFromUnchecked(t *testing.T) {
	for rules, want := range map[string]struct {
		code                 int
		results, invocations string
	}{
		"high < low": {0, `[]`, `[{"executionSuccessful": true}]`},
		"low < high": {1, `[{"ruleId": "upward", "level": "error", "message": {"text": "` + lintMessage + `"},
			"locations": [{"physicalLocation": {"artifactLocation": {"uri": "low/l.go"}, "region": {"startLine": 2, "startColumn": 10}}}],
			"relatedLocations": [{"physicalLocation": {"artifactLocation": {"uri": "HIERARCHY.md"}, "region": {"startLine": 2}}, "message": {"text": "low < high"}}]
			}]`, `[{"executionSuccessful": true}]`},
		"low < high < [hi]{0}": {2, `null`, `[{"executionSuccessful": false, "toolExecutionNotifications": [{"level": "error",
			"message": {"text": "\\[hi\\]{{0}} matches no package: did you mean high?"},
			"locations": [{"physicalLocation": {"artifactLocation": {"uri": "HIERARCHY.md"}, "region": {"startLine": 2}}}]}]}]`},
	} {
		lintFixture(t, rules)
		stdout, _ := lintRun(t, want.code, "lint", "--format=sarif")
		var log struct {
			Version string
			Runs    []struct{ Results, Invocations json.RawMessage }
		}
		require.NoError(t, json.Unmarshal([]byte(stdout), &log))
		assert.Equal(t, "2.1.0", log.Version)
		results, err := json.Marshal(log.Runs[0].Results)
		require.NoError(t, err)
		assert.JSONEq(t, want.results, string(results))
		assert.JSONEq(t, want.invocations, string(log.Runs[0].Invocations))
	}
}

func TestLintShowsReasonsAndWarningsInEveryFormat(t *testing.T) {
	lintFixture(t, `low < high because "it is\n::so"`)
	lintPut(t, "high/HIERARCHY.md", "")
	for format := range lintFormats {
		stdout, stderr := lintRun(t, 1, "lint", "--format", format)
		assert.Regexp(t, `\): it is( |%0A|\\n)::so`, stdout, format)
		assert.Contains(t, stderr, "warning: these rules were not checked")
		assert.Equal(t, format != "text", strings.Contains(stdout, "these rules were not checked"), format)
	}
}

// The fields are those of "Code Quality report format" in GitLab's manual.
func TestLintGitLabHasEveryFieldAndFingerprintsThatLast(t *testing.T) {
	fingerprint := regexp.MustCompile(`"[0-9a-f]{64}"`)
	lintFixture(t, "high < low")
	stdout, _ := lintRun(t, 0, "lint", "--format=gitlab")
	assert.JSONEq(t, `[]`, stdout)

	lintFixture(t, "low < high")
	root, err := os.Getwd()
	require.NoError(t, err)
	t.Setenv("CI_PROJECT_DIR", root)
	t.Chdir("low")
	stdout, _ = lintRun(t, 1, "lint", "--format=gitlab")
	assert.JSONEq(t, `[{"description": "`+lintMessage+`", "check_name": "hierarchy/upward", "fingerprint": "", "severity": "major",
		"location": {"path": "low/l.go", "lines": {"begin": 2}}}]`, fingerprint.ReplaceAllString(stdout, `""`))

	first := fingerprint.FindString(stdout)
	lintPut(t, "l.go", "package low\n\nimport a \"m.test/high\"\nimport b \"m.test/high\"\n")
	stdout, _ = lintRun(t, 1, "lint", "--format=gitlab")
	both := fingerprint.FindAllString(stdout, -1)
	require.Len(t, both, 2)
	assert.Equal(t, first, both[0], "it has only moved")
	assert.NotEqual(t, first, both[1])

	lintPut(t, "l.go", "oops")
	stdout, _ = lintRun(t, 2, "lint", "--format=gitlab")
	assert.Contains(t, stdout, `"severity": "blocker"`)
}

func TestLintRunsAsAHookOfARealPreCommit(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the kit")
	}
	kittest.NeedTool(t, "pre-commit")
	kit, err := filepath.Abs(filepath.Join("..", ".."))
	require.NoError(t, err)
	command := func(args ...string) string {
		out, err := exec.Command(args[0], args[1:]...).CombinedOutput()
		require.NoError(t, err, "%v\n%s", args, out)
		return strings.TrimSpace(string(out))
	}
	t.Setenv("GOMODCACHE", command("go", "env", "GOMODCACHE")) // or the hook downloads into one of its own
	t.Setenv("PRE_COMMIT_HOME", t.TempDir())
	for _, name := range strings.Fields(command("git", "rev-parse", "--local-env-vars")) { // set if a hook runs this test
		t.Setenv(name, "")
		require.NoError(t, os.Unsetenv(name))
	}
	command("pre-commit", "validate-manifest", filepath.Join(kit, ".pre-commit-hooks.yaml"))

	// A hook comes from a commit, so make one of the kit as it stands.
	repo := t.TempDir()
	git := []string{"git", "-C", kit, "--git-dir", repo, "--work-tree", kit, "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"}
	command("git", "init", "--bare", repo)
	command(append(git, "add", ".")...)
	command(append(git, "commit", "--no-verify", "-m", "kit")...)

	lintFixture(t, "high < low")
	lintPut(t, ".pre-commit-config.yaml", fmt.Sprintf("repos: [{repo: %q, rev: %q, hooks: [{id: feather-lint}]}]", repo, command(append(git, "rev-parse", "HEAD")...)))
	lintPut(t, "low/HIERARCHY.md", "")
	command("git", "init")
	command("git", "add", ".")
	assert.Regexp(t, `(?s)Passed.*warning: these rules were not checked`, command("pre-commit", "run"))

	lintPut(t, "HIERARCHY.md", "```hierarchy\nlow < high\n```\n")
	command("git", "add", ".")
	out, err := exec.Command("pre-commit", "run").CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(out), lintMessage)
}

func TestLintKeepsAnOddFileNameFromBreakingAnyFormat(t *testing.T) {
	lintFixture(t, "low < high")
	if err := os.Rename("low/l.go", "low/a,b%\n::c.go"); err != nil {
		t.Skip("this file system has no such names")
	}
	stdout, _ := lintRun(t, 1, "lint")
	assert.Equal(t, `"low/a,b%\n::c.go":2:11: `+lintMessage+"\n", stdout)
	stdout, _ = lintRun(t, 1, "lint", "--format=sarif")
	assert.Contains(t, stdout, `"low/a,b%25%0A::c.go"`)

	root, err := os.Getwd()
	require.NoError(t, err)
	t.Setenv("GITHUB_WORKSPACE", root)
	t.Chdir("high")
	stdout, _ = lintRun(t, 1, "lint", "--format=github")
	assert.Equal(t, "::error file=low/a%2Cb%25%0A%3A%3Ac.go,line=2,col=11,title=hierarchy%3A upward::"+lintMessage+"\n", stdout)
}

func TestLintInitWritesABaselineOnlyForACircle(t *testing.T) {
	lintFixture(t, "")
	lintRun(t, 0, "lint", "--init")
	assert.Contains(t, lintGet(t, "HIERARCHY.md"), "high <\nlow\n")
	assert.NoFileExists(t, "HIERARCHY.baseline")

	lintFixture(t, "")
	lintPut(t, "high/up.go", "package high\nimport \"m.test/low\"\n")
	lintRun(t, 0, "lint", "--init")
	assert.Contains(t, lintGet(t, "HIERARCHY.baseline"), "order low/l.go high import\n")
	lintRun(t, 0, "lint")
}

func TestLintInitOverwritesNothing(t *testing.T) {
	for mine, other := range map[string]string{"HIERARCHY.md": "HIERARCHY.baseline", "HIERARCHY.baseline": "HIERARCHY.md"} {
		lintFixture(t, "")
		lintPut(t, mine, "mine")
		_, stderr := lintRun(t, 2, "lint", "--init")
		assert.Contains(t, stderr, mine+" exists")
		assert.Equal(t, "mine", lintGet(t, mine))
		assert.NoFileExists(t, other)
	}
}

func TestLintWriteBaselineAdoptsTheRulesAndDropsStaleEntries(t *testing.T) {
	lintFixture(t, "low < high")
	lintRun(t, 0, "lint", "--write-baseline")
	lintRun(t, 0, "lint")

	lintPut(t, "low/l.go", "broken")
	before := lintGet(t, "HIERARCHY.baseline")
	lintRun(t, 2, "lint", "--write-baseline")
	assert.Equal(t, before, lintGet(t, "HIERARCHY.baseline"))

	lintPut(t, "low/l.go", "package low\n")
	stdout, _ := lintRun(t, 1, "lint")
	assert.Contains(t, stdout, "HIERARCHY.baseline:4:1: stale")
	lintRun(t, 0, "lint", "--write-baseline")
	assert.NotContains(t, lintGet(t, "HIERARCHY.baseline"), "l.go")
}

func TestLintSaysWhatItDoesToTheBaselineAndPruningAddsNothing(t *testing.T) {
	lintFixture(t, "low < high")
	lintRun(t, 1, "lint", "--prune-baseline")
	assert.NoFileExists(t, "HIERARCHY.baseline")

	const old = "version 1\norder low/gone.go high import\n"
	lintPut(t, "HIERARCHY.baseline", old)
	stdout, stderr := lintRun(t, 1, "lint", "--prune-baseline")
	assert.Equal(t, "low/l.go:2:11: "+lintMessage+"\n", filepath.ToSlash(stdout))
	assert.Contains(t, stderr, "removed: order low/gone.go high import\n")
	assert.Equal(t, "version 1\n", lintGet(t, "HIERARCHY.baseline"))

	lintPut(t, "HIERARCHY.baseline", old)
	_, stderr = lintRun(t, 0, "lint", "--write-baseline")
	assert.Equal(t, "added: order low/l.go high import\nremoved: order low/gone.go high import\n"+
		"wrote HIERARCHY.baseline: added 1 entry, removed 1 entry\n0 violations in 2 packages, besides 1 in the baseline\n", stderr)
}

func TestLintCountsTheViolationsThatItDoesNotList(t *testing.T) {
	lintFixture(t, "high < low")
	lintPut(t, "HIERARCHY.baseline", "version 1\n"+strings.Repeat("order low/gone.go high import\n", 1500))
	stdout, stderr := lintRun(t, 1, "lint", "--format=json")
	assert.Equal(t, "1500 violations in 2 packages\n", stderr)
	assert.Contains(t, stdout, `"unlisted": 500`)
}

func TestNoOutputHasALiveMarkerOrControlCharacter(t *testing.T) {
	const odd = "##[error]\x1b[2J\x7f\u009b\u202e##vso[x]"
	lintFixture(t, fmt.Sprintf("low, %q < high because %[1]q\nexempt %q", odd, odd+".go"))
	if os.Mkdir(odd, 0o777) != nil {
		t.Skip("this file system has no such names")
	}
	lintPut(t, odd+"/"+odd+"x.go", lintGet(t, "low/l.go"))
	inert := func(want int, args ...string) string {
		stdout, stderr := lintRun(t, want, args...)
		assert.Contains(t, stdout+stderr, "error", args)
		assert.NotRegexp(t, `##(vso)?\[|[\x1b\x7f\x{9b}\x{202e}]`, stdout+stderr, args)
		return stdout
	}
	for format := range lintFormats {
		inert(1, "lint", "--format", format)
		inert(2, "lint", "--format", format, odd+"/nowhere")
	}
	var decoded struct{ Violations []struct{ Reason string } }
	require.NoError(t, json.Unmarshal([]byte(inert(1, "lint", "--format=json")), &decoded))
	assert.Equal(t, odd, decoded.Violations[0].Reason)
	for format := range graphFormats {
		inert(0, "graph", "--format", format, "--only", odd)
	}
	inert(2, "graph", "--only", odd+"x")
	inert(0, "lint", "--write-baseline")
}

func TestLintWritesNothingOnceInterrupted(t *testing.T) {
	lintFixture(t, "")
	ctx, cancel := context.WithCancel(t.Context())
	_, err := untilInterrupted(ctx, func() (int, error) {
		cancel()
		<-t.Context().Done() // a read that outlasts the wait
		return 0, nil
	})
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, exitInterrupted, run(ctx, []string{"lint", "--init"}, strings.NewReader(""), io.Discard, io.Discard))
	assert.NoFileExists(t, "HIERARCHY.md")
}

func TestLintCompletesItsFormats(t *testing.T) {
	stdout, _ := lintRun(t, 0, "__complete", "lint", "--format", "")
	assert.Contains(t, stdout, "github\ngitlab\njson\nsarif\ntext\n")
}
