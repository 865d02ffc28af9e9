package hierarchy

import (
	"fmt"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
	"sync"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// A finding is a violation, with what the baseline and the graph need to know of it.
type finding struct {
	violation func() Violation // most are in the baseline, and never need their words
	entry     entry            // zero if no baseline can excuse it
	reason    string           // of its rule, unless that is of the order
	known     bool             // the baseline lists it
	user      *scan.Package
	used      *scan.Target
}

// A checker is what every kind of rule works with: the packages to judge, and the lists for what it finds.
type checker struct {
	*project
	packages []*scan.Package
	judged   map[*scan.Package]bool // the same
	dirs     []string               // of all packages, judged or not
	excuses  baseline               // the project's, or one that may take its place
	web      func() *scan.Web       // of all that is loaded
	wholeWeb func() *scan.Web       // with the imports of exempt files
	paths    func() []string        // the import paths that are known to exist

	found    []finding
	overrun  bool              // there were more than maxFindings
	faults   scanner.ErrorList // what keeps the check from having a result
	warnings scanner.ErrorList // what may go unchecked

	// A group repeats its names, and each is worth one message.
	audited map[token.Position]bool
	warned  map[warning]bool
}

type warning struct {
	pos    token.Position
	format string
}

func (p *project) newChecker(packages []*scan.Package, excuses baseline) *checker {
	c := &checker{
		project: p, packages: packages, judged: setOf(packages), dirs: p.dirs(), excuses: excuses,
		web: sync.OnceValue(p.tree.Web), audited: map[token.Position]bool{}, warned: map[warning]bool{},
	}
	c.wholeWeb = sync.OnceValue(func() *scan.Web {
		web, _ := p.tree.Follow(packages, scan.Walk{Begins: func(*scan.Use) bool { return true }}) // no faults within the project
		return web
	})
	c.paths = sync.OnceValue(func() []string {
		paths := slices.Concat(publicLibrary(), []string{"C"})
		for _, pkg := range p.tree.Packages {
			if pkg.ImportPath != "" {
				paths = append(paths, pkg.ImportPath)
			}
		}
		return appendPaths(paths, view{web: c.web()})
	})
	return c
}

// appendPaths adds the import paths that views have, and leaves the array of paths as it is.
func appendPaths(paths []string, views ...view) []string {
	paths = slices.Clip(paths)
	for i, v := range views {
		for _, t := range v.web.Targets {
			if i > 0 && v.web == views[i-1].web {
				break
			}
			if t.ImportPath != "" {
				paths = append(paths, t.ImportPath)
			}
		}
	}
	return paths
}

// maxFindings bounds the findings of a check, known or not, as each is kept.
func maxFindings() int { return scan.MaxTreeSize() / 8 }

func (c *checker) add(f finding) {
	if c.overrun = len(c.found) >= maxFindings(); !c.overrun {
		c.found = append(c.found, f)
	}
}

func (c *checker) fail(pos token.Position, format string, args ...any) {
	c.faults.Add(pos, fmt.Sprintf(format, args...))
}

// warn gives a warning, unless that place has one of its kind already.
func (c *checker) warn(pos token.Position, format string, args ...any) {
	if key := (warning{pos, format}); !c.warned[key] {
		c.warned[key] = true
		c.warnings.Add(pos, fmt.Sprintf(format, args...))
	}
}

// holds reports whether a rule with those terms holds for a use: it is not exempt, and one of the rule's builds has it.
func (c *checker) holds(t *rule.Terms, use *scan.Use) bool {
	return !t.Exempt.Covers(use.File, use.Traits) && c.tree.Go.Compiles(use.Builds, t.On...)
}

// holdsIn is holds for any file of a package.
func (c *checker) holdsIn(t *rule.Terms, pkg *scan.Package) bool {
	return pkg.MayHave(func(f scan.File) bool { return c.holds(t, &scan.Use{File: f.Name, Traits: f.Traits, Builds: f.Builds}) })
}

// forbid returns the finding of a use that breaks "subject verb list", a rule with those terms.
func forbid(l scan.Link, why string, subject *rule.Name, verb string, list []rule.Name, t *rule.Terms) finding {
	return finding{user: l.User, used: l.Target, entry: banEntry(l.Use), reason: t.Reason, violation: func() Violation {
		const enough = 6
		var names []string
		for _, n := range list {
			if names = slices.Compact(append(names, n.Written().String())); len(names) > enough {
				names[enough] = "…"
				break
			}
		}
		subject := subject.Written()
		v := Violation{
			Pos: l.Pos(), Kind: Forbidden, From: l.User.Dir, To: l.Target.String(),
			Rule: subject.String() + " " + verb + " " + strings.Join(names, ", ") + t.Scope(), RulePos: subject.Pos, Reason: t.Reason,
		}
		return v.saying(describe(l, v.To) + ", " + why)
	}}
}

// describe says what a use does, as in "model imports api".
func describe(l scan.Link, used string) string {
	user, used := rule.Quote(l.User.Dir), rule.Quote(used)
	switch l.Means {
	case scan.Linkname:
		return fmt.Sprintf("%s has a go:linkname to %s in %s", user, rule.Quote(l.Name), used)
	case scan.Include:
		return fmt.Sprintf("%s includes %q from %s", user, l.Name, used)
	case scan.Macro:
		return fmt.Sprintf("%s uses macro %s from %s", user, l.Name, used)
	case scan.Symbol:
		return fmt.Sprintf("%s refers to symbol %s in %s", user, l.Name, used)
	}
	return user + " imports " + used
}
