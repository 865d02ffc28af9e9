package hierarchy

import (
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/mod/module"

	"github.com/featherweight/featherweight/hierarchy/internal/doc"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
	"github.com/featherweight/featherweight/internal/plain"
)

// A project is a rule file, a baseline and a source tree. Within it, every
// file is named relative to the rule file, with slashes.
type project struct {
	root  string // absolute
	shown string // the root as the caller would write it
	start string // the folder that the caller named

	rules    *rule.Set
	baseline baseline
	tree     *scan.Tree
	library  library
}

// projectAt returns a project, still unread, whose root is dir.
func projectAt(dir string) (*project, error) {
	root, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	switch info, err := os.Stat(root); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: no such folder", dir)
	case err != nil:
		return nil, err
	case !info.IsDir():
		return nil, fmt.Errorf("%s is a file: name the project's folder", dir)
	}
	return &project{root: root, shown: filepath.Clean(dir), start: "."}, nil
}

// openProject finds and reads the rules for dir, and lists the packages.
func openProject(dir string) (*project, error) {
	p, err := projectAt(dir)
	if err != nil {
		return nil, err
	}
	if !p.climbTo(RuleFile) {
		return nil, p.errorAt(RuleFile, noRuleFile)
	}
	data, err := scan.ReadFile(filepath.Join(p.root, RuleFile), nil, doc.MaxSize)
	if err != nil {
		return nil, p.errorAt(RuleFile, err.Error())
	}
	var faults scanner.ErrorList
	if p.rules, faults = rule.Parse(data); faults != nil {
		return nil, p.publishFaults(faults)
	}
	if p.has(BaselineFile) {
		if data, err = scan.ReadFile(filepath.Join(p.root, BaselineFile), nil, maxBaselineSize); err != nil {
			return nil, p.errorAt(BaselineFile, err.Error())
		}
		if p.baseline, faults = parseBaseline(data); faults != nil {
			return nil, p.publishFaults(faults)
		}
	}
	p.list(p.rules.Exempt)
	return p, nil
}

// climbTo moves the root up to the nearest folder with that file, within the git repository. If there is none, the root stays.
func (p *project) climbTo(name string) bool {
	up := *p
	for !up.has(name) {
		if up.has(".git") || up.root == filepath.Dir(up.root) {
			return false
		}
		up.start = path.Join(filepath.Base(up.root), up.start)
		up.root, up.shown = filepath.Dir(up.root), filepath.Join(up.shown, "..")
	}
	*p = up
	return true
}

// list lists the packages, and reads none.
func (p *project) list(exempt rule.Exemption) {
	p.tree = scan.Open(p.root, exempt)
	p.library = library{sync.OnceValue(p.tree.Go.Library)}
}

const noRuleFile = `no rule file in this folder or above it: "feather lint --init" proposes one`

func (p *project) has(name string) bool {
	_, err := os.Lstat(filepath.Join(p.root, name))
	return !errors.Is(err, fs.ErrNotExist)
}

// validate returns all that keeps the rules from being applied to what is loaded.
func (p *project) validate() error {
	if len(p.tree.Faults) > 0 {
		return p.publishFaults(p.tree.Faults)
	}
	if !slices.ContainsFunc(p.tree.Packages, (*scan.Package).HasGo) {
		return p.errorAt(RuleFile, "no Go package in this folder or below it belongs to a module: is go.mod missing?")
	}
	// A folder that the project skips must not pass on the strength of the rules above it.
	under := rule.Name{Path: p.start, Tree: true}
	if !slices.ContainsFunc(p.tree.Packages, func(pkg *scan.Package) bool { return under.Match(pkg.Dir) }) {
		return p.errorAt(path.Join(p.start, RuleFile), "no rule file in this folder, and the one in "+p.shown+" covers no package here")
	}
	if p.rules != nil {
		if faults := p.rules.Expand(p.dirs()); faults != nil {
			return p.publishFaults(faults)
		}
	}
	return nil
}

// dirs lists the folders of the packages.
func (p *project) dirs() []string {
	dirs := make([]string, len(p.tree.Packages))
	for i, pkg := range p.tree.Packages {
		dirs[i] = pkg.Dir
	}
	return dirs
}

// publish turns a position within the project into one for the caller.
func (p *project) publish(pos token.Position) token.Position {
	if pos.Filename != "" && !filepath.IsAbs(pos.Filename) {
		pos.Filename = filepath.Join(p.shown, filepath.FromSlash(pos.Filename))
	}
	return pos
}

func (p *project) publishFaults(faults scanner.ErrorList) (list scanner.ErrorList) {
	for _, f := range faults {
		list.Add(p.publish(f.Pos), plain.Line(f.Msg))
	}
	list.Sort()
	return slices.CompactFunc(list, func(a, b *scanner.Error) bool { return *a == *b }) // several rules may lack one package
}

func (p *project) errorAt(file, msg string) error {
	return p.publishFaults(scanner.ErrorList{{Pos: top(file), Msg: msg}})
}

// loadWithChains loads pkg, and all that a chain from it can pass through. It
// returns pkg, with the folders without Go that it uses, which no tool visits.
func (p *project) loadWithChains(pkg *scan.Package) []*scan.Package {
	banned := slices.ContainsFunc(p.rules.Bans, func(b *rule.Limit) bool {
		return slices.ContainsFunc(b.Users, func(n rule.Name) bool { return n.Match(pkg.Dir) })
	})
	packages := []*scan.Package{pkg}
	seen := map[*scan.Package]bool{nil: true, pkg: true}
	for wave := slices.Clone(packages); len(wave) > 0; {
		p.tree.Load(wave...)
		var next []*scan.Package
		for _, user := range wave {
			for _, use := range user.Uses {
				used := use.Target.Package
				if seen[used] || used.HasGo() && !banned {
					continue
				}
				if seen[used], next = true, append(next, used); !used.HasGo() {
					packages = append(packages, used)
				}
			}
		}
		wave = next
	}
	return packages
}

// inPlay leaves out the folders that need no place, unless a rule gives them one:
// those that are all exempt, and those without Go that nothing uses, which to the
// go command are no packages.
func (p *project) inPlay(packages []*scan.Package) []*scan.Package {
	playing := map[*scan.Package]bool{}
	var play func(*scan.Package)
	play = func(pkg *scan.Package) {
		playing[pkg] = true
		for _, use := range pkg.Uses {
			if used := use.Target.Package; used != nil && !used.HasGo() && !used.Exempt() && !playing[used] {
				play(used)
			}
		}
	}
	for _, pkg := range packages {
		if pkg.HasGo() && !pkg.Exempt() || p.rules != nil && p.rules.Place(pkg.Dir) != nil {
			play(pkg)
		}
	}
	return slices.DeleteFunc(slices.Clone(packages), func(pkg *scan.Package) bool { return !playing[pkg] })
}

// layerOf returns the layer of a used package in an order, or nil. An import of a folder
// that is not there yet counts only if a name below the root would place it.
func layerOf(order *rule.Set, used *scan.Target) *rule.Layer {
	if used.Dir == "" {
		return nil
	}
	layer := order.Place(used.Dir)
	if layer != nil && used.Package == nil && layer.Path == "." {
		return nil // more likely another module, whose path extends this one's
	}
	return layer
}

// namesFolder reports whether n, on the left of "!<" or "only", names packages of the project by folder.
func (p *project) namesFolder(n rule.Name) bool {
	return !n.Import && slices.ContainsFunc(p.tree.Packages, func(pkg *scan.Package) bool { return n.Whole().Match(pkg.Dir) })
}

// binder returns [rule.Name.Bind] for a name on the left of "!<" or "only".
func (p *project) binder(n rule.Name) func(*scan.Target) (segment string, ok bool) {
	if !p.namesFolder(n) {
		return func(t *scan.Target) (string, bool) { return n.Bind(t.ImportPath) }
	}
	return func(t *scan.Target) (string, bool) {
		segment, ok := n.Bind(t.Dir)
		return segment, ok && (t.Package != nil || n.Path != ".") // see layerOf
	}
}

// isOutside tells another project's package from one of this project, which may yet be generated.
func (p *project) isOutside(t *scan.Target) bool {
	if t.Package != nil || t.Dir == "" {
		return t.Package == nil
	}
	// A module may lie below the project's path and yet elsewhere.
	required := p.requirer(t.ImportPath).Path
	return required != "" && !slices.ContainsFunc(p.tree.Modules(), func(own string) bool {
		return within(t.ImportPath, own) && len(own) >= len(required)
	})
}

// within reports whether p is root, or lies below it.
func within(p, root string) bool { return rule.Name{Path: root, Tree: true}.Match(p) }

// requirer returns the required module that importPath would lie in, or the zero value.
func (p *project) requirer(importPath string) (best module.Version) {
	for _, m := range p.tree.Required {
		if within(importPath, m.Path) && len(m.Path) > len(best.Path) {
			best = m
		}
	}
	return best
}
