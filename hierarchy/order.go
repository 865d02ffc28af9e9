package hierarchy

import (
	"fmt"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// checkOrder finds the unplaced packages, and the uses that do not lead down.
func checkOrder(c *checker) {
	c.auditLayers()
	type pair struct{ user, used *rule.Layer }
	breaches, ties := map[pair]*rule.Breach{}, c.rules.Ties()
	for _, pkg := range c.packages {
		if c.rules.Place(pkg.Dir) == nil {
			c.add(finding{user: pkg, violation: func() Violation {
				message := fmt.Sprintf("package %s is not placed: add it to a hierarchy block in %s", rule.Quote(pkg.Dir), RuleFile)
				return Violation{Pos: pkg.Pos, Kind: Unplaced, From: pkg.Dir, Message: message}
			}})
			continue
		}
		broken := map[int]bool{} // a use is one finding, in however many builds
		for _, order := range c.rules.Variants {
			own := order.Place(pkg.Dir)
			for i := 0; own != nil && i < len(pkg.Uses); i++ {
				l := scan.Link{User: pkg, Use: &pkg.Uses[i]}
				layers := pair{own, layerOf(order.Set, l.Target)}
				if layers.used == nil {
					continue
				}
				breach, judged := breaches[layers]
				if !judged {
					breach = order.Judge(layers.user, layers.used)
					breaches[layers] = breach
				}
				if breach == nil || broken[i] || breach.Exempt.Covers(l.File, l.Traits) || !c.inVariant(order, l.Builds) {
					continue
				}
				broken[i] = true
				c.add(finding{user: pkg, used: l.Target, entry: orderEntry(l.Use), violation: func() Violation { return orderViolation(l, breach, order.Build) }})
				for _, tie := range ties {
					c.auditTie(tie[0], tie[1], l, "accuses")
				}
			}
		}
	}
}

// inVariant reports whether an order holds for a file. The one with no build of its own
// holds unless only the builds that other lines name compile the file.
func (c *checker) inVariant(order rule.Variant, file *gobuild.Constraint) bool {
	named := func(match func(*gobuild.Build) bool) bool {
		return slices.ContainsFunc(c.rules.Variants[1:], func(v rule.Variant) bool { return match(v.Build) })
	}
	compiles := func(b *gobuild.Build) bool { return c.tree.Go.Compiles(file, b) }
	if order.Build != nil {
		return compiles(order.Build)
	}
	return !named(compiles) || slices.ContainsFunc(gobuild.Every(), func(port *gobuild.Build) bool {
		onPort := func(b *gobuild.Build) bool { return b.OS == port.OS && b.CPU == port.CPU }
		if !named(onPort) {
			return compiles(port)
		}
		return !named(func(b *gobuild.Build) bool { return onPort(b) && len(b.Tags) == 0 }) && compiles(&gobuild.Build{OS: port.OS, CPU: port.CPU})
	})
}

// auditLayers checks the names that place packages.
func (c *checker) auditLayers() {
	matched := map[*rule.Layer]bool{}
	for _, dir := range c.dirs {
		for layer := range c.rules.Covering(dir) {
			matched[layer] = true
		}
	}
	for _, layer := range c.rules.Layers {
		if !matched[layer] && !layer.Implied && layer.Exceptions() == nil {
			c.unmatched(layer.Name, c.dirs)
		}
	}
	c.audit(slices.DeleteFunc(c.rules.Ordered(), func(n rule.Name) bool { return !n.Wild && n.Exceptions() == nil }), c.auditFolder)
}

func orderViolation(l scan.Link, b *rule.Breach, build *gobuild.Build) Violation {
	kind, where := Upward, "which is above it"
	switch b.Direction {
	case rule.Sibling:
		kind, where = Sideways, "which is its sibling"
	case rule.Apart:
		kind, where = Sideways, "which is not below it"
	case rule.Skipping:
		kind, where = Skip, `which is not directly below it, as "option strict" demands`
	}
	to := l.Target.Dir
	v := Violation{Pos: l.Pos(), Kind: kind, From: l.User.Dir, To: to, Rule: b.Rule, RulePos: b.Pos, Reason: b.Reason}
	if build != nil {
		v.Rule += " on " + build.String()
	}
	return v.saying(describe(l, to) + ", " + where)
}
