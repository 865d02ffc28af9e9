package lab

import (
	"errors"
	"go/ast"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/featherweight/featherweight/internal/course/source"
)

// booted is the kind of lab whose tests boot a kernel. Its handout is a small
// copy of the kit, with the tests as the main package at its root.
type booted struct{}

func (booted) name() string { return "kernel" }

// supply adds the board, and the kit's packages that the lab imports and has no version of.
func (booted) supply(l *Lab, c *cutter) {
	own, _ := l.files() // which the caller has read
	board, err := source.Board(c.kit)
	c.err = errors.Join(c.err, err)
	for _, file := range board {
		c.tree[file] = c.readWhole(file)
	}
	c.copy(".", common+"trial.go")
	have := own.over(c.tree)
	for pending := slices.Sorted(maps.Keys(have)); len(pending) > 0; pending = pending[1:] {
		for _, folder := range kitImports(pending[0], have[pending[0]]) {
			if have.hasPackage(folder) {
				continue
			}
			for file, text := range c.packageIn(folder) {
				c.tree[file], have[file], pending = text, text, append(pending, file)
			}
		}
	}
	if !have.hasPackage("kernel") {
		c.tree["kernel/doc.go"] = "// Package kernel is only the packages in its folders here.\npackage kernel\n"
	}
	// The kernel imports itself and the board by the kit's name, so the lab's is a comment.
	c.tree["go.mod"] = "module " + source.Module + "\n\n// " + l.module() + "\n\ngo 1.26\n"
}

// kitImports returns the kit's folders that a file imports.
func kitImports(file, text string) (folders []string) {
	if path.Ext(file) != ".go" {
		return nil
	}
	parsed, _ := parseGo(file, text)
	for _, spec := range parsed.Imports {
		if folder, ok := strings.CutPrefix(importPath(spec), source.Module+"/"); ok {
			folders = append(folders, folder)
		}
	}
	return folders
}

func (t tree) hasPackage(folder string) bool {
	for file := range t {
		if path.Dir(file) == folder && path.Ext(file) == ".go" {
			return true
		}
	}
	return false
}

// packageIn returns the source of one of the kit's packages. An image needs only the header of a level.
func (c *cutter) packageIn(folder string) tree {
	files := tree{}
	if strings.HasPrefix(folder, "level") || folder == "arch" {
		files[folder+"/"+folder+".go"] = "// Package " + folder + " is only its header here.\npackage " + folder + "\n"
		return files
	}
	entries, _ := fs.ReadDir(c.kit, folder) // the compiler will say what is missing
	for _, e := range entries {
		if file := path.Join(folder, e.Name()); isSource(file) && !strings.HasSuffix(file, "_test.go") {
			files[file] = c.readWhole(file)
		}
	}
	return files
}

// tests finds the calls of trial.go's test, in the order in which Go runs the files' init functions.
func (booted) tests(l *Lab, files tree) (names []string) {
	for _, file := range slices.Sorted(maps.Keys(files)) {
		if !slices.Contains(l.editable(), file) {
			names = append(names, trialsIn(file, files[file])...)
		}
	}
	return names
}

func trialsIn(file, text string) (names []string) {
	if path.Dir(file) != "." || path.Ext(file) != ".go" || strings.HasSuffix(file, "_test.go") {
		return nil
	}
	parsed, _ := parseGo(file, text)
	for node := range ast.Preorder(parsed) {
		if call, ok := node.(*ast.CallExpr); ok && len(call.Args) == 2 {
			function, _ := call.Fun.(*ast.Ident)
			if name, ok := call.Args[0].(*ast.BasicLit); ok && function != nil && function.Name == "test" {
				unquoted, _ := strconv.Unquote(name.Value)
				names = append(names, unquoted)
			}
		}
	}
	return names
}
