// Package propose finds few layers, by folder tree, that a project's uses put in an order.
//
// It begins with a layer for each package, and joins layers wherever that
// closes no circle: a whole tree if it can, and else as much of it as it can.
package propose

import (
	"cmp"
	"path"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// Levels returns the names of the layers, sorted, by height from the bottom.
func Levels(packages []*scan.Package) [][]string {
	// One layer that holds most of the project, as internal/... may, would check next to nothing.
	// But a package with a few helpers below it is one thing, however small the project.
	const few = 8
	tops := topFolders(packages)
	for {
		i := slices.IndexFunc(tops, func(f *folder) bool { return 2*len(f.packages) > len(packages) && (f.own < 0 || len(f.packages) > few) })
		if i < 0 {
			break
		}
		parts := tops[i].children
		if own := tops[i].own; own >= 0 {
			parts = append(parts, &folder{dir: tops[i].dir, own: own, packages: []int{own}})
		}
		tops = slices.Concat(tops[:i], parts, tops[i+1:])
	}
	g := newGraph(grant(packages))
	var layers []layer
	for _, f := range tops {
		layers = append(layers, g.fold(f)...)
	}
	return g.levels(layers, packages)
}

// A folder is a tree of packages, which are known by their indexes.
type folder struct {
	dir      string
	own      int // its package, or -1
	packages []int
	children []*folder
}

// topFolders returns the trees in the root, and beside it. The root's own package is a tree too.
func topFolders(packages []*scan.Package) (tops []*folder) {
	byDir := map[string]*folder{}
	var enter func(dir string, pkg int) *folder
	enter = func(dir string, pkg int) *folder {
		siblings := &tops
		if parent := path.Dir(dir); parent != "." && path.Base(parent) != ".." {
			siblings = &enter(parent, pkg).children
		}
		f := byDir[dir]
		if f == nil {
			f = &folder{dir: dir, own: -1}
			byDir[dir], *siblings = f, append(*siblings, f)
		}
		f.packages = append(f.packages, pkg)
		return f
	}
	for i, pkg := range packages {
		enter(pkg.Dir, i).own = i
	}
	return tops
}

// A layer is what the name dir/... places, once those of its exceptions have placed theirs.
type layer struct {
	dir        string
	packages   []int
	exceptions []layer
}

// fold joins what it can of a tree, and returns the layers that are no exceptions to each other.
func (g *graph) fold(f *folder) []layer {
	if g.join(f.packages) {
		return []layer{{dir: f.dir, packages: f.packages}}
	}
	var parts []layer
	if f.own >= 0 {
		parts = append(parts, layer{dir: f.dir, packages: []int{f.own}})
	}
	for _, child := range f.children {
		parts = append(parts, g.fold(child)...)
	}

	// Which part begins decides how many can follow, so try several.
	const tries = 32
	slices.SortStableFunc(parts, func(a, b layer) int { return cmp.Compare(len(b.packages), len(a.packages)) })
	var best layer
	var bestGraph *graph
	for i := 0; i < len(parts); i += 1 + len(parts)/tries {
		trial := g.clone()
		if l := trial.gather(f.dir, slices.Concat(parts[i:], parts[:i])); i == 0 || l.names() < best.names() {
			best, bestGraph = l, trial
		}
	}
	*g = *bestGraph
	return []layer{best}
}

// gather joins to the first of parts all the others that it can.
func (g *graph) gather(dir string, parts []layer) layer {
	l := layer{dir, slices.Clone(parts[0].packages), slices.Concat(parts[1:], parts[0].exceptions)}
	for grew := true; grew; {
		waiting := l.exceptions
		l.exceptions, grew = nil, false
		for _, part := range waiting {
			if g.join([]int{l.packages[0], part.packages[0]}) {
				l.packages, l.exceptions, grew = append(l.packages, part.packages...), append(l.exceptions, part.exceptions...), true
			} else {
				l.exceptions = append(l.exceptions, part)
			}
		}
	}
	return l
}

func (l layer) names() int {
	n := 1
	for _, e := range l.exceptions {
		n += e.names()
	}
	return n
}

// levels puts each layer as low as its uses allow.
func (g *graph) levels(layers []layer, packages []*scan.Package) (levels [][]string) {
	heights := map[int]int{}
	for i := 0; i < len(layers); i++ {
		l := layers[i]
		layers = append(layers, l.exceptions...)
		name := rule.Name{Path: l.dir, Tree: true}
		if len(l.packages) == 1 {
			name = rule.Name{Path: packages[l.packages[0]].Dir}
		}
		h := g.height(g.leader[l.packages[0]], heights)
		for len(levels) < h {
			levels = append(levels, nil)
		}
		levels[h-1] = append(levels[h-1], name.String())
	}
	for _, names := range levels {
		slices.Sort(names)
	}
	return levels
}
