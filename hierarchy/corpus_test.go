package hierarchy_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

func goCommand(t testing.TB, args ...string) string {
	if _, err := exec.LookPath("go"); err != nil {
		fixture.Missing(t, "the go command")
	}
	out, err := exec.Command("go", args...).Output()
	require.NoError(t, err)
	return strings.TrimSpace(string(out))
}

func goSource(t testing.TB) string { return filepath.Join(goCommand(t, "env", "GOROOT"), "src") }

// copySource copies a tree without the top folder cmd, vendor and testdata.
// It links the files where it can, so they must not be written to.
func copySource(t testing.TB, from, to string) {
	require.NoError(t, fs.WalkDir(os.DirFS(from), ".", func(name string, e fs.DirEntry, err error) error {
		source, target := filepath.Join(from, name), filepath.Join(to, name)
		switch {
		case err != nil:
			return err
		case name == "cmd" || e.IsDir() && (e.Name() == "vendor" || e.Name() == "testdata"):
			return fs.SkipDir
		case e.IsDir():
			return os.MkdirAll(target, 0o777)
		case os.Link(source, target) == nil:
			return nil
		}
		data, err := os.ReadFile(source)
		if err != nil {
			return err
		}
		return os.WriteFile(target, data, 0o666)
	}))
}

func TestRealProjectsAreCleanAfterAProposalUntilAnImportIsPlanted(t *testing.T) {
	if testing.Short() {
		t.Skip("copies two large trees")
	}
	for name, c := range map[string]struct {
		source, low, high, importPath string
		lines                         int
	}{
		"std":     {goSource(t), "errors", "net/http", "net/http", 90},
		"x/tools": {goCommand(t, "list", "-m", "-f", "{{.Dir}}", "golang.org/x/tools"), "txtar", "go/analysis/unitchecker", "golang.org/x/tools/go/analysis/unitchecker", 40},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			copySource(t, c.source, ".")
			adopt(t)
			report := check(t)
			assert.Empty(t, report.Violations)
			assert.Greater(t, report.Packages, 150)
			rules, err := os.ReadFile(hierarchy.RuleFile)
			require.NoError(t, err)
			assert.Less(t, strings.Count(string(rules), "\n"), c.lines)

			fixture.Write(t, files{c.low + "/planted.go": goFile(c.importPath)})
			assert.Equal(t, []string{c.low + "/planted.go:2:10 upward " + c.high}, found(t))
		})
	}
}

func TestEveryStandardPackageCanBeForbidden(t *testing.T) {
	std := slices.DeleteFunc(strings.Fields(goCommand(t, "list", "std")), func(name string) bool {
		return strings.Contains(name, "internal") || strings.HasPrefix(name, "vendor/")
	})
	require.Contains(t, std, "net/http")
	project(t, "a\n"+strings.Join(std, ",\n")+" !< a", files{"a/a.go": goFile()})
	assert.Empty(t, found(t))
}

func TestAStandardPackageOfALaterGoCanBeForbidden(t *testing.T) {
	goroot := t.TempDir()
	t.Setenv("GOROOT", goroot)
	t.Setenv("GOTOOLCHAIN", "local")
	goCommand(t, "version")
	project(t, "a\nnet/future !< a", files{"a/a.go": goFile()})
	assert.Contains(t, strings.Join(faults(t), ""), "net/future matches no package")

	require.NoError(t, os.CopyFS(goroot, fstest.MapFS{"src/net/future/future.go": {}}))
	assert.Empty(t, found(t))
}

// BenchmarkCheck checks the Go source tree, and ten copies of it as one project.
// The peer is go-arch-lint, if it is on PATH. Its rules are the cheapest it can
// have, one component with deepScan off, so the ratio does not flatter Check.
func BenchmarkCheck(b *testing.B) {
	source := goSource(b)
	for _, copies := range []int{1, 10} {
		b.Run(fmt.Sprint("copies=", copies), func(b *testing.B) {
			b.Chdir(b.TempDir())
			copySource(b, source, ".")
			for i := 1; i < copies; i++ {
				copySource(b, source, fmt.Sprint("copy", i))
			}
			adoptEveryKindOfRule(b)
			var own float64
			b.Run("feather", func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					report, err := hierarchy.Check(".")
					require.NoError(b, err)
					require.Empty(b, report.Violations)
				}
				own = b.Elapsed().Seconds() / float64(b.N)
			})
			b.Run("go-arch-lint", func(b *testing.B) {
				if _, err := exec.LookPath("go-arch-lint"); err != nil {
					b.Skip("missing: go install github.com/fe3dback/go-arch-lint@v1.13.0")
				}
				fixture.Write(b, files{".go-arch-lint.yml": peerRules})
				for b.Loop() {
					out, err := exec.Command("go-arch-lint", "check").CombinedOutput()
					require.NoError(b, err, "%s", out)
				}
				if own > 0 {
					b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/own, "x-feather")
				}
			})
		})
	}
}

// adoptEveryKindOfRule adds to the proposal for Go's source, and puts what breaks that in the baseline.
func adoptEveryKindOfRule(b *testing.B) {
	adopt(b)
	proposal, err := os.ReadFile(hierarchy.RuleFile)
	require.NoError(b, err)
	withTests := strings.Replace(string(proposal), "exempt tests, ignored", "./...", 1) // the peer reads them too
	fixture.Write(b, files{hierarchy.RuleFile: withTests + fixture.Document(`
		TEXT = unicode/..., strconv, fmt
		TEXT, net/... !< runtime, sync/..., hash/* exempt tests, ignored because "they stay small"
		encoding/*/internal/... only encoding/*/...
		syscall/js only syscall, net/http, crypto/... exempt tests
		./... uses std, golang.org/x/..., C exempt linknames, assembly, generated`)})
	report, err := hierarchy.Check(".")
	require.NoError(b, err)
	fixture.Write(b, files{hierarchy.BaselineFile: string(report.Baseline())})
}

const peerRules = `version: 3
allow: {depOnAnyVendor: true, deepScan: false}
components:
  all: {in: "**"}
deps:
  all: {anyProjectDeps: true}
`
