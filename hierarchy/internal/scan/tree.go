// Package scan finds the packages of a project and what each one uses. It
// reads source text only, and needs the go command and the dependencies only to
// follow a chain out of the project.
//
// Every folder and file is named relative to the project's root, with slashes.
package scan

import (
	"go/scanner"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	gomod "golang.org/x/mod/module"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
)

// A Tree is the packages of a project.
type Tree struct {
	Packages []*Package      // in the order in which they were found
	Required []gomod.Version // the modules that its go.mod files require
	Nested   []string        // the rule files further down
	Faults   scanner.ErrorList
	Go       *gobuild.Toolchain // in the root

	root      string
	roots     []string // ".", and the workspace's modules outside it
	exempt    rule.Exemption
	byDir     map[string]*Package
	missing   map[string]bool // folders that an import names, and that hold no package
	walked    map[string]bool // folders with a go.mod
	modules   map[string][]*module
	replaced  map[string]string       // by go.work
	native    *nativeIndex            // nil until a package needs it
	declared  map[string]declarations // by file; see Pushes
	outside   map[string]*Package     // by folder; see Follow
	targets   map[string]*Target      // of those packages, by import path
	extraTags map[string]bool         // that the files of extras depend on
	buffers   [8][]byte               // one for each reader of files
	size      atomic.Int64            // see MaxTreeSize
	full      bool                    // size has passed it
}

// A Package is a folder with source files.
type Package struct {
	Dir        string
	ImportPath string
	Pos        token.Position // of its first file that is not exempt, once it is loaded
	Uses       []Use          // of other packages, once it is loaded
	Counted    []File         // those that are not exempt from every rule, once it is loaded

	goFiles, nativeFiles []string
	extra                *extra // nil until Follow comes here
	module               *module
	target               Target
	loaded               bool
}

// A File is what decides whether a rule holds for a source file.
type File struct {
	Name   string
	Traits rule.Traits
	Builds *gobuild.Constraint
}

// HasGo tells a Go package from a folder that has only headers or assembly.
func (p *Package) HasGo() bool { return len(p.goFiles) > 0 }

// Exempt reports whether every file of the package is known to be exempt.
func (p *Package) Exempt() bool { return p.loaded && p.Counted == nil }

// HasFile reports whether the name of one of the package's source files satisfies match.
func (p *Package) HasFile(match func(string) bool) bool {
	return slices.ContainsFunc(p.goFiles, match) || slices.ContainsFunc(p.nativeFiles, match)
}

// MayHave reports whether one of Counted satisfies match, or the package is not loaded yet.
func (p *Package) MayHave(match func(File) bool) bool {
	return !p.loaded || slices.ContainsFunc(p.Counted, match)
}

// Files counts the package's source files.
func (p *Package) Files() int { return len(p.goFiles) + len(p.nativeFiles) }

// Open lists the packages under root, an absolute path, but reads no source
// file.
func Open(root string, exempt rule.Exemption) *Tree {
	t := &Tree{
		root: root, roots: []string{"."}, exempt: exempt, Go: gobuild.ToolchainIn(root),
		outside: map[string]*Package{}, targets: map[string]*Target{}, extraTags: map[string]bool{},
		byDir: map[string]*Package{}, missing: map[string]bool{},
		walked: map[string]bool{}, modules: map[string][]*module{}, declared: map[string]declarations{},
	}
	members := t.readWorkspace()
	var outer *module
	if _, err := os.Stat(t.abs("go.mod")); err != nil {
		outer = t.enclosingModule("..")
	}
	t.walk(".", outer)
	for _, dir := range members {
		// A module that encloses the root is more than the document speaks for.
		if !t.walked[dir] && path.Base(dir) != ".." {
			t.roots = append(t.roots, dir)
			t.walk(dir, nil)
		}
	}
	return t
}

// Package returns the package in dir, or nil.
func (t *Tree) Package(dir string) *Package { return t.byDir[dir] }

// Modules returns the paths of the project's own modules.
func (t *Tree) Modules() []string { return slices.Sorted(maps.Keys(t.modules)) }

// walk skips what the pattern ./... skips, but goes on into nested modules.
func (t *Tree) walk(dir string, m *module) {
	entries, err := os.ReadDir(t.abs(dir))
	if err != nil {
		t.failWalk(dir, token.Position{Filename: dir}, "cannot read the folder: "+cause(err).Error())
		return
	}
	has := func(name string) bool {
		return slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == name && !e.IsDir() })
	}
	if has("go.mod") {
		m, t.walked[dir] = t.readModule(dir), true
	}
	if dir != "." && has(rule.File) {
		t.Nested = append(t.Nested, path.Join(dir, rule.File))
	}
	if m != nil {
		t.add(dir, m, entries)
	}
	if path.Base(dir) == "vendor" {
		return
	}
	for _, e := range entries {
		if !e.IsDir() || hidden(e.Name()) || e.Name() == "testdata" {
			continue
		}
		if sub := t.join(dir, e.Name()); !t.walked[sub] && (m == nil || !t.ignores(m, sub)) {
			t.walk(sub, m)
		}
	}
}

func hidden(name string) bool { return name[0] == '.' || name[0] == '_' }

// add makes a package of a folder, if it has Go, assembly or headers.
func (t *Tree) add(dir string, m *module, entries []fs.DirEntry) *Package {
	p := &Package{Dir: dir, module: m}
	for _, e := range entries {
		name := e.Name()
		if e.IsDir() || hidden(name) {
			continue
		}
		if e.Type()&fs.ModeSymlink != 0 {
			if info, err := os.Stat(t.abs(path.Join(dir, name))); err == nil && info.IsDir() {
				continue
			}
		}
		if strings.HasSuffix(name, ".go") {
			p.goFiles = append(p.goFiles, path.Join(dir, name))
		} else if languageOf(name) != notNative {
			p.nativeFiles = append(p.nativeFiles, path.Join(dir, name))
		}
	}
	if !p.HasGo() {
		p.nativeFiles = slices.DeleteFunc(p.nativeFiles, func(name string) bool { return languageOf(name) == cSource })
	}
	if p.Files() == 0 {
		return nil
	}
	if m != nil {
		p.ImportPath = path.Join(m.prefix, t.inside(m, dir))
	}
	return t.register(p)
}

func (t *Tree) register(p *Package) *Package {
	p.target = Target{p.ImportPath, p.Dir, p}
	t.Packages, t.byDir[p.Dir] = append(t.Packages, p), p
	return p
}

// adopt returns the package in dir, even if the walk skipped the folder: the go
// command too builds a package under testdata or _old once something imports it.
func (t *Tree) adopt(dir string, importer *Package) *Package {
	if p := t.byDir[dir]; p != nil || t.missing[dir] {
		return p
	}
	entries, _ := os.ReadDir(t.abs(dir)) // if it is not there, the import leads outside the project
	p := t.add(dir, importer.module, entries)
	t.missing[dir] = p == nil
	return p
}

// contains reports whether a file or folder lies within the project.
func (t *Tree) contains(name string) bool {
	return slices.ContainsFunc(t.roots, func(root string) bool {
		if root == "." {
			return name != "" && name != ".." && !strings.HasPrefix(name, "../")
		}
		return name == root || strings.HasPrefix(name, root+"/")
	})
}

func (t *Tree) abs(name string) string { return filepath.Join(t.root, filepath.FromSlash(name)) }

// join resolves name against dir. A path that leaves the root and comes back
// in gets its one proper name.
func (t *Tree) join(dir, name string) string {
	if filepath.IsAbs(name) {
		return t.relative(t.root, name)
	}
	name = path.Join(dir, filepath.ToSlash(name))
	if strings.HasPrefix(name, "../") {
		return t.relative(t.root, t.abs(name))
	}
	return name
}

func (t *Tree) relative(base, target string) string {
	rel, err := filepath.Rel(base, target)
	if err != nil {
		return ".." // on another volume, and so outside
	}
	return filepath.ToSlash(rel)
}

func (t *Tree) fail(pos token.Position, msg string) { t.Faults.Add(pos, msg) }

// failWalk records what keeps the packages in dir from being listed, unless none of them would count.
func (t *Tree) failWalk(dir string, pos token.Position, msg string) {
	if !t.exempt.CoversTree(dir) {
		t.fail(pos, msg)
	}
}

func top(file string) token.Position { return token.Position{Filename: file, Line: 1, Column: 1} }
