package boot

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	gobuild "go/build"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/course/child"
)

// A Site is where the go command finds packages, in a module that may know nothing of the kit.
type Site struct {
	Dir  string
	CPU  string
	Tags []string
}

// A Package is one that a pattern matches.
type Package struct {
	ImportPath, Name, Dir     string
	TestGoFiles, XTestGoFiles []string
	Error                     *struct{ Err string }
}

// Packages returns those that patterns match.
func (s Site) Packages(ctx context.Context, patterns ...string) ([]Package, error) {
	b, remove, err := s.builder(ctx)
	if err != nil {
		return nil, err
	}
	defer remove()
	return list[Package](ctx, b, append([]string{"-e", "-json=ImportPath,Name,Dir,TestGoFiles,XTestGoFiles,Error", "--"}, patterns...)...)
}

func (s Site) builder(ctx context.Context) (b *builder, remove func(), err error) {
	if _, err := findMachine(s.CPU); err != nil {
		return nil, nil, err
	}
	b = &builder{Program: Program{Dir: s.Dir, CPU: s.CPU}, tags: s.Tags}
	if b.work, remove, err = child.TempDir(); err != nil {
		return nil, nil, err
	}
	flags, err := b.goCommand(ctx, "env", "GOFLAGS")
	if err = cmp.Or(err, b.checkGo(ctx)); err != nil {
		remove()
		return nil, nil, err
	}
	for _, flag := range strings.Fields(string(flags)) { // which the flag -tags would override
		if tags, ok := strings.CutPrefix(strings.TrimLeft(flag, "-"), "tags="); ok {
			b.tags = slices.Concat(b.tags, strings.Split(tags, ","))
		}
	}
	return b, remove, nil
}

// A Graft is a program with packages of the kit that its module does not provide.
//
// The go command compiles the program, as its module says. Then the compiler and the linker
// are run directly for the rest. So no go.mod, go.work or vendor folder has to change.
type Graft struct {
	Site
	Package string // its import path
	Tests   bool   // build its tests, and not the package itself
	Debug   bool

	// Main is a file for a new main package, which imports packages of the kit. Beside it is
	// the file that go test writes, or else one with the package's own main, as func program.
	Main string

	// Kit has their source. Each key is the folder, from the kit's root, at which its files belong.
	Kit map[string]fs.FS
}

const programFile = `package main

import (
	_ %[1]q
	_ "unsafe"
)

//go:linkname program %[2]s.main
func program()
`

// BuildGraft builds g. It leaves no file behind.
func BuildGraft(ctx context.Context, g Graft) (*Image, error) {
	b, remove, err := g.builder(ctx)
	if err != nil {
		return nil, err
	}
	defer remove()
	b.Debug = g.Debug
	c := grafter{builder: b, root: filepath.Join(b.work, "kit")}
	out, err := b.goCommand(ctx, "env", "-json", "GOROOT", "GOTOOLDIR")
	if err == nil {
		err = errors.Join(json.Unmarshal(out, &c.toolchain), c.unpack(g.Kit))
	}
	if err != nil {
		return nil, err
	}

	main, beside, err := c.compileProgram(ctx, g)
	if err != nil {
		return nil, err
	}
	// A report takes these files for the library's, and so never points at them.
	dir := filepath.Join(b.work, "main")
	err = errors.Join(os.Mkdir(dir, 0o700), os.WriteFile(filepath.Join(dir, "graft.go"), []byte(g.Main), 0o600))
	if err != nil {
		return nil, err
	}
	grafted, err := c.describe(dir)
	if err != nil {
		return nil, err
	}
	for _, name := range grafted.Imports {
		if err := c.need(ctx, name); err != nil {
			return nil, err
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "main.go"), beside, 0o600); err != nil {
		return nil, err
	}
	grafted.GoFiles = append(grafted.GoFiles, "main.go")
	if main.Export, err = c.compile(ctx, "main", "runtime", grafted); err != nil {
		return nil, err
	}

	var settings []string
	if g.Tests {
		settings = append(settings, "-X=testing.testBinary=1")
	}
	m, _ := findMachine(g.CPU)
	file, err := b.link(ctx, m, append(c.packages, main), settings...)
	if err != nil {
		return nil, err
	}
	return newImage(m, file, c.packages)
}

type grafter struct {
	*builder
	toolchain struct{ GOROOT, GOTOOLDIR string }
	root      string   // of the kit's source
	packages  []listed // that are compiled
}

// unpack writes the kit's source where the compiler and the assembler can read it.
func (c *grafter) unpack(kit map[string]fs.FS) error {
	for folder, source := range kit {
		err := fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
			switch ext := path.Ext(name); {
			case err != nil:
				return err
			case entry.Name() == "testdata" || strings.HasPrefix(name, "_") && entry.IsDir():
				return fs.SkipDir
			case ext != ".go" && ext != ".s" && ext != ".h" || strings.HasSuffix(name, "_test.go"):
				return nil
			}
			text, err := fs.ReadFile(source, name)
			name = filepath.Join(c.root, folder, name)
			return errors.Join(err, os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, text, 0o600))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// compileProgram has the go command compile the program. It returns its main package, and the file for the new one.
func (c *grafter) compileProgram(ctx context.Context, g Graft) (main listed, file []byte, err error) {
	// As in a test, a main package is compiled under its import path, so that another can import it.
	how := "-gcflags=" + g.Package + "=-p=" + g.Package
	if g.Tests {
		how = "-test"
	}
	packages, err := list[listed](ctx, c.builder, child.LeaveWork, "-export", "-deps", how, compiledFields+",GoFiles", "--", g.Package)
	if err != nil {
		return main, nil, err
	}
	if !g.Tests {
		c.packages = packages
		return listed{ImportPath: "main", DefaultGODEBUG: packages[len(packages)-1].DefaultGODEBUG}, fmt.Appendf(nil, programFile, g.Package, symbolPrefix(g.Package)), nil
	}

	i := slices.IndexFunc(packages, func(p listed) bool { return p.ImportPath == g.Package+".test" })
	if i < 0 {
		return main, nil, fmt.Errorf("%s has no tests", g.Package)
	}
	main = packages[i]
	for _, p := range packages {
		if slices.Contains(main.Deps, p.ImportPath) {
			p.ImportPath, _, _ = strings.Cut(p.ImportPath, " [") // which marks one that was compiled for this test
			c.packages = append(c.packages, p)
		}
	}
	file, err = os.ReadFile(main.GoFiles[0])
	return main, file, err
}

// describe reads which files of a package are for this build, and what they import.
func (c *grafter) describe(dir string) (*gobuild.Package, error) {
	context := gobuild.Context{GOOS: "linux", GOARCH: c.CPU, Compiler: "gc", BuildTags: append([]string{Tag}, c.tags...)}
	newest := 99 // for a Go under development, which names no release
	fmt.Sscanf(c.release, "go1.%d", &newest)
	for minor := 1; minor <= newest; minor++ {
		context.ReleaseTags = append(context.ReleaseTags, fmt.Sprint("go1.", minor))
	}
	return context.ImportDir(dir, 0)
}

// need compiles a package that the graft imports, unless the program has it. Those of the kit
// must be compiled anew for each program, as the tests of a package such as sync change what is below them.
func (c *grafter) need(ctx context.Context, name string) error {
	has := func(name string) bool {
		return slices.ContainsFunc(c.packages, func(p listed) bool { return p.ImportPath == name })
	}
	if has(name) {
		return nil
	}
	folder, ofKit := strings.CutPrefix(name, kit+"/")
	if !ofKit {
		packages, err := list[listed](ctx, c.builder, child.LeaveWork, "-export", "-deps", compiledFields, name)
		c.packages = append(c.packages, slices.DeleteFunc(packages, func(p listed) bool { return has(p.ImportPath) })...)
		return err
	}

	p, err := c.describe(filepath.Join(c.root, folder))
	if err != nil {
		return err
	}
	for _, name := range p.Imports {
		if err := c.need(ctx, name); err != nil {
			return err
		}
	}
	export, err := c.compile(ctx, name, name, p)
	if err != nil && slices.ContainsFunc(c.packages, func(p listed) bool { return p.Module.Path == kit }) {
		return fmt.Errorf("the program uses a release of the kit that needs another feather: install that release's. %w", err)
	}
	c.packages = append(c.packages, listed{ImportPath: name, Export: export, Deps: p.Imports})
	return err
}

// compile does for one package what the go command would, and returns its archive. Reports name its folder as shown.
func (c *grafter) compile(ctx context.Context, name, shown string, p *gobuild.Package) (archive string, err error) {
	in := func(file string) string { return filepath.Join(p.Dir, file) }
	tool := func(tool string, args ...string) {
		if err != nil {
			return
		}
		common := []string{"-p", name, "-trimpath", p.Dir + "=>" + shown + ";" + c.root + "=>" + kit}
		cmd := child.Command(ctx, filepath.Join(c.toolchain.GOTOOLDIR, tool), append(common, args...)...)
		cmd.Dir = p.Dir
		cmd.Env = append(cmd.Environ(), c.environment()...)
		if out, failure := cmd.CombinedOutput(); failure != nil {
			err = fmt.Errorf("%s of %s: %w\n%s", tool, name, failure, out)
		}
	}
	assemble := func(args ...string) {
		tool("asm", append([]string{"-I", p.Dir, "-I", filepath.Join(c.toolchain.GOROOT, "pkg", "include"), "-D", "GOOS_linux", "-D", "GOARCH_" + c.CPU}, args...)...)
	}

	err = errors.Join(os.WriteFile(in("importcfg"), importConfig(c.packages), 0o600), os.WriteFile(in("go_asm.h"), nil, 0o600))
	flags := []string{"-o", "archive", "-pack", "-importcfg", "importcfg", "-wb=false", fmt.Sprint("-dwarf=", c.Debug)}
	if len(p.SFiles) > 0 {
		assemble(append([]string{"-gensymabis", "-o", "symabis"}, p.SFiles...)...)
		flags = append(flags, "-symabis", "symabis", "-asmhdr", "go_asm.h")
	}
	tool("compile", append(flags, p.GoFiles...)...)
	for _, file := range p.SFiles {
		if assemble("-o", "object", file); err == nil {
			err = appendObject(in("archive"), in("object"))
		}
	}
	return in("archive"), err
}

// appendObject adds a file to an archive, in the format of ar.
func appendObject(archive, object string) error {
	old, err := os.ReadFile(archive)
	data, err2 := os.ReadFile(object)
	if err != nil || err2 != nil {
		return errors.Join(err, err2)
	}
	header := fmt.Appendf(nil, "%-16s%-12d%-6d%-6d%-8o%-10d`\n", "assembly.o", 0, 0, 0, 0o644, len(data))
	return os.WriteFile(archive, bytes.Join([][]byte{old, header, data, make([]byte, len(data)%2)}, nil), 0o600)
}

// symbolPrefix returns a package's path as the names of its symbols have it.
func symbolPrefix(importPath string) string {
	folder, last := path.Split(importPath)
	return folder + strings.ReplaceAll(last, ".", "%2e")
}
