package hunt

import (
	"bytes"
	"context"
	"embed"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	_ "github.com/featherweight/featherweight" // which fills source.Kit
	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/course/hunt/wire"
	"github.com/featherweight/featherweight/internal/course/source"
)

const (
	tag          = "featherweight_hunt" // of the files that only a hunted image has
	folder       = "internal/course/hunt"
	guestPackage = source.Module + "/" + folder + "/guest"
)

//go:embed guest wire
var guest embed.FS

// The file that a hunted image has in its main package.
const (
	mainOfTests = `package main

import "` + guestPackage + `/gotest"

func init() {
	tests, fuzzTargets = gotest.Choose(tests, examples, fuzzTargets)
	benchmarks, examples = nil, nil
}
`
	mainOfProgram = `package main

import "` + guestPackage + `"

func main() {
	guest.Begin(nil)
	program()
}
`
)

// The names that stand for a test where there is none.
const (
	mainName = "main" // a program's main
	initName = "init" // the initializers and TestMain, if they fail before any test
)

// A program is the image of a package's tests, or of its main.
type program struct {
	*Options
	image *boot.Image
	args  []string
}

func (o *Options) site() boot.Site {
	return boot.Site{Dir: o.Dir, CPU: o.CPU, Tags: append([]string{tag}, o.Tags...)}
}

func (o *Options) build(ctx context.Context, p boot.Package, tests, debug bool) (*program, error) {
	graft := boot.Graft{Site: o.site(), Package: p.ImportPath, Tests: tests, Debug: debug, Main: mainOfProgram,
		Kit: map[string]fs.FS{".": source.Kit, folder: guest}}
	args := []string{mainName}
	if tests {
		// Parallel subtests would otherwise take turns four at a time.
		graft.Main, args = mainOfTests, []string{p.Name + ".test", "-test.paniconexit0", "-test.parallel=64", fmt.Sprint("-test.short=", o.Short)}
	}
	image, err := boot.BuildGraft(ctx, graft)
	if err != nil {
		return nil, err
	}
	return &program{o, image, args}, nil
}

// An answer is what a machine has said.
type answer struct {
	wire.Progress
	tests   []string
	failure *wire.Failure
	texts   map[byte]string // by the kind of frame
	report  string          // the board's

	unread  []byte
	counted func(wire.Progress) // if not nil, is told of each
}

// options returns those that make the machine do job for the named test, and give its answer to a.
func (p *program) options(test string, job wire.Job, a *answer) (boot.Options, error) {
	words := append([]string{test}, p.args...)
	if test != mainName && (test == "" || p.SelectsSubtests()) {
		words = append(words, "-test.run="+p.Pattern)
	}
	text := strings.Join(append(words, p.Args...), "\x00") + "\x00"
	if len(text) > len(job.Words) {
		return boot.Options{}, fmt.Errorf("--run and the arguments take %d bytes, and may take %d", len(text), len(job.Words))
	}
	job.WordsSize, job.Flags = int64(copy(job.Words[:], text)), job.Flags|wire.Present
	if p.Leaks {
		job.Flags |= wire.Leaks
	}
	data, err := binary.Append(nil, binary.LittleEndian, job)
	return boot.Options{Console: a, Variables: map[string][]byte{guestPackage + ".job": data}}, err
}

// boot has a machine do job. If ctx ends first, a holds what it had done by then.
func (p *program) boot(ctx context.Context, test string, job wire.Job, a *answer) error {
	options, err := p.options(test, job, a)
	if err != nil {
		return err
	}
	result, err := p.image.Run(ctx, options)
	if err != nil {
		return err
	}
	return p.finish(result, a)
}

func (p *program) finish(result boot.Result, a *answer) error {
	if result.Failed && a.failure == nil {
		return errors.New("the machine has stopped outside the hunt's control: " + result.Report)
	}
	a.report = result.Report
	for _, kind := range []byte{wire.Goroutines, wire.Switches, wire.Call, wire.Collected} {
		if text, ok := a.texts[kind]; ok {
			a.texts[kind] = p.image.Locate(text)
		}
	}
	return nil
}

// Write takes the machine's console, and reads the frames in it.
func (a *answer) Write(data []byte) (int, error) {
	const headerSize, maxBody = 5, 1 << 20
	for a.unread = append(a.unread, data...); len(a.unread) >= headerSize; {
		kind, size := a.unread[0], int(binary.LittleEndian.Uint32(a.unread[1:]))
		if size < 0 || size > maxBody {
			return 0, errors.New("the machine's answer is garbled")
		}
		if len(a.unread) < headerSize+size {
			break
		}
		if err := a.take(kind, a.unread[headerSize:][:size]); err != nil {
			return 0, fmt.Errorf("the machine's answer is garbled: %w", err)
		}
		a.unread = a.unread[headerSize+size:]
	}
	return len(data), nil
}

func (a *answer) take(kind byte, body []byte) (err error) {
	switch kind {
	case wire.Counted:
		if err = binary.Read(bytes.NewReader(body), binary.LittleEndian, &a.Progress); err == nil && a.counted != nil {
			a.counted(a.Progress)
		}
	case wire.Listed:
		a.tests = append(a.tests, string(body))
	case wire.Failed:
		a.failure, a.texts = new(wire.Failure), map[byte]string{}
		err = binary.Read(bytes.NewReader(body), binary.LittleEndian, a.failure)
	default:
		if a.texts == nil {
			return fmt.Errorf("a frame of kind %q has come before any failure", kind)
		}
		a.texts[kind] = string(body)
	}
	return err
}
