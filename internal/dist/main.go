// Dist packs the last commit as a module zip, in a folder that GOPROXY can name.
//
// Usage, from the module's root:
//
//	dist FOLDER [VERSION]
//
// Without a version, it gives the commit's pseudo-version.
package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
	modzip "golang.org/x/mod/zip"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 || len(os.Args) > 3 {
		log.Fatal("usage: dist FOLDER [VERSION]")
	}
	archive, err := pack(os.Args[1], append(os.Args, "")[2])
	if err != nil {
		log.Fatal("dist: ", err)
	}
	fmt.Println(archive)
}

func git(args ...string) ([]byte, error) {
	cmd := exec.Command("git", args...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("git %s: %w", args[0], err)
	}
	return output, nil
}

// committedFiles returns the files of the last commit. modzip.CreateFromVCS would
// too, but in the x/mod that we require it refuses a linked worktree or a submodule.
func committedFiles() (files []modzip.File, err error) {
	data, err := git("-c", "core.autocrlf=input", "-c", "core.eol=lf", "archive", "--format=zip", "HEAD")
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	for _, f := range archive.File {
		if !f.FileInfo().IsDir() {
			files = append(files, committedFile{f})
		}
	}
	return files, nil
}

type committedFile struct{ *zip.File }

func (f committedFile) Path() string                { return f.Name }
func (f committedFile) Lstat() (fs.FileInfo, error) { return f.FileInfo(), nil }

func pack(folder, version string) (archive string, err error) {
	goMod, err := git("show", "HEAD:go.mod")
	if err != nil {
		return "", err
	}
	head, err := git("log", "-1", "--format=%H %ct")
	if err != nil {
		return "", err
	}
	var hash string
	var seconds int64
	if _, err := fmt.Sscan(string(head), &hash, &seconds); err != nil {
		return "", err
	}
	when := time.Unix(seconds, 0).UTC()
	if version == "" {
		version = module.PseudoVersion("", "", when, hash[:12])
	}
	files, err := committedFiles()
	if err != nil {
		return "", err
	}
	m := module.Version{Path: modfile.ModulePath(goMod), Version: version}
	var zipped bytes.Buffer
	if err := modzip.Create(&zipped, m, files); err != nil {
		return "", err
	}

	escaped, err := module.EscapeVersion(version)
	if err != nil {
		return "", err
	}
	versions := filepath.Join(folder, m.Path, "@v")
	stem := filepath.Join(versions, escaped)
	info := fmt.Appendf(nil, `{"Version":%q,"Time":%q}`, version, when.Format(time.RFC3339))
	return stem + ".zip", errors.Join(
		os.MkdirAll(versions, 0o777),
		os.WriteFile(stem+".zip", zipped.Bytes(), 0o666),
		os.WriteFile(stem+".mod", goMod, 0o666),
		os.WriteFile(stem+".info", info, 0o666),
		os.WriteFile(filepath.Join(versions, "list"), []byte(version+"\n"), 0o666),
		os.WriteFile(filepath.Join(folder, m.Path, "@latest"), info, 0o666),
	)
}
