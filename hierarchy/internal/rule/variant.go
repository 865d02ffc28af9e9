package rule

import (
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
)

// maxVariants bounds the builds that the order may name, since each has a table of its own.
const maxVariants = 16

// A Variant is the order as it stands in one build: the lines for that build, and those for all.
type Variant struct {
	Build *gobuild.Build // nil for the builds that no line names
	*Set                 // only its order is filled in
}

// orders makes Layers from all lines, and Variants. Each "*" ranges over dirs.
func (p *parser) orders(dirs []string) {
	s := p.set
	lines := slices.Clone(s.stricts)
	for _, c := range s.chains {
		lines = append(lines, c.Terms)
	}
	s.Variants = []Variant{{nil, s}}
	for _, t := range lines {
		for _, b := range t.On {
			if slices.ContainsFunc(s.Variants[1:], func(v Variant) bool { return v.Build.String() == b.String() }) {
				continue
			}
			if s.Variants = append(s.Variants, Variant{Build: b}); len(s.Variants) > 1+maxVariants {
				p.fail(t.OnPos, "the order names more builds than the limit of %d", maxVariants)
				return
			}
		}
	}
	if len(s.Variants) == 1 {
		p.order(s, dirs)
		return
	}
	for i, v := range s.Variants {
		elsewhere := func(t *Terms) bool {
			return t.On != nil && !slices.ContainsFunc(t.On, func(b *gobuild.Build) bool { return v.Build != nil && b.String() == v.Build.String() })
		}
		s.Variants[i].Set = &Set{
			chains:  slices.DeleteFunc(slices.Clone(s.chains), func(c *chain) bool { return elsewhere(c.Terms) }),
			stricts: slices.DeleteFunc(slices.Clone(s.stricts), elsewhere),
		}
		if p.order(s.Variants[i].Set, dirs); len(p.faults) > 0 {
			return
		}
	}
	// All lines together only place packages, and give a diagram its rows. Two builds may well disagree, so a cycle is no fault.
	if p.chains(s, dirs) {
		(&parser{}).rank(s)
	}
}
