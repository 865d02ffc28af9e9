package propose

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// A claim is one package's reasons to lie above another.
type claim struct {
	user, used int // indexes of packages
	rank       int // of its best use
	count      int
}

// rankOf says how surely a use shows which package is meant to be the lower.
// A linkname or a symbol often calls back up.
func rankOf(use scan.Use) int {
	switch {
	case use.Means == scan.Linkname || use.Means == scan.Symbol:
		return 1
	case use.Means != scan.Import:
		return 2
	}
	return 3
}

// claims returns the strongest first.
func claims(packages []*scan.Package) []*claim {
	index := make(map[*scan.Package]int, len(packages))
	for i, pkg := range packages {
		index[pkg] = i
	}
	byPair := map[[2]int]*claim{}
	for i, pkg := range packages {
		for _, use := range pkg.Uses {
			j, ok := index[use.Target.Package]
			if !ok {
				continue
			}
			c := byPair[[2]int{i, j}]
			if c == nil {
				c = &claim{user: i, used: j}
				byPair[[2]int{i, j}] = c
			}
			c.rank, c.count = max(c.rank, rankOf(use)), c.count+1
		}
	}
	return slices.SortedFunc(maps.Values(byPair), func(a, b *claim) int {
		return cmp.Or(b.rank-a.rank, b.count-a.count, a.user-b.user, a.used-b.used)
	})
}

// grant grants each claim in turn, unless it closes a circle with stronger
// ones. It returns, for each package, those that it may then use.
func grant(packages []*scan.Package) (granted [][]int) {
	granted = make([][]int, len(packages))
	users := make([][]int, len(packages))
	below := make([]big.Int, len(packages))
	var lift func(i, over int)
	lift = func(i, over int) {
		if below[i].Bit(over) == 0 {
			below[i].Or(&below[i], &below[over]).SetBit(&below[i], over, 1)
			for _, user := range users[i] {
				lift(user, over)
			}
		}
	}
	for _, c := range claims(packages) {
		if below[c.used].Bit(c.user) == 0 {
			granted[c.user], users[c.used] = append(granted[c.user], c.used), append(users[c.used], c.user)
			lift(c.user, c.used)
		}
	}
	return granted
}
