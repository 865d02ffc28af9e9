package boot

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// goTests returns the programs with which the installed Go tests its own channels.
// A toolchain that the go command has downloaded has none, so they come from the first go on the PATH that has.
func goTests(t *testing.T) map[string][]byte {
	programs := map[string][]byte{}
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		cmd := exec.CommandContext(t.Context(), filepath.Join(folder, "go"), "env", "GOROOT")
		cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "GOTOOLCHAIN=local", "GOROOT=")
		goroot, err := cmd.Output()
		if err != nil || len(programs) > 0 {
			continue
		}
		for _, pattern := range []string{"chan/*.go", "ken/chan*.go"} {
			files, err := filepath.Glob(filepath.Join(strings.TrimSpace(string(goroot)), "test", pattern))
			require.NoError(t, err)
			for _, name := range files {
				text, err := os.ReadFile(name)
				require.NoError(t, err)
				if bytes.HasPrefix(text, []byte("// run\n")) {
					programs[filepath.Base(name)] = text
				}
			}
		}
	}
	if len(programs) == 0 {
		require.Empty(t, os.Getenv("CI"), "the installed Go has no folder test")
		t.Skip("needs the folder test of the installed Go")
	}
	return programs
}

func TestGosOwnTestsOfChannelsPass(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		dir := absolute(t, examples+"goroutines")
		for name, text := range goTests(t) {
			t.Run(name, func(t *testing.T) {
				output, result := run(t, build(t, Program{Dir: dir, CPU: cpu, Overlay: map[string][]byte{filepath.Join(dir, "main.go"): text}}), 0)
				if name == "select2.go" { // which counts allocations
					assert.Contains(t, result.Report, "the kernel has no collector")
					return
				}
				assert.False(t, result.Failed, result.Report)
				assert.Empty(t, output) // as Go's own driver demands
			})
		}
	})
}
