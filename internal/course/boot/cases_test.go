package boot

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

const root = "../../.."

// patience turns a hang into a report.
const patience = 2 * time.Minute

// onEveryCPU runs test for each board, side by side.
func onEveryCPU(t *testing.T, test func(t *testing.T, cpu string)) {
	if testing.Short() {
		t.Skip("needs qemu-system")
	}
	for _, m := range machines {
		t.Run(m.cpu, func(t *testing.T) {
			kittest.NeedTool(t, m.qemu)
			t.Parallel()
			test(t, m.cpu)
		})
	}
}

func build(t *testing.T, p Program) *Image {
	t.Helper()
	im, err := Build(t.Context(), p)
	require.NoError(t, err)
	return im
}

func run(t *testing.T, im *Image, seed uint64) (output string, _ Result) {
	t.Helper()
	var console strings.Builder
	result, err := im.Run(t.Context(), Options{Seed: seed, Console: &console, Timeout: patience})
	require.NoError(t, err)
	return console.String(), result
}

func absolute(t *testing.T, path string) string {
	path, err := filepath.Abs(path)
	require.NoError(t, err)
	return path
}

// A bootCase is a function that ends as an example does, with what it is to print,
// or to report, or both. In those "…" stands for any text within a line. A report
// is given without its calls, and with the text of a line in place of its number.
type bootCase struct{ name, prints, reports string }

var expectation = regexp.MustCompile(`(?s)^(?:Prints:\n(.*?))?(?:Reports:\n(.*))?$`)

// suites are the folders of cases in testdata, each for one member of the kernel's
// family. Each also gets the examples of some packages in the folder kernel.
var suites = map[string][]string{
	"cases":       {".", "lock", "interrupt", "clock", "preempt", "goroutine"},
	"cooperative": {"thread"},
	"priority":    {"priority"},
	"console":     {"console"},
}

// buildCases builds one image of all the cases of a suite. A seed's remainder by their number picks one.
func buildCases(t *testing.T, suite, cpu string) (*Image, []bootCase) {
	dir := absolute(t, "testdata/"+suite)
	files, err := filepath.Glob(filepath.Join(dir, "*.go"))
	require.NoError(t, err)
	texts, overlay := map[string][]byte{}, map[string][]byte{}
	for _, name := range files {
		texts[name], err = os.ReadFile(name)
		require.NoError(t, err)
	}
	for _, step := range suites[suite] {
		text, err := os.ReadFile(filepath.Join(root, "kernel", step, "example_test.go"))
		require.NoError(t, err)
		step = strings.Replace(step, ".", "kernel", 1)
		name := filepath.Join(dir, step+"_examples.go")
		texts[name] = []byte(strings.NewReplacer("package "+step+"_test", "package main", "func Example", "func Example_"+step+"_").Replace(string(text)))
		overlay[name] = texts[name]
	}

	var cases []bootCase
	var names string
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		file, err := parser.ParseFile(token.NewFileSet(), name, texts[name], parser.ParseComments)
		require.NoError(t, err)
		for _, declaration := range file.Decls {
			f, ok := declaration.(*ast.FuncDecl)
			if !ok || f.Recv != nil || !f.Name.IsExported() {
				continue
			}
			var want []string
			for _, comment := range file.Comments {
				if f.Pos() < comment.Pos() && comment.End() < f.End() {
					want = expectation.FindStringSubmatch(comment.Text())
				}
			}
			require.NotNil(t, want, "%s expects nothing", f.Name)
			cases, names = append(cases, bootCase{f.Name.Name, want[1], want[2]}), names+f.Name.Name+","
		}
	}
	overlay[filepath.Join(dir, "list.go")] = fmt.Appendf(nil, `package main; import %q
		var cases = []func(){%s}
		func main() { cases[board.Seed()%%uint64(len(cases))]() }`, boardPackage, names)
	return build(t, Program{Dir: dir, CPU: cpu, Overlay: overlay}), cases
}

var (
	listedCall = regexp.MustCompile(`(?m)^\t(.* at .*:\d+|\.\.\.)\n`)
	sourceLine = regexp.MustCompile(`(?m)(, at |\(started at )([^ ]*):(\d+)`)
)

// quoteLines returns a report as a bootCase gives it.
func quoteLines(t *testing.T, report string) string {
	if report == "" {
		return ""
	}
	return sourceLine.ReplaceAllStringFunc(listedCall.ReplaceAllString(report+"\n", ""), func(place string) string {
		match := sourceLine.FindStringSubmatch(place)
		text, err := os.ReadFile(match[2])
		require.NoError(t, err, report)
		line, err := strconv.Atoi(match[3])
		require.NoError(t, err)
		return match[1] + strings.TrimSpace(strings.Split(string(text), "\n")[line-1])
	})
}

func assertReads(t *testing.T, want, got string) {
	t.Helper()
	if !regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(want), "…", ".*") + "$").MatchString(got) {
		t.Errorf("want:\n%sgot:\n%s", want, got)
	}
}

func TestEachCasePrintsAndReportsWhatItSays(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		for suite := range suites {
			t.Run(suite, func(t *testing.T) {
				im, cases := buildCases(t, suite, cpu)
				for i, c := range cases {
					t.Run(c.name, func(t *testing.T) {
						var output strings.Builder
						result, err := im.Run(t.Context(), Options{Seed: uint64(i), Console: &output, Timeout: patience, Input: []byte("one\ntwo\n")})
						require.NoError(t, err)
						assertReads(t, c.prints, output.String())
						assertReads(t, c.reports, quoteLines(t, result.Report))
						assert.Equal(t, c.reports != "", result.Failed)
					})
				}
			})
		}
	})
}
