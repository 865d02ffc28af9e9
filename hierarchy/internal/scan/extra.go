package scan

import (
	"cmp"
	"go/token"
	"io"
	"path/filepath"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
)

// An extra holds the files that no rule judges, and that a chain may yet pass through:
// a package's exempt files, or all of a package outside the project. Only their imports are read.
type extra struct {
	unread       []string
	imports      []*Use // one with no Target stands for a file that cannot be read, and its Name says why
	outside, std bool
}

// readExtra reads the extra files of packages, but for those whose names show that they are not compiled.
func (t *Tree) readExtra(packages []*Package, compiled func(*gobuild.Constraint) bool) {
	var names []string
	var owners []*Package
	for _, p := range packages {
		if p.extra == nil {
			counted := map[string]bool{}
			for _, f := range p.Counted {
				counted[f.Name] = true
			}
			p.extra = &extra{unread: slices.DeleteFunc(slices.Clone(p.goFiles), func(name string) bool { return counted[name] || nameTraits(name) == rule.InTest })}
		}
		p.extra.unread = slices.DeleteFunc(p.extra.unread, func(name string) bool {
			wanted := compiled(gobuild.OfName(filepath.Base(name)))
			if wanted {
				names, owners = append(names, name), append(owners, p)
			}
			return wanted
		})
	}
	files, mentions := make([]Use, len(names)), make([][]mention, len(names))
	t.inParallel(len(names), func(i int, buf *[]byte) {
		if t.size.Load() <= int64(MaxTreeSize()) {
			files[i], mentions[i] = t.readImports(names[i], buf)
			t.size.Add(int64(sizeOf(mentions[i])))
		}
	})
	if !t.fits() {
		return
	}
	var always map[string]bool // one import that every build has serves for all of that package
	for i, file := range files {
		p := owners[i]
		if i == 0 || p != owners[i-1] {
			always = map[string]bool{}
		}
		file.Builds.Tags(func(tag string) { t.extraTags[tag] = true })
		if file.Builds != nil {
			file.Builds.Foreign = p.Outside()
		}
		if file.Exempt = !p.Outside(); file.Name != "" {
			p.extra.imports = append(p.extra.imports, &file)
		}
		for _, m := range mentions[i] {
			if m.means != Import || always[m.text] {
				continue
			}
			use := file
			use.Target, use.at, always[m.text] = t.target(p, m.text), m.at, p.Outside() && file.Builds == nil && file.Exported()
			p.extra.imports = append(p.extra.imports, &use)
		}
	}
}

// readImports reads no more of a Go file than it must. What keeps it from that is in the file's Name.
func (t *Tree) readImports(name string, buf *[]byte) (file Use, _ []mention) {
	const headSize = 4 << 10
	file = Use{File: name, at: spot{1, 1}}
	if !filepath.IsAbs(name) {
		name = t.abs(name)
	}
	var r goReader
	var src []byte
	var fault *fault
	if f, size, err := open(name); err == nil {
		*buf = slices.Grow((*buf)[:0], headSize)
		n, _ := io.ReadFull(f, (*buf)[:min(size, headSize)]) // after an error, the rest is read again
		f.Close()
		src = (*buf)[:n]
		_, fault = r.head(src)
		// The imports are complete if the file ends, or a declaration begins.
		if int64(n) != size && (fault != nil || r.tok == token.EOF || !r.tok.IsKeyword()) {
			src = nil
		}
	}
	if src == nil {
		var err error
		if src, err = ReadFile(name, nil, MaxFileSize); err != nil {
			file.Name = err.Error()
			return file, nil
		}
		_, fault = r.head(src)
	}
	file.Traits, file.Builds = readHeader(filepath.Base(name), src)
	if fault = cmp.Or(fault, r.excess); fault != nil {
		file.Name, file.at = fault.msg, fault.at
		return file, nil
	}
	file.Builds, file.inMain = r.builds(file.Builds), r.isMain
	return file, r.mentions
}

// target traces an import in an extra file. That brings no skipped folder into the project, since no rule judges it.
func (t *Tree) target(from *Package, importPath string) *Target {
	if from.extra.std && gobuild.HasHost(importPath) {
		importPath = "vendor/" + importPath // the standard library has its own copies
	} else if !from.extra.std {
		if p := t.byDir[t.locate(from, importPath)]; p != nil {
			return p.AsTarget()
		}
	}
	if t.targets[importPath] == nil {
		t.targets[importPath] = &Target{ImportPath: importPath}
	}
	return t.targets[importPath]
}
