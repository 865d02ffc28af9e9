package lab

// A lab's folder: reading it, checking it against its manifest, and copying it.

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/featherweight/featherweight/internal/course/header"
)

const (
	handoutFile = "handout.md" // the lab's own words on how to work
	wrongFolder = "wrong"      // which has a folder for each wrong answer
)

// Open reads a lecturer's lab. A mistake in it is reported with its file and line.
func Open(kit fs.FS, dir string) (*Lab, error) {
	if err := requireFolder(dir); err != nil {
		return nil, err
	}
	l, err := load(kit, os.DirFS(dir), dir, ofALecturer)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s has no %s: name the folder with the solution, or start one with 'feather lab new DIR'", dir, manifestFile)
	} else if err != nil {
		return nil, err
	}
	return l, l.validate()
}

// load reads the manifest in a folder, which messages call dir. The other files are read when they are first needed.
func load(kit, folder fs.FS, dir string, from origin) (*Lab, error) {
	l := &Lab{kit: kit, origin: from, folder: folder, manifest: filepath.Join(dir, manifestFile)}
	l.files = sync.OnceValues(l.readFiles)
	text, err := readIn(folder, manifestFile, l.manifest)
	if err != nil {
		return nil, err
	}
	return l, l.parse(text)
}

// named returns every file that the manifest names.
func (l *Lab) named() (files []mention) {
	for _, e := range l.edits {
		if files = append(files, e.mention); e.starter.text != "" {
			files = append(files, e.starter)
		}
	}
	return slices.Concat(files, l.given, l.hidden)
}

func (l *Lab) read(file string) (string, error) {
	return readIn(l.folder, file, filepath.Join(filepath.Dir(l.manifest), file))
}

func (l *Lab) readFiles() (tree, error) {
	files := tree{}
	for _, file := range l.named() {
		text, err := l.read(file.text)
		for _, folder := range l.borrow {
			if errors.Is(err, fs.ErrNotExist) {
				text, err = l.borrowed(folder.text, path.Base(file.text))
			}
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil, l.mistake(file.line, "there is no file %s", file.text)
		} else if err != nil {
			return nil, l.mistake(file.line, "%v", err)
		}
		files[file.text] = text
	}
	switch text, err := l.read(handoutFile); {
	case err == nil:
		files[handoutFile] = text
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	return files, nil
}

// borrowed returns a file of one of the kit's folders, as a lab needs it.
func (l *Lab) borrowed(folder, name string) (string, error) {
	c := cutter{kit: l.kit}
	switch file := path.Join(folder, name); {
	case l.kind == booted{}:
		return c.readWhole(file), c.err
	case cpuOf(name) != "":
		text := c.read(path.Join(folder, cpuOf(name), "cpu.h"))
		return strings.ReplaceAll(text, "amd64/cpu.h", seamFile("amd64")), c.err
	case path.Ext(name) == ".h":
		return header.Read(l.kit, file)
	default:
		return c.read(file), c.err
	}
}

// validate checks the manifest against the folder's files.
func (l *Lab) validate() error {
	files, err := l.graded()
	if err != nil {
		return err
	}
	if err := l.requireAllNamed(); err != nil {
		return err
	}
	tests, owner := l.kind.tests(l, files), map[string]string{}
	for i, t := range l.tasks {
		for _, start := range t.tests {
			if !slices.ContainsFunc(tests, func(test string) bool { return begins(test, start.text) }) {
				return l.mistake(start.line, "no test's name begins with %s", start.text)
			}
		}
		for _, file := range t.suites {
			if !strings.HasSuffix(file.text, "_test.go") || l.kind == (booted{}) || testsIn(files[file.text]) == nil {
				return l.mistake(file.line, "%s is not a file of tests of macros, under given or hidden", file.text)
			}
		}
		own := slices.Concat(l.points(i, files)...)
		if own == nil {
			return l.mistake(t.line, "the task %q has no tests", t.text)
		}
		for _, test := range own {
			if other, taken := owner[test]; taken {
				return l.mistake(t.line, "the test %s would count twice, in %q and in %q", test, other, t.text)
			}
			owner[test] = t.text
		}
	}
	for _, test := range tests {
		if owner[test] == "" {
			return l.mistake(l.tasks[0].line, "the test %s belongs to no task: add the start of its name to a task's tests", test)
		}
	}
	return nil
}

// requireAllNamed finds source that lies beside the lab's files, and would be left out in silence.
func (l *Lab) requireAllNamed() error {
	named := texts(l.named())
	for _, file := range l.named() {
		entries, _ := fs.ReadDir(l.folder, path.Dir(file.text)) // there is none if its files are borrowed
		for _, e := range entries {
			if name := path.Join(path.Dir(file.text), e.Name()); isSource(name) && !isAside(e.Name()) && !slices.Contains(named, name) {
				return l.mistake(l.edits[0].line, "the folder has %s, and the manifest does not name it: list it under edit, given or hidden, or remove it", name)
			}
		}
	}
	return nil
}

func isSource(name string) bool { return slices.Contains([]string{".go", ".h", ".s"}, path.Ext(name)) }

// isAside reports whether the go command passes over a file or folder of that name.
func isAside(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") }

// wrongAnswers returns the files of each wrong answer that the folder keeps.
func (l *Lab) wrongAnswers() (map[string]tree, error) {
	answers, count := map[string]tree{}, 0
	return answers, fs.WalkDir(l.folder, wrongFolder, func(name string, e fs.DirEntry, err error) error {
		answer, file, _ := strings.Cut(strings.TrimPrefix(name, wrongFolder+"/"), "/")
		switch count++; {
		case name == wrongFolder && (err == nil || errors.Is(err, fs.ErrNotExist)):
			return nil
		case err != nil:
			return err
		case count > maxFiles:
			return fmt.Errorf("%s holds more than the limit of %d files and folders", wrongFolder, maxFiles)
		case strings.HasPrefix(e.Name(), ".") && e.IsDir():
			return fs.SkipDir
		case file == "" && e.IsDir():
			answers[answer] = tree{}
		case file == "" && isSource(name):
			return fmt.Errorf("%s needs a folder of its own, as in %s/NAME/%s", name, wrongFolder, e.Name())
		case !e.IsDir() && isSource(name) && !isAside(e.Name()):
			answers[answer][file], err = l.read(name)
		}
		return err
	})
}

var (
	borrowLine = regexp.MustCompile(`(?m)^borrow: .*\n`)
	nameLine   = regexp.MustCompile(`(?m)^name: .*`)
)

// New writes a lab's folder into dir, for a lecturer to change. It is a copy of the
// kit's lab like, or if that is nil of a small example. It takes the name of dir.
func New(kit fs.FS, like *Lab, dir string) (err error) {
	if like == nil {
		if like, err = ofKit(kit, "example"); err != nil {
			return err
		}
	} else if like.folder == nil {
		return fmt.Errorf("the lab %s is made by code, and has no folder to copy: choose another", like.Name)
	}
	files, err := like.files()
	manifest, err2 := like.read(manifestFile)
	wrong, err3 := like.wrongAnswers()
	whole, err4 := filepath.Abs(dir)
	if err := cmp.Or(err, err2, err3, err4, requireVacant(dir)); err != nil {
		return err
	}
	name := filepath.Base(whole)
	if !labName.MatchString(name) {
		name = "my-" + like.Name
	}
	files = maps.Clone(files)
	files[manifestFile] = nameLine.ReplaceAllLiteralString(borrowLine.ReplaceAllString(manifest, ""), fmt.Sprintf("name: %q", name))
	for answer, own := range wrong {
		for file, text := range own {
			files[path.Join(wrongFolder, answer, file)] = text
		}
	}
	return files.write(dir)
}
