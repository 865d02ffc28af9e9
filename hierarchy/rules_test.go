package hierarchy_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

// broken puts rules in force, and gives each violation as "from>to".
func broken(t *testing.T, rules string) (list []string) {
	t.Helper()
	fixture.Write(t, files{hierarchy.RuleFile: fixture.Document(rules)})
	for _, v := range check(t).Violations {
		list = append(list, v.From+">"+v.To)
	}
	return list
}

func TestOnlyForbidsDirectUsesAndLetsOthersReachThrough(t *testing.T) {
	project(t, "", files{
		"store/s.go": goFile("database/sql", "/store/pg"), "store/pg/p.go": goFile("database/sql/driver"), "migrate/m.go": goFile("database/sql"),
		"api/a.go": goFile("/store"), "job/j.go": goFile("database/sql"),
	})
	for rules, want := range map[string][]string{
		"database/sql only store, migrate":         {"job>database/sql"},
		"database/... only store, migrate, job":    {"store/pg>database/sql/driver"},
		"database/... only store/..., migrate,job": nil,
		"store/... only job":                       {"api>store"},
		"example.com/m/store/... only job":         {"api>store"},

		"database/sql only store, job\ndatabase/sql only store, migrate": {"job>database/sql", "migrate>database/sql"},
	} {
		assert.Equal(t, want, broken(t, "./...\n"+rules), rules)
	}
}

func TestUsesListsAllThatComesFromOutsideAndStdIsTheRealLibrary(t *testing.T) {
	project(t, "", files{
		"go.mod":     "module example.com/m\nrequire (\ncorp/lib v1.0.0\nexample.com/m/sdk v1.0.0\n)\n",
		"model/m.go": goFile("net/http", "unsafe", "id.test/uuid", "id.test/uuid/v7", "corp/lib", "net/nosuch", "C", "/sdk", "/base", "/unbuilt"),
		"base/b.go":  goFile("log.test/zap"),
	})
	strangers := []string{"model>corp/lib", "model>net/nosuch", "model>C", "model>example.com/m/sdk"}
	assert.Equal(t, append([]string{"model>id.test/uuid/v7"}, strangers...), broken(t, "./...\nmodel uses std, id.test/uuid"))
	assert.Equal(t, append([]string{"model>unsafe"}, strangers...), broken(t, "./...\nmodel uses net/http, id.test/..."))
	assert.Empty(t, broken(t, "./...\nmodel uses std, id.test/..., corp/lib, net/nosuch, C, example.com/m/sdk"))
}

func TestEveryKindOfRuleGivesItsReason(t *testing.T) {
	project(t, "", files{"a/a.go": goFile("/c", "os"), "b/b.go": goFile(), "c/c.go": goFile("io")})
	for _, rules := range []string{
		"a < b < c", "a, b, c", "c < b < a\noption strict", "./...\nos !< a", "./...\nio !< a", "./...\nos only b", "./...\na uses io", "./...\nos !< a\n ",
	} {
		require.Len(t, broken(t, rules+` because "see #12, \"why\""`), 1, rules)
		v := check(t).Violations[0]
		assert.Equal(t, `see #12, "why"`, v.Reason, rules)
		assert.True(t, strings.HasSuffix(v.Message, `): see #12, "why"`), v.Message)
	}
}

func TestAUseThatBreaksSeveralRulesGivesEachReasonOnce(t *testing.T) {
	project(t, "", files{"a/a.go": goFile("/b", "os"), "b/b.go": goFile("io")})
	for rules, want := range map[string]string{
		"./...\nos !< a\nos only b because \"1\"":                                                         "1",
		"./...\nio !< a because \"1\"\nio !< a because \"2\"":                                             "1; 2",
		"a < b\na < b because \"1\"\na, b because \"2\"":                                                  "1; 2",
		"./...\nos !< a because \"1\"\nos, os only b because \"2\"\na uses io\nos !< ./... because \"1\"": "1; 2",
	} {
		require.Len(t, broken(t, rules), 1, rules)
		assert.Equal(t, want, check(t).Violations[0].Reason, rules)
	}
	broken(t, "./...\nos !< a because \"1\"\nos only b because \"2\"")
	assert.Equal(t, "a imports os, which is forbidden (HIERARCHY.md:3: os !< a): 1; also (HIERARCHY.md:4: os only b): 2", check(t).Violations[0].Message)
}

func TestVeryManyViolationsAreCountedAndTooManyAreRefused(t *testing.T) {
	imports := make([]string, 1000)
	for i := range imports {
		imports[i] = fmt.Sprint("x.test/", i)
	}
	project(t, "a\na uses std because \""+strings.Repeat("x", 1<<16)+`"`, files{"a/a.go": goFile(imports...)})
	listed := check(t).Violations
	assert.Equal(t, len(imports), len(listed)+check(t).Unlisted)
	assert.True(t, strings.HasSuffix(listed[len(listed)-1].Message, fmt.Sprintf(". %d more violations are not listed", len(imports)-len(listed))))
	accept(t)
	assert.Equal(t, len(imports), check(t).Known)

	fixture.Write(t, files{hierarchy.RuleFile: fixture.Document("a" + strings.Repeat("\na uses std", 525))})
	assert.Contains(t, faults(t)[0], "more violations than the limit of 524288")
}

func services() files {
	return files{
		"base/b.go":       goFile(),
		"svc/a/core/c.go": goFile("/base", "os"), "svc/a/web/w.go": goFile("/svc/a/core", "/svc/b/core"),
		"svc/b/core/c.go": goFile("/svc/b/web"), "svc/b/web/w.go": goFile(),
		"svc/c/web/w.go": goFile("/base"),
	}
}

func TestAStarIsOneSegmentThroughoutItsRule(t *testing.T) {
	project(t, "", services())
	const order, across, up = "base < svc/*/core < svc/*/web\n", "svc/a/web>svc/b/core", "svc/b/core>svc/b/web"
	for rules, want := range map[string][]string{
		order:                            {across, up},
		order + "svc/b/core < svc/a/web": {up},
		order + "CORES = svc/*/core\nCORES < svc/*/web": {up},
		"base < svc/*/...":                      {across},
		"base < svc/b/... < svc/*/...":          nil,
		"./...\nsvc/*/web !< svc/*/core":        {up},
		"./...\nsvc/*/core only svc/*/web":      {across},
		"./...\nos only svc/*/web":              {"svc/a/core>os"},
		"./...\nsvc/*/core uses io":             {"svc/a/core>os"},
		"base < svc/*/core\nbase < svc/a/web\n": {across, "svc/a/web>svc/a/core", "svc/b/web>", "svc/c/web>"},
	} {
		assert.ElementsMatch(t, want, broken(t, rules), rules)
	}

	fixture.Write(t, files{"svc/a/x/web/w.go": goFile()})
	assert.Contains(t, broken(t, order), "svc/a/x/web>", "a star is not two segments")
}

func TestStarsAndGroupsMeanWhatTheyStandFor(t *testing.T) {
	parts, names := []string{"p", "q", "r"}, []string{"x", "y", "z"}
	dir := func(i int) string { return names[i/3] + "/" + parts[i%3] }
	places := func(rules string) (list []string) {
		fixture.Write(t, files{hierarchy.RuleFile: fixture.Document(rules)})
		for _, v := range check(t).Violations {
			list = append(list, v.Pos.String())
		}
		return slices.Compact(list)
	}
	violations := 0
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		tree := files{}
		for i := range 9 {
			tree[dir(i)+"/f.go"] = goFile("/"+dir(random.IntN(9)), "/"+dir(random.IntN(9)))
		}
		project(t, "", tree)
		p := random.Perm(3)
		for _, form := range []string{"@/%s < @/%s < @/%s", "@/%s, @/%s < @/%s", "./...\n@/%s, @/%s !< @/%s", "./...\n@/%s only @/%s, @/%s"} {
			rule := fmt.Sprintf(form, parts[p[0]], parts[p[1]], parts[p[2]])
			each := ""
			for _, name := range names {
				each += strings.ReplaceAll(rule, "@", name) + "\n"
			}
			want := places(each)
			violations += len(want)
			require.Equal(t, want, places(strings.ReplaceAll(rule, "@", "*")), "seed %d: %s", seed, rule)

			listed, groups := strings.ReplaceAll(rule, "@/", "all_"), "\nall_p = */p\nall_q = x/q, REST\nREST = y/q, z/q\nall_r = */r"
			want = places(strings.NewReplacer("all_p", "x/p, y/p, z/p", "all_q", "x/q, y/q, z/q", "all_r", "x/r, y/r, z/r").Replace(listed))
			require.Equal(t, want, places(listed+groups), "seed %d: %s", seed, listed)
		}
	}
	assert.Greater(t, violations, 300)
}

func TestAFindingNamesTheGroupAsItIsWritten(t *testing.T) {
	project(t, "./...\nIO = os, net/...\nIO !< a", files{"a/a.go": goFile("net/http")})
	v := check(t).Violations[0]
	assert.Equal(t, "a imports net/http, which is forbidden (HIERARCHY.md:4: IO !< a)", v.Message)
}

func TestAKindOfUseIsExemptFromOneRuleOrFromAll(t *testing.T) {
	up := goFile("/high")
	const header = "// Code generated by a test. DO NOT EDIT.\r\n\r\n"
	kinds := map[string]files{
		"tests":     {"low/x_test.go": up},
		"generated": {"low/gen.go": "/* Licence */\n" + header + up},
		"ignored":   {"low/mk.go": "//go:build ignore && linux\n\n" + up},
		"assembly":  {"low/x.s": "#include \"../high/h.h\"\n"},
		"linknames": {"low/l.go": "package p\n//go:linkname f example.com/m/high.f\nfunc f()\n"},
	}
	project(t, "", files{
		"high/h.go": goFile(), "high/h.h": "", "other/o.go": goFile(),
		"low/late.go": up + header, "low/maybe.go": "//go:build ignore || linux\n\n" + up,
	})
	for _, planted := range kinds {
		fixture.Write(t, planted)
	}
	for _, rule := range []string{"other < low < high", "./...\nhigh !< low", "./...\nhigh only other"} {
		require.Len(t, broken(t, rule), len(kinds)+2)
		for kind, planted := range kinds {
			for _, rules := range []string{rule + " exempt " + kind, rule + "\nexempt " + kind} {
				assert.Len(t, broken(t, rules), len(kinds)+1, rules)
				for name := range planted {
					assert.NotContains(t, strings.Join(found(t), " "), name, rules)
				}
			}
			assert.Len(t, broken(t, rule+"\nhigh !< other exempt "+kind), len(kinds)+2, "another rule's exemption")
		}
	}

	project(t, "", files{"a/a_test.go": goFile("mock.test/m"), "a/a.go": goFile("os")})
	assert.Equal(t, []string{"a>mock.test/m"}, broken(t, "a\na uses std"))
	assert.Empty(t, broken(t, "a\na uses std exempt tests"))
}

func TestAnExemptIncludeLeavesItsMacrosChecked(t *testing.T) {
	project(t, "", files{
		"high/h.go": goFile(), "high/h.h": "#define H\n#define LEAP(r) JMP r\n", "low/l.go": goFile(),
		"low/x.s": "#ifndef H\n#include \"../high/h.h\"\n#endif\n#ifdef LEAP\nLEAP(AX)\n#endif\n",
	})
	require.Len(t, broken(t, "low < high"), 3)
	for _, rules := range []string{"low < high exempt includes", "./...\nhigh !< low\nexempt includes"} {
		require.Len(t, broken(t, rules), 1, rules)
		assert.Contains(t, check(t).Violations[0].Message, "uses macro LEAP")
	}
}

func TestFoldersThatAreCalledAsKeywordsKeepTheirMeaning(t *testing.T) {
	project(t, "", files{
		"only/a.go": goFile("/uses"), "uses/a.go": goFile(), "because/a.go": goFile("/only"), "std/a.go": goFile("os"),
		"generated/a.go": goFile("/std"), "exempt/a.go": goFile(),
	})
	for rules, want := range map[string][]string{
		"uses < only < because\nstd < generated\nexempt":                 nil,
		"only <\nuses,\nbecause\nstd <\ngenerated < exempt":              {"only>uses"},
		"only\nuses\nbecause\n\"std\"\ngenerated\nexempt":                {"because>only", "generated>std", "only>uses"},
		"./...\nstd, uses !< because, generated":                         {"because>uses", "generated>std"},
		"./...\nstd !< std, only\nexempt generated/...":                  nil,
		"./...\nonly only uses because \"because\"\nstd uses std":        {"because>only"},
		"./...\nuses uses std\nuses only because exempt generated, *.go": nil,
	} {
		assert.Equal(t, want, broken(t, rules), rules)
	}
}

func TestFoldersThatAreCalledAsTheNewerKeywordsKeepTheirMeaning(t *testing.T) {
	project(t, "", files{
		"on/a.go": goFile("/except"), "except/a.go": goFile("os"), "anywhere/a.go": goFile("/on"), "directly/a.go": goFile("/anywhere"),
	})
	for rules, want := range map[string][]string{
		"except < on < anywhere < directly":                         nil,
		"except <\non\nanywhere\ndirectly":                          {"anywhere>on", "directly>anywhere"},
		"./...\nexcept !< anywhere,\ndirectly\non":                  {"anywhere>except", "anywhere>on", "directly>except", "on>except"},
		"./...\nos !< anywhere\n because \"x\"":                     {"anywhere>os"},
		"./...\non only directly\nexcept uses io":                   {"anywhere>on", "except>os"},
		"./...\nos !< ./... except on, except directly on js/wasm":  nil,
		"./...\nos !< on, anywhere except on anywhere on plan9/arm": {"anywhere>os"},
	} {
		assert.ElementsMatch(t, want, broken(t, rules), rules)
	}
}

// FuzzCheck applies any rules to one project. What they forbid, their own baseline must excuse.
func FuzzCheck(f *testing.F) {
	f.Add("base < svc/*/core < svc/*/web exempt tests because \"x\"\nos !< svc/...")
	f.Add("./...\nG = svc/*/core, base\nG only svc/*/web\nG uses io\nsvc/*/... !< svc/*/...")
	f.Add("option strict exempt linknames\nbase < ./... < svc/a/...\nexample.com/m/svc/*/web, a.test/b/v2 !< */a/web")
	f.Add("./... except svc/a/... < svc/a/... on js/wasm+x\nsvc/*/... except svc/*/web !< ./... except base directly on linux/arm, plan9/386")
	f.Add("./...\nG = svc/... except svc/*/core\nG except svc/c/web !< svc/*/... exempt *.go except svc/a/...\nbase uses std except os\nbase !< svc/b/... anywhere")
	f.Fuzz(func(t *testing.T, rules string) {
		t.Setenv("PATH", "") // or each unknown name costs a walk through the standard library
		project(t, rules, services())
		report, err := hierarchy.Check(".")
		if err != nil {
			return
		}
		_ = report.Graph().SVG()
		accept(t)
		for _, v := range check(t).Violations {
			require.Equal(t, hierarchy.Unplaced, v.Kind, v)
		}
	})
}
