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
	"testing"

	"github.com/featherweight/featherweight/internal/plain"
)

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
			t.Error(plain.Line(fault.Error()))
		}
	} else if err != nil {
		t.Error(err)
	} else {
		for _, w := range report.Warnings {
			t.Log("warning:", plain.Line(w.Error()))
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
	packages, inScope := p.loadWithChains(pkg), func(e entry) bool { return e.dir() == pkg.Dir }
	if report, err := p.report(packages, inScope); err == nil {
		return report, nil
	}
	p.tree.LoadAll() // another package may import what a rule names
	return p.report(packages, inScope)
}
