//go:build linux && (amd64 || arm64 || ppc64le)

package lab

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A relinker builds a lab's tests for one answer after another. The go command
// would compile their Go anew each time, which takes three times as long.
type relinker struct {
	bench
	on      target
	pkg     string // the lab's import path
	goroot  string
	tools   string
	objects string // where go built that package
	archive []byte // what it built there
	linking string // its configuration of the linker
}

func newRelinker(t *testing.T, l *Lab, on target, files tree) *relinker {
	r := &relinker{bench: newBench(t), on: on, pkg: modulePrefix + l.Name}
	require.NoError(t, r.lay(files))
	complaint, err := r.goCommand(on, "test", "-c", "-work", "-vet=off", "-ldflags=-s -w", "-o", r.program())
	require.NoError(t, err)
	require.Empty(t, complaint)
	find := func(name string) string {
		found, _ := filepath.Glob(filepath.Join(r.dir, "go-build*", "*", name))
		require.Len(t, found, 1, name)
		return found[0]
	}
	r.objects, r.linking = filepath.Dir(find("trial.o")), find("importcfg.link")
	r.archive, err = os.ReadFile(filepath.Join(r.objects, "_pkg_.a"))
	require.NoError(t, err)
	env, err := exec.Command("go", "env", "GOROOT", "GOTOOLDIR").Output()
	require.NoError(t, err)
	r.goroot, r.tools, _ = strings.Cut(strings.TrimSpace(string(env)), "\n")
	return r
}

func (r *relinker) tool(name string, args ...string) (ok bool) {
	cmd := exec.CommandContext(r.ctx, filepath.Join(r.tools, name), args...)
	cmd.Dir = r.module()
	cmd.Env = append(cmd.Environ(), "GOARCH="+r.on.cpu, "GOROOT="+r.goroot, "GOGC=off", "GOMAXPROCS=1")
	return cmd.Run() == nil
}

// rebuild reports whether the tests build with the answer.
func (r *relinker) rebuild(t *testing.T, a answer) bool {
	require.NoError(t, os.WriteFile(filepath.Join(r.module(), a.file), []byte(a.text), 0o666))

	// An archive is a magic line and then members, each under a heading and padded to an even size.
	const magic, heading, nameEnd, sizeStart, sizeEnd = len("!<arch>\n"), 60, 16, 48, 58
	archive := append([]byte{}, r.archive[:magic]...)
	for rest := r.archive[magic:]; len(rest) > 0; {
		name := strings.TrimSpace(string(rest[:nameEnd]))
		size, err := strconv.Atoi(strings.TrimSpace(string(rest[sizeStart:sizeEnd])))
		require.NoError(t, err)
		member := rest[heading : heading+size]
		if path.Ext(name) == ".o" && name != "_go_.o" {
			object := filepath.Join(r.objects, name)
			if !r.tool("asm", "-p", r.pkg, "-I", r.objects, "-I", filepath.Join(r.goroot, "pkg", "include"),
				"-D", "GOOS_linux", "-D", "GOARCH_"+r.on.cpu, "-o", object, strings.TrimSuffix(name, ".o")+".s") {
				return false
			}
			member, err = os.ReadFile(object)
			require.NoError(t, err)
		}
		archive = fmt.Appendf(archive, "%s%-10d`\n%s%s", rest[:sizeStart], len(member), member, make([]byte, len(member)%2))
		rest = rest[heading+size+size%2:]
	}
	require.NoError(t, os.WriteFile(filepath.Join(r.objects, "_pkg_.a"), archive, 0o666))
	return r.tool("link", "-s", "-w", "-importcfg", r.linking, "-o", r.program(), filepath.Join(filepath.Dir(r.linking), "_pkg_.a"))
}
