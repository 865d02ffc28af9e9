package gobuild

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/mod/module"
)

// A Module is a module as "go list -m" describes it. It has a Dir only if it is not in the module cache.
type Module struct {
	Path, Version, Dir string
	Replace            *Module
}

// A Locator finds the source of imports for the programs of one main module.
type Locator struct {
	Toolchain *Toolchain // in the module's folder
	GoVersion string     // from its go.mod
	Modules   []Module   // itself, and then those that its go.mod requires

	vendor  string // the folder, if it is in use
	settled bool
	err     error
}

var errUnknown = errors.New("no module provides it: run go mod tidy, or generate it")

// HasHost reports whether a path begins as a published module's does.
func HasHost(importPath string) bool {
	host, _, _ := strings.Cut(importPath, "/")
	return strings.Contains(strings.Trim(host, "."), ".")
}

// Locate returns the folder of a package, and the names of the files in it that an importer may compile.
// Its error says what to run.
func (l *Locator) Locate(importPath string) (dir string, files []string, std bool, _ error) {
	env, err := l.Toolchain.env()
	if err != nil {
		return "", nil, false, err
	}
	if strings.Contains("/"+importPath+"/", "/../") {
		return "", nil, false, errUnknown
	}
	found := func(parts ...string) bool {
		dir, files = filepath.Join(parts...), nil
		entries, _ := os.ReadDir(dir) // then it is not found
		isPackage := false
		for _, e := range entries {
			if name := e.Name(); !e.IsDir() && strings.HasSuffix(name, ".go") && name[0] != '.' && name[0] != '_' {
				if isPackage = true; !strings.HasSuffix(name, "_test.go") {
					files = append(files, name)
				}
			}
		}
		return isPackage
	}
	if !HasHost(importPath) && found(env.GOROOT, "src", importPath) {
		return dir, files, true, nil
	}
	if !l.settled {
		l.settled, l.err = true, l.settle(env)
	}
	err = cmp.Or(l.err, errUnknown)
	for _, m := range l.Modules {
		rest, ok := strings.CutPrefix(importPath+"/", m.Path+"/")
		if !ok || l.err != nil {
			continue
		}
		root, missing := m.root(env.GOMODCACHE)
		if missing == nil && found(root, rest) {
			return dir, files, false, nil
		}
		if err == errUnknown {
			err = cmp.Or(missing, err)
		}
	}
	if l.vendor != "" {
		if found(l.vendor, importPath) {
			return dir, files, false, nil
		}
		if HasHost(importPath) {
			err = errors.New(`it is not in vendor: run "go mod vendor", or in a workspace "go work vendor"`)
		}
	}
	return "", nil, false, err
}

var modFlag = regexp.MustCompile(`(^|\s)--?mod=(mod|readonly)\b`)

// settle completes Modules, and sorts them so that the longest path comes first.
func (l *Locator) settle(env environment) error {
	top, workspace := l.Modules[0].Dir, env.GOWORK != "" && env.GOWORK != "off"
	if workspace {
		top = filepath.Dir(env.GOWORK)
	}
	since := func(release string) bool { return version.Compare("go"+l.GoVersion, release) >= 0 }
	args := []string{"list", "-mod=readonly", "-m", "-e", "-json", "all"}
	if info, err := os.Stat(filepath.Join(top, "vendor")); err == nil && info.IsDir() && !modFlag.MatchString(env.GOFLAGS) &&
		(workspace == vendorsWorkspace(top)) && (workspace || since("go1.14") || strings.Contains(env.GOFLAGS, "mod=vendor")) {
		l.vendor, l.Modules, args = filepath.Join(top, "vendor"), l.Modules[:1], args[:len(args)-1]
	}

	// Since Go 1.17 a go.mod lists every module of the build, at the version that is chosen.
	if workspace || l.vendor == "" && (!since("go1.17") || strings.Contains(env.GOFLAGS, "modfile=")) {
		out, err := l.Toolchain.run("go", nil, args...)
		l.Modules = nil
		for list := json.NewDecoder(bytes.NewReader(out)); err == nil && list.More(); {
			var m Module
			err = list.Decode(&m)
			l.Modules = append(l.Modules, m)
		}
		if err != nil {
			return fmt.Errorf("%w: run go mod download", err)
		}
	}
	slices.SortStableFunc(l.Modules, func(a, b Module) int { return len(b.Path) - len(a.Path) })
	return nil
}

// vendorsWorkspace reports whether "go work vendor" made the vendor folder in dir, and not "go mod vendor".
func vendorsWorkspace(dir string) bool {
	list, _ := os.ReadFile(filepath.Join(dir, "vendor", "modules.txt")) // if there is none, it did not
	return bytes.HasPrefix(list, []byte("## workspace"))
}

// root returns the module's folder, or why it is not on the machine.
func (m Module) root(cache string) (string, error) {
	if m.Replace != nil {
		return m.Replace.root(cache)
	}
	exists := func(name string) bool {
		_, err := os.Stat(name)
		return err == nil
	}
	if m.Version == "" {
		if !exists(m.Dir) {
			return "", fmt.Errorf("its module is replaced by the folder %s, which is not there", m.Dir)
		}
		return m.Dir, nil
	}
	name, pathErr := module.EscapePath(m.Path)
	at, versionErr := module.EscapeVersion(m.Version)
	if err := cmp.Or(pathErr, versionErr); err != nil {
		return "", err
	}
	dir := filepath.Join(cache, name+"@"+at)
	if !exists(dir) || exists(filepath.Join(cache, "cache", "download", name, "@v", at+".partial")) {
		return "", fmt.Errorf("%s@%s is not downloaded: run go mod download", m.Path, m.Version)
	}
	return dir, nil
}
