package boot

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/child"
)

// Go would start package a before the kernel. On ppc64le the program is too large for one file.
func TestAProgramStartsAsItsModuleSays(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		dir := t.TempDir()
		require.NoError(t, child.WriteFiles(dir, map[string]string{
			"go.mod": "module a.example/m\n\ngo 1.24\n\ngodebug panicnil=1\n\nrequire " + kit + " v0.0.0\n\nreplace " + kit + " => \"" + filepath.ToSlash(absolute(t, root)) + "\"\n",
			"a/a.go": "package a\n\nvar N = func() int {\n\tc := make(chan int)\n\tgo func() { c <- 42 }()\n\treturn <-c\n}()\n",
			"large":  strings.Repeat(".", 5<<20) + "end",
			"main.go": `package main

import (
	_ "embed"

	"a.example/m/a"
)

//go:embed large
var large string

func main() {
	defer func() { println(a.N, recover() == nil, large[len(large)-3:]) }()
	panic(nil)
}
`}))
		im := build(t, Program{Dir: dir, CPU: cpu, Env: []string{"GOWORK=off"}})
		output, result := run(t, im, 0)
		assert.Equal(t, "42 true end\n", output, result.Report)
		if _, err := im.Bytes(Options{}); cpu == "ppc64le" {
			assert.ErrorContains(t, err, "may take 4096")
		}
	})
}
