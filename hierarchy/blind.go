package hierarchy

import (
	"io/fs"
	"os"
	"path"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// This file looks for the blind spots of a whole project: what no rule gets to see.

// checkGroups checks the names of the groups. Their members are checked where a rule uses them.
func checkGroups(c *checker) {
	for _, g := range c.rules.Groups {
		if c.tree.Package(g.Path) != nil {
			c.fail(g.Pos, "%s is a package too: give the group another name, in capitals, say", g.Name)
		} else if !g.Used {
			c.warn(g.Pos, "no rule uses the group %s, and a group alone places and checks nothing", g.Name)
		}
	}
}

// checkExemptions warns of those that cover nothing, or everything.
func checkExemptions(c *checker) {
	if !slices.ContainsFunc(c.tree.Packages, func(pkg *scan.Package) bool { return !pkg.Exempt() }) {
		c.warn(top(RuleFile), "every file of the project is exempt, so nothing is checked")
	}
	for _, n := range c.rules.FilePatterns {
		if slices.ContainsFunc(c.tree.Packages, func(pkg *scan.Package) bool { return pkg.HasFile(n.MatchFile) }) {
			continue
		}
		// A tree may be exempt for being unreadable, for a rule file of its own, or for being generated later.
		if there, _ := fs.Glob(os.DirFS(c.root), n.Path); len(there) > 0 && (n.Tree || path.Ext(n.Path) != ".go") ||
			n.Tree && slices.ContainsFunc(c.web().Targets, func(t *scan.Target) bool { return t.Dir != "" && n.Match(t.Dir) }) {
			continue
		}
		if n.Tree && c.namesOtherModule(n) || slices.ContainsFunc(c.paths(), n.Match) {
			c.warn(n.Pos, `%s matches no file, so it exempts nothing: to take an import path out of a list of names, write "except" after that list`, n)
		} else {
			c.warn(n.Pos, "%s matches no file, and would exempt whatever next takes that name: delete it", n)
		}
	}
}

// checkTags warns of a tag after "on" that no file mentions. It must follow the bans, which read the dependencies.
func checkTags(c *checker) {
	if len(c.rules.Conditional) == 0 {
		return
	}
	mentioned := c.tree.Tags()
	for _, t := range c.rules.Conditional {
		for _, b := range t.On {
			for _, tag := range b.Tags {
				if !mentioned[tag] && !slices.Contains(gobuild.LibraryTags, tag) {
					c.warn(t.OnPos, "no file depends on the tag %s, so it changes nothing: is it misspelled?", tag)
				}
			}
		}
	}
}

// checkCoverage warns of the parts of the project that were not read.
func checkCoverage(c *checker) {
	for _, name := range c.tree.Nested {
		if !c.rules.Exempt.CoversTree(path.Dir(name)) {
			c.warn(top(name), "these rules were not checked: run feather lint in their folder too")
		}
	}
	told := map[string]bool{}
	for _, pkg := range c.packages {
		for i := range pkg.Uses {
			use := &pkg.Uses[i]
			t := use.Target
			if t.Dir == "" || t.Package != nil && t.Package.HasGo() || use.Means != scan.Import || use.Traits&rule.Ignored != 0 || told[t.Dir] {
				continue
			}
			if told[t.Dir] = true; !c.isOutside(t) && !c.rules.Exempt.CoversTree(t.Dir) {
				c.warn(use.Pos(), "%s imports %s, which is not on disk, so what that uses goes unchecked: generate it before the check, or write exempt %s",
					rule.Quote(pkg.Dir), rule.Quote(t.Dir), rule.Name{Path: t.Dir, Tree: true})
			}
		}
	}
}
