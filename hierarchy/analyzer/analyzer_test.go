package analyzer_test

import (
	"fmt"
	"log"
	"os/exec"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"
	"golang.org/x/tools/go/packages"

	"github.com/featherweight/featherweight/hierarchy/analyzer"
	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

func TestADiagnosticStandsAtTheImport(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil {
		fixture.Missing(t, "the go command")
	}
	fixture.Project(t, "low < high < top", fixture.Files{
		"high/h.go": fixture.Go(), "top/t.go": fixture.Go("/low"),
		"low/l.go": "package p\n\nimport _ \"example.com/m/high\" // want `low imports high, which is above it`\n",
	})
	analysistest.Run(t, ".", analyzer.Analyzer, "./...")
}

func Example() {
	const all = packages.NeedName | packages.NeedFiles | packages.NeedCompiledGoFiles | packages.NeedImports | packages.NeedDeps |
		packages.NeedTypes | packages.NeedTypesSizes | packages.NeedSyntax | packages.NeedTypesInfo
	loaded, err := packages.Load(&packages.Config{Mode: all, Dir: "../testdata/shop"}, "./store")
	if err != nil {
		log.Fatal(err)
	}
	pass := &analysis.Pass{Fset: loaded[0].Fset, Files: loaded[0].Syntax, Report: func(d analysis.Diagnostic) { fmt.Println(d.Message) }}
	if _, err := analyzer.Analyzer.Run(pass); err != nil {
		log.Fatal(err)
	}
	// Output: store imports api, which is above it (HIERARCHY.md:4: store < model < api)
}
