package hierarchy_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

func tagged(constraint string, imports ...string) string {
	return "//go:build " + constraint + "\n\n" + goFile(imports...)
}

func TestDirectlyCountsOnlyAPackagesOwnUses(t *testing.T) {
	project(t, "", files{"api/a.go": goFile("/logging"), "api/old/o.go": goFile("log"), "api/new/n.go": goFile("/api/old"), "logging/l.go": goFile("log")})
	assert.Len(t, broken(t, "./...\nlog !< api/..."), 3)
	assert.Equal(t, []string{"api/old>log"}, broken(t, "./...\nlog !< api/... directly\nbecause \"use slog\""))
	assert.Equal(t, "log !< api/... directly", check(t).Violations[0].Rule)
}

func TestExceptTakesNamesOutOfAnyList(t *testing.T) {
	project(t, "", files{
		"x/a/a.go": goFile("crypto/md5", "crypto/sha256", "/x/b", "/x/api"), "x/b/b.go": goFile("os/exec", "/y"), "x/api/a.go": goFile(), "y/y.go": goFile(),
		"x/b/b_test.go": goFile("io"),
	})
	for rules, want := range map[string][]string{
		"./...\ncrypto/... except crypto/sha256 !< x/...":             {"x/a>crypto/md5"},
		"./...\ncrypto/... except crypto/sha256, crypto/md5 !< x/...": nil,
		"./...\ncrypto/... except crypto/md5 only y":                  {"x/a>crypto/sha256"},
		"./...\ny !< x/... except x/b":                                {"x/a>y"},
		"./...\ny !< x/* except x/a":                                  {"x/b>y"},
		"./...\ny only x/... except x/b":                              {"x/b>y"},
		"./...\nx/... except x/a uses io":                             {"x/b>os/exec"},
		"./...\nx/... uses std except os/..., crypto/md5":             {"x/a>crypto/md5", "x/b>os/exec"},
		"./...\nx/... except x/api !< x/...":                          {"x/a>x/b"},
		"./...\nx/... except x/api !< ./...":                          nil,

		"./...\nG = crypto/... except crypto/md5\nH = crypto/... except crypto/sha256\nG, H !< x/a": {"x/a>crypto/md5", "x/a>crypto/sha256"},
		"./...\nG = crypto/... except crypto/md5\nG except crypto/sha256 !< x/a":                    nil,
		"./...\nG = x/a, x/b\ny !< G except x/a\nOK = crypto/md5, io\ncrypto/... except OK !< x/a":  {"x/a>crypto/sha256", "x/b>y"},

		"./...\nx/... uses C\nexempt x/... except x/b/...": {"x/b>os/exec", "x/b>io"},
		"./...\nx/... uses C exempt x/... except tests":    {"x/b>io"},

		"./...\nx/... uses C exempt ./... except a*.go":     {"x/a>crypto/md5", "x/a>crypto/sha256"},
		"./...\nx/a uses std, x.test/... except crypto/md5": {"x/a>crypto/md5"},

		"y < x/... except x/b":           {"x/b>"},
		"y < ./... < x/... except x/b":   nil,
		"y < x/... except x/b < ./...":   {"x/a>x/b"},
		"y < x/* except x/a\nx/a":        {"x/a>x/b", "x/a>x/api"},
		"./... except y < y\n# reversed": {"x/b>y"},
	} {
		assert.Equal(t, want, broken(t, rules), rules)
	}

	project(t, "", files{"s/a/web/w.go": goFile("/s/a/api", "/s/a/db"), "s/a/api/a.go": goFile(), "s/a/db/d.go": goFile()})
	assert.Equal(t, []string{"s/a/web>s/a/db"}, broken(t, "./...\ns/*/... except s/*/api !< s/*/web"))
}

func TestAnyRuleMayHoldForOneBuild(t *testing.T) {
	project(t, "", files{
		"web/w.go": goFile(), "web/w_linux.go": goFile("/sys", "os"), "web/fat.go": tagged("js && !lean", "/sys", "os"),
		"web/w_plan9_test.go": goFile("/sys", "os"), "sys/s.go": goFile(), "cmd/c.go": goFile(),
	})
	for _, rule := range []string{"./...\nsys !< web", "./...\nsys !< web directly", "./...\nsys only cmd", "./...\nweb uses io", "./...\nweb < sys", "sys < cmd < web\noption strict"} {
		for on, want := range map[string]int{
			"js/wasm": 1, "js/wasm+lean": 0, "linux/arm": 1, "android/arm": 1, "windows/amd64": 0, "plan9/386": 1, "plan9/386 exempt tests": 0, "js/wasm, linux/386": 2,
		} {
			assert.Len(t, broken(t, rule+" on "+on), want, "%s on %s", rule, on)
		}
	}
}

func TestEachBuildHasTheOrderOfItsOwnLinesAndOfThoseForAll(t *testing.T) {
	project(t, "", files{"a/a_js.go": goFile("/b"), "b/b_linux.go": goFile("/a"), "c/c.go": goFile("/a"), "c/c_js.go": goFile("/b")})
	for rules, want := range map[string][]string{
		"./...\nb < a < c on js/wasm\na < b, c on linux/amd64": nil,
		"./...\na < b < c on js/wasm":                          {"a>b"},
		"a < b < c\na < b on plan9/arm":                        {"a>b"},
		"a, b, c\nb < a < c on js/wasm":                        {"b>a", "c>a"},
	} {
		assert.Equal(t, want, broken(t, rules), rules)
		assert.NotEmpty(t, check(t).Graph().SVG())
	}
}

// withCache gives the project's go command an empty module cache in _cache, and no settings of the machine's.
func withCache(t *testing.T) {
	goCommand(t, "version")
	cache, err := filepath.Abs("_cache")
	require.NoError(t, err)
	t.Setenv("GOMODCACHE", cache)
	t.Setenv("GOFLAGS", "-modcacherw")
	t.Setenv("GOWORK", "")
	t.Setenv("GOTOOLCHAIN", "local")
}

const requiring = "module example.com/m\ngo 1.22\nrequire (\nx.test/Lib v1.0.0\nx.test/deep v1.2.0\n)\n"

func TestAnywhereFindsADependencyWhereTheGoCommandWould(t *testing.T) {
	lib, wrong := goFile("x.test/deep/sub"), goFile()
	for name, c := range map[string]files{
		"cache":           {"_cache/x.test/!lib@v1.0.0/l.go": lib, "_cache/x.test/!lib@v0.9.0/l.go": wrong},
		"other version":   {"go.mod": requiring + "replace x.test/Lib => x.test/fork v0.1.0\n", "_cache/x.test/fork@v0.1.0/l.go": lib, "_cache/x.test/!lib@v1.0.0/l.go": wrong},
		"unmet replace":   {"go.mod": requiring + "replace x.test/Lib v0.9.0 => x.test/fork v0.1.0\n", "_cache/x.test/!lib@v1.0.0/l.go": lib},
		"folder":          {"go.mod": requiring + "replace x.test/Lib => ../lib\n", "../lib/l.go": lib, "_cache/x.test/!lib@v1.0.0/l.go": wrong},
		"vendor":          {"vendor/x.test/Lib/l.go": lib, "vendor/x.test/deep/sub/s.go": goFile("expvar"), "_cache/x.test/!lib@v1.0.0/l.go": wrong},
		"long head":       {"_cache/x.test/!lib@v1.0.0/l.go": goFile("io") + strings.Repeat("// filler\n", 1000) + `import _ "x.test/deep/sub"`},
		"workspace above": {"../go.work": "go 1.22\nuse (\n./m\n./lib\n./deep\n)\n", "go.mod": "module example.com/m\ngo 1.22\n", "../lib/go.mod": "module x.test/Lib\n", "../lib/l.go": lib, "../deep/go.mod": "module x.test/deep\n", "../deep/sub/s.go": goFile("expvar")},
		"old go.mod":      {"go.mod": "module example.com/m\ngo 1.16\nrequire x.test/Lib v1.0.0\nreplace x.test/Lib => ../lib\nreplace x.test/deep => ../deep\n", "../lib/go.mod": "module x.test/Lib\nrequire x.test/deep v1.0.0\n", "../lib/l.go": lib, "../deep/go.mod": "module x.test/deep\n", "../deep/sub/s.go": goFile("expvar")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			fixture.Write(t, files{"m/go.mod": requiring, "m/app/a.go": goFile("x.test/Lib"), "m/_cache/x.test/deep@v1.2.0/sub/s.go": goFile("expvar")})
			t.Chdir("m")
			fixture.Write(t, c)
			withCache(t)
			assert.Empty(t, broken(t, "./...\nexpvar !< app"))
			require.Equal(t, []string{"app>expvar"}, broken(t, "./...\nexpvar !< app anywhere"))
			assert.Equal(t, []string{"app", "x.test/Lib", "x.test/deep/sub", "expvar"}, check(t).Violations[0].Chain)
		})
	}
}

func TestAnywhereFollowsAChainThatOneBuildHas(t *testing.T) {
	project(t, "", files{
		"go.mod": requiring, "app/a.go": goFile("x.test/Lib"), "unix/u_linux.go": goFile("x.test/Lib"), "other/o.go": goFile("x.test/absent"),
		"vendor/x.test/Lib/l.go": goFile(), "vendor/x.test/Lib/l_windows.go": goFile("unsafe"), "vendor/x.test/Lib/fuzz.go": tagged("gofuzz", "cmp"),
		"vendor/x.test/Lib/l_test.go": goFile("unicode"), "vendor/x.test/Lib/gen.go": tagged("ignore", "unicode"), "vendor/x.test/Lib/old.go": tagged("!go1.9", "unicode"),
		"vendor/x.test/Lib/gae.go": tagged("appengine", "appengine"), "vendor/x.test/Lib/c.go": tagged("cgo", "unicode/utf8"),
		"app/fat.go": tagged("fat", "container/list"),
	})
	withCache(t)
	for rule, want := range map[string][]string{
		"unsafe !< app, unix anywhere": {"app>unsafe"}, "unsafe !< app anywhere on linux/amd64": nil, "unicode !< app anywhere": nil,
		"cmp !< app anywhere": nil, "container/... !< app anywhere": {"app>container/list"}, "unicode/utf8 !< app anywhere": {"app>unicode/utf8"},
		"cmp !< app anywhere on linux/amd64+gofuzz": {"app>cmp"}, "cmp !< app anywhere on linux/amd64": nil,
	} {
		assert.Equal(t, want, broken(t, "./...\n"+rule), rule)
		assert.Empty(t, warnings(t), rule)
	}

	broken(t, "./...\nunsafe !< app anywhere")
	assert.Contains(t, check(t).Violations[0].Message, "app -> x.test/Lib -> unsafe, through files for windows (HIERARCHY.md:3: unsafe !< app anywhere)")
	one, err := hierarchy.CheckPackage("app")
	require.NoError(t, err)
	assert.Len(t, one.Violations, 1)
	assert.Equal(t, []string{"forbidden app/a.go unsafe via x.test/Lib"}, check(t).RewriteBaseline().Added)
	accept(t)
	assert.Empty(t, found(t))
}

func TestAnywhereNeverPassesForLackOfSourceAndNeverDownloads(t *testing.T) {
	var requests atomic.Int32
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		http.NotFound(w, r)
	}))
	defer proxy.Close()
	t.Setenv("GOPROXY", proxy.URL)
	t.Setenv("GOSUMDB", "off")
	const lib = "_cache/x.test/!lib@v1.0.0/l.go"
	for _, c := range []struct {
		tree files
		want string
	}{
		{nil, "app/a.go:2:10: cannot follow the chain through x.test/Lib: x.test/Lib@v1.0.0 is not downloaded: run go mod download"},
		{files{lib: goFile("x.test/deep")}, "app/a.go:2:10: cannot follow the chain through x.test/deep: x.test/deep@v1.2.0 is not downloaded"},
		{files{lib: goFile(), "_cache/cache/download/x.test/!lib/@v/v1.0.0.partial": ""}, "run go mod download"},
		{files{lib: goFile("x.test/unlisted")}, "run go mod tidy"},
		{files{lib: "package p\nimport ("}, "l.go:2:9: cannot read the imports"},
		{files{lib: goFile(), "vendor/modules.txt": ""}, "go mod vendor"},
		{files{"app/a.go": goFile("/gen")}, "or generate it"},
		{files{"go.mod": strings.Replace(requiring, "1.22", "1.16", 1)}, "run go mod download"},
	} {
		project(t, "./...\nos !< app anywhere", files{"go.mod": requiring, "app/a.go": goFile("x.test/Lib")})
		fixture.Write(t, c.tree)
		withCache(t)
		assert.Contains(t, strings.Join(faults(t), "\n"), c.want)
	}
	assert.Zero(t, requests.Load())

	t.Setenv("PATH", "")
	assert.Contains(t, faults(t)[0], "go env failed")
	assert.Empty(t, broken(t, "./...\nos !< app on linux/amd64"), "any other rule needs no go command")
}

// withRealModules enters a project that imports some of the kit's own dependencies, and has files for several builds.
func withRealModules(t testing.TB) {
	kit := filepath.Dir(goCommand(t, "env", "GOMOD"))
	tree := files{
		"app/a.go":         goFile("github.com/spf13/cobra", "golang.org/x/tools/go/packages", "github.com/yuin/goldmark", "/mid"),
		"app/a_windows.go": goFile("github.com/stretchr/testify/assert"),
		"mid/m.go":         goFile("os/user"),
		"mid/fat.go":       tagged("!lean && (unix || js)", "expvar", "golang.org/x/text/unicode/norm"),
		"mid/old.go":       "// +build arm,!android 386\n\n" + goFile("database/sql"),
		"mid/c.go":         "package p\nimport \"C\"\nimport _ \"archive/zip\"\n",
		"mid/level.go":     tagged("amd64.v1 && !amd64.v3 && go1.21", "image/png"),
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		data, err := os.ReadFile(filepath.Join(kit, name))
		require.NoError(t, err)
		tree[name] = string(data)
	}
	_, rest, _ := strings.Cut(tree["go.mod"], "\n")
	tree["go.mod"] = "module " + fixture.Module + "\n" + rest
	project(t, "./...", tree)
	t.Setenv("GOWORK", "off")
}

// listDeps returns what "go list -deps" has for app in a build, named as a finding would name it.
func listDeps(t testing.TB, build string) (deps []string) {
	parts := strings.Split(build, "+")
	system, cpu, _ := strings.Cut(parts[0], "/")
	cmd := exec.Command("go", "list", "-e", "-deps", "-tags", strings.Join(parts[1:], ","), "./app")
	cmd.Env = append(cmd.Environ(), "GOOS="+system, "GOARCH="+cpu, "CGO_ENABLED=0")
	if slices.Contains(parts, "cgo") {
		cmd.Env = append(cmd.Env, "CGO_ENABLED=1")
	}
	out, err := cmd.Output()
	require.NoError(t, err, build)
	deps = strings.Fields(strings.ReplaceAll(string(out), fixture.Module+"/", ""))
	return deps[:len(deps)-1]
}

func TestAnywhereAndOnAgreeWithGoListDeps(t *testing.T) {
	withRealModules(t)
	builds := []string{"linux/amd64+cgo", "js/wasm+lean", "windows/386"}
	if !testing.Short() {
		builds = slices.Concat(builds, strings.Fields(goCommand(t, "tool", "dist", "list")), []string{
			"darwin/arm64+cgo", "android/arm+cgo+lean", "linux/arm64+cgo+netgo+osusergo", "linux/amd64+purego+nethttpomithttp2", "windows/amd64+cgo+timetzdata",
		})
	}
	want, all := map[string][]string{}, map[string]bool{}
	for _, build := range builds {
		want[build] = listDeps(t, build)
		for _, dep := range want[build] {
			all[dep] = true
		}
	}
	delete(all, "mid")
	rules := "./...\nALL = mid,\nimport:" + strings.Join(slices.Sorted(maps.Keys(all)), ",\nimport:") + "\n"
	for _, build := range builds {
		var got []string
		for _, finding := range broken(t, rules+"ALL !< app anywhere on "+build) {
			got = append(got, strings.TrimPrefix(finding, "app>"))
		}
		slices.Sort(got)
		assert.ElementsMatch(t, want[build], slices.Compact(got), build)
	}
}

// BenchmarkAnywhere compares a whole check, whose one ban holds anywhere, with "go list -deps" for the same build.
func BenchmarkAnywhere(b *testing.B) {
	withRealModules(b)
	listDeps(b, "windows/amd64") // it has a dependency of its own
	var peer float64
	b.Run("go-list", func(b *testing.B) {
		for b.Loop() {
			listDeps(b, "linux/amd64")
		}
		peer = b.Elapsed().Seconds() / float64(b.N)
	})
	for name, on := range map[string]string{"one-build": " on linux/amd64", "every-build": ""} {
		b.Run(name, func(b *testing.B) {
			fixture.Write(b, files{hierarchy.RuleFile: fixture.Document(fmt.Sprint("./...\nnet/http !< app anywhere", on))})
			for b.Loop() {
				report, err := hierarchy.Check(".")
				require.NoError(b, err)
				require.NotEmpty(b, report.Violations)
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/peer, "x-go-list")
		})
	}
}
