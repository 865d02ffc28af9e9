package hierarchy

import (
	"go/scanner"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// A view is the uses that a chain can follow, as one build has them.
type view struct {
	web    *scan.Web
	build  *gobuild.Build         // nil for the files of all builds at once
	starts map[*scan.Package]bool // where a chain may begin
}

// in returns v once for each of builds, or as it is if there are none.
func (v view) in(builds []*gobuild.Build) (views []view) {
	for _, v.build = range builds {
		views = append(views, v)
	}
	if views == nil {
		return []view{v}
	}
	return views
}

// viewsBeyond returns what a rule with "anywhere" sees from starts, and what keeps it from seeing all.
// Such a chain must exist in one build, so with no "on" there is a view for each port.
func (p *project) viewsBeyond(t *rule.Terms, starts []*scan.Package) (views []view, faults scanner.ErrorList) {
	walk := scan.Walk{Begins: func(use *scan.Use) bool { return !t.Exempt.Covers(use.File, use.Traits) }, Builds: t.On, Outside: true}
	if t.On == nil {
		walk.Builds = gobuild.Every()
	}
	for _, starts := range scan.ByModule(starts) {
		web, more := p.tree.Follow(starts, walk)
		views, faults = append(views, view{web: web, starts: setOf(starts)}.in(walk.Builds)...), append(faults, more...)
	}
	return views, faults
}

func setOf(packages []*scan.Package) map[*scan.Package]bool {
	set := make(map[*scan.Package]bool, len(packages))
	for _, pkg := range packages {
		set[pkg] = true
	}
	return set
}

// A carrier says whether a use can begin a chain, and whether another package's chain can pass through it.
// A use of a chain's end itself is direct.
type carrier func(l scan.Link, direct bool) (begins, passes bool)

// brings is the carrier of the uses that bring their target into a program.
func (p *project) brings(l scan.Link, direct bool) (begins, passes bool) {
	takes := !p.tree.Pushes(l.User, l.Use)
	return takes || direct, takes && l.Exported()
}

// A reach knows the shortest way from each package to some ends.
type reach struct {
	next   map[*scan.Target]scan.Link // zero for an end
	starts map[*scan.Package][]scan.Link
	users  []*scan.Package // the keys of starts
}

// search goes breadth first, from the ends back to their users.
func (p *project) search(v view, ends []*scan.Target, carries carrier) *reach {
	r := &reach{next: map[*scan.Target]scan.Link{}, starts: map[*scan.Package][]scan.Link{}}
	for _, t := range ends {
		r.next[t] = scan.Link{}
	}
	passed := map[*scan.Package]bool{}
	queue := slices.Clone(ends)
	for i := 0; i < len(queue); i++ {
		for _, l := range v.web.Into[queue[i]] {
			if v.build != nil && !p.tree.Go.Compiles(l.Builds, v.build) {
				continue
			}
			begins, passes := carries(l, i < len(ends))
			if begins && !l.Exempt && !l.User.Outside() {
				if r.starts[l.User] == nil {
					r.users = append(r.users, l.User)
				}
				r.starts[l.User] = append(r.starts[l.User], l)
			}
			if !passes || passed[l.User] {
				continue
			}
			passed[l.User] = true
			for _, t := range v.web.Aliases[l.User] {
				if _, known := r.next[t]; !known {
					r.next[t], queue = l, append(queue, t)
				}
			}
		}
	}
	return r
}

// chain returns the links from first, which the search has met, to an end.
func (r *reach) chain(first scan.Link) (chain []scan.Link) {
	for l := first; l.Use != nil; l = r.next[l.Target] {
		chain = append(chain, l)
	}
	return chain
}
