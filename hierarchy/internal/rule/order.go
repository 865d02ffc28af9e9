package rule

import (
	"go/token"
	"iter"
	"math/big"
	"path"
	"slices"
	"strings"
)

// A Layer is a name that takes part in the order.
type Layer struct {
	Name
	Height  int  // the length of the longest chain below it
	Implied bool // only a "*" names it, so it need not have a package

	index    int
	below    big.Int // a bit for the index of each layer that lies below
	down, up []*step
	lists    []*list // that name it
}

type layerKey struct {
	path string
	tree bool
}

// A list is layers with commas between them.
type list struct {
	layers []*Layer
	pos    token.Position
	*Terms
}

// A step is one "<". It joins two lists, without an edge for each pair.
type step struct {
	lower, upper []*Layer
	pos          token.Position
	*Terms
}

// order makes the layers of s afresh, and ranks them. Each "*" ranges over dirs.
func (p *parser) order(s *Set, dirs []string) {
	if p.chains(s, dirs) {
		p.rank(s)
	}
}

func (p *parser) chains(s *Set, dirs []string) bool {
	s.Layers, s.layers, s.steps = nil, map[layerKey]*Layer{}, nil
	for _, c := range s.chains {
		for lists := range c.instances(dirs) {
			if !p.chain(s, c, lists) {
				return false
			}
		}
	}
	return true
}

// chain adds lists, which is c or an instance of it.
func (p *parser) chain(s *Set, c *chain, lists [][]Name) bool {
	var lower []*Layer
	for i, names := range lists {
		if len(names) == 0 {
			continue
		}
		upper := &list{pos: c.lists[i][0].Written().Pos, Terms: c.Terms}
		if !p.count(len(names), upper.pos) {
			return false
		}
		for _, n := range names {
			l := p.layer(s, n)
			if l == nil {
				return false
			}
			if len(l.lists) == 0 || l.lists[len(l.lists)-1] != upper {
				upper.layers, l.lists = append(upper.layers, l), append(l.lists, upper)
			}
		}
		if lower != nil {
			st := &step{lower, upper.layers, c.joints[i-1].pos, c.Terms}
			s.steps = append(s.steps, st)
			for _, l := range st.lower {
				l.up = append(l.up, st)
			}
			for _, l := range st.upper {
				l.down = append(l.down, st)
			}
		}
		lower = upper.layers
	}
	return true
}

// layer returns the layer of that name, which it makes if it must.
func (p *parser) layer(s *Set, n Name) *Layer {
	key := layerKey{n.Path, n.Tree}
	l := s.layers[key]
	if l == nil {
		if len(s.Layers) == MaxLayers {
			p.fail(n.Pos, "more layers than the limit of %d: join some with dir/...", MaxLayers)
			return nil
		}
		l = &Layer{Name: n, Implied: n.filled, index: len(s.Layers)}
		s.Layers, s.layers[key] = append(s.Layers, l), l
	}
	if !sameExceptions(l.Name, n) {
		p.fail(n.Written().Pos, `%s is one layer, and line %d gives it other exceptions: write NAME = %[1]s except ..., and order NAME`, n, l.Written().Pos.Line)
		return nil
	}
	if l.Implied && !n.filled {
		l.Name, l.Implied = n, false
	}
	return l
}

// rank works out what lies below each layer, from the bottom up. A layer that
// is never reached lies on a cycle, or above one.
func (p *parser) rank(s *Set) {
	stepWaits := make(map[*step]int, len(s.steps))
	for _, st := range s.steps {
		stepWaits[st] = len(st.lower)
	}
	waits := make([]int, len(s.Layers))
	var done []*Layer
	for i, l := range s.Layers {
		if waits[i] = len(l.down); waits[i] == 0 {
			done = append(done, l)
		}
	}
	var below big.Int
	for i := 0; i < len(done); i++ {
		for _, st := range done[i].up {
			if stepWaits[st]--; stepWaits[st] > 0 {
				continue
			}
			below.SetInt64(0)
			height := 0
			for _, l := range st.lower {
				below.Or(&below, &l.below).SetBit(&below, l.index, 1)
				height = max(height, l.Height+1)
			}
			for _, l := range st.upper {
				l.below.Or(&l.below, &below)
				l.Height = max(l.Height, height)
				if waits[l.index]--; waits[l.index] == 0 {
					done = append(done, l)
				}
			}
		}
	}
	if len(done) == len(s.Layers) {
		return
	}

	// Each waiting layer has a waiting one below it, so going down must repeat.
	waiting := func(l *Layer) bool { return waits[l.index] > 0 }
	var trail []*Layer
	via := map[*Layer]*step{}
	l := s.Layers[slices.IndexFunc(s.Layers, waiting)]
	for via[l] == nil {
		st := l.down[slices.IndexFunc(l.down, func(st *step) bool { return stepWaits[st] > 0 })]
		trail, via[l] = append(trail, l), st
		l = st.lower[slices.IndexFunc(st.lower, waiting)]
	}
	cycle := append(trail[slices.Index(trail, l):], l)
	slices.Reverse(cycle)
	last := via[l].pos
	for _, l := range cycle {
		if via[l].pos.Line > last.Line {
			last = via[l].pos
		}
	}
	p.fail(last, "the rules form a cycle: %s", spell(cycle))
}

// spell writes a chain of layers, lowest first, and shortens a long one.
func spell(chain []*Layer) string {
	const ends = 4
	var names []string
	for i, l := range chain {
		if i < ends || i >= len(chain)-ends {
			names = append(names, l.String())
		} else if i == ends {
			names = append(names, "…")
		}
	}
	return strings.Join(names, " < ")
}

// ancestors yields dir and the folders above it, nearest first. The document's
// own folder is not above one that lies outside it.
func ancestors(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for yield(dir) && dir != "." && dir != "/" && path.Base(dir) != ".." {
			dir = path.Dir(dir)
		}
	}
}

// Covering yields the layers whose names match dir, the most specific first.
func (s *Set) Covering(dir string) iter.Seq[*Layer] {
	return func(yield func(*Layer) bool) {
		if l := s.layers[layerKey{dir, false}]; l != nil && !yield(l) {
			return
		}
		for above := range ancestors(dir) {
			if l := s.layers[layerKey{above, true}]; l != nil && !l.Excepts(dir, "") && !yield(l) {
				return
			}
		}
	}
}

// Place returns the layer of the package in dir, or nil.
func (s *Set) Place(dir string) *Layer {
	for l := range s.Covering(dir) {
		return l
	}
	return nil
}

// Above reports whether a chain of "<" leads from other up to l.
func (l *Layer) Above(other *Layer) bool { return l.below.Bit(other.index) == 1 }

// Footing returns a layer on which l stands, one lower in height, or nil at the bottom.
func (l *Layer) Footing() *Layer {
	for _, st := range l.down {
		for _, lower := range st.lower {
			if lower.Height == l.Height-1 {
				return lower
			}
		}
	}
	return nil
}
