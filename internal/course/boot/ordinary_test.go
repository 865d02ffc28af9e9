package boot

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/qemu"
	"github.com/featherweight/featherweight/internal/test/kittest"
)

func TestOrdinaryGoPrintsTheSameBootedAsHosted(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("runs the program under Linux, on each CPU")
	}
	onEveryCPU(t, func(t *testing.T, cpu string) {
		emulator := ""
		if cpu != runtime.GOARCH {
			emulator = kittest.NeedTool(t, map[string]string{"amd64": "qemu-x86_64", "arm64": "qemu-aarch64", "ppc64le": "qemu-ppc64le"}[cpu])
		}
		hosted := exec.CommandContext(t.Context(), "go", "run", "-exec="+emulator, "./testdata/ordinary")
		hosted.Env = append(os.Environ(), "GOARCH="+cpu, "CGO_ENABLED=0")
		if system, _ := FindQemu(cpu); cpu == "amd64" && qemu.Before(system, 7, 2) {
			hosted.Env = append(hosted.Env, "GODEBUG=cpu.fma=off") // it has none, and math.Exp rounds otherwise without
		}
		want, err := hosted.CombinedOutput()
		require.NoError(t, err, "%s", want)
		require.True(t, strings.HasSuffix(string(want), "the end\n"))

		got, result := run(t, build(t, Program{Dir: "testdata/ordinary", CPU: cpu}), 0)
		assert.False(t, result.Failed, result.Report)
		assert.Equal(t, string(want), got)
	})
}
