package gobuild

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"go/build"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A Toolchain is the go command, as it would run in one folder. It is not run until a question needs it.
type Toolchain struct {
	dir     string
	env     func() (environment, error)
	implied map[string][]string // by system and CPU
}

type environment struct{ GOROOT, GOMODCACHE, GOWORK, GOFLAGS string }

// ToolchainIn returns the toolchain for dir.
func ToolchainIn(dir string) *Toolchain {
	t := &Toolchain{dir: dir, implied: map[string][]string{}}
	t.env = sync.OnceValues(func() (env environment, _ error) {
		out, err := t.run("go", nil, "env", "-json", "GOROOT", "GOMODCACHE", "GOWORK", "GOFLAGS")
		if err != nil {
			return env, fmt.Errorf("%w: install Go, and run go mod download", err)
		}
		err = json.Unmarshal(out, &env)
		return env, err
	})
	return t
}

// run runs the go command offline. GOPROXY=off alone would still let it fetch the modules in GOPRIVATE.
func (t *Toolchain) run(command string, env []string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(command, args...)
	cmd.Dir, cmd.Stderr = t.dir, &stderr
	cmd.Env = slices.Concat(cmd.Environ(), []string{"GOPROXY=off", "GONOPROXY=none", "GO111MODULE=on"}, env)
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s failed: %s", args[0], cmp.Or(strings.Join(strings.Fields(stderr.String()), " "), err.Error()))
	}
	return out, nil
}

// Compiles reports whether one of builds compiles a file with that constraint. No builds at all stand for every build.
func (t *Toolchain) Compiles(c *Constraint, builds ...*Build) bool {
	return c == nil || len(builds) == 0 || slices.ContainsFunc(builds, func(b *Build) bool {
		holds, _ := outcomes(c.expr, func(tag string) (set, unset bool) { return b.has(tag, c.Foreign, t) })
		return holds
	})
}

// tags returns those that the go command sets by itself for b: for its releases, its experiments and the level of the CPU.
// If it cannot tell, those of the Go that built this program serve.
func (t *Toolchain) tags(b *Build) []string {
	key := b.OS + "/" + b.CPU
	if t.implied[key] != nil {
		return t.implied[key]
	}
	t.implied[key] = build.Default.ReleaseTags
	if env, err := t.env(); err == nil {
		// Without modules, nothing in the project can make this fail.
		const format = `{{join context.ReleaseTags " "}} {{join context.ToolTags " "}}`
		settings := []string{"GOOS=" + b.OS, "GOARCH=" + b.CPU, "GO111MODULE=off", "GOFLAGS=-e"}
		if out, err := t.run(filepath.Join(env.GOROOT, "bin", "go"), settings, "list", "-find", "-f", format, "unsafe"); err == nil {
			t.implied[key] = strings.Fields(string(out))
		}
	}
	return t.implied[key]
}

// Library lists the packages of the standard library, or none if Go is not installed.
func (t *Toolchain) Library() (list []string) {
	env, err := t.env()
	if err != nil {
		return nil
	}
	// What cannot be read stays unknown, and a rule that names it is reported.
	_ = fs.WalkDir(os.DirFS(filepath.Join(env.GOROOT, "src")), ".", func(name string, _ fs.DirEntry, err error) error {
		switch base := path.Base(name); {
		case name == "cmd", name == "builtin", base == "testdata":
			return fs.SkipDir
		case path.Ext(name) == ".go":
			list = append(list, path.Dir(name))
		}
		return err
	})
	return slices.Compact(list)
}
