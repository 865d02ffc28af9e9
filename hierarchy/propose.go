package hierarchy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/propose"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// Propose derives rules from how the packages in and below dir use each other today.
// It gives each folder tree a layer. It goes finer where trees use each other, and in a
// tree that holds most of the project. It looks only at the code that ships, so
// the rules exempt tests, and files that need the build tag "ignore".
//
// It returns the contents of a [RuleFile], and of a [BaselineFile] with the uses
// that run in a circle, which no order can satisfy. The baseline is nil if
// there are none. Propose writes nothing, and its errors are [Check]'s.
func Propose(dir string) (rules, baseline []byte, err error) {
	p, err := projectAt(dir)
	if err != nil {
		return nil, nil, err
	}
	p.list(rule.Unshipped)
	p.tree.LoadAll()
	if err := p.validate(); err != nil {
		return nil, nil, err
	}
	packages := p.inPlay(p.tree.Packages)
	if len(packages) > rule.MaxLayers {
		return nil, nil, p.errorAt(RuleFile, fmt.Sprintf("more packages than the limit of %d for a proposal: write the rules by hand, with dir/...", rule.MaxLayers))
	}
	slices.SortFunc(packages, func(a, b *scan.Package) int { return cmp.Compare(a.Dir, b.Dir) })
	levels := propose.Levels(packages)
	if levels == nil {
		levels = [][]string{{"./..."}} // it has nothing but tests
	}
	rules = spellLevels(levels)

	// The baseline comes from the text, so the two cannot disagree.
	set, faults := rule.Parse(rules)
	if faults != nil {
		return nil, nil, p.publishFaults(faults)
	}
	p.rules = set
	r, err := p.report(packages, nil)
	if err != nil {
		return nil, nil, err
	}
	if len(r.Violations) > 0 {
		baseline = r.Baseline()
	}
	return rules, baseline, nil
}

const proposalHeader = "# Hierarchy\n\n" +
	"`feather lint` enforces the block below. `a < b` means that b may use a, and all that a may use.\n" +
	"A comma makes siblings. `dir/...` is one layer of a whole tree, less what has a name of its own.\n\n"

// spellLevels writes one chain, with a line or more for each level.
func spellLevels(levels [][]string) []byte {
	const width = 96
	var b strings.Builder
	b.WriteString(proposalHeader + "```hierarchy\n")
	for i, names := range levels {
		if i > 0 {
			b.WriteString(" <\n")
		}
		column := 0
		for j, name := range names {
			if j > 0 && column+len(name) > width {
				b.WriteString(",\n  ")
				column = 2
			} else if j > 0 {
				b.WriteString(", ")
			}
			b.WriteString(name)
			column += len(name) + len(", ")
		}
	}
	b.WriteString("\n\n# The layers come from the code that ships, so tests and generators are free.\nexempt tests, ignored\n```\n")
	return []byte(b.String())
}
