package hierarchy

import (
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// checkOnly checks each "targets only users". The packages that one name stands for may use each other.
func checkOnly(c *checker) {
	for _, only := range c.rules.Only {
		c.audit(only.Users, c.auditFolder)
		c.auditTargets(only, c.paths())
		c.auditIdleOnly(only)
		for i, name := range only.Targets {
			bind := c.binder(name)
			for _, t := range c.web().Targets {
				segment, ok := bind(t)
				if !ok {
					continue
				}
				for _, l := range c.web().Into[t] {
					own, inside := bind(l.User.AsTarget())
					if !c.judged[l.User] || inside && own == segment || lists(only.Users, l.User.Dir, name, segment) || !c.holds(only.Terms, l.Use) {
						continue
					}
					c.add(forbid(l, "which is kept for others", &only.Targets[i], "only", only.Users, only.Terms))
					for _, user := range only.Users {
						c.auditTie(name, user, l, "accuses")
					}
				}
			}
		}
	}
}

// auditIdleOnly warns of an "only" that leaves no package to catch.
func (c *checker) auditIdleOnly(only *rule.Limit) {
	if i := slices.IndexFunc(only.Users, func(n rule.Name) bool { return n.Tree && n.Path == "." && n.Exceptions() == nil }); i >= 0 {
		c.warn(only.Users[i].Pos, "./... is every package, so this rule checks nothing")
		return
	}
	for _, n := range only.Targets {
		bind := c.binder(n)
		inside, exempt := 0, 0
		catches := slices.ContainsFunc(c.tree.Packages, func(pkg *scan.Package) bool {
			switch _, ok := bind(pkg.AsTarget()); {
			case ok && !n.Wild:
				inside++
			case !n.Tied() && lists(only.Users, pkg.Dir, n, ""):
			case !c.holdsIn(only.Terms, pkg):
				exempt++
			default:
				return true
			}
			return false
		})
		if inside == len(c.tree.Packages) {
			c.warn(n.Pos, "%s is every package, and those of one name may use each other, so this rule checks nothing there", n)
		} else if !catches && exempt > 0 {
			c.warn(n.Written().Pos, "every package that is not on the list is exempt or for another build, so this rule checks nothing")
			return
		}
	}
}
