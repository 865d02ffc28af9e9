package hierarchy

import (
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// checkUses checks each "users uses targets": all that they use from outside the project must be on the list.
func checkUses(c *checker) {
	if len(c.rules.Uses) == 0 {
		return
	}
	outside := slices.DeleteFunc(slices.Clone(c.web().Targets), func(t *scan.Target) bool { return !c.isOutside(t) })
	for _, uses := range c.rules.Uses {
		c.auditUsers(uses)
		for _, n := range uses.Targets { // an exception forbids, and a slip in it would let an import pass
			c.auditTargets(&rule.Limit{Targets: slices.DeleteFunc(slices.Clone(n.Exceptions()), c.namesFolder), Terms: uses.Terms}, c.paths())
		}
		c.audit(uses.Targets, c.auditPermitted)
		for _, t := range outside {
			inStd := slices.ContainsFunc(uses.Targets, func(n rule.Name) bool { return n.IsStd() && !n.Excepts(t.ImportPath, "") })
			for i, name := range uses.Users {
				for _, l := range c.web().Into[t] {
					segment, ok := name.Bind(l.User.Dir)
					if !ok || !c.judged[l.User] || lists(uses.Targets, t.ImportPath, name, segment) || !c.holds(uses.Terms, l.Use) ||
						inStd && c.library.has(t.ImportPath) {
						continue
					}
					c.add(forbid(l, "which is not on its list", &uses.Users[i], "uses", uses.Targets, uses.Terms))
					for _, permitted := range uses.Targets {
						c.auditTie(permitted, name, l, "accuses")
					}
				}
			}
		}
	}
}

// auditPermitted checks a name on the right of "uses". A slip here hides nothing: it fails an import.
func (c *checker) auditPermitted(n rule.Name) {
	c.auditStars(n, c.paths())
	isOwn := func(pkg *scan.Package) bool { return n.Match(pkg.Dir) || n.Match(pkg.ImportPath) }
	switch {
	case n.IsStd(), n.Path == "C":
	case c.namesOtherModule(n):
		c.wellFormed(n)
	case slices.ContainsFunc(c.paths(), n.Match) && !slices.ContainsFunc(c.tree.Packages, isOwn), c.library.matches(n):
	case slices.ContainsFunc(c.tree.Packages, isOwn):
		if !gobuild.HasHost(n.Path) || !n.Tree || slices.ContainsFunc(c.tree.Modules(), func(own string) bool { return within(n.Path, own) }) {
			c.fail(n.Pos, `%s is in this project, and "uses" lists what is outside it: order the two with "<"`, n)
		}
	default:
		c.unmatched(n, append([]string{"std"}, c.paths()...))
	}
}
