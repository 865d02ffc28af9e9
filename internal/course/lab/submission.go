package lab

// What is taken from a submission, and what the student is told of the rest.

import (
	"errors"
	"fmt"
	"go/ast"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func (j *job) note(format string, args ...any) {
	j.Notes = append(j.Notes, fmt.Sprintf(format, args...))
}

// readFile reads one of the submission's. Where the solution is a secret, no link may lead to it.
func (j *job) readFile(file string) (string, error) {
	name := filepath.Join(j.root, filepath.FromSlash(file))
	if target, err := realPath(name); err == nil && j.Lab.origin == ofALecturer {
		if folder, _ := realPath(j.Folder); !strings.HasPrefix(target, folder+string(filepath.Separator)) {
			return "", fmt.Errorf("%s is a link that leads out of the submission", name)
		}
	}
	return readText(name)
}

func realPath(name string) (string, error) {
	name, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(name)
}

// collect reads the answer: the files to edit, and the student's own helpers.
// It notes each file that is missing, and each that it ignores.
func (j *job) collect() error {
	j.answer = tree{}
	others, complete := filesIn(j.root)
	var missing []string
	for _, file := range j.Lab.editable() {
		name := file
		text, err := j.readFile(name)
		if _, taken := j.handout[path.Base(file)]; errors.Is(err, fs.ErrNotExist) && !taken {
			name = path.Base(file)
			text, err = j.readFile(name)
		}
		if errors.Is(err, fs.ErrNotExist) {
			missing = append(missing, file)
			continue
		} else if err != nil {
			return refusal{fmt.Errorf("cannot read your answer: %w", err)}
		}
		j.answer[file] = text
		if i := slices.Index(others, name); i >= 0 {
			others = slices.Delete(others, i, i+1)
		} else { // the system ignores case
			others = slices.DeleteFunc(others, func(other string) bool { return strings.EqualFold(other, name) })
		}
	}
	if len(j.answer) == 0 {
		return refusal{fmt.Errorf("cannot read your answer: there is no %s%s", strings.Join(missing, " or "), j.Lab.likelyIn(j.root))}
	}
	if j.Lab.kind != (seam{}) { // whose student chooses one
		for _, file := range missing {
			j.note("%s is missing, so it was graded as it was handed out.", file)
		}
	}
	j.sortOut(others)
	if !complete {
		j.note("The folder has over %d files and folders. Those past the limit were ignored.", maxFiles)
	}
	return nil
}

// sortOut adds the helpers among the other files to the answer.
func (j *job) sortOut(others []string) {
	var changed, ignored []string
	included := j.takeIncluded(others)
	for _, file := range others {
		original, isGiven := j.handout[file]
		like := j.Lab.namedLike(file)
		if !isSource(file) && (isGiven || like == "") || included[file] {
			continue
		}
		text, err := j.readFile(file)
		if isGiven {
			if text != original {
				changed = append(changed, file)
			}
			continue
		}
		if err == nil && path.Ext(file) == ".go" && j.Lab.kind == (booted{}) {
			switch home, name, owner := j.placeGo(file, text); {
			case slices.Contains(j.Lab.editable(), owner):
				like = owner
			case owner != "":
				j.note("%s was ignored, because it declares %s, and so does %s.", file, name, owner)
				continue
			case home != "":
				j.answer[home] = text
				continue
			}
		} else if like == "" && slices.ContainsFunc(j.Lab.allParts(), func(part string) bool { return lineOf(text, part) > 0 }) {
			like = j.Lab.editable()[0]
		}
		if like != "" {
			j.note("%s was ignored, and looks like a copy of %s. If it is your answer, put it in that file's place.", file, like)
		} else {
			ignored = append(ignored, file)
		}
	}
	if ignored != nil {
		j.note("Ignored, as no part of the answer: %s.", few(ignored))
	}
	if changed != nil {
		j.note("Ignored in favour of the grader's own copy, which differs: %s.", few(changed))
	}
}

func few(names []string) string {
	const most = 4
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	}
	return strings.Join(names, ", ")
}

var includeLine = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"`)

// takeIncluded adds to the answer the student's own headers that it includes, and returns their names.
func (j *job) takeIncluded(others []string) map[string]bool {
	taken := map[string]bool{}
	for pending := slices.Sorted(maps.Keys(j.answer)); len(pending) > 0; pending = pending[1:] {
		for _, m := range includeLine.FindAllStringSubmatch(j.answer[pending[0]], -1) {
			home := path.Join(path.Dir(pending[0]), m[1])
			for _, file := range []string{home, path.Base(home)} {
				if j.isFree(home) && path.Ext(home) == ".h" && fs.ValidPath(home) && slices.Contains(others, file) {
					if text, err := j.readFile(file); err == nil {
						j.answer[home], taken[file], pending = text, true, append(pending, home)
					}
				}
			}
		}
	}
	return taken
}

// isFree reports whether a helper may have that name, on any system.
func (j *job) isFree(name string) bool {
	for other := range j.answer.over(j.handout) {
		if strings.EqualFold(other, name) || strings.HasPrefix(strings.ToLower(name), strings.ToLower(other)+"/") {
			return false
		}
	}
	return true
}

// placeGo finds the package of a file to edit that a student's Go file belongs to.
// It returns the file's path there, or else a name that another file there declares.
func (j *job) placeGo(file, text string) (home, name, owner string) {
	parsed, err := parseGo(file, text)
	if err != nil && j.Lab.namedLike(file) != "" || strings.HasSuffix(file, "_test.go") {
		return "", "", ""
	}
	files := j.answer.over(j.handout)
	for _, edit := range j.Lab.editable() {
		folder := path.Dir(edit)
		if path.Ext(edit) != ".go" || path.Dir(file) != folder && path.Dir(file) != "." {
			continue
		} else if p, _ := parseGo(edit, j.handout[edit]); p.Name.Name != parsed.Name.Name {
			continue
		}
		for _, other := range slices.Sorted(maps.Keys(files)) {
			if path.Dir(other) == folder && path.Ext(other) == ".go" {
				theirs, _ := parseGo(other, files[other])
				names := declared(theirs)
				for _, name := range declared(parsed) {
					if slices.Contains(names, name) {
						return "", name, other
					}
				}
			}
		}
		if home = path.Join(folder, path.Base(file)); j.isFree(home) {
			return home, "", ""
		}
	}
	return "", "", ""
}

// declared returns the names that a Go file adds to its package.
func declared(file *ast.File) (names []string) {
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			names = append(names, funcName(d))
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					names = append(names, spec.Name.Name)
				case *ast.ValueSpec:
					for _, name := range spec.Names {
						names = append(names, name.Name)
					}
				}
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "_" || name == "init" })
}

// namedLike returns the file to edit that a name suggests, as "Thread (1).go" and "thread.go.txt" do.
func (l *Lab) namedLike(file string) string {
	name := strings.ToLower(path.Base(file))
	for _, edit := range l.editable() {
		ext := path.Ext(edit)
		stem := strings.ToLower(strings.TrimSuffix(path.Base(edit), ext))
		if _, rest, ok := strings.Cut(name, stem); ok && (rest == "" || rest == ".txt" || strings.Contains(rest+".", ext+".")) {
			return edit
		}
	}
	return ""
}

// likelyIn returns a sentence on the file in dir that may be a misnamed answer, or else "".
func (l *Lab) likelyIn(dir string) string {
	files, _ := filesIn(dir)
	for _, file := range files {
		if like := l.namedLike(file); like != "" {
			return fmt.Sprintf(". %s looks like a copy of %s: if it is your answer, put it in that file's place", file, like)
		}
	}
	return ""
}

// filesIn returns the files under dir that are not set aside, the nearest first, and whether that is all.
func filesIn(dir string) (files []string, complete bool) {
	seen := 0
	for folders := []string{"."}; len(folders) > 0; folders = folders[1:] {
		entries, _ := os.ReadDir(filepath.Join(dir, folders[0])) // what cannot be listed cannot be graded either
		for _, e := range entries {
			switch name := path.Join(folders[0], e.Name()); {
			case isAside(e.Name()):
				continue
			case seen == maxFiles:
				return files, false
			case e.IsDir():
				folders = append(folders, name)
			default:
				files = append(files, name)
			}
			seen++
		}
	}
	return files, true
}
