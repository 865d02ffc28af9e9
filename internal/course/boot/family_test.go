package boot

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// linked returns the kernel's steps that have code in an image, and the bytes of that code.
func linked(im *Image) (steps []string, size uint64) {
	for _, f := range im.functions {
		if rest, ok := strings.CutPrefix(f.Name, kernelPackage+"/"); ok {
			if step, _, _ := strings.Cut(rest, "."); !strings.HasPrefix(step, "internal/") {
				steps = append(steps, step)
			}
			size += f.Size
		}
	}
	slices.Sort(steps)
	return slices.Compact(steps), size
}

func TestEachMemberLinksOnlyItsStepsAndDoesWhatItSays(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		for _, m := range []struct{ example, row, steps, prints string }{
			{"cooperative", "cooperative", "lock thread", "ping 1\npong 2\nping 3\npong 4\nping 5\npong 6\n"},
			{"priority", "priority", "clock interrupt lock priority thread",
				"with a semaphore the urgent thread waited 20ms\nwith a mutex the urgent thread waited 1ms\n"},
			{"echo", "echo", "console interrupt thread", "one\ntwo"},
			{"buffer", "released", "clock goroutine interrupt lock preempt thread", "the sum is 5050 after 1m40s\n"},
			{"feedback", "", "clock interrupt thread",
				"the editor always ran within 100 µs: true\nthe compilers shared the rest evenly: true\n"},
			{"goroutines", "", "clock goroutine interrupt preempt thread",
				"still here after 25m0s\nstill here after 50m0s\ncontext deadline exceeded\n"},
		} {
			im := build(t, Program{Dir: examples + m.example, CPU: cpu})
			var output strings.Builder
			result, err := im.Run(t.Context(), Options{Console: &output, Timeout: patience, Input: []byte("one\ntwo")})
			require.NoError(t, err)
			assert.False(t, result.Failed, result.Report)
			assert.Equal(t, m.prints, output.String(), m.example)

			steps, size := linked(im)
			assert.Equal(t, m.steps, strings.Join(steps, " "), m.example)
			if cpu == "amd64" && m.row != "" {
				inManual(t, fmt.Sprintf(`\| %s \|[^|]*\| %d \|`, m.row, (size+512)>>10))
			}
		}
	})
}

func TestASlowReaderLosesNothingToAFullBuffer(t *testing.T) {
	input := make([]byte, 3000)
	rand.NewChaCha8([32]byte{}).Read(input)
	onEveryCPU(t, func(t *testing.T, cpu string) {
		// This makes echo sleep before each read. More arrives meanwhile than it takes.
		dir := absolute(t, examples+"echo")
		slow := fmt.Sprintf(`package main; import (%q; %q; "io"; "time")
			type slow struct{ io.Reader }
			func (s slow) Read(p []byte) (int, error) { clock.Sleep(30 * time.Millisecond); return s.Reader.Read(p) }
			func init() { console.Input = slow{console.Input} }`, kernelPackage+"/clock", kernelPackage+"/console")
		im := build(t, Program{Dir: dir, CPU: cpu, Overlay: map[string][]byte{filepath.Join(dir, "slow.go"): []byte(slow)}})
		for _, o := range []Options{{Input: input}, {Stdin: bytes.NewReader(input)}} {
			var output bytes.Buffer
			o.Console, o.Timeout = &output, patience
			result, err := im.Run(t.Context(), o)
			require.NoError(t, err)
			assert.False(t, result.Failed, result.Report)
			assert.Equal(t, input, output.Bytes())
		}
	})
}
