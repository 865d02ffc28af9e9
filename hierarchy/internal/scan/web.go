package scan

import (
	"cmp"
	"fmt"
	"go/scanner"
	"maps"
	"path/filepath"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
)

// A Link is a use, with the package that has it.
type Link struct {
	User *Package
	*Use
}

// A Web indexes uses by what they use, so that a check can work back from there.
type Web struct {
	Targets []*Target // in order of first use
	Into    map[*Target][]Link
	Aliases map[*Package][]*Target // the targets that stand for a package, in the project or not
}

func newWeb() *Web { return &Web{Into: map[*Target][]Link{}, Aliases: map[*Package][]*Target{}} }

// add reports whether l is the first link to its target.
func (w *Web) add(l Link) (first bool) {
	links := w.Into[l.Target]
	if w.Into[l.Target] = append(links, l); links == nil {
		w.Targets = append(w.Targets, l.Target)
	}
	return links == nil
}

// Web returns the uses of all packages that are loaded.
func (t *Tree) Web() *Web {
	w := newWeb()
	for _, pkg := range t.Packages {
		for i := range pkg.Uses {
			if use := &pkg.Uses[i]; w.add(Link{pkg, use}) {
				w.Aliases[use.Target.Package] = append(w.Aliases[use.Target.Package], use.Target)
			}
		}
	}
	return w
}

// ByModule groups packages by their module, which decides the versions of all that they reach.
func ByModule(packages []*Package) [][]*Package {
	groups := map[*module][]*Package{}
	for _, pkg := range packages {
		groups[pkg.module] = append(groups[pkg.module], pkg)
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b []*Package) int { return cmp.Compare(a[0].Dir, b[0].Dir) })
}

// A Walk says how far [Tree.Follow] goes.
type Walk struct {
	Begins  func(*Use) bool  // chooses among the uses of the packages that it starts from
	Builds  []*gobuild.Build // nil for all
	Outside bool             // it leaves the project. The starts must then be of one module
}

// Follow returns the uses that lead on from starts. Unlike [Tree.Web], it has the imports of exempt files too.
// The faults tell what it could not read. There are none unless it leaves the project.
func (t *Tree) Follow(starts []*Package, walk Walk) (*Web, scanner.ErrorList) {
	f := follower{Walk: walk, tree: t, web: newWeb(), begun: map[*Use]bool{}, origins: map[*Package]*Use{}, lost: map[*Target]error{}}
	t.Load(starts...)
	for _, pkg := range starts {
		f.module = pkg.module
		for i := range pkg.Uses {
			if use := &pkg.Uses[i]; f.compiled(use.Builds) && walk.Begins(use) {
				f.begun[use] = true
				f.follow(Link{pkg, use})
			}
		}
	}
	for len(f.next) > 0 {
		wave := f.next
		f.next = nil
		t.Load(wave...)
		t.readExtra(wave, f.compiled)
		for _, pkg := range wave {
			passOn := func(use *Use) {
				if use.Exported() && !f.begun[use] && f.compiled(use.Builds) {
					f.follow(Link{pkg, use})
				}
			}
			for i := range pkg.Uses {
				passOn(&pkg.Uses[i])
			}
			for _, use := range pkg.extra.imports {
				passOn(use)
			}
		}
	}
	if !walk.Outside {
		return f.web, nil
	}
	return f.web, f.faults
}

// A follower goes breadth first, so that the files of a whole wave are read together.
type follower struct {
	Walk
	tree    *Tree
	module  *module
	web     *Web
	begun   map[*Use]bool
	next    []*Package
	origins map[*Package]*Use // for each package that it has come to, the project's last use on the way
	lost    map[*Target]error // why a target has no source, until that is reported
	faults  scanner.ErrorList
}

func (f *follower) compiled(c *gobuild.Constraint) bool { return f.tree.Go.Compiles(c, f.Builds...) }

func (f *follower) follow(l Link) {
	if l.Target == nil { // see extra
		f.faults.Add(l.Pos(), l.Name)
		return
	}
	origin := l.Use
	if l.User.Outside() {
		origin = f.origins[l.User]
	}
	if f.web.add(l) {
		pkg := l.Target.Package
		if f.Outside && f.module != nil && (pkg == nil || !pkg.HasGo() && l.Means == Import) {
			pkg, f.lost[l.Target] = f.tree.openOutside(f.module, l.Target.ImportPath)
		}
		if f.web.Aliases[pkg] = append(f.web.Aliases[pkg], l.Target); pkg != nil && f.origins[pkg] == nil {
			f.origins[pkg], f.next = origin, append(f.next, pkg)
		}
	}
	if err := f.lost[l.Target]; err != nil && l.Means == Import {
		f.faults.Add(origin.Pos(), fmt.Sprintf("cannot follow the chain through %s: %v", l.Target.ImportPath, err))
		delete(f.lost, l.Target)
	}
}

// Outside reports whether p is of the standard library or of a dependency. Its Dir is then its
// import path, and the names of its files are absolute.
func (p *Package) Outside() bool { return p.extra != nil && p.extra.outside }

// openOutside returns a package that is not the project's, as the programs of m get it.
func (t *Tree) openOutside(m *module, importPath string) (*Package, error) {
	if p := m.opened[importPath]; p != nil {
		return p, nil
	}
	p := &Package{Dir: importPath, ImportPath: importPath, loaded: true, extra: &extra{outside: true}}
	if importPath == "C" { // what cgo generates has these imports
		for _, implied := range []string{"runtime/cgo", "syscall", "unsafe"} {
			p.extra.imports = append(p.extra.imports, &Use{Target: t.target(p, implied)})
		}
	} else {
		dir, files, std, err := m.locator.Locate(importPath)
		if err != nil {
			return nil, err
		}
		if known := t.outside[dir]; known != nil { // by way of another module
			p = known
		} else {
			for _, name := range files {
				p.extra.unread = append(p.extra.unread, filepath.Join(dir, name))
			}
			p.extra.std, t.outside[dir] = std, p
		}
	}
	m.opened[importPath] = p
	return p, nil
}

// Tags returns the build tags that the files read so far depend on.
func (t *Tree) Tags() map[string]bool {
	tags := maps.Clone(t.extraTags)
	for _, pkg := range t.Packages {
		for _, f := range pkg.Counted {
			f.Builds.Tags(func(tag string) { tags[tag] = true })
		}
	}
	return tags
}
