package hierarchy

import (
	"fmt"
	"go/scanner"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/scan"
	"github.com/featherweight/featherweight/internal/plain"
)

// checks has the one way into each kind of rule. Each checks its rules' names, and then the project.
// Of the rules that forbid one use, the first gives the finding its words.
var checks = []func(*checker){checkOrder, checkBans, checkOnly, checkUses, checkGroups, checkExemptions, checkTags, checkCoverage}

// check applies all rules to packages, which are loaded.
func (p *project) check(packages []*scan.Package, excuses baseline) (*checker, error) {
	c := p.newChecker(packages, excuses)
	c.warnings = slices.Clone(p.rules.Doubts)
	for _, check := range checks {
		check(c)
	}
	if faults := slices.Concat(c.faults, p.tree.Faults); len(faults) > 0 {
		return nil, p.publishFaults(faults)
	}
	if c.overrun {
		return nil, p.errorAt(RuleFile, scan.PastLimit("violations", maxFindings()))
	}
	if i := slices.IndexFunc(c.found, func(f finding) bool { return f.entry.class == banClass }); i >= 0 {
		c.found = c.found[:i+len(distinct(c.found[i:]))]
	}
	return c, nil
}

// distinct keeps one finding of each entry, since several rules may forbid the
// same use. That is the first, with the reasons of all.
func distinct(found []finding) []finding {
	index := map[entry]int{}
	kept := found[:0]
	for _, f := range found {
		if i, again := index[f.entry]; !again {
			index[f.entry], kept = len(kept), append(kept, f)
		} else if f.reason != "" && f.reason != kept[i].reason {
			first, other := kept[i].violation, f.violation
			kept[i].violation = func() Violation { return first().also(other()) }
		}
	}
	return kept
}

// A Report is the outcome of a check that could be carried out. Its file names
// are absolute if the folder given to the check was, and else relative to the
// working directory.
type Report struct {
	Root       string      // the folder of the rule file
	Packages   int         // how many were checked
	Files      int         // how many source files they have
	Known      int         // how many violations the baseline lets pass
	Violations []Violation // the others, in order of position
	Unlisted   int         // how many more there are, if there are too many to list

	// Warnings tell of what may go unchecked, such as a rule file further down. They fail nothing.
	Warnings scanner.ErrorList

	project  *project
	packages []*scan.Package
	findings []finding
	isStale  func(entry) bool
}

// report judges packages, which are loaded. A baseline entry can be stale only if it is inScope.
func (p *project) report(packages []*scan.Package, inScope func(entry) bool) (*Report, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	c, err := p.check(p.inPlay(packages), p.baseline)
	if err != nil {
		return nil, err
	}
	r := &Report{Root: p.shown, Warnings: p.publishFaults(c.warnings), project: p, packages: c.packages, findings: c.found}
	for _, pkg := range c.packages {
		r.Packages, r.Files = r.Packages+1, r.Files+pkg.Files()
	}

	// The words of a violation take far more room than its finding, and more again in JSON.
	const overhead = 256
	room, unlisted := 4*scan.MaxTreeSize(), 0
	matched := map[entry]bool{}
	for i := range r.findings {
		f := &r.findings[i]
		if f.known = p.baseline.has(f.entry); f.known {
			matched[f.entry] = true
			r.Known++
		} else if room > 0 {
			v := f.violation()
			r.Violations, room = append(r.Violations, v), room-overhead-len(v.Pos.Filename)-len(v.Message)
		} else {
			unlisted++
		}
	}
	r.isStale, r.Unlisted = func(e entry) bool { return !matched[e] && inScope(e) }, unlisted
	if len(matched) < len(p.baseline.listed) {
		stale, more := p.baseline.stale(r.isStale)
		r.Violations, r.Unlisted = append(r.Violations, stale...), unlisted+more
	}

	slices.SortStableFunc(r.Violations, func(a, b Violation) int { return comparePositions(a.Pos, b.Pos) })
	for i := range r.Violations {
		v := &r.Violations[i]
		v.Pos, v.RulePos, v.Message = p.publish(v.Pos), p.publish(v.RulePos), plain.Line(v.Message)
	}
	if unlisted > 0 {
		r.Violations[len(r.Violations)-1].Message += fmt.Sprintf(". %d more violations are not listed", unlisted)
	}
	return r, nil
}
