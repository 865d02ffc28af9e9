package lab

import (
	"cmp"
	"errors"
	"fmt"
	"go/scanner"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/internal/course/header"
)

// withWork returns the handout's rule and tests, with all other source from dir.
func withWork(handout tree, dir string) (tree, error) {
	files := tree{}
	for name, text := range handout {
		if folder := path.Dir(name); folder == "." || folder == repairTests {
			files[name] = text
		}
	}
	seen := 0
	return files, fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		switch seen++; {
		case err != nil:
			return err
		case seen > maxFiles:
			return fmt.Errorf("%s holds more than the limit of %d files and folders", dir, maxFiles)
		case e.IsDir() && name != "." && (strings.EqualFold(name, repairTests) || strings.HasPrefix(e.Name(), ".")):
			return fs.SkipDir
		case !e.IsDir() && !strings.HasPrefix(e.Name(), ".") && isSource(name):
			files[name], err = readText(filepath.Join(dir, filepath.FromSlash(name)))
		}
		return err
	})
}

// A flaw is what keeps a package from its place in the hierarchy.
type flaw struct{ folder, text string }

func (repair) grade(j *job) error {
	files, err := withWork(j.handout, j.root)
	if err != nil {
		return refusal{err}
	}
	broken, err := whatBroke(j, files)
	if err != nil {
		return err
	}
	var flaws []flaw
	if broken == "" {
		if flaws, broken, err = findFlaws(j, files); err != nil {
			return err
		}
	}
	for i, t := range j.Lab.tasks {
		score := &j.Scores[i]
		left := slices.IndexFunc(flaws, func(f flaw) bool { return t.packages == nil || slices.Contains(t.packages, f.folder) })
		switch {
		case broken != "" && i == 0:
			score.Problem, score.Hint = broken, "A repair moves code, and keeps what it does. See go test ./..."
		case broken != "":
			score.Problem = "graded once the tests pass"
		case left >= 0:
			score.Problem, score.Hint = flaws[left].text, t.hint
		default:
			score.Passed = 1
		}
	}
	return nil
}

// whatBroke says why the kit in files no longer works, if it does not.
func whatBroke(j *job, files tree) (string, error) {
	targets, err := j.targets(header.CPUs)
	if err != nil {
		return "", err
	}
	tests := j.handout.tests()
	try := func(on target, files tree) (string, error) {
		if complaint, err := j.build(on, files, repairTests); complaint != "" || err != nil || !on.runs {
			return prefixed("the kit no longer builds for "+on.cpu+":\n", complaint), err
		}
		failed, problem, err := j.runUntilFailure(on, tests)
		if errors.Is(err, errNoStart) {
			return err.Error(), nil
		} else if problem != "" {
			problem = "a test no longer passes on " + on.cpu + ":\n" + tests[failed] + "\n" + problem
		}
		return problem, err
	}
	for _, on := range targets {
		j.turnTo(on)
		broken, err := try(on, files)
		if err != nil {
			return "", err
		}
		if broken != "" && j.time.cutShort {
			return broken, nil
		} else if broken != "" {
			if control, err := try(on, j.handout); control != "" || err != nil {
				return "", cmp.Or(err, handoutFails(control))
			}
			return broken, nil
		}
	}
	return "", nil
}

// findFlaws examines the module on the bench, or else says why it cannot.
func findFlaws(j *job, files tree) (flaws []flaw, broken string, err error) {
	found, err := hierarchy.Check(j.module())
	var faults scanner.ErrorList
	if errors.As(err, &faults) {
		return nil, "the source cannot be checked:\n" + j.relative(faults.Error()), nil
	} else if err != nil {
		return nil, "", err
	}
	for _, v := range found.Violations {
		flaws = append(flaws, flaw{v.From, j.relative(v.String())})
	}
	// The tests include every level, so they would not miss a macro that has moved up.
	for n := range header.Top + 1 {
		file := header.Path(n)
		original, err := header.Read(j.grader.Kit, file)
		if err != nil {
			return nil, "", err
		}
		alone, err := files.expand(file, header.CPUs[0])
		if err != nil {
			flaws = append(flaws, flaw{path.Dir(file), "the level cannot be included alone: " + err.Error()})
			continue
		}
		for _, name := range definedIn(original) {
			if _, ok := alone.Macros[name]; !ok {
				flaws = append(flaws, flaw{path.Dir(file), file + ": whoever includes only this level does not get " + name})
			}
		}
	}
	return flaws, "", nil
}
