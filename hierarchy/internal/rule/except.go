package rule

import (
	"slices"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
)

// A nameList is "names except names", as it is written.
type nameList struct{ names, except []Name }

// Exceptions returns the names that "except" takes out of n.
func (n Name) Exceptions() []Name {
	if n.except == nil {
		return nil
	}
	return *n.except
}

// Whole returns n without its exceptions.
func (n Name) Whole() Name {
	n.except = nil
	return n
}

// Excepts reports whether an exception takes p out of n, whose "*" stands for segment.
func (n Name) Excepts(p, segment string) bool {
	return slices.ContainsFunc(n.Exceptions(), func(x Name) bool {
		own, ok := x.Bind(p)
		return ok && (own == segment || !x.Tied() || !n.Tied())
	})
}

// without returns n with those of exceptions that touch it, in place of its own. It fails if nothing is left.
func (n Name) without(exceptions []Name) (_ Name, left bool) {
	var kept []Name
	for _, x := range exceptions {
		if x.overlaps(n) {
			if x.Match(n.Path) && (x.Tree || !n.Tree) {
				return n, false
			}
			kept = append(kept, x)
		}
	}
	if n.except = nil; kept != nil {
		n.except = &kept
	}
	return n, true
}

// overlaps reports whether the exception x could take a package out of n.
func (x Name) overlaps(n Name) bool {
	switch {
	case x.Import && n.Local, x.Local && n.Import:
		return false
	case n.IsStd() && !gobuild.HasHost(x.Path), n.Tree && n.Path == ".", x.Tree && x.Path == ".":
		return true
	}
	a, b := strings.Split(x.Path, "/"), strings.Split(n.Path, "/")
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] && a[i] != "*" && b[i] != "*" {
			return false
		}
	}
	return len(a) == len(b) || len(a) < len(b) && x.Tree || len(b) < len(a) && n.Tree
}

// subtract takes exceptions out of names. Neither has groups any more.
func (p *parser) subtract(names, exceptions []Name) (left []Name, ok bool) {
	if len(exceptions) == 0 {
		return names, true
	}
	if !p.count(len(names)*len(exceptions), exceptions[0].Written().Pos) {
		return nil, false
	}
	touches := map[string]bool{} // of a group's members, one is enough
	for _, x := range exceptions {
		if x.except != nil {
			return nil, p.fail(x.Written().Pos, `%s has an "except" itself, so it cannot stand after one`, x.Written())
		}
		touches[x.Written().String()] = touches[x.Written().String()] || slices.ContainsFunc(names, x.overlaps)
	}
	for _, x := range exceptions {
		if x = x.Written(); !touches[x.String()] {
			return nil, p.fail(x.Pos, `%s is no part of what stands before "except". Each name after it is an exception, so put the others first`, x)
		}
	}
	for _, n := range names {
		if !p.count(len(n.Exceptions()), n.Written().Pos) {
			return nil, false
		}
		if n, ok := n.without(slices.Concat(n.Exceptions(), exceptions)); ok {
			left = append(left, n)
		}
	}
	return left, left != nil || p.fail(exceptions[0].Written().Pos, `"except" leaves nothing of this list`)
}

// plainStars refuses a "*" after "except" that the rule would tie to one in another list.
// Only the "*" of the name that it is taken from can give it a segment.
func (p *parser) plainStars(lists [][]Name) bool {
	tied := 0
	for _, names := range lists {
		if slices.ContainsFunc(names, Name.Tied) {
			tied++
		}
	}
	for _, names := range lists {
		if tied == 0 || tied == 1 && slices.ContainsFunc(names, Name.Tied) {
			continue
		}
		for _, n := range names {
			if i := slices.IndexFunc(n.Exceptions(), Name.Tied); i >= 0 && !n.Tied() {
				x := n.Exceptions()[i]
				return p.fail(x.Pos, `the "*" of %s cannot be the rule's own, since %s has none: for every match, name a group, as in ALL = %[1]s`, x, n.Written())
			}
		}
	}
	return true
}

// sameExceptions reports whether two names have the same exceptions.
func sameExceptions(a, b Name) bool {
	spelled := func(n Name) (list []string) {
		for _, x := range n.Exceptions() {
			list = append(list, x.Unquoted())
		}
		slices.Sort(list)
		return slices.Compact(list)
	}
	return a.except == b.except || slices.Equal(spelled(a), spelled(b))
}
