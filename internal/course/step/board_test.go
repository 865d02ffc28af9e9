package step

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/machine"
	"github.com/featherweight/featherweight/internal/test/kittest"
)

var systemQemu = map[string]string{"amd64": "qemu-system-x86_64", "arm64": "qemu-system-aarch64", "ppc64le": "qemu-system-ppc64"}

// hideUserQemu leaves only Go and qemu-system on the PATH, as on a laptop that is not Linux.
func hideUserQemu(t *testing.T, cpu *machine.CPU) {
	bin := t.TempDir()
	for _, tool := range []string{"go", systemQemu[cpu.Name]} {
		require.NoError(t, os.Symlink(kittest.NeedTool(t, tool), filepath.Join(bin, tool)))
	}
	t.Setenv("PATH", bin)
}

func TestABoardTellsTheSameStoryAsQemuUser(t *testing.T) {
	for _, cpu := range machine.CPUs {
		t.Run(cpu.Name, func(t *testing.T) {
			needQemu(t, cpu)
			file, err := Load("beget")
			require.NoError(t, err)
			stories := func() (all []string) {
				trace, err := Run(t.Context(), cpu, file, "", func(string) {})
				require.NoError(t, err)
				all = append(all, text(t, trace), page(t, trace))
				for _, body := range []string{numberRegisters + "; TRAP", "MOVE($0, ARG0); LATCH(ARG0)", "LATCH(ARG0)"} {
					trace := runBody(t, cpu, body)
					require.NotEmpty(t, trace.Stopped)
					all = append(all, text(t, trace), trace.Stopped)
				}
				return all
			}
			want := stories()
			hideUserQemu(t, cpu)
			for i, got := range stories() {
				assert.Equal(t, strings.Split(want[i], "},"), strings.Split(got, "},"))
			}
		})
	}
}

func TestOnABoardASystemCallSaysWhatItNeeds(t *testing.T) {
	cpu := machine.CPUs[0]
	needQemu(t, cpu)
	hideUserQemu(t, cpu)
	assert.Contains(t, runBody(t, cpu, "SYSCALL").Stopped, "is a system call, and a board has no operating system")
}

func TestATickStoresTheFullSetAndAnotherThreadGoesOn(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		kittest.NeedTool(t, systemQemu[cpu.Name])
		trace := scenario(t, cpu, "interrupt")
		assert.Equal(t, []string{"main", "son", "main", "son", "main"}, turns(trace))
		assert.Equal(t, []string{"main: 110", "son: 444", "main: 110", "main: 111"}, changes(trace, "ARG3"))
		assert.Equal(t, []string{"main: 111"}, changes(trace, "seen"))

		at := slices.IndexFunc(trace.Steps[1:], func(s Step) bool { return s.Instruction.GNU == arrival }) + 1
		assert.Contains(t, trace.Source[trace.Steps[at-1].Instruction.From.Line-1], "$110")
		assert.True(t, trace.Steps[at+1].Instruction.Within("INTERRUPT"))
		assert.Regexp(t, `\[the rest of the CPU's state = \d+ bytes\] \[saved .* = 110.*\[resumption address = <mainBack>\]$`, slotsText(suspended(t, trace)))
		assert.Empty(t, trace.Steps[len(trace.Steps)-1].Stacks[0].Slots)

		mask := func(step int) Slot {
			all := cells(trace.Steps[step])
			return all[slices.IndexFunc(all, func(c Slot) bool { return c.Name == cpu.Mask.Register })]
		}
		want := map[string][2]string{"amd64": {"IF=1", "IF=0"}, "arm64": {"I=0", "I=1"}, "ppc64le": {"EE=1", "EE=0"}}[cpu.Name]
		assert.Contains(t, mask(at-1).Value, "("+want[0]+", interrupts on)")
		assert.Contains(t, mask(at).Value, "("+want[1]+", interrupts off)")
		assert.True(t, mask(at).Changed)
		assert.Contains(t, mask(len(trace.Steps)-1).Value, "interrupts on")
		if cpu.Pushed != nil {
			assert.Contains(t, slotsText(trace.Steps[at].Stacks[0].Slots), "[flags = "+mask(at-1).Value+"]")
		}
	})
}

func TestNoTickComesWhileInterruptsAreOff(t *testing.T) {
	cpu := machine.CPUs[0]
	needQemu(t, cpu)
	kittest.NeedTool(t, systemQemu[cpu.Name])
	file, err := Load("interrupt")
	require.NoError(t, err)
	trace, err := runSource(t.Context(), cpu, strings.Replace(string(file.Data), "dad:", "dad: CLI", 1), "")
	require.NoError(t, err)
	assert.Contains(t, trace.Stopped, "the routine has turned interrupts off")
}
