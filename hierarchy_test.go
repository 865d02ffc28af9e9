package featherweight_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy"
)

func TestHierarchy(t *testing.T) { hierarchy.Test(t, ".") }

// diagram returns HIERARCHY.md, the list of boxes in its diagram's first comment, and today's graph of those.
func diagram(t *testing.T) (document []byte, boxes string, graph *hierarchy.Graph) {
	document, err := os.ReadFile(hierarchy.RuleFile)
	require.NoError(t, err)
	command := regexp.MustCompile(`drawn by: feather graph --brief --only '?([^'\s]*)`).FindSubmatch(document)
	require.NotNil(t, command, "the diagram must be drawn with --brief and --only")
	report, err := hierarchy.Check(".")
	require.NoError(t, err)
	graph, err = report.Graph().Brief().Only(strings.Split(string(command[1]), ",")...)
	require.NoError(t, err)
	return document, string(command[1]), graph
}

func TestHierarchyDiagramShowsTodaysUses(t *testing.T) {
	document, boxes, graph := diagram(t)
	current, err := graph.Embed(document)
	require.NoError(t, err)
	if string(current) != string(document) {
		t.Errorf("the diagram in HIERARCHY.md is out of date: run\n\tgo run ./cmd/feather graph --brief --only '%s' --update", boxes)
	}
}

func TestHierarchyDiagramIsSmallAndShowsTheLevelsAsOneColumn(t *testing.T) {
	_, _, graph := diagram(t)
	chart := graph.Mermaid()
	assert.LessOrEqual(t, strings.Count(chart, `["`), 18, "boxes")
	assert.NotContains(t, chart, "internal/test")
	below := "arch"
	for level := range 7 {
		name := fmt.Sprint("level", level)
		assert.Equal(t, []string{"_" + name + " --> _" + below}, regexp.MustCompile("_"+name+" .*").FindAllString(chart, -1))
		below = name
	}
}

// The rules and the headers here are the kit's own, so this fails if an edit of
// either opens a way. Each finding must name what is given as its sign.
func TestHierarchyCatchesWhatIsPlantedInTheKit(t *testing.T) {
	const kit = "github.com/featherweight/featherweight/"
	imports := func(path string) string { return "package p\nimport _ \"" + path + "\"\n" }
	const shift = "#define PLANTED(a, b, c) SHIFT(a, b, c)\n"
	planted := map[string]struct{ text, sign string }{
		"level1/planted_s390x.go":  {imports(kit + "level2"), "which is above it"},
		"level1/planted_test.go":   {imports(kit + "level6"), "which is above it"},
		"level1/planted_link.go":   {"package level1\n//go:linkname f " + kit + "level2.Shift\n", "which is above it"},
		"level1/planted_ppc64le.s": {"#include \"../level5/level5.h\"\n", "which is above it"},
		"level0/planted.h":         {shift, "which is above it"},
		"threads/jump/planted.go":  {imports(kit + "threads/sched"), string(hierarchy.Sideways)},
		"level7/planted.go":        {"package level7\n", string(hierarchy.Unplaced)},

		"kernel/lock/clock.go":  {imports(kit + "kernel/clock"), string(hierarchy.Sideways)},
		"kernel/thread/mask.go": {imports(kit + "kernel/interrupt"), "which is above it"},

		"level3/planted.h":  {shift, "!< level3"},
		"level3/planted.go": {imports(kit + "level1"), "!< level3"},

		"level2/cobra.go":           {imports("github.com/spf13/cobra"), "takes no other module"},
		"threads/coro/testify.go":   {imports("github.com/stretchr/testify/assert"), "takes no other module"},
		"arch/cgo.go":               {imports("C"), "and no cgo"},
		"kernel/text.go":            {imports("golang.org/x/text/width"), "takes no other module"},
		"threads/coro/arch.go":      {imports(kit + "arch"), "exported API must be enough"},
		"examples/leaves/arch.go":   {imports(kit + "arch"), "exported API must be enough"},
		"threads/jump/cpu.s":        {"#include \"../../arch/amd64/cpu.h\"\n", "stay behind the levels"},
		"level4/board.go":           {imports(kit + "arch/board"), "no operating system"},
		"threads/ucontext/board.go": {imports(kit + "arch/board"), "no operating system"},
		"threads/sched/unsafe.go":   {imports("unsafe"), "any user can compose"},
		"hierarchy/level.go":        {imports(kit + "level0"), "source as text"},
		"cmd/feather/arch.go":       {imports(kit + "arch"), "source as text"},
		"level5/kittest.go":         {imports(kit + "internal/test/kittest"), "as a user sees it"},
		"examples/timer/kittest.go": {imports(kit + "internal/test/kittest"), "as a user sees it"},
		"internal/plain/planted.go": {imports(kit + "hierarchy"), "which is above it"},
		"internal/dist/planted.go":  {imports(kit + "internal/plain"), string(hierarchy.Sideways)},
	}

	root := t.TempDir()
	write := func(name string, data []byte) {
		require.NoError(t, os.MkdirAll(filepath.Join(root, filepath.Dir(name)), 0o777))
		require.NoError(t, os.WriteFile(filepath.Join(root, name), data, 0o666))
	}
	require.NoError(t, filepath.WalkDir(".", func(name string, e os.DirEntry, err error) error {
		if err == nil && e.Name() == ".git" && e.IsDir() {
			return filepath.SkipDir
		}
		switch filepath.Ext(name) {
		case ".go", ".s", ".h", ".mod", ".md":
			data, err := os.ReadFile(name)
			write(name, data)
			return err
		}
		return err
	}))
	for name, p := range planted {
		write(name, []byte(p.text))
	}

	// This header may include level 2's, and still must not use what is in it.
	header, err := os.ReadFile("level3/level3.h")
	require.NoError(t, err)
	write("level3/level3.h", append(header, shift...))
	planted["level3/level3.h"] = planted["level3/planted.h"]

	report, err := hierarchy.Check(root)
	require.NoError(t, err)
	caught := map[string]string{}
	for _, v := range report.Violations {
		caught[v.Pos.Filename] += fmt.Sprintln(v.Kind, v.Message)
	}
	for name, p := range planted {
		assert.Contains(t, caught[filepath.Join(root, name)], p.sign, name)
	}
}

// No rule can say this, as assembly that uses no other package is no use at all.
func TestThreadPackagesHoldNoAssembly(t *testing.T) {
	require.NoError(t, filepath.WalkDir("threads", func(name string, _ os.DirEntry, err error) error {
		assert.NotContains(t, []string{".s", ".h", ".c", ".syso"}, strings.ToLower(filepath.Ext(name)), name)
		return err
	}))
}

// The rule orders whole levels. The table is finer: it names the primitives that each one takes.
func TestTheTableNamesWhatEachLevelsMacrosAreMadeOf(t *testing.T) {
	document, err := os.ReadFile(hierarchy.RuleFile)
	require.NoError(t, err)
	rows := regexp.MustCompile("(?m)^\\| `(level\\d)`[^|]*\\|[^|]*\\| ([^|]*) \\|[^|]*\\|\r?$").FindAllStringSubmatch(string(document), -1)
	require.Len(t, rows, 7)

	below := map[string]bool{} // the macros of the levels so far
	for _, row := range rows {
		level, from := row[1], strings.Split(row[2], ", ")
		header, err := os.ReadFile(filepath.Join(level, level+".h"))
		require.NoError(t, err)
		code := regexp.MustCompile(`//.*|#ifndef.*`).ReplaceAllString(string(header), "")

		var used []string
		for _, word := range regexp.MustCompile(`\w+`).FindAllString(code, -1) {
			if primitive, _, _ := strings.Cut(strings.ToLower(word), "_"); below[word] && !slices.Contains(used, primitive) {
				used = append(used, primitive)
			}
		}
		assert.ElementsMatch(t, used, slices.DeleteFunc(from, func(name string) bool { return name == "arch" }), level)
		for _, definition := range regexp.MustCompile(`#define (\w+)`).FindAllStringSubmatch(code, -1) {
			below[definition[1]] = true
		}
	}
}
