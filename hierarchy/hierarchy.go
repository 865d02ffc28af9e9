// Package hierarchy checks that the packages of a Go project use each other
// only as its HIERARCHY.md allows. The document is the rule: it holds fenced
// blocks, tagged hierarchy, with lines such as
//
//	store < model < api, worker < cmd/...
//	net/http !< model because "models know no transport"
//	database/sql only store
//
// A use is a Go import, a go:linkname, or an #include, macro or symbol in
// assembly, in any file whatever its build tags. The check reads source text
// only, so it needs no build, no network and no dependencies.
//
// One line in a test enforces the rules:
//
//	func TestHierarchy(t *testing.T) { hierarchy.Test(t, ".") }
//
// The commands "feather lint" and "feather graph" are built on this package.
// The full syntax is in docs/lint.md.
package hierarchy

import (
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"testing"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// The files that a project keeps, side by side.
const (
	RuleFile     = rule.File
	BaselineFile = "HIERARCHY.baseline" // optional: the violations that pass for now
)

// A Kind classifies a violation. Later releases may add kinds.
type Kind string

// The kinds of violation.
const (
	Upward    Kind = "upward"    // a use of a higher layer
	Sideways  Kind = "sideways"  // a use of a layer that is neither above nor below
	Skip      Kind = "skip"      // under "option strict", a use of a layer that is not directly below
	Forbidden Kind = "forbidden" // a use that "!<", "only" or "uses" forbids
	Unplaced  Kind = "unplaced"  // a package that no rule places
	Stale     Kind = "stale"     // a baseline entry that matches no violation
)

// A Violation is one place where a project departs from its rules.
// A package is named by its folder, or by its import path if it is outside the project.
type Violation struct {
	Pos     token.Position
	Kind    Kind
	Message string // complete, with the rule, the chain and the reason

	From, To string         // the user and the used; To is empty for Unplaced
	Chain    []string       // for an indirect use, every package from From to To
	Rule     string         // the part of the rules that is broken; empty for Unplaced and Stale
	RulePos  token.Position // where that part stands
	Reason   string         // what the rule says after "because", if anything; "; " joins those of several
}

// String returns "file:line:col: message".
func (v Violation) String() string { return fmt.Sprintf("%s: %s", v.Pos, v.Message) }

// A Report is the outcome of a check that could be carried out. Its file names
// are absolute if the folder given to the check was, and else relative to the
// working directory.
type Report struct {
	Root       string      // the folder of the rule file
	Packages   int         // how many were checked
	Files      int         // how many source files they have
	Known      int         // how many violations the baseline lets pass
	Violations []Violation // all others, in order of position; past tens of thousands, the last counts the rest

	// Warnings tell of what may go unchecked, such as a rule file further down. They fail nothing.
	Warnings scanner.ErrorList

	project  *project
	packages []*scan.Package
	findings []finding
	entries  func() []entry // of a baseline that lets all pass
}

// Check checks the whole project that dir belongs to. Its rules are in the
// nearest [RuleFile] at or above dir.
//
// An error means that the check could not be carried out. It is a
// [scanner.ErrorList] if the cause lies in the project's files.
func Check(dir string) (*Report, error) {
	p, err := openProject(dir)
	if err != nil {
		return nil, err
	}
	p.tree.LoadAll()
	if err := p.validate(); err != nil {
		return nil, err
	}
	return p.report(p.tree.Packages, func(entry) bool { return true })
}

// Test fails t for each violation that [Check] finds, and if it cannot check.
// It logs the warnings.
func Test(t testing.TB, dir string) {
	t.Helper()
	report, err := Check(dir)
	var faults scanner.ErrorList
	if errors.As(err, &faults) {
		for _, fault := range faults {
			t.Error(fault)
		}
	} else if err != nil {
		t.Error(err)
	} else {
		for _, w := range report.Warnings {
			t.Log("warning:", w)
		}
		for _, v := range report.Violations {
			t.Error(v)
		}
	}
}

// CheckPackage is [Check] for the one package in dir. It reads little more than
// that package, for tools that visit a project's packages one at a time. Its
// report, and so that report's baseline and graph, covers no other package.
func CheckPackage(dir string) (*Report, error) {
	p, err := openProject(dir)
	if err != nil {
		return nil, err
	}
	if p.tree.Package(p.start) == nil {
		p.tree.LoadAll() // an import may yet bring a skipped folder in
	}
	pkg := p.tree.Package(p.start)
	if pkg == nil {
		return nil, fmt.Errorf("%s is not a package of the project in %s", dir, p.shown)
	}
	packages := p.loadWithChains(pkg)
	if p.validate() != nil {
		p.tree.LoadAll() // another package may import what a rule names
		if err := p.validate(); err != nil {
			return nil, err
		}
	}
	return p.report(packages, func(e entry) bool { return e.dir() == pkg.Dir })
}
