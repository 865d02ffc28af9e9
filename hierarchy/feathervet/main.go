// Feathervet checks a project's HIERARCHY.md from go vet:
//
//	go vet -vettool="$(which feathervet)" ./...
package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"go/scanner"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/hierarchy/analyzer"
)

func main() {
	if !slices.Equal(os.Args[1:], []string{"-V=full"}) {
		if err := redirect(os.Args[len(os.Args)-1]); err != nil {
			log.Fatal(err)
		}
		unitchecker.Main(analyzer.Analyzer)
	}
	id, err := buildID()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("feathervet version devel buildID=%x\n", id)
}

// redirect sends standard output to the file that go vet names in its
// configuration. Since Go 1.26 vet reads the findings there. The unitchecker of
// an older x/tools does not know that, so vet would find nothing and succeed.
func redirect(configuration string) error {
	if filepath.Ext(configuration) != ".cfg" {
		return nil
	}
	data, err := os.ReadFile(configuration)
	if err != nil {
		return err
	}
	var cfg struct{ Stdout string }
	if err := json.Unmarshal(data, &cfg); err != nil || cfg.Stdout == "" {
		return err
	}
	os.Stdout, err = os.Create(cfg.Stdout)
	return err
}

// buildID answers go vet's question for the tool's version. Vet caches a result
// under that answer and the package's compiled files, so it would not notice a
// change in the rules, the baseline or a file for another platform. Hence the
// answer also covers the verdict on each project at or below the working directory.
func buildID() ([]byte, error) {
	name, err := os.Executable()
	if err != nil {
		return nil, err
	}
	self, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer self.Close()
	h := sha256.New()
	if _, err := io.Copy(h, self); err != nil {
		return nil, err
	}
	err = filepath.WalkDir(".", func(name string, e fs.DirEntry, _ error) error {
		switch {
		case name == "." || e.Name() == hierarchy.RuleFile && name != hierarchy.RuleFile:
			report, err := hierarchy.Check(filepath.Dir(name))
			if scanner.PrintError(h, err); err == nil {
				fmt.Fprintln(h, report.Root, report.Violations)
			}
		case e.IsDir() && (e.Name()[0] == '.' || e.Name() == "testdata"):
			return filepath.SkipDir
		}
		return nil
	})
	return h.Sum(nil), err
}
