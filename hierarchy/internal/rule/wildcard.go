package rule

import (
	"go/scanner"
	"iter"
	"maps"
	"slices"
	"strings"
)

// Bind reports whether the name covers p, and which segment its "*" then stands
// for. That is "" if it has none.
func (n Name) Bind(p string) (segment string, ok bool) {
	if !n.Wild {
		return "", n.spans(p) && !n.Excepts(p, "")
	}
	rest := p
	for want := range strings.SplitSeq(n.Path, "/") {
		var got string
		got, rest, _ = strings.Cut(rest, "/")
		if want == "*" {
			if segment == "" && got != "." && got != ".." {
				segment = got
			}
			want = segment
		}
		if got != want || got == "" {
			return "", false
		}
	}
	return segment, (rest == "" || n.Tree) && !n.Excepts(p, segment)
}

// With returns the name with segment in the place of each "*".
func (n Name) With(segment string) Name {
	if n.Tied() && n.except != nil {
		filled := slices.Clone(*n.except)
		for i, x := range filled {
			if x.Tied() {
				filled[i] = x.With(segment)
			}
		}
		n.except = &filled
	}
	if n.Wild {
		parts := strings.Split(n.Path, "/")
		for i, part := range parts {
			if part == "*" {
				parts[i] = segment
			}
		}
		n.Path, n.Wild, n.filled = strings.Join(parts, "/"), false, true
	}
	return n
}

// Tied reports whether the name has the "*" that is the same throughout its rule.
// A group's is not: the group holds all that it matches.
func (n Name) Tied() bool { return n.Wild && n.group == nil }

// segments returns, in order, all that the "*" of names can stand for in dirs.
func segments(dirs []string, names ...Name) []string {
	found := map[string]bool{}
	for _, n := range names {
		for _, dir := range dirs {
			if segment, ok := n.Bind(dir); ok {
				found[segment] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(found))
}

// instances yields the chain's lists once for each segment that its "*" can
// stand for. A "*" passes over what the same rule names outright, so
// svc/base < svc/* is no cycle.
func (c *chain) instances(dirs []string) iter.Seq[[][]Name] {
	var tied []Name
	outright := map[layerKey]bool{}
	for _, n := range slices.Concat(c.lists...) {
		if n.Tied() {
			tied = append(tied, n)
		} else if !n.Wild {
			outright[layerKey{n.Path, n.Tree}] = true
		}
	}
	fill := func(names []Name, n Name, segments ...string) []Name {
		for _, segment := range segments {
			m := n.With(segment)
			if m, left := m.without(m.Exceptions()); left && !outright[layerKey{m.Path, m.Tree}] {
				names = append(names, m)
			}
		}
		return names
	}
	return func(yield func([][]Name) bool) {
		all, loose := segments(dirs, tied...), map[Name][]string{}
		for i := range max(1, len(all)) {
			lists := make([][]Name, len(c.lists))
			for j, names := range c.lists {
				for _, n := range names {
					switch {
					case !n.Wild:
						lists[j] = append(lists[j], n)
					case !n.Tied():
						if i == 0 {
							loose[n] = segments(dirs, n)
						}
						lists[j] = fill(lists[j], n, loose[n]...)
					case len(all) > 0:
						lists[j] = fill(lists[j], n, all[i])
					}
				}
			}
			if !yield(lists) {
				return
			}
		}
	}
}

// Ordered returns the names in the order, as they are before any "*" is filled in.
func (s *Set) Ordered() (names []Name) {
	for _, c := range s.chains {
		names = append(names, slices.Concat(c.lists...)...)
	}
	return names
}

// Ties returns the pairs of names, the lower first, that one line of the order ties by their "*".
func (s *Set) Ties() (pairs [][2]Name) {
	const enough = 256 // they serve only for warnings
	for _, c := range s.chains {
		var below []Name
		for _, names := range c.lists {
			tied := slices.DeleteFunc(slices.Clone(names), func(n Name) bool { return !n.Tied() })
			for i := range len(below) * len(tied) {
				if pairs = append(pairs, [2]Name{below[i/len(tied)], tied[i%len(tied)]}); len(pairs) == enough {
					return pairs
				}
			}
			below = append(below, tied...)
		}
	}
	return pairs
}

// Expand completes Layers with what each "*" stands for among dirs, the folders
// of the project's packages. A folder that is really called "*" keeps its name.
func (s *Set) Expand(dirs []string) scanner.ErrorList {
	starred := slices.DeleteFunc(slices.Clone(dirs), func(dir string) bool { return !strings.Contains(dir, "*") })
	settle := func(lists ...[]Name) {
		for _, names := range lists {
			for i, n := range names {
				names[i].Wild = n.Wild && !slices.ContainsFunc(starred, Name{Path: n.Path, Tree: n.Tree}.Match)
			}
		}
	}
	for _, l := range slices.Concat(s.Bans, s.Only, s.Uses) {
		settle(l.Targets, l.Users)
	}
	if !slices.ContainsFunc(s.Ordered(), func(n Name) bool { return n.Wild }) {
		return nil
	}
	for _, c := range s.chains {
		settle(c.lists...)
	}
	p := parser{set: s}
	p.orders(dirs)
	return p.faults
}
