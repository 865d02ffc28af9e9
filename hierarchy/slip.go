package hierarchy

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
)

// slip reports n, a third party's path that is not among paths, if it looks like a mistake for one that is.
// Most often that is only a warning, since a ban that has done its work names what nothing imports.
func (c *checker) slip(n rule.Name, paths []string) {
	meant, imported, sure := n, n, false
	imported.Import = true
	if strings.Count(n.Path, "*") > 1 {
		c.warn(n.Pos, `nothing imports %s, in which each "*" is the same segment: for a tree write PATH/..., or else %s`, n, imported)
		return
	}
	if meant.Path = c.withVersion(n, paths); meant.Path == "" {
		if meant.Path, meant.Tree, sure = n.Path, true, true; !slices.ContainsFunc(paths, meant.Match) {
			meant.Tree = n.Tree
			meant.Path, sure = c.likelier(n, paths)
		}
	}
	const question = "nothing imports %s: did you mean %s? If not, write %s"
	if sure {
		c.fail(n.Pos, question, rule.Quote(n.Path), meant, imported)
	} else if meant.Path != "" {
		c.warn(n.Pos, question, rule.Quote(n.Path), meant, imported)
	}
}

// likelier returns the path that n was likelier meant to have, or "".
func (c *checker) likelier(n rule.Name, paths []string) (meant string, sure bool) {
	if slashed := strings.ReplaceAll(n.Path, ".", "/"); slices.Contains(paths, slashed) {
		return slashed, true
	}
	if slices.ContainsFunc(c.tree.Required, func(m module.Version) bool { return n.Match(m.Path) }) {
		return "", false
	}
	if bare := (rule.Name{Path: pasted.ReplaceAllString(n.Path, ""), Tree: n.Tree}); slices.ContainsFunc(paths, bare.Match) {
		meant = bare.Path
	}
	home, known := c.requirer(n.Path).Path, slices.Clone(paths)
	for _, m := range c.tree.Required {
		known = append(known, m.Path)
	}
	for i, other := range known {
		// A module may well have a package one letter off another, and short names often are, as sns and sqs.
		const short = 3
		switch mended, want, slips := mend(n.Path, other, len(home)); {
		case slips == 1 && (strings.EqualFold(mended, n.Path) || home == "" && (len(want) > short || i >= len(paths))):
			return mended, true
		case slips == 1 && len(want) > short, slips == 2 && home == "" && len(want) > short+2:
			meant = mended
		case strings.ReplaceAll(other, ".v", "/v") == strings.ReplaceAll(n.Path, ".v", "/v"):
			meant = other
		}
	}
	return meant, false
}

// pasted finds what comes along from a browser or from code: a site, ".git", a symbol, or a version that no module's path has.
var pasted = regexp.MustCompile(`^(www\.|pkg\.go\.dev/|godoc\.org/)|(\.git|\.[A-Z]\w*|/v[01])$`)

// mend compares two paths as far as the shorter goes. If just one segment differs,
// and not before offset from, it returns p with that of known, and the slips in it.
func mend(p, known string, from int) (mended, want string, slips int) {
	if !strings.HasPrefix(known, p[:from]) {
		return "", "", 0
	}
	parts, wanted := strings.Split(p, "/"), strings.Split(known, "/")
	for i := range min(len(parts), len(wanted)) {
		if parts[i] == wanted[i] || parts[i] == "*" {
			continue
		}
		if want != "" {
			return "", "", 0
		}
		want, slips, parts[i] = wanted[i], rule.Slips(parts[i], wanted[i]), wanted[i]
	}
	return strings.Join(parts, "/"), want, slips
}

// majorVersion finds /v5 or .v3 at the end of a segment.
var majorVersion = regexp.MustCompile(`[/.]v[0-9]+(/|$)`)

// withVersion returns n's path with the major version that the project uses, if it lacks one.
func (c *checker) withVersion(n rule.Name, paths []string) string {
	for _, m := range c.tree.Required {
		if bare, major, _ := module.SplitPathVersion(m.Path); major != "" && within(n.Path, bare) {
			if at := majorVersion.FindStringIndex(n.Path[len(bare):]); at == nil || at[0] > 0 {
				return m.Path + n.Path[len(bare):]
			}
		}
	}
	for _, known := range paths {
		if at := majorVersion.FindStringSubmatchIndex(known); at != nil && len(n.Path) >= at[0] && n.Match(known[:at[0]]+known[at[2]:]) {
			return known[:at[2]] + n.Path[at[0]:]
		}
	}
	return ""
}
