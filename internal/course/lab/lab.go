// Package lab hands out labs, and grades them.
//
// A lab is a folder with a solution, tests, the text of a handout, and a
// manifest that says what to take out. docs/labs.md describes it. The kit's own
// labs are such folders too, in _labs. They borrow their solutions and tests
// from the kit's source, so that they cannot drift from it.
package lab

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"
)

// labs is the kit's folder of labs, and common has what they share.
const (
	labs   = "_labs/"
	common = labs + "common/"
)

// course names the kit's labs, in the order of the lectures.
var course = []string{"0", "1", "2", "3", "4", "5", "6", "scheduler", "hierarchy", "cpu", "preempt", "locks", "alarm", "priority", "device"}

// A Lab is one exercise.
type Lab struct {
	Name  string // as the command line gives it
	Title string

	intro     string
	kind      kind
	edits     []edit
	given     []mention // the files that are handed out as they are
	hidden    []mention // and those that only the grader has
	input     mention   // the given file that a booted kernel reads, if any
	borrow    []mention // the kit's folders that hold the files which the lab's own lacks
	tasks     []task
	timeLimit time.Duration

	kit      fs.FS
	origin   origin
	manifest string               // its path, for messages
	folder   fs.FS                // nil for the lab on a broken hierarchy, which is made by code
	files    func() (tree, error) // those that the manifest names
}

// An origin is where a lab was found.
type origin int

const (
	ofTheKit origin = iota
	ofALecturer
	ofAHandout // the record in a student's folder, which has no solution and no hidden test
)

// An edit is a file in which a student works.
type edit struct {
	mention
	starter mention        // if it has a text, the file that is handed out in its place
	lines   *regexp.Regexp // if not nil, only the lines that match are taken out of a function
}

// A kind is a way to set a lab and to grade it.
type kind interface {
	// name is as the manifest has it.
	name() string

	// supply adds to c what the kit gives to every lab of the kind.
	supply(l *Lab, c *cutter)

	// tests returns the names of the tests in a lab's files, in the order in which they run.
	tests(l *Lab, files tree) []string

	// grade counts the tests that a job's answer passes, and records where it ran.
	// Whatever is wrong with the work is a score's Problem, or else a refusal.
	grade(j *job) error
}

// A task is a part of a lab that gets a score of its own.
type task struct {
	mention    // its name
	goal, hint string
	weight     int // what it is worth, or 0 for as much as it has points

	write []mention // the parts that it asks for: macros, functions or whole files
	uses  []int     // the other tasks whose answers its tests run, directly or not, in order

	tests  []mention // how the names of its tests begin. Each test is a point
	suites []mention // files of tests. Each is one point, for passing them all

	// In the lab on a broken hierarchy, a task is to clear these packages of
	// violations instead. None means all.
	packages []string
}

// Course returns the kit's labs, in the order of the lectures.
func Course(kit fs.FS) (all []*Lab, err error) {
	for _, name := range course {
		l, err := Find(kit, name)
		if err != nil {
			return nil, err
		}
		all = append(all, l)
	}
	return all, nil
}

// Find returns the kit's lab with the given name. Its error lists the choices.
func Find(kit fs.FS, name string) (*Lab, error) {
	switch wanted := strings.TrimPrefix(strings.ToLower(strings.TrimSpace(name)), "level"); {
	case wanted == "hierarchy":
		return repairLab(kit), nil
	case slices.Contains(course, wanted):
		return ofKit(kit, wanted)
	}
	return nil, fmt.Errorf("unknown lab %q: choose from %s", name, strings.Join(course, ", "))
}

func ofKit(kit fs.FS, name string) (*Lab, error) {
	folder, err := fs.Sub(kit, labs+name)
	if err != nil {
		return nil, err
	}
	return load(kit, folder, labs+name, ofTheKit)
}

// parts returns those that the given tasks ask for.
func (l *Lab) parts(tasks ...int) (parts []string) {
	for _, i := range tasks {
		parts = append(parts, texts(l.tasks[i].write)...)
	}
	return parts
}

// allParts returns all that are left to write, each after those it needs.
func (l *Lab) allParts() (parts []string) {
	for i := range l.tasks {
		parts = append(parts, l.parts(i)...)
	}
	return parts
}

// needs returns all the parts that the tests of task i need written.
func (l *Lab) needs(i int) []string { return append(l.parts(l.tasks[i].uses...), l.parts(i)...) }

// points returns, for each point of task i, the tests that earn it.
func (l *Lab) points(i int, files tree) (points [][]string) {
	if l.folder == nil {
		return [][]string{nil}
	}
	for _, file := range l.tasks[i].suites {
		if tests := testsIn(files[file.text]); tests != nil {
			points = append(points, tests)
		}
	}
	for _, test := range l.kind.tests(l, files) {
		if slices.ContainsFunc(l.tasks[i].tests, func(start mention) bool { return begins(test, start.text) }) {
			points = append(points, []string{test})
		}
	}
	return points
}

// begins reports whether a test's name begins so, with or without its Test.
func begins(test, start string) bool {
	return strings.HasPrefix(test, start) || strings.HasPrefix(test, "Test"+start)
}

// editable returns the paths of the files in which a student works.
func (l *Lab) editable() (files []string) {
	for _, e := range l.edits {
		files = append(files, e.text)
	}
	return files
}

// landmarks are files, of which a submission's folder holds at least one.
// An upload often leaves them side by side.
func (l *Lab) landmarks() (files []string) {
	for _, file := range l.editable() {
		if files = append(files, file); l.folder != nil {
			files = append(files, path.Base(file))
		}
	}
	return slices.Compact(files)
}
