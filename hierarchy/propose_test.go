package hierarchy_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

// adopt writes the proposal for the working directory, and returns its baseline.
func adopt(t testing.TB) string {
	rules, baseline, err := hierarchy.Propose(".")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(hierarchy.RuleFile, rules, 0o666))
	if baseline != nil {
		require.NoError(t, os.WriteFile(hierarchy.BaselineFile, baseline, 0o666))
	}
	return string(baseline)
}

func TestAProposalGivesUpTestsGeneratorsAndLinknamesBeforeImports(t *testing.T) {
	up := goFile("/a")
	project(t, "", files{
		"a/a.go": goFile("/b", "/c", "/d"), "b/1_test.go": up, "b/2_test.go": up,
		"c/gen.go": "//go:build ignore\n\n" + up, "c/gen2.go": "//go:build ignore\n\n" + up,
		"d/d.go": "package p\n//go:linkname f example.com/m/a.f\n//go:linkname g example.com/m/a.g\n",
	})
	assert.NotContains(t, adopt(t), "order a/")
	assert.Empty(t, found(t))
	assert.Equal(t, 2, check(t).Known, "the linknames, since the rest is exempt")
}

func TestAProposalComesFromTheCodeThatShips(t *testing.T) {
	project(t, "", files{
		"core/c.go": goFile("/core/conf"), "core/c_test.go": goFile("/testkit"), "core/conf/c.go": goFile(), "testkit/k.go": goFile("/core/conf"),
		"e2e/e_test.go": goFile("/core"),
	})
	rules, baseline, err := hierarchy.Propose(".")
	require.NoError(t, err)
	assert.Contains(t, string(rules), "\ncore/... <\ntestkit\n")
	assert.Nil(t, baseline)

	project(t, "", files{"e2e/e_test.go": goFile()})
	adopt(t)
	assert.Empty(t, found(t))
}

func TestAProposalOpensATreeThatHoldsMostOfTheProject(t *testing.T) {
	tree := files{"cmd/a/a.go": goFile("/pkg/x/p49"), "cmd/b/b.go": goFile(), "pkg/x/p0/a.go": goFile(), "pkg/doc.go": goFile()}
	for i := 1; i < 50; i++ {
		tree[fmt.Sprint("pkg/x/p", i, "/a.go")] = goFile(fmt.Sprint("/pkg/x/p", i-1))
	}
	project(t, "", tree)
	assert.Empty(t, adopt(t))
	fixture.Write(t, files{"pkg/x/p3/up.go": goFile("/pkg/x/p40"), "cmd/b/free.go": goFile("/cmd/a")})
	assert.Equal(t, []string{"pkg/x/p3/up.go:2:10 upward pkg/x/p40"}, found(t))
}

func TestAProposalPlacesFoldersWithOddNames(t *testing.T) {
	project(t, "", files{"a, b/a.go": goFile(), "c#/a.go": goFile(), "option/a.go": goFile(), "é/a.go": goFile(), "```/a.go": goFile(), "a.go": goFile()})
	assert.Empty(t, adopt(t))
	assert.Empty(t, found(t))
}

func TestAProposalIsCleanAndExcusesOnlyUsesThatCloseACircle(t *testing.T) {
	const n = 8
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 0))
		var reaches [n][n]bool
		tree := files{}
		for i := range n {
			var imports []string
			for range random.IntN(3) {
				j := random.IntN(n)
				imports, reaches[i][j] = append(imports, fmt.Sprint("/", j)), true
			}
			tree[fmt.Sprint(i, "/p.go")] = goFile(imports...)
		}
		for k := range n {
			for i := range n {
				for j := range n {
					reaches[i][j] = reaches[i][j] || reaches[i][k] && reaches[k][j]
				}
			}
		}
		project(t, "", tree)
		adopt(t)
		require.Empty(t, found(t), "seed %d", seed)

		fixture.Write(t, files{hierarchy.BaselineFile: "version 1"})
		for _, v := range check(t).Violations {
			assert.True(t, reaches[v.To[0]-'0'][v.From[0]-'0'], "seed %d: %s", seed, v)
		}
	}
}
