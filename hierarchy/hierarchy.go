// Package hierarchy checks that the packages of a Go project use each other
// only as the project's HIERARCHY.md allows. That document has the rules in
// fenced blocks, tagged hierarchy, such as
//
//	store < model < api, worker < cmd/...
//	net/http !< model because "models know no transport"
//	database/sql only store
//
// The first line orders the layers: a package may use those to its left.
// The second is a ban, and the third keeps a package for one user.
//
// A use is a Go import, a go:linkname, or an #include, macro or symbol in
// assembly. The check reads the source text of every platform, and builds
// and downloads nothing. Only a ban that holds "anywhere" needs the go
// command and the source of the dependencies.
//
// One line in a test enforces the rules:
//
//	func TestHierarchy(t *testing.T) { hierarchy.Test(t, ".") }
//
// The commands "feather lint", "feather why" and "feather graph" are built on
// this package. The full syntax is in docs/lint.md.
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

// CheckPackage is [Check] for the one package in dir. It is for tools that visit
// a project's packages one at a time, and reads little more than that package.
// Its report covers no other package, and neither do that report's baseline and graph.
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
