package hierarchy_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

func accept(t *testing.T) {
	fixture.Write(t, files{hierarchy.BaselineFile: string(check(t).Baseline())})
}

func TestKnownViolationsPassWhileNewOnesAndStaleEntriesFail(t *testing.T) {
	lowAndHigh(t, files{"low/old #1.go": goFile("/high")})
	accept(t)
	assert.Empty(t, found(t))
	assert.Equal(t, 1, check(t).Known)

	fixture.Write(t, files{"low/old #1.go": goFile("io", "os", "/high")})
	assert.Empty(t, found(t), "a known violation may move within its file")

	fixture.Write(t, files{"low/new.go": goFile("/high"), "low/old #1.go": goFile()})
	assert.Equal(t, []string{"HIERARCHY.baseline:4:1 stale high", "low/new.go:2:10 upward high"}, found(t))
}

func TestABaselineExcusesOneMacroAndNotTheNext(t *testing.T) {
	lowAndHigh(t, files{"low/x.h": "#define X LEAP(AX)\n"})
	accept(t)
	fixture.Write(t, files{"low/x.h": "#define X LEAP(SIZE)\n"})
	assert.Equal(t, []string{"low/x.h:1:16 upward high"}, found(t))
}

func TestABaselineNeverExcusesAnUnplacedPackage(t *testing.T) {
	lowAndHigh(t, files{"new/n.go": goFile()})
	accept(t)
	assert.Equal(t, []string{"new/n.go:1:1 unplaced"}, found(t))
}

func TestCheckPackageReportsOnlyItsOwnStaleEntries(t *testing.T) {
	lowAndHigh(t, files{hierarchy.BaselineFile: "version 1\norder low/gone.go high import\n"})
	for dir, want := range map[string]int{"low": 1, "high": 0} {
		report, err := hierarchy.CheckPackage(dir)
		require.NoError(t, err)
		assert.Len(t, report.Violations, want, dir)
	}
}

func TestABaselineReadsTheSameHoweverItIsSaved(t *testing.T) {
	const clean = "version 1\norder low/x.go high import\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	require.NoError(t, err)
	for _, text := range []string{
		utf16, "\uFEFF" + clean, strings.ReplaceAll(clean, "\n", " \r\n\r\n"), strings.ReplaceAll(clean, " ", "\t\u00A0"),
		"version 1\norder .\\low\\x.go ./high/ import # until March",
	} {
		lowAndHigh(t, files{"low/x.go": goFile("/high"), hierarchy.BaselineFile: text})
		assert.Empty(t, found(t), "%q", text)
	}
}

func TestPruningRemovesTheStaleLinesAndTouchesNothingElse(t *testing.T) {
	const before, stale, after = "# ours\nversion 1\n", "order low/gone.go high import # fixed\n", "\norder  low/x.go high import # until March"
	for _, save := range []func(string) string{
		func(s string) string { return s },
		func(s string) string { return "\uFEFF" + strings.ReplaceAll(s, "\n", "\r\n") },
		func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		func(s string) string {
			s, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s)
			require.NoError(t, err)
			return s
		},
	} {
		lowAndHigh(t, files{"low/x.go": goFile("/high"), "low/new.go": goFile("/high"), hierarchy.BaselineFile: save(before + stale + stale + after)})
		edit, err := check(t).PruneBaseline()
		require.NoError(t, err)
		removed := []string{"order low/gone.go high import"}
		assert.Equal(t, hierarchy.BaselineEdit{Contents: []byte(save(before + after)), Removed: removed}, edit)
		assert.Equal(t, hierarchy.BaselineEdit{Contents: check(t).Baseline(), Added: []string{"order low/new.go high import"}, Removed: removed}, check(t).RewriteBaseline())
	}
}

func TestStaleEntriesThatAreNotListedAreCounted(t *testing.T) {
	text := "version 1\n"
	for i := range 1234 {
		text += fmt.Sprintf("order low/%d.go high import\n", i)
	}
	lowAndHigh(t, files{hierarchy.BaselineFile: text})
	report := check(t)
	assert.Equal(t, [2]int{1000, 234}, [2]int{len(report.Violations), report.Unlisted})
}

func TestADamagedOrNewerBaselineIsAnError(t *testing.T) {
	for text, want := range map[string]string{
		"order a.go b import":                  `:1:1: syntax error: a baseline begins with "version 1"`,
		"#\nversion 2\nnew things":             `:2:1: baseline has format version "2"`,
		"version 1\norder a.go b":              ":2:1: syntax error",
		"version 1\norder a.go b macro":        ":2:1: syntax error",
		"version 1\norder \"a.go b import":     ":2:1: syntax error",
		"version 1\n\n<<<<<<< a.go b import\n": ":3:1: syntax error",
	} {
		lowAndHigh(t, files{hierarchy.BaselineFile: text})
		assert.Contains(t, faults(t)[0], hierarchy.BaselineFile+want)
	}
}

// testdata/v1 is frozen: it has every form of rule and entry that users may have stored.
func TestFilesOfTheFirstReleaseStillOpen(t *testing.T) {
	report, err := hierarchy.Check("testdata/v1")
	require.NoError(t, err)
	assert.Empty(t, report.Violations)
	assert.Equal(t, 9, report.Known)

	stored, err := os.ReadFile("testdata/v1/HIERARCHY.baseline")
	require.NoError(t, err)
	assert.Equal(t, string(stored), string(report.Baseline()))
}

// FuzzBaseline reads any baseline. With nothing to excuse, all that it can report is stale.
func FuzzBaseline(f *testing.F) {
	f.Add("# c\nversion 1\norder \"low/a b.go\" high import\r\nforbidden low/x.go net/... via high # c")
	f.Add("\xff\xfev\x00")
	f.Fuzz(func(t *testing.T, text string) {
		project(t, "a\nos !< a", files{"a/a.go": goFile(), hierarchy.BaselineFile: text})
		report, err := hierarchy.Check(".")
		if err != nil {
			require.ErrorContains(t, err, hierarchy.BaselineFile)
			return
		}
		for _, v := range report.Violations {
			require.Equal(t, hierarchy.Stale, v.Kind)
		}
		edit, err := report.PruneBaseline()
		require.NoError(t, err)
		fixture.Write(t, files{hierarchy.BaselineFile: string(edit.Contents)})
		require.Empty(t, found(t))
	})
}
