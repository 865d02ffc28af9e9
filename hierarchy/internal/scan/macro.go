package scan

import (
	"os"
	"path"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
)

// A nativeIndex holds the project's assembly, headers and C. Whose macro a
// word is depends on files of other packages, so they are all read together.
type nativeIndex struct {
	files    map[string]*nativeFile // nil for a name that is no file
	owned    map[*Package][]*nativeFile
	definers map[string][]*nativeFile // the headers that define a macro
}

type nativeFile struct {
	asmFile
	name   string
	traits rule.Traits
	builds *gobuild.Constraint
	owner  *Package
	sees   map[*nativeFile]bool // itself, and what it includes at any depth
	units  []*nativeFile        // the source files that include it at any depth
}

// toolchainHeaders come with the assembler. A project's copy of one defines
// its macros only for the files that include that copy.
var toolchainHeaders = []string{"textflag.h", "funcdata.h", "asm_amd64.h", "asm_ppc64x.h", "asm_riscv64.h"}

// index reads the native files of the packages that it has not seen yet.
func (t *Tree) index() *nativeIndex {
	if t.native == nil {
		t.native = &nativeIndex{map[string]*nativeFile{}, map[*Package][]*nativeFile{}, map[string][]*nativeFile{}}
	}
	var names []string
	for _, p := range t.Packages {
		for _, name := range p.nativeFiles {
			if t.native.files[name] == nil {
				names = append(names, name)
			}
		}
	}
	for _, f := range t.readNative(names) {
		t.follow(f, f)
		if languageOf(f.name) != header {
			for included := range f.sees {
				if included != f {
					included.units = append(included.units, f)
				}
			}
		}
	}
	return t.native
}

func (t *Tree) readNative(names []string) (files []*nativeFile) {
	for i, read := range readAll(t, names, parseAsm) {
		f := &nativeFile{asmFile: read.parsed, name: names[i], traits: read.traits, builds: read.builds, owner: t.owner(names[i])}
		if f.isC && languageOf(f.name) == header {
			f.traits &^= rule.Assembly
		}
		f.sees = map[*nativeFile]bool{f: true}
		files, t.native.files[f.name] = append(files, f), f
		t.native.owned[f.owner] = append(t.native.owned[f.owner], f)
		if l := languageOf(f.name); l == header || l == notNative {
			for macro := range f.defines {
				t.native.definers[macro] = append(t.native.definers[macro], f)
			}
		}
	}
	return files
}

// owner returns the nearest package at or above a file's folder. If there is
// none, the folder becomes one, so that no use hides in it.
func (t *Tree) owner(file string) *Package {
	for dir := path.Dir(file); t.contains(dir); dir = path.Dir(dir) {
		if p := t.byDir[dir]; p != nil {
			return p
		}
		if dir == "." {
			break
		}
	}
	return t.register(&Package{Dir: path.Dir(file), nativeFiles: []string{file}})
}

// follow adds all that f includes to what unit sees. Go's assembler resolves
// every #include against the unit's folder, and C against the includer's.
func (t *Tree) follow(unit, f *nativeFile) {
	for _, m := range f.mentions {
		if m.means != Include {
			continue
		}
		first, second := unit.name, f.name
		if unit.isC {
			first, second = second, first
		}
		if next := t.findInclude(m.text, path.Dir(first), path.Dir(second), "."); next != nil && !unit.sees[next] {
			unit.sees[next] = true
			t.follow(unit, next)
		}
	}
}

// findInclude looks for a file in each of dirs. It reads one that the walk did
// not list, such as table.inc or _asm/defs.h.
func (t *Tree) findInclude(name string, dirs ...string) *nativeFile {
	for _, dir := range dirs {
		file := t.join(dir, name)
		if !t.contains(file) || dir == "." && dirs[0] != "." && path.Dir(name) == "." {
			continue // a bare name, such as textflag.h, is not looked for in the root
		}
		f, known := t.native.files[file]
		if !known {
			t.native.files[file] = nil
			if info, err := os.Stat(t.abs(file)); err == nil && !info.IsDir() {
				f = t.readNative([]string{file})[0]
				t.follow(f, f)
			}
		}
		if f != nil {
			return f
		}
	}
	return nil
}

// includedPackage returns the package that an #include in file leads to, or nil.
func (t *Tree) includedPackage(file, name string) *Package {
	if t.native == nil {
		t.index()
	}
	dirs := []string{path.Dir(file)}
	if f := t.native.files[file]; f != nil && path.Dir(name) != "." {
		for _, unit := range f.units {
			dirs = append(dirs, path.Dir(unit.name))
		}
	}
	if f := t.findInclude(name, append(dirs, ".")...); f != nil {
		return f.owner
	}
	return t.byDir[path.Dir(t.join(dirs[0], name))] // the header may be generated later
}

// recordNative adds the uses in a package's assembly, headers and C.
func (r resolver) recordNative(p *Package) {
	index := r.tree.native
	if index == nil || index.files[p.nativeFiles[0]] == nil {
		index = r.tree.index()
	}
	own := map[string]bool{}
	for _, f := range index.owned[p] {
		for macro := range f.defines {
			own[macro] = true
		}
	}
	for i := 0; i < len(index.owned[p]); i++ { // following an include may add to the list
		f := index.owned[p][i]
		file := Use{File: f.name, Traits: f.traits, Builds: f.builds}
		if !p.counts(r.tree, file, spot{1, 1}) {
			continue
		}
		r.record(p, file, f.mentions)
		for _, w := range f.words {
			traits := f.traits
			if w.tested {
				if traits |= rule.Include; r.tree.exempt.Covers(f.name, traits) {
					continue
				}
			}
			for _, definer := range index.definersOf(w, f, own[w.text]) {
				p.use(Use{File: f.name, Target: definer.AsTarget(), Name: w.text, Means: Macro, Traits: traits, Builds: f.builds, at: w.at})
			}
		}
	}
}

// definersOf returns the packages whose macro a word in f is. Unrelated
// packages often define the same name, so the nearest evidence decides.
func (x *nativeIndex) definersOf(w asmWord, f *nativeFile, ownPackageDefines bool) []*Package {
	all := x.definers[w.text]
	if len(all) == 0 || f.defines[w.text] {
		return nil
	}
	owners := func(keep func(*nativeFile) bool) (list []*Package) {
		for _, d := range all {
			if keep(d) && !slices.Contains(list, d.owner) {
				list = append(list, d.owner)
			}
		}
		return list
	}

	// The file includes the definition, perhaps through other headers.
	if list := owners(func(d *nativeFile) bool { return f.sees[d] }); list != nil || ownPackageDefines || f.isC {
		return list
	}

	// A header counts on its includer to include the definition.
	if list := owners(func(d *nativeFile) bool {
		return slices.ContainsFunc(f.units, func(unit *nativeFile) bool { return unit.sees[d] })
	}); list != nil {
		return list
	}

	// No #include connects them. Believe it of a word that can only be a
	// macro, and of a header that nothing here includes.
	if !w.invoked && (languageOf(f.name) == assembly || len(f.units) > 0) {
		return nil
	}
	list := owners(func(d *nativeFile) bool { return !d.isC && !slices.Contains(toolchainHeaders, path.Base(d.name)) })
	if len(list) < 2 {
		return list
	}
	likeliest := slices.IndexFunc(list, func(p *Package) bool {
		return slices.ContainsFunc(f.owner.Uses, func(u Use) bool { return u.Target.Package == p })
	})
	return list[max(0, likeliest):][:1]
}
