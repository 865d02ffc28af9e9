package level2_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var listingLine = regexp.MustCompile(`(?m)^\t0x\w+ (\d+) \(.*\)\t(\w+).*`)

// gateLayout is what the compiler tells gate.s. The counts do not depend on its numbers.
const gateLayout = "#define gate_next 0\n#define gate_yield 24\n#define door_slow 8\n#define door__size 16\n"

// commonWay counts the instructions of a direct switch that meets no rare case:
// those from the entry to its first jump that has no condition, and all of
// loadContext, on the CPUs that call one.
func commonWay(t *testing.T, cpu, file, function string) int {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go_asm.h"), []byte(gateLayout), 0o666))
	assemble := exec.Command("go", "tool", "asm", "-S", "-p", "level2", "-o", filepath.Join(dir, "direct.o"), "-I", dir,
		"-I", filepath.Join(strings.TrimSpace(string(root)), "pkg", "include"), "-D", "GOOS_linux", "-D", "GOARCH_"+cpu, file)
	assemble.Env = append(os.Environ(), "GOOS=linux", "GOARCH="+cpu)
	listing, err := assemble.CombinedOutput()
	require.NoError(t, err, "%s", listing)

	helper := 0
	if size := regexp.MustCompile(`loadContext STEXT .*size=(\d+)`).FindSubmatch(listing); size != nil {
		helper, err = strconv.Atoi(string(size[1]))
		require.NoError(t, err)
	}
	_, shift, _ := strings.Cut(string(listing), "level2."+function+" STEXT")
	starts := make(map[int]bool)
	for _, line := range listingLine.FindAllStringSubmatch(shift, -1) {
		offset, err := strconv.Atoi(line[1])
		require.NoError(t, err)
		// The three raw bytes of MOVQ_AX_SP are one instruction.
		if line[2] != "BYTE" || strings.HasSuffix(line[0], "$72") {
			starts[offset] = true
		}
		require.True(t, line[2] != "CALL" || strings.Contains(line[0], "loadContext"), "the common way calls a function")
		if line[2] == "JMP" && cpu == "amd64" {
			return len(starts)
		}
		if line[2] == "JMP" {
			return (offset+helper)/4 + 1 // a line may be several instructions, of four bytes each
		}
	}
	t.Fatalf("no jump in\n%s", listing)
	return 0
}

func TestTheDirectSwitchKeepsToItsDocumentedLength(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the assembler")
	}
	doc, err := os.ReadFile("../docs/performance.md")
	require.NoError(t, err)
	for name, count := range map[string]func(cpu string) int{
		"`Shift`":         func(cpu string) int { return commonWay(t, cpu, "direct.s", "shiftDirectly") },
		"a gate's `next`": func(cpu string) int { return commonWay(t, cpu, "gate.s", "next") },
		"a gate's `yield`": func(cpu string) int {
			return commonWay(t, cpu, "gate.s", "yield1")
		},
	} {
		want := fmt.Sprintf("| %s | %d | %d | %d |", name, count("amd64"), count("arm64"), count("ppc64le"))
		assert.True(t, strings.Contains(string(doc), want), "docs/performance.md should say %q", want)
	}
}
