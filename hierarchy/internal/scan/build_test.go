package scan

import (
	"go/build"
	"io"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
)

func TestEveryPortOfTheGoCommandIsABuild(t *testing.T) {
	out, err := exec.Command("go", "tool", "dist", "list").Output()
	if err != nil {
		fixture.Missing(t, "the go command")
	}
	for port := range strings.FieldsSeq(string(out)) {
		_, err := gobuild.Parse(port)
		require.NoError(t, err)
	}
}

// FuzzBuilds compares the choice of a file with that of go/build.
func FuzzBuilds(f *testing.F) {
	for _, name := range []string{"x", "linux", "x_linux", "x_arm64", "x_darwin_arm64_test", "x_solaris.pb", "x_arm64_linux", "x_unix", "_test", "x_zos", "x_js_ppc"} {
		f.Add(name, "")
	}
	for _, header := range []string{
		"//go:build unix && !(lean || arm64)\n", "//go:build cgo\n// +build js\n\n", "// +build linux,arm64 js\n// +build !lean\n\n", "// +build js\n",
		"/* x */\n// +build js\n\n", "/*\n//go:build js\n*/\n", "/* x */ //go:build js\n", "/* x */\n\t//go:build gc && !gccgo && solaris\n", "//go:build ignore\n",
	} {
		f.Add("x", header)
	}
	toolchain := gobuild.ToolchainIn(".")
	f.Fuzz(func(t *testing.T, stem, header string) {
		name, src := "a"+stem+".go", header+"package p\n"
		// A tag with a dot is the go command's to set.
		if _, fault := parseGo(name, []byte(src)); fault != nil || strings.ContainsAny(name, `/\`) || strings.ContainsAny(header, ".\uFEFF") || len(header) > 400 {
			return
		}
		_, constraint := readHeader(name, []byte(src))
		for _, text := range []string{"linux/amd64", "android/arm64+lean", "ios/arm64+cgo", "illumos/amd64", "js/wasm+lean", "windows/386+ignore"} {
			b, err := gobuild.Parse(text)
			require.NoError(t, err)
			context := build.Context{GOOS: b.OS, GOARCH: b.CPU, BuildTags: b.Tags, Compiler: "gc", OpenFile: func(string) (io.ReadCloser, error) {
				return io.NopCloser(strings.NewReader(src)), nil
			}}
			if want, err := context.MatchFile(".", name); err == nil {
				require.Equal(t, want, toolchain.Compiles(constraint, b), text)
			}
		}
	})
}
