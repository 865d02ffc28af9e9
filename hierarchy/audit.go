package hierarchy

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/text/unicode/norm"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// This file looks for the names that would make any kind of rule guard nothing, and look as if it did.

// audit calls check once for each of names, and for each of their exceptions.
func (c *checker) audit(names []rule.Name, check func(rule.Name)) {
	for _, n := range names {
		if !c.audited[n.Pos] {
			c.audited[n.Pos] = true
			check(n.Whole())
		}
		c.audit(n.Exceptions(), check)
	}
}

// auditFolder checks a name that must be the project's.
func (c *checker) auditFolder(n rule.Name) {
	if !slices.ContainsFunc(c.dirs, n.Match) {
		c.unmatched(n, c.dirs)
	}
	c.auditStars(n, c.dirs)
}

// auditUsers checks the names that a rule restricts, and warns of each whose packages it cannot catch.
func (c *checker) auditUsers(l *rule.Limit) {
	c.audit(l.Users, c.auditFolder)
	for _, n := range l.Users {
		switch {
		case slices.ContainsFunc(c.tree.Packages, func(pkg *scan.Package) bool { return n.Match(pkg.Dir) && c.holdsIn(l.Terms, pkg) }):
		case !slices.ContainsFunc(c.dirs, n.Match):
			c.warn(n.Written().Pos, `"except" leaves no package of %s, so this rule checks nothing there`, n)
		case l.On != nil:
			c.warn(n.Written().Pos, "every file of %s is exempt or for another build, so this rule checks nothing there", n)
		default:
			c.warn(n.Written().Pos, "every file of %s is exempt, so this rule checks nothing there", n)
		}
	}
}

// auditTargets checks the names on the left of "!<" or "only". paths are the import paths that are known to exist.
func (c *checker) auditTargets(l *rule.Limit, paths []string) {
	c.audit(l.Targets, func(n rule.Name) {
		switch {
		case c.namesFolder(n):
			c.auditStars(n, c.dirs)
			c.auditShadow(n)
		case slices.ContainsFunc(paths, n.Match):
			c.auditStars(n, paths)
			if n.Local {
				c.warn(n.Pos, `the project has no folder %s, so this means the import path: leave out "./" if that is right`, n)
			}
			if n.Path == "C" && l.On != nil && !slices.ContainsFunc(l.On, func(b *gobuild.Build) bool { return slices.Contains(b.Tags, "cgo") }) {
				c.warn(n.Pos, "no file imports C in a build without cgo, so this rule checks nothing there: add +cgo")
			}
		case c.namesOtherModule(n):
			if c.wellFormed(n) && !n.Import {
				c.slip(n, paths)
			}
		case !c.library.matches(n), within(n.Path, "internal") && !n.Import: // a project's own internal is far likelier
			if n.Import {
				c.unmatched(n, paths)
			} else {
				c.unmatched(n, slices.Concat(c.dirs, paths))
			}
		}
	})
}

// auditShadow warns of a name that means a folder, and could be read as an import path too.
func (c *checker) auditShadow(n rule.Name) {
	if n.Local || n.Path == "." || strings.HasPrefix(n.Path, "*") {
		return
	}
	// In Go's own source, a folder is the standard package.
	i := slices.IndexFunc(c.paths(), func(p string) bool {
		return n.Match(p) && !slices.ContainsFunc(c.tree.Modules(), func(own string) bool { return own == "" || within(p, own) })
	})
	if i < 0 {
		return
	}
	what := "package"
	if !gobuild.HasHost(c.paths()[i]) {
		what = "standard package"
	}
	imported := n
	imported.Import = true
	c.warn(n.Pos, "%s means the project's folder, which hides the %s %s: write %s for the folder, or %s for the import path",
		n, what, c.paths()[i], rule.Quote("./"+n.Unquoted()), imported)
}

// namesOtherModule reports whether n is a third party's path. It need not be
// in use: it is fair to forbid a module that nothing requires yet.
func (p *project) namesOtherModule(n rule.Name) bool {
	overlaps := func(modulePath string) bool { return n.Match(modulePath) || within(n.Path, modulePath) }
	return slices.ContainsFunc(p.tree.Required, func(m module.Version) bool { return overlaps(m.Path) }) ||
		gobuild.HasHost(n.Path) && !slices.ContainsFunc(p.tree.Modules(), overlaps)
}

func (c *checker) wellFormed(n rule.Name) bool {
	err := module.CheckImportPath(n.With("x").Path)
	if err != nil {
		c.fail(n.Pos, "%v: write PATH for one package, or PATH/... for a tree", err)
	}
	return err == nil
}

// unmatched reports a name that matches no package.
func (c *checker) unmatched(n rule.Name, candidates []string) {
	const maxHints = 20 // each one compares the name with every package
	msg := fmt.Sprintf("%s matches no package", n)
	if len(c.faults) < maxHints {
		msg += c.hint(n, slices.Clone(candidates))
	}
	c.fail(n.Pos, "%s", msg)
}

// hint suggests what n was meant to be.
func (c *checker) hint(n rule.Name, candidates []string) string {
	other := n
	if other.Tree = !n.Tree; slices.ContainsFunc(candidates, other.Match) {
		return fmt.Sprintf(": did you mean %s?", other)
	}
	for _, own := range c.tree.Modules() { // an import path where a folder must stand
		folder := n
		folder.Path = path.Clean("./" + strings.TrimPrefix(n.Path, own))
		if !n.Import && within(n.Path, own) && slices.ContainsFunc(c.dirs, folder.Match) {
			return fmt.Sprintf(": did you mean %s?", folder)
		}
	}
	if strings.Contains(n.Path, "*") && !n.Wild {
		return `: a "*" must be a whole segment, and only dir/... is a tree`
	}
	if strings.Count(n.Path, "*") > 1 {
		return ": its stars are tied to the same segment, so write one of them out"
	}
	for _, g := range c.rules.Groups {
		candidates = append(candidates, g.Path)
	}
	if n.Tree { // it may name a folder that holds only other folders
		for _, dir := range c.dirs {
			if i := strings.LastIndexByte(dir, '/'); i > 0 {
				candidates = append(candidates, dir[:i])
			}
		}
	}
	if n.Wild { // a candidate then has the same "*"
		at := slices.Index(strings.Split(n.Path, "/"), "*")
		for i, c := range candidates {
			if parts := strings.Split(c, "/"); at < len(parts) {
				parts[at] = "*"
				candidates[i] = strings.Join(parts, "/")
			}
		}
		candidates = slices.DeleteFunc(candidates, func(c string) bool { return c == n.Path })
	}
	written := n.Path
	switch n.Path = rule.Nearest(written, candidates); {
	case n.Path == "":
		return ""
	case norm.NFC.String(n.Path) == norm.NFC.String(written): // the two look the same
		return fmt.Sprintf(": did you mean %+q, whose accents are encoded in another way?", n.Unquoted())
	}
	return fmt.Sprintf(": did you mean %s?", n)
}
