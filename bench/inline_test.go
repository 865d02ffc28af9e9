package bench_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A switch that is not inlined still works, but several times more slowly. So this reads
// the compiler's listing: each of these functions must itself make the innermost call.
func TestEverySwitchIsInlined(t *testing.T) {
	listing, err := exec.Command("go", "build", "-gcflags=-S", "./internal/user", "./testdata/direct").CombinedOutput()
	require.NoError(t, err, "%s", listing)
	code := make(map[string]string)
	heads := regexp.MustCompile(`(?m)^\S*/([^/]+) STEXT`)
	bodies := heads.Split(string(listing), -1)[1:]
	for i, head := range heads.FindAllStringSubmatch(string(listing), -1) {
		code[head[1]] = bodies[i]
	}

	const shift = "level2.shiftDirectly"
	for function, callee := range map[string]string{
		"direct.Badge":  "sync.(*Cond).Wait",
		"direct.Split":  "level1.handOver",
		"direct.Serve":  "level1.handOver",
		"direct.Shift":  shift,
		"direct.Grant":  shift,
		"direct.Resume": shift,
		"direct.Yield":  shift,

		// These are compiled in a package that does not import the kit.
		"library.Echo[go.shape.int64]":                               shift,
		"library.echo[go.shape.int64]":                               shift,
		"coro.(*puller1[go.shape.[8]int64]).build.func2":             shift,
		"coro.(*puller1[go.shape.[8]int64]).build.func3":             shift,
		"coro.(*puller2[go.shape.int64,go.shape.int64]).build.func2": shift,
		"coro.(*puller2[go.shape.int64,go.shape.int64]).build.func3": shift,
	} {
		require.NotEmpty(t, code[function], "%s is not in the listing", function)
		assert.True(t, strings.Contains(code[function], callee+"(SB)"), "%s does not itself call %s", function, callee)
	}
}
