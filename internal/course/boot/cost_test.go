package boot

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/gdb"
)

// count returns how many instructions lead from the entry of a function back into
// the program, the least of three times: a few ticks also inspect a thread.
func count(t *testing.T, im *Image, seed uint64, function string) int {
	counts := make([]int, 3)
	require.NoError(t, im.Steer(t.Context(), Options{Seed: seed}, "main.warm", func(c *gdb.Client) error {
		for i := range counts {
			if err := c.RunTo(im.Symbol(function)); err != nil {
				return err
			}
			switched := false
			for in := function; !strings.HasPrefix(in, "main."); counts[i]++ {
				_, stepped := c.Step()
				pc, err := c.Get(im.machine.pc)
				if err := cmp.Or(stepped, err); err != nil {
					return fmt.Errorf("after %d steps, in %s: %w", counts[i], in, err)
				}
				in = im.FunctionAt(pc)
				switched = switched || strings.HasPrefix(in, threadPackage+".shift")
			}
			assert.True(t, switched)
		}
		return nil
	}))
	return slices.Min(counts)
}

// members are those of the manual's table, with the steps that each imports.
var members = []struct{ name, imports string }{
	{"cooperative", "lock"},
	{"priority", "lock priority clock"},
	{"echo", "console"},
	{"released", "."},
}

// buildMember builds testdata/cost with the steps of one member.
func buildMember(t *testing.T, imports, cpu string) *Image {
	dir, text := absolute(t, "testdata/cost"), "package main\n"
	for step := range strings.FieldsSeq(imports) {
		text += fmt.Sprintf("import _ %q\n", path.Join(kernelPackage, step))
	}
	if imports == "." { // or the yields would resume threads that a tick has suspended
		text = fmt.Sprintf("package main; import (%q; %q); func init() { if board.Seed() == 0 { kernel.SetQuantum(0) } }", kernelPackage, boardPackage)
	}
	return build(t, Program{Dir: dir, CPU: cpu, Overlay: map[string][]byte{filepath.Join(dir, "member.go"): []byte(text)}})
}

// inManual checks a row of figures, which are those of one compiler.
func inManual(t *testing.T, pattern string) {
	if strings.HasPrefix(runtime.Version(), "go1.26") && !regexp.MustCompile(pattern).MatchString(manual(t)) {
		t.Errorf("docs/kernel.md has no row that matches %s", pattern)
	}
}

func TestTheManualCountsTheInstructionsOfAYieldAndATick(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		column := slices.Index(CPUs(), cpu)
		for _, m := range members {
			im := buildMember(t, m.imports, cpu)
			yield := count(t, im, 0, threadPackage+".Yield")
			inManual(t, fmt.Sprintf(`\| %s \|([^|]*\|){%d} %d \|`, m.name, 2+column, yield))
			if m.name == "released" {
				assert.True(t, cpu != "amd64" || yield < 100, "a yield takes %d instructions", yield)
				inManual(t, fmt.Sprintf(`\| a tick that switches \|([^|]*\|){%d} %d \|`, 2+column, count(t, im, 1, handler)))
			}
		}
	})
}

func manual(t *testing.T) string {
	text, err := os.ReadFile(root + "/docs/kernel.md")
	require.NoError(t, err)
	return string(text)
}
