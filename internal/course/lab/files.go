package lab

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/plain"
)

// Check refuses work that goes past one of these limits.
const (
	maxFileSize = 1 << 20
	maxFiles    = 500
)

func requireVacant(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file: name a new or empty folder", dir)
	}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), ".") {
			return fmt.Errorf("%s already holds %s, and a lab never overwrites your work: name a new or empty folder", dir, e.Name())
		}
	}
	return nil
}

// write creates the files in dir. It replaces none, and on an error it removes
// what it has made.
func (t tree) write(dir string) (err error) {
	var made []string
	defer func() {
		if err != nil {
			for _, name := range slices.Backward(made) {
				os.Remove(name)
			}
		}
	}()
	var mkdir func(string) error
	mkdir = func(folder string) error {
		if _, err := os.Stat(folder); !errors.Is(err, fs.ErrNotExist) || folder == filepath.Dir(folder) {
			return err
		}
		if err := mkdir(filepath.Dir(folder)); err != nil {
			return err
		}
		if err := os.Mkdir(folder, 0o777); err != nil {
			return err
		}
		made = append(made, folder)
		return nil
	}
	for _, file := range slices.Sorted(maps.Keys(t)) {
		name := filepath.Join(dir, filepath.FromSlash(file))
		if err := mkdir(filepath.Dir(name)); err != nil {
			return err
		}
		f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
		made = append(made, name)
		_, err = f.WriteString(t[file])
		if err = errors.Join(err, f.Close()); err != nil {
			return err
		}
	}
	return nil
}

// readText returns a student's file as the assembler wants it.
func readText(name string) (string, error) {
	return readIn(os.DirFS(filepath.Dir(name)), filepath.Base(name), name)
}

// readIn is readText for a file of folder, which messages call name.
func readIn(folder fs.FS, file, name string) (string, error) {
	info, err := fs.Stat(folder, file)
	switch {
	case err != nil:
		return "", fmt.Errorf("%s: %w", name, cmp.Or(errors.Unwrap(err), err))
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s is not a regular file", name)
	case info.Size() > maxFileSize:
		return "", fmt.Errorf("%s is larger than the limit of %d bytes", name, maxFileSize)
	}
	data, err := fs.ReadFile(folder, file)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, cmp.Or(errors.Unwrap(err), err))
	}
	text, err := plain.Source(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return text, nil
}
