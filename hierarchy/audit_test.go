package hierarchy_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

func warnings(t *testing.T) (text string) {
	t.Helper()
	for _, w := range check(t).Warnings {
		text += filepath.ToSlash(w.Pos.String()) + ": " + w.Msg + "\n"
	}
	return text
}

// withModules enters a project of version 2, which requires some modules.
func withModules(t *testing.T, rules string) {
	project(t, "./...\n"+rules, files{
		"go.mod": "module example.com/m/v2\nrequire (\ncheck.test/kit v1.9.0\ndb.test/pgx/v5 v5.0.0\ngopkg.in/yaml.v3 v3.0.1\n)\n",
		"a/a.go": goFile("check.test/kit/assert", "db.test/pgx/v5", "db.test/pgx/v5/pool", "gopkg.in/yaml.v3"),
		"b/b.go": goFile(), "log/l.go": goFile(), "database/migrate/m.go": goFile(), "svc/x/core/c.go": goFile(), "svc/y/web/w.go": goFile(),
		"e2e/e_test.go": goFile(), "caf\u00e9/c.go": goFile(),
	})
}

func TestANameThatCanNeverMatchIsAnErrorInEveryRule(t *testing.T) {
	for name, meant := range map[string]string{
		"check.test/kit/Assert": "check.test/kit/assert",
		"check.test/kti/assert": "check.test/kit/assert",
		"check.test/kit":        "check.test/kit/...",
		"net/http/htptest":      "net/http/httptest",
		"svc/*/cor":             "svc/*/core",
	} {
		for _, rule := range []string{name + " !< b", name + " only a", "G = os, " + name + "\nG !< b"} {
			withModules(t, rule)
			assert.Contains(t, strings.Join(faults(t), ""), "did you mean "+meant+"?", rule)
		}
	}
	for rule, want := range map[string]string{
		"os only bb":                           "bb matches no package: did you mean b?",
		"bb uses std":                          "bb matches no package: did you mean b?",
		"b uses sdt":                           "sdt matches no package: did you mean std?",
		"b uses std, a":                        `a is in this project, and "uses" lists what is outside it`,
		`G = a because "x"`:                    `put "because" on a rule that uses it`,
		"crypto/... except crypto/sha265 !< b": "did you mean crypto/sha256?",
		"b uses std except os/exex":            "did you mean os/exec?",
		"os !< ./... except bb":                "did you mean b?",
		"svc/... except svc/z/... < b":         "svc/z/... matches no package",
		"os !< svc/*/*":                        "its stars are tied",
		"std !< b":                             "std matches no package",
		"svc/*/cor < svc/*/web":                "did you mean svc/*/core?",
		"svc/x* < b":                           `a "*" must be a whole segment`,
		"CORE = a\nCOER < b":                   "did you mean CORE?",
		"a = b\nos !< a":                       "a is a package too",
		"net/internal/none !< b":               "matches no package",
		"b uses std/...":                       "did you mean std?",
		"import:e2e !< b":                      "did you mean import:example.com/m/v2/e2e?",
		"cafe\u0301 < b":                       `did you mean "caf\u00e9", whose accents`,

		"os !< example.com/m/v2/svc/...": "did you mean svc/...?",
		"a < example.com/m/v2/...":       "did you mean ./...?",
	} {
		withModules(t, rule)
		assert.Contains(t, strings.Join(faults(t), ""), want, rule)
	}
}

func TestARuleThatMayCheckNothingGetsAWarning(t *testing.T) {
	for rule, want := range map[string]string{
		"log !< b":                                   "hides the standard package log: write ./log for the folder, or import:log for the import path",
		"database/... only a":                        "hides the standard package database/sql",
		"check.test/kit/asert !< b":                  "did you mean check.test/kit/assert?",
		"db.test/pgx !< b":                           "did you mean db.test/pgx/v5?",
		"db.test/pgx/pool only b":                    "did you mean db.test/pgx/v5/pool?",
		"db.test/pgx/conn/... !< b":                  "did you mean db.test/pgx/v5/conn/...?",
		"gopkg.in/yaml !< b":                         "did you mean gopkg.in/yaml.v3?",
		"os !< b exempt b/gone.go":                   "b/gone.go matches no file",
		"exempt *.pb.go":                             "*.pb.go matches no file",
		"exempt svc/... except svc/z/...":            "svc/z/... matches no file",
		"os !< b exempt db.test/pgx/...":             `write "except" after that list`,
		"os !< b on linux/amd64+laen":                "no file depends on the tag laen",
		"C !< b on linux/amd64":                      "add +cgo",
		"example.com/m/a !< b":                       "did you mean example.com/m/v2/a?",
		"os !< svc/... except svc/x/core, svc/y/web": `"except" leaves no package of svc/...`,
		"./os !< b":                                  "the project has no folder os",
		"b !< b":                                     "b is on both sides",
		"svc/*/web !< svc/*/core":                    `no one segment for "*" fits both`,
		"os only ./...":                              "./... is every package",
		"G = a, b":                                   "no rule uses the group G",
		"os !< b\nexempt b/...":                      "every file of b is exempt",
		"os !< b exempt *.go":                        "every file of b is exempt",
		"e2e uses std exempt tests":                  "every file of e2e is exempt",
		"exempt *.go":                                "every file of the project is exempt",

		"net/* !< svc/*/core":                `no one segment for "*" fits both net/* and svc/*/core`,
		"new.test/*/... !< svc/*/core":       `no one segment for "*" fits both`,
		"os, database/* !< svc/*/core":       "name a group, as in ALL = database/*",
		"svc/*/web !< svc/*/..., svc/*/core": "fits both svc/*/web and svc/*/core",
		"svc/*/core !< svc/*/core":           "svc/*/core is kept only from itself",
		"./... only a":                       "./... is every package",
		"example.com/m/v2/... only a":        "example.com/m/v2/... is every package",
		"os only a exempt *.go":              "every package that is not on the list is exempt",
		"os only a\n  exempt tests":          `this "exempt" holds for every rule`,
		"check.test/*/* !< b":                `each "*" is the same segment`,
		"db.test/pgx/v5/pool.New !< b":       "did you mean db.test/pgx/v5/pool?",
		"check.test/kit.git/... !< b":        "did you mean check.test/kit/...?",
		"www.check.test/kit/assert only a":   "did you mean check.test/kit/assert?",
		"pkg.go.dev/net/http !< b":           "did you mean net/http?",
		"gopkg.in/yaml/v3 !< b":              "did you mean gopkg.in/yaml.v3?",
	} {
		withModules(t, rule)
		assert.Contains(t, warnings(t), want, rule)
	}
}

func TestASoundRuleGetsNoWarning(t *testing.T) {
	for _, name := range []string{
		"./log", "import:log", "database/sql", "./database/...", "check.test/kit/suite", "db.test/pgx/v4/...", "gopkg.in/yaml.v2",
		"import:db.test/pgx", "new.test/x/...", "check.test/assert/...", "import:net/http/internal/testcert", "net/http/internal", "import:internal/abi",
	} {
		withModules(t, name+" !< b")
		assert.Empty(t, warnings(t), name)
	}
	for _, rule := range []string{
		"NET = net/*\nNET !< svc/*/core", "net/* !< b", "svc/*/... !< svc/*/...", "import:new.test/* !< svc/*/core",
		"exempt svc/..., b/*.go", "C !< b on linux/amd64+cgo", "os only ./... except b",
		"svc/*/... only a", "os only a exempt tests\nexempt generated\n  exempt ignored",
	} {
		withModules(t, rule)
		assert.Empty(t, warnings(t), rule)
	}
}

func TestATieThatDecidesAVerdictGetsAWarningUnlessItIsPlainlyMeant(t *testing.T) {
	project(t, "", files{
		"svc/a/s.go": goFile("/lib/b", "/svc/b/db", "x.test/text"), "svc/b/s.go": goFile(), "svc/b/db/d.go": goFile(), "svc/a/db/d.go": goFile(),
		"lib/a/l.go": goFile(), "lib/b/l.go": goFile(),
	})
	for rules, want := range map[string]string{
		"./...\nlib/* !< svc/*":        "passes over a use (svc/a imports lib/b)",
		"./...\nlib/* only svc/*":      "accuses a use (svc/a imports lib/b)",
		"./...\nsvc/* uses x.test/*":   "accuses a use (svc/a imports x.test/text)",
		"./... < lib/* < svc/*":        "accuses a use (svc/a imports lib/b)",
		"./...\n*/*/db !< lib/a":       "passes over svc/a/db",
		"./... < */*/db":               "passes over svc/a/db",
		"./...\nsvc/*/db only svc/*":   "",
		"./...\nL = lib/*\nL !< svc/*": "",
	} {
		fixture.Write(t, files{"x/x/db/d.go": goFile()})
		broken(t, rules)
		assert.Contains(t, warnings(t), want, rules)
		assert.Equal(t, want == "", warnings(t) == "", rules)
	}
}

func TestAnImportOfAnOwnPackageThatIsNotOnDiskGetsAWarning(t *testing.T) {
	project(t, "a", files{"go.mod": "module example.com/m\nrequire example.com/m/sdk v1.0.0\n", "a/a.go": goFile("/sdk/x", "/gen/pb"), "a/b.go": goFile("/gen/pb")})
	assert.Regexp(t, `^a/a.go:3:10: a imports gen/pb, which is not on disk.*\n$`, warnings(t))
	broken(t, "a\nexempt gen/pb/...")
	assert.Empty(t, warnings(t))
}

func TestTheProjectsOwnTreeMeansTheSameUnderItsImportPath(t *testing.T) {
	project(t, "", files{"x/a/a.go": goFile("/x/b", "/y"), "x/b/b.go": goFile(), "y/y.go": goFile(), "app/a.go": goFile("/x/b")})
	for _, ban := range [][2]string{{"x/...", "x/..."}, {"x/...", "./..."}, {"./...", "x/..."}, {"./...", "./..."}, {"x/...", "x/a"}, {"x/*", "app"}} {
		want := broken(t, "./...\n"+ban[0]+" !< "+ban[1])
		require.NotEmpty(t, want, ban)
		for _, prefix := range []string{"example.com/m/", "import:example.com/m/"} {
			assert.Equal(t, want, broken(t, "./...\n"+prefix+ban[0]+" !< "+ban[1]), ban)
		}
	}
}

func TestARuleFileFurtherDownIsNotSkippedInSilence(t *testing.T) {
	inner := fixture.Document("a < b")
	project(t, "./...\nexempt old/...", files{
		"sub/HIERARCHY.md": inner, "sub/a/a.go": goFile("/sub/b"), "sub/b/b.go": goFile(),
		"old/HIERARCHY.md": inner, "testdata/HIERARCHY.md": inner,
	})
	assert.Equal(t, "sub/HIERARCHY.md:1:1: these rules were not checked: run feather lint in their folder too\n", warnings(t))
	t.Chdir("sub")
	assert.Equal(t, []string{"a/a.go:2:10 upward b"}, found(t))
}

func TestAFolderThatIsAllExemptNeedsNoPlaceAndNeedNotBeReadable(t *testing.T) {
	project(t, "a\nexempt tests, generated, ignored, web/...", files{
		"a/a.go": goFile(), "e2e/x_test.go": goFile("/a"), "pb/x.go": "// Code generated by x. DO NOT EDIT.\n" + goFile("/a"),
		"tool/mk.go": "//go:build ignore\n\n{{template}}", "web/lib/f.go": "oops", "web/lib/f.s": "/*", "web/mod/go.mod": "oops (",
	})
	_ = os.Symlink("nowhere", "web/lib/gone.go") // where the system allows it
	assert.Empty(t, found(t))
	report, err := hierarchy.CheckPackage("e2e")
	require.NoError(t, err)
	assert.Empty(t, report.Violations)

	fixture.Write(t, files{"e2e/y.go": goFile()})
	assert.Equal(t, []string{"e2e/y.go:1:1 unplaced"}, found(t))
}
