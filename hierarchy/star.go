package hierarchy

import (
	"slices"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// Each "*" in a rule stands for the same segment: the stars are tied. Someone who takes
// "*" for a glob gets a rule that means something else, and this file has the warnings for that.

// bySegment groups the items that a name matches by what its "*" stands for.
func bySegment[T any](items []T, bind func(T) (string, bool)) map[string][]T {
	groups := map[string][]T{}
	for _, item := range items {
		if segment, ok := bind(item); ok {
			groups[segment] = append(groups[segment], item)
		}
	}
	return groups
}

// lists reports whether path is among names, in a rule whose subject has matched with segment.
func lists(names []rule.Name, path string, subject rule.Name, segment string) bool {
	return slices.ContainsFunc(names, func(n rule.Name) bool {
		own, ok := n.Bind(path)
		return ok && (own == segment || !n.Tied() || !subject.Tied())
	})
}

// auditStars warns of a name with several stars, if only their tie keeps it from matching one of paths.
func (c *checker) auditStars(n rule.Name, paths []string) {
	if !n.Wild || strings.Count(n.Path, "*") < 2 {
		return
	}
	wanted := strings.Split(n.Path, "/")
	for _, p := range paths {
		got := strings.Split(p, "/")
		if n.Tree {
			got = got[:min(len(got), len(wanted))]
		}
		if slices.EqualFunc(wanted, got, func(w, g string) bool { return w == g || w == "*" }) && !n.Match(p) {
			c.warn(n.Pos, `the stars of %s are tied to the same segment, so it passes over %s: write one of them out`, n, rule.Quote(p))
			return
		}
	}
}

// oddlyTied reports whether the stars of two names are tied, and yet range over different folders.
// A tie is plainly meant in svc/*/core and svc/*/web, but seldom in svc/*/core and golang.org/x/*.
func oddlyTied(a, b rule.Name) bool {
	above := func(n rule.Name) string {
		before, _, _ := strings.Cut(n.Path, "*")
		return before
	}
	return a.Tied() && b.Tied() && above(a) != above(b)
}

// auditTie warns if an odd tie decides the verdict on l, in that used and user match it with different segments.
// The effect is what the rule then does with l.
func (c *checker) auditTie(used, user rule.Name, l scan.Link, effect string) {
	if !oddlyTied(used, user) || c.excuses.has(banEntry(l.Use)) || c.excuses.has(orderEntry(l.Use)) {
		return
	}
	theirs, isUsed := used.Bind(l.Target.String())
	if own, isUser := user.Bind(l.User.Dir); isUsed && isUser && own != theirs {
		c.warn(used.Pos, `the "*" of %s is tied to that of %s, so this rule %s a use (%s): for every match, name a group, as in ALL = %[1]s`,
			used, user, effect, describe(l, l.Target.String()))
	}
}

// auditBanStars warns of each name in a ban that its "*" keeps from some or all on the other side.
func (c *checker) auditBanStars(ban *rule.Limit) {
	if !slices.ContainsFunc(ban.Targets, rule.Name.Tied) || !slices.ContainsFunc(ban.Users, rule.Name.Tied) {
		return
	}
	met := map[rule.Name]bool{}
	for _, target := range ban.Targets {
		for _, user := range ban.Users {
			if !(met[target] && met[user]) && c.starsMeet(target, user) {
				met[target], met[user] = true, true
			}
		}
	}
	warn := func(n, target, user rule.Name) {
		const cure = ": for every match, name a group, as in ALL = %s"
		if target.Path == user.Path {
			c.warn(n.Pos, `"*" is the same segment on both sides, so %s is kept only from itself`+cure, n, target)
		} else {
			c.warn(n.Pos, `no one segment for "*" fits both %s and %s, so this rule checks nothing there`+cure, target, user, target)
		}
	}
	if i := slices.IndexFunc(ban.Targets, func(n rule.Name) bool { return !met[n] }); i >= 0 {
		warn(ban.Targets[i], ban.Targets[i], ban.Users[0])
	} else if i := slices.IndexFunc(ban.Users, func(n rule.Name) bool { return !met[n] }); i >= 0 {
		warn(ban.Users[i], ban.Targets[0], ban.Users[i])
	}
	for _, target := range ban.Targets {
		users := slices.DeleteFunc(slices.Clone(ban.Users), func(user rule.Name) bool { return !oddlyTied(target, user) })
		for _, t := range c.web().Targets {
			if len(users) == 0 || !target.Match(t.String()) {
				continue
			}
			for _, l := range c.web().Into[t] {
				for _, user := range users {
					if c.holds(ban.Terms, l.Use) {
						c.auditTie(target, user, l, "passes over")
					}
				}
			}
		}
	}
}

// starsMeet reports whether the "*" of a ban leaves user a package of target that it could use.
func (c *checker) starsMeet(target, user rule.Name) bool {
	if !target.Tied() || !user.Tied() {
		return true
	}
	paths := c.paths()
	if c.namesFolder(target) {
		paths = c.dirs
	}
	ofTarget := bySegment(paths, target.Bind)
	if len(ofTarget) == 0 && target.Import {
		return true // taken as written
	}
	return slices.ContainsFunc(c.tree.Packages, func(pkg *scan.Package) bool {
		segment, ok := user.Bind(pkg.Dir)
		return ok && slices.ContainsFunc(ofTarget[segment], func(p string) bool {
			return target.Tree || user.Tree || p != pkg.Dir && p != pkg.ImportPath
		})
	})
}
