package hierarchy_test

import (
	"cmp"
	"errors"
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
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

// goPolicy translates depsRules, from go/build/deps_test.go in source, for the tree in the working directory.
//
// Go's rules read as these do, but for three things. A name in capitals is a point
// in the order, and becomes the group of what stands directly below it. NONE is the
// bottom, and needs no name. A name with no package is left over, and is a point too.
func goPolicy(t testing.TB, source string) string {
	test, err := os.ReadFile(filepath.Join(source, "go", "build", "deps_test.go"))
	require.NoError(t, err)
	match := regexp.MustCompile("var depsRules = `([^`]*)`").FindSubmatch(test)
	require.NotNil(t, match)
	text := regexp.MustCompile(`#.*`).ReplaceAllString(string(match[1]), "")
	text = strings.Join(strings.Fields(text), "")

	groups := map[string]string{} // by point
	spell := func(list string) string {
		names := strings.Split(list, ",")
		for i, name := range names {
			names[i] = cmp.Or(groups[name], name)
		}
		return strings.Join(names, ", ")
	}
	var order, bans []string
	for statement := range strings.SplitSeq(strings.TrimSuffix(text, ";"), ";") {
		if strings.Contains(statement, "!<") {
			bans = append(bans, statement)
			continue
		}
		lists := strings.Split(statement, "<")
		for i, upper := range lists[1:] {
			lower := spell(lists[i])
			var packages []string
			for name := range strings.SplitSeq(upper, ",") {
				if files, _ := filepath.Glob(name + "/*.go"); files != nil {
					packages = append(packages, name)
				} else {
					groups[name] = strings.NewReplacer("/", "_", ".", "_").Replace(name)
					order = append(order, groups[name]+" = "+lower)
				}
			}
			if packages != nil {
				order = append(order, strings.TrimPrefix(lower+" < ", "NONE < ")+strings.Join(packages, ", "))
			}
		}
	}
	for _, ban := range bans {
		targets, users, _ := strings.Cut(ban, "!<")
		order = append(order, spell(targets)+" !< "+spell(users))
	}
	return strings.Join(order, "\n")
}

// enterGoSource makes the working directory a copy of Go's source, under Go's own policy.
func enterGoSource(t testing.TB) {
	source := goSource(t)
	t.Chdir(t.TempDir())
	copySource(t, source, ".")

	// Go's test takes the vendored packages and "C" for standard ones.
	copySource(t, filepath.Join(source, "vendor"), ".")
	fixture.Write(t, files{"C/c.go": goFile()})

	// It reads only imports, and not those of tests, of generators, or of builtin.
	rules := goPolicy(t, source) + "\nexempt tests, ignored, assembly, linknames, *.c, *.h, builtin/..."
	fixture.Write(t, files{hierarchy.RuleFile: fixture.Document(rules)})

	// A package that the policy leaves out may import nothing, and nothing may import it.
	report, err := hierarchy.Check(".")
	require.NoError(t, err)
	baseline := "version 1\n"
	for _, v := range report.Violations {
		if v.Kind == hierarchy.Unplaced {
			rules += "\n" + v.From
		} else if v.From == "crypto/internal/boring" && v.To == "C" && v.Kind != hierarchy.Forbidden { // Go's test overlooks this by name
			baseline += "order " + filepath.ToSlash(v.Pos.Filename) + " C import\n"
		} else if n := len(v.Chain); n > 0 && v.Chain[n-2] == "crypto/internal/boring" && v.To == "C" { // and so the chains through it
			baseline += "forbidden " + filepath.ToSlash(v.Pos.Filename) + " C via " + v.Chain[1] + "\n"
		}
	}
	fixture.Write(t, files{hierarchy.RuleFile: fixture.Document(rules), hierarchy.BaselineFile: baseline})
}

func TestTheStandardLibraryKeepsGosOwnPolicyUntilAnImportIsPlanted(t *testing.T) {
	if testing.Short() {
		t.Skip("copies a large tree")
	}
	enterGoSource(t)
	report := check(t)
	require.Empty(t, found(t))
	assert.Greater(t, report.Packages, 300)

	fixture.Write(t, files{"sort/planted.go": goFile("container/heap"), "html/planted.go": goFile("text/scanner")})
	assert.Equal(t, []string{"html/planted.go:2:10 sideways text/scanner", "sort/planted.go:2:10 upward container/heap"}, found(t))
	require.NoError(t, errors.Join(os.Remove("sort/planted.go"), os.Remove("html/planted.go")))

	// Go's order implies each of its bans, so this breaks both. Only the ban follows it to go/types.
	fixture.Write(t, files{"go/constant/planted.go": goFile("regexp")})
	var got []string
	for _, v := range check(t).Violations {
		got = append(got, fmt.Sprint(v.Kind, " ", v.From, " ", v.To))
		if v.Kind == hierarchy.Forbidden {
			assert.Equal(t, "regexp !< go/types", v.Rule)
			assert.Equal(t, []string{"go/types", "go/constant", "regexp"}, v.Chain)
		}
	}
	assert.Equal(t, []string{"sideways go/constant regexp", "forbidden go/types regexp"}, slices.Compact(got))
}
