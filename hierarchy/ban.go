package hierarchy

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// checkBans checks each "targets !< users".
func checkBans(c *checker) {
	for _, ban := range c.rules.Bans {
		views, paths := view{web: c.web(), starts: c.judged}.in(ban.On), c.paths()
		if ban.Reach == rule.Anywhere {
			users := slices.DeleteFunc(slices.Clone(c.packages), func(pkg *scan.Package) bool { return !lists(ban.Users, pkg.Dir, rule.Name{}, "") })
			beyond, faults := c.viewsBeyond(ban.Terms, users)
			views, paths, c.faults = append(views, beyond...), appendPaths(paths, beyond...), append(c.faults, faults...)
		}
		c.auditUsers(ban)
		c.auditTargets(ban, paths)
		c.auditBanStars(ban)

		b := banCheck{checker: c, Limit: ban, met: map[hitKey]bool{}, excused: map[hitKey]bool{}}
		for _, user := range ban.Users {
			b.users = append(b.users, bySegment(c.tree.Packages, func(pkg *scan.Package) (string, bool) { return user.Whole().Bind(pkg.Dir) }))
		}
		b.auditSides()
		b.findKnown(views)
		b.each(views, ban.Reach == rule.Anywhere, b.unexcused, b.report)
		b.findCut()
	}
}

// A banCheck is the check of one ban.
type banCheck struct {
	*checker
	*rule.Limit
	users   []map[string][]*scan.Package // for each of Users, by what its "*" stands for
	met     map[hitKey]bool              // it is among the findings
	excused map[hitKey]bool              // it breaks this ban, and the baseline lists it
}

// A hit is a use in a package of user that leads to target.
type hit struct {
	scan.Link
	target *rule.Name
	user   []rule.Name // one
	view   view
	reach  *reach
}

// A hitKey is a use and the name that it leads to. The name is empty if the use is itself forbidden.
type hitKey struct {
	use    *scan.Use
	target string
}

func (h hit) key() hitKey {
	if h.reach.next[h.Target].Use == nil {
		return hitKey{h.Use, ""}
	}
	return hitKey{h.Use, h.target.Unquoted()}
}

func (k hitKey) entry() entry {
	if k.target == "" {
		return banEntry(k.use)
	}
	return chainEntry(k.use, k.target)
}

// findKnown finds what breaks this ban and is in the baseline. An entry for a chain stays valid
// while any uses but tests lead that way, since baselines of the first release have such entries.
func (b *banCheck) findKnown(views []view) {
	if len(b.excuses.listed) == 0 {
		return
	}
	b.each(views, b.Reach == rule.Anywhere, func(l scan.Link, _ bool, _ string) (begins, passes bool) {
		return true, b.excuses.hasChains && l.Traits&rule.InTest == 0
	}, func(h hit) {
		if key := h.key(); b.excuses.has(key.entry()) {
			b.excused[key] = true
			b.report(h)
		}
	})
}

// unexcused carries the chains that are new. A use that is excused under this ban spreads to none of its package's importers.
func (b *banCheck) unexcused(l scan.Link, direct bool, target string) (begins, passes bool) {
	if b.excused[hitKey{l.Use, ""}] || b.excused[hitKey{l.Use, target}] {
		return false, false
	}
	return b.brings(l, direct)
}

// findCut warns of the chains that would break the ban, but that an exemption cuts further on.
func (b *banCheck) findCut() {
	if b.Reach != rule.InProject || !b.Exempt.CoversShipped() && !b.rules.Exempt.CoversShipped() {
		return
	}
	told := map[*scan.Package]bool{}
	b.each(view{web: b.wholeWeb(), starts: b.judged}.in(b.On), true, b.unexcused, func(h hit) {
		if !h.view.starts[h.User] || b.met[h.key()] {
			return
		}
		chain := h.reach.chain(h.Link)
		i := slices.IndexFunc(chain, func(l scan.Link) bool { return l.Exempt || b.Exempt.Covers(l.File, l.Traits) })
		if i >= 0 && !told[chain[i].User] {
			told[chain[i].User] = true
			b.warn(h.Pos(), `%s passes only because %s is exempt (%s:%d: %s !< %s): `+
				`to catch such chains, write "except" among the names in place of "exempt". To let them pass, write "directly"`,
				spellChain(chain), rule.Quote(chain[i].File), RuleFile, h.target.Written().Pos.Line, h.target.Written(), h.user[0].Written())
		}
	})
}

// each calls visit for each use in a user that leads to a target. An exempt use begins no
// chain. It passes on none either, unless it is an import and pierce is set.
func (b *banCheck) each(views []view, pierce bool, carries func(l scan.Link, direct bool, target string) (begins, passes bool), visit func(hit)) {
	for i := range b.Targets {
		target := &b.Targets[i]
		spelled, bind := target.Unquoted(), b.binder(*target)
		carrier := func(l scan.Link, direct bool) (begins, passes bool) {
			exempt := b.Exempt.Covers(l.File, l.Traits)
			if exempt && !(pierce && l.Means == scan.Import) {
				return false, false
			}
			begins, passes = carries(l, direct, spelled)
			return begins && !exempt, passes && b.Reach != rule.Directly
		}
		var ends map[string][]*scan.Target
		for i, v := range views {
			if i == 0 || v.web != views[i-1].web {
				ends = bySegment(v.web.Targets, bind)
			}
			for _, segment := range slices.Sorted(maps.Keys(ends)) {
				s := banSearch{b, v, target, segment, bind, ends[segment], carrier, b.search(v, ends[segment], carrier)}
				for j, user := range b.Users {
					if target.Tied() && user.Tied() {
						s.visit(j, segment, visit)
						continue
					}
					for _, own := range slices.Sorted(maps.Keys(b.users[j])) {
						s.visit(j, own, visit)
					}
				}
			}
		}
	}
}

// A banSearch is one name on the left of "!<" in one view, with one segment for its "*".
type banSearch struct {
	*banCheck
	view    view
	target  *rule.Name
	segment string
	bind    func(*scan.Target) (string, bool)
	ends    []*scan.Target
	carries carrier
	whole   *reach
}

// visit visits the hits in the packages that Users[j] stands for with that segment. A package that
// both names match belongs to the narrower one: db/... !< ./... leaves db free inside,
// and so does ./... !< db/... If the names are the same, its packages may not use each other.
// Exceptions make no name narrower.
func (s *banSearch) visit(j int, segment string, visit func(hit)) {
	packages := s.users[j][segment]
	if len(packages) == 0 || len(s.whole.users) == 0 {
		return
	}
	isTarget := func(pkg *scan.Package) bool {
		segment, ok := s.bind(pkg.AsTarget())
		return ok && segment == s.segment
	}
	users, targets, r := s.Users[j].With(segment), s.target.With(s.segment), s.whole
	wider := slices.ContainsFunc(packages, func(pkg *scan.Package) bool {
		excepted := func(p string) bool { return targets.Excepts(p, "") && targets.Whole().Match(p) }
		return !isTarget(pkg) && !excepted(pkg.Dir) && !excepted(pkg.ImportPath)
	})
	if !wider && !sameName(targets, users, packages[0]) {
		r = s.search(s.view, slices.DeleteFunc(slices.Clone(s.ends), func(t *scan.Target) bool { return users.Match(t.Dir) }), s.carries)
	}
	if len(r.users) < len(packages) {
		packages = r.users
	}
	for _, pkg := range packages {
		if r.starts[pkg] != nil && users.Match(pkg.Dir) && !(wider && isTarget(pkg)) {
			for _, l := range r.starts[pkg] {
				visit(hit{l, s.target, s.Users[j : j+1], s.view, r})
			}
		}
	}
}

// sameName reports whether target spells the folders of user, as they are or by
// their import path. pkg is one of user's.
func sameName(target, user rule.Name, pkg *scan.Package) bool {
	below := pkg.Dir
	if user.Path != "." {
		below = strings.TrimPrefix(below, user.Path)
	}
	return target.Tree == user.Tree && (target.Path == user.Path || path.Join(target.Path, below) == pkg.ImportPath)
}

// auditSides warns of a ban whose two sides can never meet.
func (b *banCheck) auditSides() {
	if len(b.Targets) > 1 || len(b.Users) > 1 {
		return // in a, b !< a, b some pairs are meant to be idle
	}
	target, user := b.Targets[0], b.Users[0]
	pkg := b.tree.Package(user.Path)
	if pkg != nil && !user.Tree && sameName(target, user, pkg) && (!target.Import || target.Path == pkg.ImportPath) {
		b.warn(target.Written().Pos, "%s is on both sides, and a package may always use itself: for a tree, write %[1]s/...", user)
	}
}

// report makes a finding of a hit, unless another view or name has led to it already.
func (b *banCheck) report(h hit) {
	key := h.key()
	if !h.view.starts[h.User] || b.met[key] || b.overrun {
		return
	}
	b.met[key] = true
	f := forbid(h.Link, "which is forbidden", h.target, "!<", h.user, b.Terms)
	if chain := h.reach.chain(h.Link); len(chain) > 1 {
		direct, anyTags := f.violation, h.view.build != nil && h.view.build.AnyTags
		f.used, f.entry = chain[len(chain)-1].Target, key.entry()
		f.violation = func() Violation { return chainViolation(direct(), chain, anyTags) }
	}
	b.add(f)
}

// chainViolation turns v, the violation that the chain's first link would be, into that of the chain.
func chainViolation(v Violation, chain []scan.Link, sayBuilds bool) Violation {
	v.To, v.Chain = chain[len(chain)-1].Target.String(), []string{v.From}
	var builds []string
	for _, l := range chain {
		v.Chain = append(v.Chain, l.Target.String())
		if needs := l.Builds.String(); sayBuilds && needs != "" && !slices.Contains(builds, needs) {
			builds = append(builds, needs)
		}
	}
	what := fmt.Sprintf("%s and so reaches %s, which is forbidden: %s", describe(chain[0], v.Chain[1]), rule.Quote(v.To), spellChain(chain))
	if builds != nil {
		what += ", through files for " + strings.Join(builds, " and for ")
	}
	return v.saying(what)
}

func spellChain(chain []scan.Link) string {
	var b strings.Builder
	b.WriteString(rule.Quote(chain[0].User.Dir))
	for _, l := range chain {
		b.WriteString(" -> " + rule.Quote(l.Target.String()))
	}
	return b.String()
}
