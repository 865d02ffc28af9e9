package lab

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func requireFolder(dir string) error {
	info, err := os.Stat(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no folder %s", dir)
	case err == nil && !info.IsDir():
		return fmt.Errorf("%s is a file: name the lab's folder", dir)
	}
	return err
}

var moduleLine = regexp.MustCompile(`(?m)^\s*(?:module\s+"?|//\s*)` + regexp.QuoteMeta(modulePrefix) + `(\w+)`)

// labOf returns the lab that a folder's go.mod names, if any.
func labOf(kit fs.FS, folder string) (*Lab, error) {
	text, err := readText(filepath.Join(folder, "go.mod"))
	switch m := moduleLine.FindStringSubmatch(text); {
	case m != nil && m[1] == ownLabs:
		record := filepath.Join(folder, recordFolder)
		l, err := load(kit, os.DirFS(record), record, ofAHandout)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s is a lecturer's lab, and has lost its folder %s: copy that from the handout, or name the lab with --from", folder, recordFolder)
		} else if err != nil {
			return nil, err
		}
		_, err = l.files()
		return l, err
	case m != nil:
		return Find(kit, m[1])
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	}
	return nil, err
}

// locate returns the lab that dir belongs to, and that lab's folder.
func locate(kit fs.FS, dir string) (l *Lab, root string, err error) {
	if err := requireFolder(dir); err != nil {
		return nil, "", err
	}
	if root, err = filepath.Abs(dir); err != nil {
		return nil, "", err
	}
	for start := root; ; root = filepath.Dir(root) {
		if l, err := labOf(kit, root); err != nil {
			return nil, "", err
		} else if l != nil {
			return l, root, nil
		}
		if root == filepath.Dir(root) {
			return nil, "", fmt.Errorf("%s is not in a lab, as no go.mod there or above names one: say which is due with --lab or --from, or start one with 'feather lab N DIR'", start)
		}
	}
}

// maxNesting is how many folders deep a submission's work may lie.
const maxNesting = 3

// givenAwayIn returns the other lab that a folder holds, if its handout has the
// kit's own copy of what l asks for.
func (l *Lab) givenAwayIn(folder string) *Lab {
	other, _ := labOf(l.kit, folder)
	if other == nil || other.origin != ofTheKit || other.module() == l.module() {
		return nil
	}
	files, _ := other.handout()
	if l.origin != ofTheKit && other.folder != nil { // l may be a copy of it
		maps.DeleteFunc(files, func(name, _ string) bool { return slices.Contains(other.editable(), name) })
	}
	for name := range files {
		for _, landmark := range l.landmarks() {
			if strings.HasSuffix("/"+name, "/"+landmark) {
				return other
			}
		}
	}
	return nil
}

// rootIn returns the folder that holds the work on l. That is dir, or else the
// nearest one within it, as an archive often unpacks into a folder of its own.
func (l *Lab) rootIn(dir string) (string, error) {
	if err := requireFolder(dir); err != nil {
		return "", err
	}
	landmarks := l.landmarks()
	holdsWork := func(folder string) bool {
		return slices.ContainsFunc(landmarks, func(name string) bool {
			_, err := os.Lstat(filepath.Join(folder, filepath.FromSlash(name)))
			return err == nil
		})
	}
	folders, lacking := []string{dir}, "it has no "+strings.Join(landmarks, " or ")+l.likelyIn(dir)
	for range maxNesting + 1 {
		folders = slices.DeleteFunc(folders, func(folder string) bool {
			other := l.givenAwayIn(folder)
			if other != nil {
				lacking = "what it has is lab " + other.Name
			}
			return other != nil
		})
		var found, deeper []string
		for _, folder := range folders {
			if holdsWork(folder) {
				found = append(found, folder)
			}
		}
		if len(found) > 1 {
			return "", fmt.Errorf("both %s and %s hold an answer to lab %s: hand in one", found[0], found[1], l.Name)
		} else if found != nil {
			return found[0], nil
		}
		for _, folder := range folders {
			entries, err := os.ReadDir(folder)
			if err != nil {
				return "", err
			}
			for _, e := range entries {
				if e.IsDir() && !strings.HasPrefix(e.Name(), ".") {
					deeper = append(deeper, filepath.Join(folder, e.Name()))
				}
			}
		}
		if folders = deeper; len(folders) > maxFiles {
			return "", fmt.Errorf("%s holds more than the limit of %d folders", dir, maxFiles)
		}
	}
	return "", fmt.Errorf("%s holds no answer to lab %s: %s", dir, l.Name, lacking)
}
