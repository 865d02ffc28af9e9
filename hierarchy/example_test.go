package hierarchy_test

import (
	"fmt"
	"log"
	"path/filepath"
	"strings"
	"testing"

	"github.com/featherweight/featherweight/hierarchy"
)

// The shop's rule is store < model < api.
func shop() *hierarchy.Report {
	report, err := hierarchy.Check("testdata/shop")
	if err != nil {
		log.Fatal(err)
	}
	return report
}

func ExampleCheck() {
	report, err := hierarchy.Check("testdata/shop")
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range report.Violations {
		fmt.Printf("%s, line %d: %s\n", filepath.Base(v.Pos.Filename), v.Pos.Line, v.Message)
	}
	// Output: store.go, line 3: store imports api, which is above it (HIERARCHY.md:4: store < model < api)
}

func ExampleCheckPackage() {
	report, err := hierarchy.CheckPackage("testdata/shop/api")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Packages, "package,", len(report.Violations), "violations")
	// Output: 1 package, 0 violations
}

// printer stands in for the *testing.T of a real test.
type printer struct{ testing.TB }

func (printer) Helper()           {}
func (printer) Error(args ...any) { fmt.Println(filepath.ToSlash(fmt.Sprint(args...))) }

func ExampleTest() {
	var t printer
	hierarchy.Test(t, "testdata/shop")
	// Output: testdata/shop/store/store.go:3:10: store imports api, which is above it (HIERARCHY.md:4: store < model < api)
}

func ExamplePropose() {
	rules, baseline, err := hierarchy.Propose("testdata/shop")
	if err != nil {
		log.Fatal(err)
	}
	_, block, _ := strings.Cut(string(rules), "```hierarchy\n")
	fmt.Print(strings.TrimSuffix(block, "```\n"))
	fmt.Println("needs a baseline:", baseline != nil)
	// Output:
	// model <
	// api <
	// store
	//
	// # The layers come from the code that ships, so tests and generators are free.
	// exempt tests, ignored
	// needs a baseline: false
}

func ExampleReport_Baseline() {
	fmt.Printf("%s", shop().Baseline())
	// Output:
	// # Known violations of HIERARCHY.md. They pass, and any other fails.
	// # Delete a line once its violation is fixed.
	// version 1
	// order store/store.go api import
}

func ExampleReport_RewriteBaseline() {
	edit := shop().RewriteBaseline()
	fmt.Println("adds", edit.Added, "and removes", edit.Removed)
	// Output: adds [order store/store.go api import] and removes []
}

func ExampleWhy() {
	answer, err := hierarchy.Why("testdata/shop", hierarchy.Question{From: "store", To: "model"})
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range answer.Chains[0] {
		fmt.Printf("%s, line %d: %s\n", filepath.Base(step.Pos.Filename), step.Pos.Line, step.Message)
	}
	fmt.Println("to remove:", len(answer.Cut))
	// Output:
	// store.go, line 3: store imports api
	// api.go, line 3: api imports model
	// to remove: 1
}

func ExampleGraph() {
	fmt.Print(shop().Graph().Mermaid())
	// Output:
	// flowchart TD
	//   %% drawn by: feather graph
	//   _api["api"]
	//   _model["model"]
	//   _store["store"]
	//   _api --> _model
	//   _store ==>|violation| _api
	//   linkStyle 1 stroke:#cf222e
	//   _model ~~~ _store
}

func ExampleGraph_Counted() {
	fmt.Println(strings.Split(shop().Graph().Counted().Mermaid(), "\n")[5])
	// Output: _api -->|1| _model
}

func ExampleGraph_Embed() {
	document, err := shop().Graph().Brief().Embed([]byte("# Shop\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Join(strings.Split(string(document), "\n")[:5], "\n"))
	// Output:
	// # Shop
	//
	// ```mermaid
	// flowchart TD
	//   %% drawn by: feather graph --brief
}
