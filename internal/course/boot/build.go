// Package boot builds a Go program into an image for arch/board, and runs that under qemu-system.
//
// The build is an ordinary one for Linux, linked at the machine's address. The
// image is that program laid out flat, with the jumps that the board asks for.
// It can be run many times, under different seeds and side by side.
package boot

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/featherweight/featherweight/internal/course/child"
)

const (
	// Tag is the build tag of the files that only an image has.
	Tag = "featherweight_board"

	kit           = "github.com/featherweight/featherweight"
	kernelPackage = kit + "/kernel"
	threadPackage = kit + "/kernel/thread"
	boardPackage  = kit + "/arch/board"

	handler = "featherweightInterrupt" // the function that INTERRUPT begins
)

// A Program says what to build.
type Program struct {
	Dir string // of a main package, in a module that requires the kit
	CPU string

	// Overlay has Go and assembly files to build in place of those on disk, or
	// beside them, by absolute path. None may be a header, or in the module cache.
	Overlay map[string][]byte

	Debug bool     // keep the debugging information, which makes linking slower
	Env   []string // more settings for the go command, such as GOFLAGS=-mod=mod
}

// A BuildError is the go command's complaint about a program.
type BuildError struct{ Output string }

func (e *BuildError) Error() string { return "the program does not build:\n" + e.Output }

// Build builds p. It leaves no file behind.
func Build(ctx context.Context, p Program) (*Image, error) {
	m, err := findMachine(p.CPU)
	if err != nil {
		return nil, err
	}
	if p.Dir, err = folder(p.Dir); err != nil {
		return nil, err
	}
	work, remove, err := child.TempDir()
	if err != nil {
		return nil, err
	}
	defer remove()
	b := builder{Program: p, work: work}

	if err := b.checkGo(ctx); err != nil {
		return nil, err
	}
	if err := b.survey(ctx); err != nil {
		return nil, err
	}
	packages, err := b.compile(ctx)
	if err == nil && !slices.ContainsFunc(packages, listed.hasHandler) {
		if slices.ContainsFunc(packages, func(p listed) bool { return p.ImportPath == threadPackage }) {
			b.add("feather-boot.s", noHandler) // a member of the kernel's family that takes no interrupts
		} else {
			b.add("feather-boot.go", importKernel) // the program uses the board, and has no kernel of its own
		}
		packages, err = b.compile(ctx)
	}
	if err != nil {
		return nil, err
	}
	file, err := b.link(ctx, m, packages)
	if err != nil {
		return nil, err
	}
	return newImage(m, file, packages)
}

// The files that Build may add to a main package.
const (
	importKernel = "package main\n\nimport _ \"" + kernelPackage + "\"\n"
	noHandler    = "#include \"textflag.h\"\n\nTEXT " + handler + "(SB), NOSPLIT|NOFRAME, $0\n\tJMP featherweightUnhandled(SB)\n"
)

func folder(name string) (string, error) {
	switch info, err := os.Stat(name); {
	case errors.Is(err, os.ErrNotExist):
		return "", fmt.Errorf("there is no folder %s", name)
	case err != nil:
		return "", err
	case !info.IsDir():
		return "", fmt.Errorf("%s is a file: name the folder of a main package", name)
	}
	return filepath.Abs(name)
}

type builder struct {
	Program
	work    string
	main    string   // Dir, as the go command spells it
	headers string   // a hash of the kit's
	release string   // of Go
	tags    []string // beside Tag
}

// checkGo refuses a Go that is too old, before its compiler says something less clear.
func (b *builder) checkGo(ctx context.Context) error {
	out, err := b.goCommand(ctx, "env", "GOVERSION")
	b.release, _, _ = strings.Cut(strings.TrimSpace(string(out)), " ")
	if version.IsValid(b.release) && version.Compare(b.release, "go1.26") < 0 {
		return fmt.Errorf("booting needs Go 1.26 or 1.27, and this is %s: install one, or set GOTOOLCHAIN=go1.26.8", b.release)
	}
	return err
}

// A listed is a package, as go list describes it.
type listed struct {
	ImportPath, Name, Dir string
	Standard              bool
	Module                struct{ Path, Version string }
	Deps                  []string
	GoFiles, SFiles       []string
	DefaultGODEBUG        string
	Export                string // the file that holds it compiled
	Error                 *struct{ Err string }
}

// hasHandler says whether p's assembly uses INTERRUPT.
func (p listed) hasHandler() bool {
	if p.Standard || len(p.SFiles) == 0 || p.ImportPath == boardPackage {
		return false
	}
	compiled, _ := os.ReadFile(p.Export) // the linker will say if it is missing
	return bytes.Contains(compiled, []byte(handler))
}

// list runs go list. The user's settings choose the toolchain and the modules, but not the kind of code.
func list[P listed | Package](ctx context.Context, b *builder, args ...string) (packages []P, err error) {
	overlay, err := b.writeOverlay()
	if err != nil {
		return nil, err
	}
	out, err := b.goCommand(ctx, append([]string{"list", "-overlay", overlay, "-tags", strings.Join(append(slices.Clip(b.tags), Tag), ","), "-buildmode=exe", "-trimpath",
		"-buildvcs=false", "-race=false", "-msan=false", "-asan=false", "-cover=false", "-pgo=off"}, args...)...)
	if err != nil {
		return nil, err
	}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p P
		if err := decoder.Decode(&p); err != nil {
			return nil, fmt.Errorf("reading what go list printed: %w", err)
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// survey finds the program and the kit. A program that knows nothing of the board gets package kernel.
func (b *builder) survey(ctx context.Context) error {
	packages, err := list[listed](ctx, b, "-e", "-json=ImportPath,Name,Dir,Deps,Error", ".", boardPackage)
	if err != nil {
		return err
	}
	var program, board listed
	for _, p := range packages {
		if p.ImportPath == boardPackage {
			board = p
		}
		if p.ImportPath != boardPackage || program.ImportPath == "" {
			program = p
		}
	}
	switch {
	case program.Name == "" && program.Error != nil:
		return &BuildError{program.Error.Err}
	case program.Name != "main":
		return fmt.Errorf("%s holds package %s: name the folder of a main package", b.Dir, program.Name)
	case board.Name == "" && board.Error != nil:
		return fmt.Errorf("the module of %s must require the kit, in a release that has a kernel: %s", b.Dir, board.Error.Err)
	}
	b.main, b.headers = program.Dir, hashHeaders(filepath.Join(board.Dir, "..", ".."))
	if !slices.Contains(program.Deps, boardPackage) {
		b.add("feather-boot.go", importKernel)
	}
	return nil
}

// add adds a file to the main package.
func (b *builder) add(name, text string) {
	overlay := map[string][]byte{filepath.Join(b.main, name): []byte(text)}
	maps.Copy(overlay, b.Overlay)
	b.Overlay = overlay
}

const compiledFields = "-json=ImportPath,Dir,Standard,Module,Deps,SFiles,Export,DefaultGODEBUG"

// compile compiles the program's packages, and returns them with main last.
func (b *builder) compile(ctx context.Context) ([]listed, error) {
	const kernels = kernelPackage + "/..."
	headers := "=-D=HEADERS_" + b.headers
	return list[listed](ctx, b, child.LeaveWork, "-export", "-deps", compiledFields,
		"-gcflags="+kernels+"=-wb=false", // a switch need not ask whether a collector runs
		"-asmflags="+kernels+headers, "-asmflags="+boardPackage+headers, ".")
}

// link returns the program as an ELF file. It runs the linker itself, as go build would record
// the path of each replaced module in the program, and so move its data from one computer to the next.
func (b *builder) link(ctx context.Context, m *machine, packages []listed, flags ...string) ([]byte, error) {
	main, library := packages[len(packages)-1], ","
	for _, p := range packages {
		if p.Standard {
			library += p.ImportPath + ","
		}
	}
	indexFile, program := filepath.Join(b.work, "importcfg"), filepath.Join(b.work, "program")
	if err := os.WriteFile(indexFile, importConfig(packages), 0o600); err != nil {
		return nil, err
	}
	if _, err := b.goCommand(ctx, slices.Concat([]string{"tool", "link", "-o", program, "-importcfg", indexFile, "-buildmode=exe",
		fmt.Sprintf("-T=%#x", m.text), "-R=0x1000", fmt.Sprintf("-w=%t", !b.Debug), "-compressdwarf=false",
		"-X=runtime.defaultGOROOT=", "-X=" + boardPackage + ".library=" + library,
		"-X=runtime.godebugDefault=" + main.DefaultGODEBUG}, flags, []string{main.Export})...); err != nil {
		return nil, err
	}
	return os.ReadFile(program)
}

// importConfig returns the file that tells the compiler or the linker where packages are.
func importConfig(packages []listed) (text []byte) {
	for _, p := range packages {
		if p.Export != "" {
			text = fmt.Appendf(text, "packagefile %s=%s\n", p.ImportPath, p.Export)
		}
	}
	return text
}

// hashHeaders returns a name for the headers of the kit in root. The build cache
// does not see one in another package's folder, and an image imports no level.
func hashHeaders(root string) string {
	hash := sha256.New()
	for _, folder := range append(CPUs(), ".", "board", "../level0", "../level1", "../level2", "../level3", "../level4", "../level5", "../level6") {
		folder = filepath.Join(root, "arch", folder)
		entries, _ := os.ReadDir(folder) // the assembler will say what is missing
		for _, e := range entries {
			if strings.HasSuffix(e.Name(), ".h") {
				text, _ := os.ReadFile(filepath.Join(folder, e.Name()))
				hash.Write(text)
			}
		}
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// writeOverlay writes the overlay's files, and returns the name of their index.
func (b *builder) writeOverlay() (string, error) {
	replace := map[string]string{}
	for path, text := range b.Overlay {
		replace[path] = filepath.Join(b.work, strconv.Itoa(len(replace))+filepath.Ext(path))
		if err := os.WriteFile(replace[path], text, 0o600); err != nil {
			return "", err
		}
	}
	index, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	if err != nil {
		return "", err
	}
	name := filepath.Join(b.work, "overlay.json")
	return name, os.WriteFile(name, index, 0o600)
}

var workLine = regexp.MustCompile(`(?m)^WORK=.*\n`)

// environment returns the settings for the go command and its tools.
func (b *builder) environment() []string {
	return slices.Concat(b.Env, []string{"GOOS=linux", "GOARCH=" + b.CPU, "CGO_ENABLED=0",
		"GOAMD64=v1", "GOARM64=v8.0", "GOPPC64=power8", "GOFIPS140=off", "GO111MODULE=on", "GOTMPDIR=" + b.work,
		"GOEXPERIMENT=,"}) // an empty value would yield to go env -w
}

// goCommand runs the go command in the program's folder.
func (b *builder) goCommand(ctx context.Context, args ...string) ([]byte, error) {
	out, err := child.Go(ctx, b.Dir, b.environment(), args...)
	var exit *exec.ExitError
	switch {
	case !errors.As(err, &exit):
		return out, err
	case len(exit.Stderr) == 0:
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return nil, &BuildError{strings.TrimSpace(workLine.ReplaceAllString(string(exit.Stderr), ""))}
}
