package scan

import (
	"cmp"
	"slices"
)

// Load reads the given packages, and fills in their Uses. If that brings a
// skipped folder into the project, it is appended to Packages, unread.
func (t *Tree) Load(packages ...*Package) {
	var names []string
	var owners, fresh []*Package
	for _, p := range packages {
		if p.loaded {
			continue
		}
		p.loaded, fresh = true, append(fresh, p)
		for _, name := range p.goFiles {
			if !t.exempt.Covers(name, nameTraits(name)) {
				names, owners = append(names, name), append(owners, p)
			}
		}
	}
	r := resolver{t, map[targetKey]*Target{}}
	const batch = 1024 // files whose mentions are held at once
	for start := 0; start < len(names); start += batch {
		files := readAll(t, names[start:min(start+batch, len(names))], parseGo)
		coming := map[*Package]int{} // a list that grew by steps would leave several times its size in garbage
		for i, f := range files {
			coming[owners[start+i]] += len(f.parsed.mentions)
		}
		for p, n := range coming {
			p.Uses = slices.Grow(p.Uses, n)
		}
		for i, f := range files {
			p, name := owners[start+i], names[start+i]
			file := Use{File: name, Traits: f.traits, Builds: f.parsed.builds(f.builds), inMain: f.parsed.isMain}
			if p.counts(t, file, f.parsed.clause) {
				r.record(p, file, f.parsed.mentions)
			}
		}
	}
	for _, p := range fresh {
		if len(p.nativeFiles) > 0 {
			r.recordNative(p)
		}
		slices.SortStableFunc(p.Uses, func(a, b Use) int {
			return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.at.line, b.at.line), cmp.Compare(a.at.column, b.at.column))
		})
	}
}

// counts reports whether a file is not exempt. The first such file stands for the package.
func (p *Package) counts(t *Tree, file Use, clause spot) bool {
	if t.exempt.Covers(file.File, file.Traits) {
		return false
	}
	if p.Exempt() {
		p.Pos = clause.in(file.File)
	}
	p.Counted = append(p.Counted, File{file.File, file.Traits, file.Builds})
	return true
}

// LoadAll reads every package.
func (t *Tree) LoadAll() {
	for n := 0; n < len(t.Packages); {
		rest := t.Packages[n:]
		n = len(t.Packages)
		t.Load(rest...)
	}
}

// A resolver traces mentions to packages.
type resolver struct {
	tree    *Tree
	targets map[targetKey]*Target
}

type targetKey struct {
	from       *module
	importPath string
}

// record adds the imports, linknames, symbols and includes of a file to its
// package. The fields that they all share are in file.
func (r resolver) record(p *Package, file Use, mentions []mention) {
	if !r.tree.fits() {
		return
	}
	defer r.tree.fits()
	for _, m := range mentions {
		use := file
		use.Name, use.Means, use.at, use.local, use.defines = m.text, m.means, m.at, m.local, m.defines
		if trait := m.means.trait(); trait != 0 {
			if use.Traits |= trait; r.tree.exempt.Covers(use.File, use.Traits) {
				continue
			}
		}
		switch m.means {
		case Import:
			use.Name, use.Target = "", r.imported(p, m.text)
		case Linkname, Symbol:
			if importPath := symbolPackage(m.text); importPath != "" {
				use.Target = r.imported(p, importPath)
			}
		case Include:
			use.Target = r.tree.includedPackage(use.File, m.text).AsTarget()
		}
		p.use(use)
	}
}

func (p *Package) use(u Use) {
	if u.Target != nil && u.Target.Package != p {
		p.Uses = append(p.Uses, u)
	}
}

func (r resolver) imported(from *Package, importPath string) *Target {
	key := targetKey{from.module, importPath}
	if target := r.targets[key]; target != nil {
		return target
	}
	const targetSize = 3 // with its places in maps, it takes the room of so many uses
	r.tree.size.Add(targetSize)
	target := &Target{ImportPath: importPath}
	if dir := r.tree.locate(from, importPath); r.tree.contains(dir) {
		target.Dir, target.Package = dir, r.tree.adopt(dir, from)
	}
	if importPath[0] != '.' { // a relative path means something else in each folder
		r.targets[key] = target
	}
	return target
}

// AsTarget returns the package as its users see it, or nil for nil.
func (p *Package) AsTarget() *Target {
	if p == nil {
		return nil
	}
	return &p.target
}
