package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/course/macro"
	"github.com/featherweight/featherweight/internal/course/source"
)

// buildLimit leaves the go command time to compile the standard library on a slow machine.
const buildLimit = 10 * time.Minute

// A bench is a temporary folder in which a lab is built and run.
type bench struct {
	ctx  context.Context
	dir  string
	time *budget
}

func (b bench) module() string  { return filepath.Join(b.dir, "lab") }
func (b bench) program() string { return filepath.Join(b.dir, "tests.exe") }

// relative makes the file names in a message those of the student's folder.
func (b bench) relative(message string) string {
	return strings.NewReplacer(b.module()+string(filepath.Separator), "", filepath.ToSlash(b.module())+"/", "").Replace(message)
}

// lay makes files the module on the bench.
func (b bench) lay(files tree) error {
	if err := child.RemoveAll(b.module()); err != nil {
		return err
	}
	return files.write(b.module())
}

// goCommand runs go in the module. If go ran and refused, complaint says why.
func (b bench) goCommand(on target, args ...string) (complaint string, err error) {
	ctx, cancel := context.WithTimeoutCause(b.ctx, buildLimit, fmt.Errorf("the go command was still running after %v", buildLimit))
	defer cancel()
	cmd := child.Command(ctx, "go", args...)
	cmd.Dir = b.module()
	cmd.Env = slices.Concat(cmd.Environ(), source.Offline, []string{"GOOS=" + on.system(), "GOARCH=" + on.cpu, "GOTMPDIR=" + b.dir})
	out, err := cmd.CombinedOutput()
	switch refused := errors.As(err, new(*exec.ExitError)); {
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	case refused:
		return excerpt(b.relative(string(out)) + "\n" + err.Error()), nil
	}
	return "", err
}

// build lays files on the bench, and builds the tests in one of its folders.
// For a target that does not run, it only assembles them.
func (b bench) build(on target, files tree, folder string) (complaint string, err error) {
	if complaint := files.overflows(on.cpu); complaint != "" {
		return complaint, nil
	}
	return b.compile(on, files, folder)
}

// compile is build for files whose macros are known to expand.
func (b bench) compile(on target, files tree, folder string) (complaint string, err error) {
	if err := b.lay(files); err != nil {
		return "", err
	}
	args := []string{"build"}
	if on.runs {
		args = []string{"test", "-c", "-vet=off", "-ldflags=-s -w", "-o", b.program()}
	}
	complaint, err = b.goCommand(on, append(args, child.LeaveWork, "./"+folder)...)
	return files.quoteLine(complaint), err
}

// overflows says why the macros of some file cannot be expanded, if so. The
// assembler has no limits of its own, and would fill the memory.
func (t tree) overflows(cpu string) (complaint string) {
	for _, name := range slices.Sorted(maps.Keys(t)) {
		if path.Ext(name) == ".s" && !strings.HasPrefix(name, "arch/board/") {
			if _, err := t.expand(name, cpu); err != nil {
				return t.quoteLine(err.Error())
			}
		}
	}
	return ""
}

// expand expands the macros of a file. It can include only other files of t.
func (t tree) expand(name, cpu string) (*macro.Unit, error) {
	include := func(_ macro.File, other string) (macro.File, error) {
		beside := path.Join(path.Dir(name), other)
		text, ok := t[beside]
		if !ok && !slices.Contains([]string{"go_asm.h", "textflag.h"}, other) {
			return macro.File{}, fmt.Errorf("%q is not one of the files that are graded", other)
		}
		return macro.File{Name: beside, Data: []byte(text)}, nil
	}
	return macro.Expand([]macro.File{{Name: name, Data: []byte(t[name])}}, "GOARCH_"+cpu, include)
}

var sourceLine = regexp.MustCompile(`([\w/]+\.s):(\d+)`)

// quoteLine adds to a complaint the first line of assembly that it names.
func (t tree) quoteLine(complaint string) string {
	if m := sourceLine.FindStringSubmatch(complaint); m != nil {
		lines := strings.Split(t[strings.TrimPrefix(m[1], "/")], "\n")
		if n, _ := strconv.Atoi(m[2]); 0 < n && n < len(lines) {
			return complaint + "\nThat line is: " + strings.TrimSpace(lines[n-1])
		}
	}
	return complaint
}

var buildNoise = regexp.MustCompile(`^(#|WORK=|FAIL|asm: assembly of|asm: too many|exit status)`)

// excerpt returns the first few lines of a tool's output that say something,
// or all of it if none does.
func excerpt(output string) string {
	const mostLines, mostRunes = 4, 300
	var kept []string
	for line := range strings.Lines(output) {
		if line = strings.TrimSpace(line); line != "" && len(kept) < mostLines && !buildNoise.MatchString(line) {
			kept = append(kept, fmt.Sprintf("%.*s", mostRunes, line))
		}
	}
	return cmp.Or(strings.Join(kept, "\n"), strings.TrimSpace(output))
}

// prefixed puts a heading before text, if there is any.
func prefixed(heading, text string) string {
	if text == "" {
		return ""
	}
	return heading + text
}
