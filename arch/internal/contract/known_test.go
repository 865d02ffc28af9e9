package contract

import (
	"go/build"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyACheckedBuildTouchesTheRuntime(t *testing.T) {
	touchesRuntime := func(goos, cpu string, tags ...string) bool {
		context := build.Context{GOOS: goos, GOARCH: cpu, Compiler: "gc", BuildTags: tags}
		var matches []bool
		for _, file := range []string{"known.go", "known.s", "unknown.go"} {
			match, err := context.MatchFile(".", file)
			require.NoError(t, err)
			matches = append(matches, match != (file == "unknown.go"))
		}
		require.Len(t, slices.Compact(matches), 1, "the files disagree on %s/%s %v", goos, cpu, tags)
		return matches[0]
	}
	platforms := slices.Concat(byDefault, byChoice,
		[]string{"linux/386", "linux/ppc64", "android/arm64", "ios/arm64", "windows/386", "freebsd/riscv64", "openbsd/amd64"})
	for _, platform := range platforms {
		goos, cpu, _ := strings.Cut(platform, "/")
		assert.Equal(t, slices.Contains(byDefault, platform), touchesRuntime(goos, cpu, "go1.26", "go1.27"), platform)
		assert.Equal(t, slices.Contains(slices.Concat(byDefault, byChoice), platform), touchesRuntime(goos, cpu, Tag, "go1.26"), platform)
		assert.False(t, touchesRuntime(goos, cpu, Tag, "go1.25"), platform)
	}
	for _, tag := range []string{"go1.28", "purego", "featherweight_board", "race", "msan", "asan", "valgrind", "goexperiment.runtimesecret", "goexperiment.staticlockranking"} {
		assert.False(t, touchesRuntime("linux", "amd64", Tag, "go1.26", tag), tag)
	}
}
