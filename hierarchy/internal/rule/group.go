package rule

import "strings"

// maxGroupNesting bounds the depth of groups within groups.
const maxGroupNesting = 256

// A Group is a name for a list of names.
type Group struct {
	Name
	Used bool // by a rule

	written nameList
	members []Name
	flat    bool // members is filled in, and has no groups
	open    bool // it is being flattened
}

// define adds the group name = members.
func (p *parser) define(name, members nameList) {
	n := name.names[0]
	switch {
	case len(name.names)+len(name.except) > 1 || !n.bare() || strings.ContainsAny(n.Path, "/.*") || n.IsStd():
		p.fail(n.Pos, `syntax error: "=" defines one name, such as CORE, which is not std and has no "/", "." or "*"`)
	case p.groups[n.Path] != nil:
		p.fail(n.Pos, "%s is already defined in line %d", n, p.groups[n.Path].Pos.Line)
	default:
		g := &Group{Name: n, written: members}
		p.groups[n.Path], p.set.Groups = g, append(p.set.Groups, g)
	}
}

// expand returns the names that a list stands for, each with its exceptions.
// depth counts the groups that the list lies in.
func (p *parser) expand(l nameList, depth int) ([]Name, bool) {
	names, ok := p.ungroup(l.names, depth)
	if !ok {
		return nil, false
	}
	exceptions, ok := p.ungroup(l.except, depth)
	if !ok {
		return nil, false
	}
	for i, x := range exceptions {
		if depth > 0 && x.group == nil {
			exceptions[i].group = &x // a group's "*" is not tied
		}
	}
	return p.subtract(names, exceptions)
}

// ungroup puts each group's members in the place of its name.
func (p *parser) ungroup(names []Name, depth int) (all []Name, ok bool) {
	type key struct {
		name   string
		except *[]Name
	}
	seen := map[key]bool{} // or groups of groups would grow exponentially
	for _, n := range names {
		g := p.groups[n.Path]
		if g == nil || !n.bare() {
			all = append(all, n)
			continue
		}
		if !p.flatten(g, depth) || !p.count(len(g.members), n.Pos) {
			return nil, false
		}
		for _, member := range g.members {
			if k := (key{member.Unquoted(), member.except}); !seen[k] {
				member.group = &n
				seen[k], all = true, append(all, member)
			}
		}
	}
	return all, true
}

// flatten expands the groups among g's members. It reports a fault only once.
func (p *parser) flatten(g *Group, depth int) bool {
	switch {
	case g.flat:
		return g.members != nil
	case g.open:
		return p.fail(g.Pos, "%s is defined by itself: give the group a name that none of its members has", g.Name)
	case depth == maxGroupNesting:
		return p.fail(g.Pos, "groups nest deeper than the limit of %d", maxGroupNesting)
	}
	g.open, g.Used = true, true
	g.members, _ = p.expand(g.written, depth+1)
	g.flat = true
	return g.members != nil
}
