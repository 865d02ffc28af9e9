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
	boardPackage  = kit + "/arch/board"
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

	kernel, err := b.findKernel(ctx)
	if err != nil {
		return nil, err
	}
	link := fmt.Sprintf("-ldflags=-T=%#x -R=0x1000 -w=%t -compressdwarf=false", m.text, !p.Debug)
	headers := "=-D=HEADERS_" + hashHeaders(filepath.Dir(kernel))
	program := filepath.Join(work, "program")
	noBarriers := "-gcflags=" + kernelPackage + "=-wb=false" // a switch need not ask whether a collector runs
	args := []string{child.LeaveWork, "-o", program, link, noBarriers, "-asmflags=" + kernelPackage + headers, "-asmflags=" + boardPackage + headers}
	_, err = b.goCommand(ctx, "build", args...)
	var e *BuildError
	if errors.As(err, &e) && strings.Contains(e.Output, "featherweightInterrupt not defined") {
		b.importKernel() // the program uses the board, and has no kernel of its own
		_, err = b.goCommand(ctx, "build", args...)
	}
	if err != nil {
		return nil, err
	}
	file, err := os.ReadFile(program)
	if err != nil {
		return nil, err
	}
	return newImage(m, file)
}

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
	work string
	main string // Dir, as the go command spells it
}

// findKernel returns the folder of the kit's kernel. A program that knows nothing
// of the board gets that kernel.
func (b *builder) findKernel(ctx context.Context) (string, error) {
	out, err := b.goCommand(ctx, "list", "-e", "-json=ImportPath,Name,Dir,Deps,Error", ".", kernelPackage)
	if err != nil {
		return "", err
	}
	type listed struct {
		ImportPath, Name, Dir string
		Deps                  []string
		Error                 *struct{ Err string }
	}
	var program, kernel listed
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p listed
		if err := decoder.Decode(&p); err != nil {
			return "", fmt.Errorf("reading what go list printed: %w", err)
		}
		if p.ImportPath == kernelPackage {
			kernel = p
		}
		if p.ImportPath != kernelPackage || program.ImportPath == "" {
			program = p
		}
	}
	switch {
	case program.Name == "" && program.Error != nil:
		return "", &BuildError{program.Error.Err}
	case program.Name != "main":
		return "", fmt.Errorf("%s holds package %s: name the folder of a main package", b.Dir, program.Name)
	case kernel.Name == "" && kernel.Error != nil:
		return "", fmt.Errorf("the module of %s must require the kit, in a release that has a kernel: %s", b.Dir, kernel.Error.Err)
	}
	if b.main = program.Dir; !slices.Contains(program.Deps, boardPackage) {
		b.importKernel()
	}
	return kernel.Dir, nil
}

// importKernel adds a file to the program that does.
func (b *builder) importKernel() {
	overlay := map[string][]byte{filepath.Join(b.main, "feather-boot.go"): []byte("package main\n\nimport _ " + strconv.Quote(kernelPackage) + "\n")}
	maps.Copy(overlay, b.Overlay)
	b.Overlay = overlay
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

// goCommand runs the go command in the program's folder. The user's settings
// choose the toolchain and the modules, but not the kind of code.
func (b *builder) goCommand(ctx context.Context, verb string, args ...string) ([]byte, error) {
	overlay, err := b.writeOverlay()
	if err != nil {
		return nil, err
	}
	cmd := child.Command(ctx, "go", append([]string{verb, "-overlay", overlay, "-tags", Tag, "-buildmode=exe",
		"-buildvcs=false", "-trimpath=false", "-race=false", "-msan=false", "-asan=false", "-cover=false", "-pgo=off"}, args...)...)
	cmd.Dir = b.Dir
	cmd.Env = slices.Concat(cmd.Environ(), b.Env, []string{"GOOS=linux", "GOARCH=" + b.CPU, "CGO_ENABLED=0",
		"GOAMD64=v1", "GOARM64=v8.0", "GOPPC64=power8", "GOFIPS140=off", "GO111MODULE=on", "GOTMPDIR=" + b.work,
		"GOEXPERIMENT=,"}) // an empty value would yield to go env -w
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case err == nil:
		return out, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("the go command is not on the PATH: install Go from https://go.dev/dl/")
	case stderr.Len() == 0:
		return nil, fmt.Errorf("go %s: %w", verb, err)
	}
	return nil, &BuildError{strings.TrimSpace(workLine.ReplaceAllString(stderr.String(), ""))}
}
