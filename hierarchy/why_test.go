package hierarchy_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

// why gives each chain as "a>b>c", and each use of the cut as "file:line:col".
func why(t *testing.T, q hierarchy.Question) (chains, cut []string) {
	t.Helper()
	answer, err := hierarchy.Why(".", q)
	require.NoError(t, err)
	for _, chain := range answer.Chains {
		text := chain[0].From
		for _, step := range chain {
			text += ">" + step.To
		}
		chains = append(chains, text)
	}
	for _, step := range answer.Cut {
		cut = append(cut, filepath.ToSlash(step.Pos.String()))
	}
	return chains, cut
}

func TestWhyGivesTheShortestChainsAndTheSmallestCutWithNoRuleFile(t *testing.T) {
	project(t, "", files{
		"a/1.go": goFile("/hub", "/far"), "a/2.go": goFile("/hub", "/far"), "a/a_test.go": goFile("/mock"), "mock/m_js.go": goFile("os"),
		"hub/h.go": goFile("/x", "/y"), "x/1.go": goFile("os"), "x/2.go": goFile("os"), "y/y.go": goFile("os"), "y/y_test.go": goFile("io"),
		"far/f.go": goFile("/far/off"), "far/off/1.go": goFile("/x"), "far/off/2.go": goFile("/x"), "broken/b.go": "{{template}}",
	})
	require.NoError(t, os.Remove(hierarchy.RuleFile))
	for _, q := range []hierarchy.Question{{Shipped: true}, {On: "linux/amd64"}} {
		q.From, q.To = "a", "os"
		chains, cut := why(t, q)
		assert.ElementsMatch(t, []string{"a>hub>x>os", "a>hub>y>os"}, chains)
		assert.Equal(t, []string{"x/1.go:2:10", "x/2.go:2:10", "y/y.go:2:10"}, cut)
	}
	chains, _ := why(t, hierarchy.Question{From: "example.com/m/a", To: "os"})
	assert.Equal(t, []string{"a>mock>os", "a>hub>x>os", "a>hub>y>os"}, chains, "the longer ones explain the cut")
	chains, _ = why(t, hierarchy.Question{From: "a", To: "io"})
	assert.Empty(t, chains, "no chain leads through a test")

	t.Chdir("far")
	chains, cut := why(t, hierarchy.Question{From: "./...", To: "../x"})
	assert.Equal(t, []string{"far/off>x"}, chains)
	assert.Equal(t, []string{"../far/off/1.go:2:10", "../far/off/2.go:2:10"}, cut)

	for want, q := range map[string]hierarchy.Question{
		"did you mean hub?": {From: "hbu", To: "os"}, "did you mean net/http?": {From: "a", To: "net/htpp"},
		"unknown system": {From: "a", To: "os", On: "beos/386"}, "empty name": {From: "a"},
	} {
		_, err := hierarchy.Why(".", q)
		assert.ErrorContains(t, err, want)
	}
}

func TestWhyCutsOnlyTheProjectsOwnImports(t *testing.T) {
	goCommand(t, "version")
	project(t, "./...", files{"a/1.go": goFile("expvar"), "a/2.go": goFile("expvar", "strings")})
	chains, cut := why(t, hierarchy.Question{From: "a", To: "net/http", Anywhere: true})
	assert.Equal(t, []string{"a>expvar>net/http"}, chains)
	assert.Equal(t, []string{"a/1.go:2:10", "a/2.go:2:10"}, cut)
}

func TestNoFewerImportsThanTheCutPartTwoPackages(t *testing.T) {
	const n, uses = 6, 12
	parted := 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		tree := files{}
		var links [uses][2]int
		for i := range n {
			tree[fmt.Sprint(i, "/p.go")] = goFile()
		}
		for i := range links {
			links[i] = [2]int(random.Perm(n)[:2])
			tree[fmt.Sprintf("%d/%d.go", links[i][0], i)] = goFile(fmt.Sprint("/", links[i][1]))
		}
		// distance is from the first package to the last, without the uses in a set.
		distance := func(removed uint) int {
			steps := slices.Repeat([]int{n}, n)
			steps[0] = 0
			for i := range n * uses {
				if l := links[i%uses]; removed>>(i%uses)&1 == 0 {
					steps[l[1]] = min(steps[l[1]], steps[l[0]]+1)
				}
			}
			return steps[n-1]
		}
		project(t, "./...", nil)
		fixture.Write(t, tree)
		answer, err := hierarchy.Why(".", hierarchy.Question{From: "0", To: fmt.Sprint(n - 1)})
		require.NoError(t, err)
		var cut uint
		for _, step := range answer.Cut {
			var i int
			_, err := fmt.Sscanf(filepath.Base(step.Pos.Filename), "%d.go", &i)
			require.NoError(t, err)
			cut |= 1 << i
		}
		require.Equal(t, n, distance(cut), "seed %d", seed)
		for other := range uint(1 << uses) {
			if bits.OnesCount(other) < len(answer.Cut) && distance(other) == n {
				t.Fatalf("seed %d: %b is a smaller cut than %b", seed, other, cut)
			}
		}
		if cut != 0 {
			parted++
			require.Len(t, answer.Chains[0], distance(0), "seed %d", seed)
		}
	}
	assert.Greater(t, parted, 30)
}
