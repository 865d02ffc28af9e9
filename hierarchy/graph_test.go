package hierarchy_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

func TestTheGraphDrawsRealUsesAndMarksViolations(t *testing.T) {
	project(t, serviceRules, service())
	fixture.Write(t, files{"worker/x.go": goFile("/api")})
	accept(t)
	fixture.Write(t, files{"model/x.go": goFile("net/http"), "new/n.go": goFile("/store")})
	g := check(t).Graph()

	kept := []string{"_api --> _model", "_worker -.->|baseline| _api", "_model ==>|violation| _net_http", `_new["new (not placed)"]`, "_new --> _store"}
	for _, line := range kept {
		assert.Contains(t, g.Mermaid(), line)
		assert.Contains(t, g.Brief().Mermaid(), line)
	}
	assert.Contains(t, g.Mermaid(), "_api --> _store")
	assert.NotContains(t, g.Brief().Mermaid(), "_api --> _store")
	assert.NotContains(t, g.Mermaid(), "_worker --> _store", "allowed, but not used")
	assert.Contains(t, g.DOT(), `xlabel="violation"`)
	assert.Contains(t, g.SVG(), "<title>model uses net/http: violation</title>")
}

func TestEmbedChangesOnlyItsOwnDiagram(t *testing.T) {
	g := shop().Graph()
	block := "```mermaid\n" + g.Mermaid() + "```\n"
	const old = "```mermaid\nflowchart TD\n%% drawn by: feather graph\nold\n```\n"
	const byHand = "caf\xe9\n```mermaid\npie\n```\n"
	utf16 := func(s string) string {
		s, err := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(s, "\n", "\r\n"))
		require.NoError(t, err)
		return s
	}
	quoted := func(s string) string { return "> " + strings.ReplaceAll(strings.TrimSuffix(s, "\n"), "\n", "\n> ") }
	for before, want := range map[string]string{
		byHand + old + "end":       byHand + block + "end",
		byHand:                     byHand + "\n" + block,
		"no line end":              "no line end\n\n" + block,
		"```mermaid\n```\nend":     block + "end",
		utf16("é\n" + old + "end"): utf16("é\n" + block + "end"),
		quoted(old):                quoted(block),
	} {
		got, err := g.Embed([]byte(before))
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
		again, err := g.Embed(got)
		require.NoError(t, err)
		assert.Equal(t, got, again)
	}
}

func TestEmbedRefusesADocumentWithAnOpenBlock(t *testing.T) {
	for _, document := range []string{"```mermaid\n%% drawn by: feather graph\n\nprose that must not be lost\n", "```go\ncode\n"} {
		_, err := shop().Graph().Embed([]byte(document))
		assert.ErrorContains(t, err, "never closed")
	}
}

// arrows lists the lines of a chart that join two boxes.
func arrows(g *hierarchy.Graph) []string {
	return regexp.MustCompile(`_\w* [-=~].*`).FindAllString(g.Mermaid(), -1)
}

func only(t *testing.T, names ...string) *hierarchy.Graph {
	g, err := check(t).Graph().Only(names...)
	require.NoError(t, err)
	return g
}

func TestOnlyDrawsStraightThroughHiddenLayersButNotThroughTheirTests(t *testing.T) {
	project(t, "base < fake < low < mid < x/a < x/b < app", files{
		"base/b.go": goFile(), "fake/f.go": goFile("/base"), "low/l.go": goFile(), "mid/m.go": goFile("/low"), "mid/m_test.go": goFile("/base"),
		"x/a/a.go": goFile("/mid"), "x/b/b.go": goFile("/x/a"), "app/a.go": goFile("/x/b"), "app/a_test.go": goFile("/fake"),
	})
	assert.Equal(t, []string{"_app --> _low", "_low ~~~ _base"}, arrows(only(t, "app", "low", "base")))
	assert.Equal(t, []string{"_app --> _x", "_x --> _low"}, arrows(only(t, "app", "x/...", "low")))
	assert.Equal(t, []string{"_x_b --> _x_a"}, arrows(only(t, "x/*")))
	assert.Equal(t, []string{"_x --> _x_a"}, arrows(only(t, "x/a", "x/...")), "the narrower name wins")
	assert.Contains(t, only(t, " app", "./low/").Brief().Mermaid(), "drawn by: feather graph --brief --only app,low\n")
	assert.Contains(t, only(t, "x/*").Mermaid(), "drawn by: feather graph --only 'x/*'\n")

	fixture.Write(t, files{"fake/up.go": goFile("/mid")})
	assert.Contains(t, arrows(only(t, "app")), "_fake ==>|violation| _mid", "no violation is hidden")

	_, err := check(t).Graph().Only("app", "lwo")
	assert.EqualError(t, err, "lwo covers no layer of HIERARCHY.md: did you mean low?")
	_, err = check(t).Graph().Only()
	assert.Error(t, err)
}

func TestAnArrowCountsItsUses(t *testing.T) {
	project(t, "low < mid < x/...\nlow !< x/b directly", files{
		"low/l.go": goFile(), "mid/1.go": goFile("/low"), "mid/2.go": goFile("/low"), "mid/3.go": goFile("/low"),
		"x/a/1.go": goFile("/mid", "/low"), "x/a/2.go": goFile("/mid"), "x/b/b.go": goFile("/low", "/x/a"),
	})
	g := check(t).Graph().Counted()
	assert.Equal(t, []string{"_x -->|2| _mid", "_mid -->|3| _low", "_x ==>|violation: 1 of 2| _low"}, arrows(g))
	assert.Contains(t, g.DOT(), `[xlabel="3"]`)
	assert.Regexp(t, `(?s)<title>mid uses low: 3</title>.*>3</text>`, g.SVG())
	assert.Contains(t, arrows(only(t, "x/a", "low").Counted()), "_x_a -->|3| _low", "each use that begins a way there")
}

func TestOnlyOpensALayer(t *testing.T) {
	project(t, "pkg/base < pkg/... < app", files{
		"pkg/base/b.go": goFile(), "pkg/a/a.go": goFile("/pkg/b/sub"), "pkg/b/b.go": goFile(), "pkg/b/sub/s.go": goFile("/pkg/c"), "pkg/c/c.go": goFile("/pkg/base"),
		"app/a.go": goFile("/pkg/a", "/pkg/c"),
	})
	all := only(t, "app", "pkg/*/...")
	assert.Equal(t, []string{"_app --> _pkg_a", "_pkg_a --> _pkg_b", "_pkg_b --> _pkg_c", "_pkg_c --> _pkg_base"}, arrows(all.Brief()))
	assert.Equal(t, []string{"_pkg_a --> _pkg_c"}, arrows(only(t, "pkg/a", "pkg/c")))
	assert.Equal(t, []string{"_pkg --> _pkg_b", "_pkg_b --> _pkg"}, arrows(only(t, "pkg/...", "pkg/b/...")))

	// This is what a release drew that could open no layer.
	const stored = "```mermaid\nflowchart TD\n  %% drawn by: feather graph --only 'app,pkg/*/...'\n" +
		"  _app[\"app\"]\n  _pkg_base[\"pkg/base/...\"]\n  _app --> _pkg_base\n```\n"
	got, err := all.Embed([]byte(stored))
	require.NoError(t, err)
	assert.Equal(t, stored, string(got))
}

func TestAnOddNameStaysInsideTheDiagramsComment(t *testing.T) {
	project(t, `"it's, %%{x}"`, files{"it's, %%{x}/a.go": goFile()})
	assert.Contains(t, only(t, "it's, %%{x}").Mermaid(), `--only '"it'\''s, ??{x}"'`+"\n")
}
