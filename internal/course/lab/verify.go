package lab

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/featherweight/featherweight/internal/course/child"
)

// A Finding is the outcome of one of the checks of a lab. Its Folder says which.
type Finding struct {
	*Result
	Fault string // what is wrong with the lab, or ""
}

// Verify checks the lab that is due: the solution must score in full, and neither the
// handout nor a wrong answer may.
func (g *Grader) Verify(ctx context.Context) (findings []Finding, err error) {
	l := g.Due
	solution, err := l.solution()
	handout, err2 := l.handout()
	wrong, err3 := l.wrongAnswers()
	if err := errors.Join(err, err2, err3); err != nil {
		return nil, err
	}
	temp, remove, err := child.TempDir()
	if err != nil {
		return nil, err
	}
	defer remove()

	answers := map[string]tree{"solution": solution.only(l.editable()), "handout": handout.only(l.editable())}
	for name, files := range wrong {
		whole := files.over(answers["solution"])
		for _, file := range l.editable() {
			if text, ok := files[path.Base(file)]; ok {
				delete(whole, path.Base(file))
				whole[file] = text
			}
		}
		answers[wrongFolder+"/"+name] = whole
	}
	names := slices.Sorted(maps.Keys(answers))
	names[0], names[1] = names[1], names[0] // the solution first
	var folders []string
	for i, name := range names {
		folders = append(folders, filepath.Join(temp, strconv.Itoa(i)))
		if err := answers[name].write(folders[i]); err != nil {
			return nil, err
		}
	}
	results, err := g.Check(ctx, folders, func(*Result) {})
	for i, r := range results {
		if r.Folder = names[i]; r.Err != nil {
			return nil, fmt.Errorf("%s: %w", r.Folder, r.Err)
		}
		findings = append(findings, Finding{r, faultOf(r)})
	}
	if err != nil || l.hidden == nil {
		return findings, err
	}

	// A student has no hidden file, and must be able to work without.
	student, dir := *g, filepath.Join(temp, "student")
	student.Due = nil
	if err := l.HandOut(dir); err != nil {
		return nil, err
	}
	if results, err = student.Check(ctx, []string{dir}, func(*Result) {}); err == nil && results[0].Err != nil {
		err = fmt.Errorf("without the hidden files, %w", results[0].Err)
	}
	return findings, err
}

func faultOf(r *Result) string {
	passed, total := r.Sum()
	switch {
	case r.unbuilt:
		return "it does not build, so it shows nothing about the tests"
	case r.Folder == "solution" && passed < total:
		return "it should score in full"
	case r.Folder != "solution" && passed == total:
		return "it should lose marks"
	}
	return ""
}
