package boot

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var preemptions = flag.Uint64("preemptions", 50_000, "how many the storm has on each CPU")

const storm = root + "/arch/board/testdata/storm"

func TestAStormOfPreemptionsLosesNothing(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		var output strings.Builder
		input := make([]byte, *preemptions/25) // which lasts about as long as the storm
		for i := range input {
			input[i] = byte(i % 251)
		}
		result, err := build(t, Program{Dir: storm, CPU: cpu}).Run(t.Context(), Options{Seed: *preemptions, Console: &output, Input: input})
		require.NoError(t, err)
		require.False(t, result.Failed, result.Report)
		var count, during, all uint64
		_, err = fmt.Sscanf(output.String(), "%d preemptions, with %d of %d bytes among them\n", &count, &during, &all)
		require.NoError(t, err)
		assert.GreaterOrEqual(t, count, *preemptions)
		assert.EqualValues(t, len(input), all)
		assert.Greater(t, during, all/4)
		t.Log(output.String())
	})
}

func TestTheStormFindsARegisterThatIsLeftOut(t *testing.T) {
	// What to cut from the headers, and the word at which the storm has that register.
	cuts := map[string][][2]string{
		"amd64":   {{"op(R13, 24);", "the register of word 76 "}, {"BOARD_VECTORS(XRSTOR64);", "the register of word "}},
		"arm64":   {{"op(R23, R24, 32);", "the register of word 87 "}, {"op(F20, F21, 320);", "the register of word 40 "}, {"op(FPSR, 536);", "the flags of word 2 "}},
		"ppc64le": {{"op(R26, 96);", "the register of word 153 "}, {"op(VS40, 768);", "the register of word 80 "}, {"; op(XER, 48)", "the flags of word 1 "}},
	}
	onEveryCPU(t, func(t *testing.T, cpu string) {
		// An overlay cannot hold a header, so the text of each goes in place of its #include.
		const file = root + "/kernel/interrupt/entry.s"
		entry := `#include "entry.s"`
		for _, name := range []string{"entry.s", "../thread/levels.h", "../../arch/" + cpu + "/cpu.h", "../../arch/board/board_" + cpu + ".h"} {
			text, err := os.ReadFile(filepath.Join(filepath.Dir(file), name))
			require.NoError(t, err)
			entry = strings.Replace(entry, `#include "`+name+`"`, string(text), 1)
		}
		for _, cut := range cuts[cpu] {
			require.Equal(t, 1, strings.Count(entry, cut[0]), cut[0])
			overlay := map[string][]byte{absolute(t, file): []byte(strings.Replace(entry, cut[0], "", 1))}
			im := build(t, Program{Dir: storm, CPU: cpu, Overlay: overlay})

			// The storm's own Go code may meet the fault first, and then the report says something else.
			var reports string
			for seed := uint64(1000); seed < 1010 && !strings.Contains(reports, cut[1]); seed++ {
				_, result := run(t, im, seed)
				require.True(t, result.Failed, "without %s", cut[0])
				reports += result.Report + "\n"
			}
			assert.Contains(t, reports, cut[1], "without %s", cut[0])
		}
	})
}
