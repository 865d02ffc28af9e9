package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// An outputFile is a file that a subcommand writes. With only its name set, it
// replaces no file that has anything in it.
type outputFile struct {
	name string

	// Each of these lets it replace more.
	ours       func(start []byte) bool // a file whose first KiB shows that the subcommand wrote it
	extensions []string                // a file whose name ends in one of these, in any case
	always     bool                    // any file

	fresh bool // it replaces nothing at all, not even an empty file or a link
}

// check reports why write would refuse. Call it before work that takes long.
func (o outputFile) check() error {
	if o.name == "" {
		return errors.New("the file to write has no name")
	}
	if _, err := os.Lstat(o.name); err == nil && o.fresh {
		return fmt.Errorf("%s exists, and is left alone: move it away first", o.name)
	}
	info, err := os.Stat(o.name)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err = os.Stat(filepath.Dir(o.name)); err == nil {
			return nil
		}
	}
	switch {
	case err != nil:
		return fmt.Errorf("cannot write %s: %w", o.name, err)
	case info.IsDir():
		return fmt.Errorf("%s is a folder: name a file in it", o.name)
	case o.always, !info.Mode().IsRegular(), info.Size() == 0,
		slices.Contains(o.extensions, strings.ToLower(filepath.Ext(o.name))):
		return nil
	case len(o.extensions) > 0:
		return fmt.Errorf("%s exists, and this command replaces only a file whose name ends in %s", o.name, strings.Join(o.extensions, " or "))
	}
	f, err := os.Open(o.name)
	if err != nil {
		return err
	}
	defer f.Close()
	start, err := io.ReadAll(io.LimitReader(f, 1<<10))
	if err != nil || o.ours != nil && o.ours(start) {
		return err
	}
	return fmt.Errorf("%s was not written by this command, and is left alone: remove it, or name another file", o.name)
}

// write gives the file its contents in one step, so that a full disk cannot
// leave half of them. It keeps the file's mode, and a link to it.
func (o outputFile) write(data []byte) error {
	if err := o.check(); err != nil {
		return err
	}
	info, err := os.Stat(o.name)
	switch {
	case o.fresh:
		return createFile(o.name, data)
	case errors.Is(err, fs.ErrNotExist):
		return createFile(linkTarget(o.name), data)
	case err != nil:
		return err
	case !info.Mode().IsRegular(): // such as /dev/stdout
		return os.WriteFile(o.name, data, 0o666)
	}
	name, err := filepath.EvalSymlinks(o.name)
	if err != nil {
		return err
	}
	draft := filepath.Join(filepath.Dir(name), ".feather-"+rand.Text())
	if err := createFile(draft, data); err != nil {
		return fmt.Errorf("cannot write %s: %w", o.name, err)
	}
	if err = os.Chmod(draft, info.Mode().Perm()); err == nil {
		err = os.Rename(draft, name)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	return nil
}

// linkTarget returns the file that a dangling link names, or else name.
func linkTarget(name string) string {
	target, err := os.Readlink(name)
	if err != nil {
		return name
	}
	if !filepath.IsAbs(target) {
		dir, _ := filepath.Split(name)
		target = dir + target // Join would resolve ".." before the links in dir
	}
	return linkTarget(target) // os.Stat has refused a loop of links
}

// createFile writes a file that must not exist yet, and leaves no part of one behind.
func createFile(name string, data []byte) error {
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	if err = errors.Join(err, f.Sync(), f.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}
