package scan

import (
	"cmp"
	"errors"
	"go/token"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
)

// A module is a go.mod file.
type module struct {
	dir      string // relative to the root; it may lie above it
	prefix   string // of its import paths: empty in the standard library
	ignore   []string
	replaced map[string]string   // module path to folder
	locator  *gobuild.Locator    // of what lies outside the project
	opened   map[string]*Package // what that has found, by import path
}

// readModule reads the go.mod in dir. It reports what is wrong with the file,
// and then returns nil.
func (t *Tree) readModule(dir string) *module {
	name := path.Join(dir, "go.mod")
	data, ok := t.readManifest(name)
	if !ok {
		return nil
	}
	f, err := modfile.ParseLax(name, data, nil) // a later Go release may have added a directive
	if err != nil {
		t.failManifest(name, err)
		return nil
	}
	if f.Module == nil {
		return nil // an empty go.mod is the usual way to cut a folder out of a module
	}
	m := &module{dir: dir, prefix: f.Module.Mod.Path, replaced: map[string]string{}, opened: map[string]*Package{}}
	if m.prefix == "std" {
		m.prefix = ""
	}
	replaced := map[string]*gobuild.Module{} // by "path" or "path version"
	for args := range directives(f, "replace") {
		arrow := slices.Index(args, "=>")
		if target := args[len(args)-1]; arrow >= 0 && modfile.IsDirectoryPath(target) {
			m.replaced[args[0]] = t.join(dir, target)
			replaced[strings.Join(args[:arrow], " ")] = &gobuild.Module{Dir: t.abs(m.replaced[args[0]])}
		} else if arrow >= 0 && len(args) == arrow+3 {
			replaced[strings.Join(args[:arrow], " ")] = &gobuild.Module{Path: args[arrow+1], Version: target}
		}
	}
	m.locator = &gobuild.Locator{Toolchain: t.Go, Modules: []gobuild.Module{{Path: f.Module.Mod.Path, Dir: t.abs(dir)}}}
	if dir != "." {
		m.locator.Toolchain = gobuild.ToolchainIn(t.abs(dir))
	}
	if f.Go != nil {
		m.locator.GoVersion = f.Go.Version
	}
	for args := range directives(f, "ignore") {
		m.ignore = append(m.ignore, filepath.ToSlash(args[0]))
	}
	for _, r := range f.Require {
		t.Required = append(t.Required, r.Mod)
		m.locator.Modules = append(m.locator.Modules, gobuild.Module{
			Path: r.Mod.Path, Version: r.Mod.Version, Replace: cmp.Or(replaced[r.Mod.Path+" "+r.Mod.Version], replaced[r.Mod.Path]),
		})
	}
	t.modules[m.prefix] = append(t.modules[m.prefix], m)
	return m
}

// directives yields the arguments of each directive with the given verb, without
// their quotes. It serves for the verbs that ParseLax passes over.
func directives(f *modfile.File, verb string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for _, stmt := range f.Syntax.Stmt {
			var lines [][]string
			switch stmt := stmt.(type) {
			case *modfile.Line:
				lines = append(lines, slices.Clone(stmt.Token))
			case *modfile.LineBlock:
				for _, line := range stmt.Line {
					lines = append(lines, slices.Concat(stmt.Token, line.Token))
				}
			}
			for _, words := range lines {
				for i, word := range words {
					if bare, err := strconv.Unquote(word); err == nil {
						words[i] = bare
					}
				}
				if len(words) > 1 && words[0] == verb && !yield(words[1:]) {
					return
				}
			}
		}
	}
}

// enclosingModule returns the module that dir belongs to, or nil.
func (t *Tree) enclosingModule(dir string) *module {
	for abs := t.abs(dir); ; abs, dir = filepath.Dir(abs), path.Join(dir, "..") {
		if info, err := os.Stat(filepath.Join(abs, "go.mod")); err == nil && !info.IsDir() {
			return t.readModule(dir)
		}
		if abs == filepath.Dir(abs) {
			return nil
		}
	}
}

// readWorkspace returns the folders of the modules that a go.work in the root uses.
func (t *Tree) readWorkspace() (dirs []string) {
	const name = "go.work"
	if _, err := os.Lstat(t.abs(name)); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	data, ok := t.readManifest(name)
	if !ok {
		return nil
	}
	f, err := modfile.ParseWork(name, data, nil)
	if err != nil {
		t.failManifest(name, err)
		return nil
	}
	t.replaced = t.replacements(".", f.Replace)
	for _, use := range f.Use {
		dir := t.join(".", use.Path)
		if _, err := os.Stat(t.abs(path.Join(dir, "go.mod"))); err != nil {
			pos := token.Position{Filename: name, Line: use.Syntax.Start.Line, Column: use.Syntax.Start.LineRune}
			t.fail(pos, "the workspace uses "+use.Path+", which has no go.mod")
			continue
		}
		dirs = append(dirs, dir)
	}
	slices.Sort(dirs)
	return dirs
}

func (t *Tree) replacements(dir string, list []*modfile.Replace) map[string]string {
	replaced := map[string]string{}
	for _, r := range list {
		if modfile.IsDirectoryPath(r.New.Path) {
			replaced[r.Old.Path] = t.join(dir, r.New.Path)
		}
	}
	return replaced
}

func (t *Tree) readManifest(name string) ([]byte, bool) {
	const maxSize = 4 << 20 // its syntax tree may be a hundred times that
	data, err := ReadFile(t.abs(name), nil, maxSize)
	if err != nil {
		t.failWalk(path.Dir(name), top(name), err.Error())
	}
	return trimBOM(data), err == nil
}

func (t *Tree) failManifest(name string, err error) {
	pos := top(name)
	var list modfile.ErrorList
	if errors.As(err, &list) && len(list) > 0 {
		pos.Line, pos.Column, err = list[0].Pos.Line, list[0].Pos.LineRune, list[0].Err
	}
	t.failWalk(path.Dir(name), pos, err.Error())
}

// inside returns dir relative to the module's folder.
func (t *Tree) inside(m *module, dir string) string {
	if m.dir == "." {
		return dir
	}
	return t.relative(t.abs(m.dir), t.abs(dir))
}

// ignores applies the module's ignore directives: ./x is one folder, and x is
// a folder of that name at any depth.
func (t *Tree) ignores(m *module, dir string) bool {
	return slices.ContainsFunc(m.ignore, func(pattern string) bool {
		where := "/" + t.inside(m, dir) + "/"
		if anchored, ok := strings.CutPrefix(pattern, "./"); ok {
			return strings.HasPrefix(where, "/"+strings.Trim(anchored, "/")+"/")
		}
		return strings.Contains(where, "/"+strings.Trim(pattern, "/")+"/")
	})
}

// locate returns the folder in which a package would find importPath, or "" if
// no module of the project claims it. The longest module path wins, unless
// only a shorter one has the package.
func (t *Tree) locate(from *Package, importPath string) string {
	if importPath == "." || importPath == ".." || strings.HasPrefix(importPath, "./") || strings.HasPrefix(importPath, "../") {
		return t.join(from.Dir, importPath)
	}
	guess := ""
	for end := len(importPath); ; end = max(0, strings.LastIndexByte(importPath[:end], '/')) {
		if dir, ok := t.moduleDir(from.module, importPath[:end]); ok {
			dir = t.join(dir, strings.TrimPrefix(importPath[end:], "/"))
			if t.byDir[dir] != nil {
				return dir
			}
			if first, _, _ := strings.Cut(importPath, "/"); guess == "" && (end > 0 || first != "C" && !strings.Contains(first, ".")) {
				guess = dir
			}
		}
		if end == 0 {
			return guess
		}
	}
}

// moduleDir returns the folder of the module with the given path, as seen from
// another module. Examples often share a path, so a module's own comes first.
func (t *Tree) moduleDir(from *module, modulePath string) (string, bool) {
	if from != nil && from.prefix == modulePath {
		return from.dir, true
	}
	if dir, ok := t.replaced[modulePath]; ok {
		return dir, true
	}
	if from != nil {
		if dir, ok := from.replaced[modulePath]; ok {
			return dir, true
		}
	}
	if list := t.modules[modulePath]; len(list) > 0 {
		return list[0].dir, true
	}
	return "", false
}
