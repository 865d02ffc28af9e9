package boot

import (
	"bytes"
	"context"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/gdb"
	"github.com/featherweight/featherweight/internal/course/source"
	"github.com/featherweight/featherweight/internal/test/kittest"
)

// withMain returns the program in dir, with text as its main.go.
func withMain(t *testing.T, dir, cpu, text string) Program {
	return Program{Dir: dir, CPU: cpu, Overlay: map[string][]byte{absolute(t, dir+"/main.go"): []byte(text)}}
}

func put(t *testing.T, name, text string) {
	require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
}

// elsewhere makes a module and a copy of the kit in a new folder with that name. It returns the module's folder.
func elsewhere(t *testing.T, name string) string {
	dir := filepath.Join(t.TempDir(), name)
	files, err := source.Board(os.DirFS(root))
	require.NoError(t, err)
	for _, file := range files {
		text, err := os.ReadFile(filepath.Join(root, file))
		require.NoError(t, err)
		put(t, filepath.Join(dir, "kit", file), string(text))
	}
	put(t, filepath.Join(dir, "kit", "go.mod"), "module "+kit+"\ngo 1.24\n")
	put(t, filepath.Join(dir, "kit", "kernel", "thread", "thread.go"), "package thread\nimport _ \""+boardPackage+"\"\n")
	put(t, filepath.Join(dir, "go.mod"), "module hello\ngo 1.24\nrequire "+kit+" v0.0.0\nreplace "+kit+" => \""+filepath.ToSlash(dir)+"/kit\"\n")
	put(t, filepath.Join(dir, "main.go"), "package main\nimport _ \""+threadPackage+"\"\nimport \"strings\"\nfunc main() {\n_ = strings.Repeat(\"a\", -1)\n}\n")
	return dir
}

func TestAnImageIsTheSameWhereverGoAndTheKitAndTheProgramLie(t *testing.T) {
	goRoot, err := exec.Command("go", "env", "GOROOT").Output()
	require.NoError(t, err)
	onEveryCPU(t, func(t *testing.T, cpu string) {
		link := filepath.Join(t.TempDir(), strings.Repeat("go", 50))
		require.NoError(t, os.Symlink(strings.TrimSpace(string(goRoot)), link))
		var images [][]byte
		for name, env := range map[string][]string{"a": nil, strings.Repeat("a long name, ", 10) + "too": {"GOROOT=" + link}} {
			dir := elsewhere(t, name)
			im := build(t, Program{Dir: dir, CPU: cpu, Env: append(env, source.Offline...), Debug: env != nil})
			_, result := run(t, im, 0)
			assert.Contains(t, result.Report, "is running, at "+dir+"/main.go:5\n")
			assert.Regexp(t, `strings.Repeat at /.*/src/strings/strings.go:`, result.Report)

			flat, err := im.Bytes(Options{})
			require.NoError(t, err)
			images = append(images, flat[im.machine.text-im.machine.base:]) // the ELF header, before it, counts the debugging sections
		}
		assert.True(t, bytes.Equal(images[0], images[1]))
	})
}

func TestGDBFindsTheSources(t *testing.T) {
	if testing.Short() {
		t.Skip("builds an image")
	}
	debugger, dir := kittest.NeedTool(t, "gdb"), elsewhere(t, "it's, a fôlder")
	im := build(t, Program{Dir: dir, CPU: "amd64", Env: source.Offline, Debug: true})
	symbols := filepath.Join(t.TempDir(), "program")
	put(t, symbols, string(im.ELF))
	put(t, symbols+".gdb", string(im.sources.gdbScript()))
	out, err := exec.Command(debugger, "-nx", "-batch", symbols, "-x", symbols+".gdb",
		"-ex", "list main.main", "-ex", "list strings.Repeat", "-ex", "list clock.go:1,3").CombinedOutput()
	require.NoError(t, err, "%s", out)
	for _, line := range []string{`strings.Repeat("a", -1)`, "func Repeat(", "package board"} {
		assert.Contains(t, string(out), line)
	}
}

func TestAKernelWithNoHandlerRunsWithInterruptsOn(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		p := withMain(t, elsewhere(t, "a"), cpu, `package main
import _ "`+threadPackage+`"
import "`+boardPackage+`"
func main() {
	for board.Now() < 10e9 { // long enough for a timer that cannot be stopped
		board.Idle()
	}
	board.SetTimer(0)
	board.Restore(true)
	for start := board.Now(); board.Now()-start < 1e6; {
	}
	println("done")
}`)
		p.Env = source.Offline
		output, result := run(t, build(t, p), 0)
		assert.Equal(t, "done\n", output, result.Report)
	})
}

// Under a QEMU before 8.2.5 or 9.0.1, this may fail without the NOP after STI. It does under 5.2.
func TestAPendingInterruptIsTakenWhenInterruptsComeOn(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		output, result := run(t, build(t, withMain(t, root+"/arch/board/testdata/own", cpu, `package main
import "`+boardPackage+`"
var ticks int
func tick() { ticks++; board.Acknowledge() }
func main() {
	for range 1000 {
		board.SetTimer(0)
		for start := board.Now(); board.Now()-start < 2000; {
		}
		board.Restore(true)
		board.Mask()
	}
	println(ticks)
}`)), 0)
		assert.Equal(t, "1000\n", output, result.Report)
	})
}

func TestATimeoutNamesTheLineAtEveryInstructionOfALoop(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		im := build(t, withMain(t, "testdata/endless", cpu, "package main\nvar count int\nfunc main() {\nfor {\ncount++\n}\n}"))
		for steps := range 8 {
			result, err := im.run(t.Context(), Options{}, func(_ context.Context, stub net.Conn, _ int) error {
				c, err := gdb.Connect(stub)
				if err != nil {
					return err
				}
				err = c.RunTo(im.Symbol("main.main"))
				for i := 0; i < steps && err == nil; i++ {
					_, err = c.Step()
				}
				return errors.Join(err, im.expire(c), c.Continue())
			})
			require.NoError(t, err)
			assert.Regexp(t, `main.go:[345]$`, result.Report, "after %d steps", steps)
		}
	})
}

func TestATimeoutNamesALineWhileTheProgramIsStartingOrInTheRuntime(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		im := build(t, withMain(t, "testdata/endless", cpu, `package main
import "fmt"
func main() { for { func() { defer func() { _ = fmt.Sprint(recover()) }(); panic(1) }() } }`))
		for _, limit := range []time.Duration{time.Nanosecond, 100 * time.Millisecond} {
			result, err := im.Run(t.Context(), Options{Timeout: limit})
			require.NoError(t, err)
			assert.Regexp(t, `^timeout: .*\n.*main.go:3$`, result.Report)
		}
	})
}

func TestARefusedHypercallStopsTheMachine(t *testing.T) {
	if testing.Short() {
		t.Skip("needs qemu-system")
	}
	kittest.NeedTool(t, "qemu-system-ppc64")
	name := absolute(t, root+"/arch/board/board_ppc64le.go")
	text, err := os.ReadFile(name)
	require.NoError(t, err)
	overlay := map[string][]byte{name: bytes.Replace(text, []byte("insist(setMode, littleEndian,"), []byte("insist(setMode, littleEndian+8,"), 1)}
	_, result := run(t, build(t, Program{Dir: root + "/arch/board/testdata/own", CPU: "ppc64le", Overlay: overlay}), 0)
	assert.True(t, result.Failed)
	assert.Regexp(t, `has refused call 0x31c, with status -\d+$`, result.Report)
}

// When QEMU does the skipping, about one wait in 30,000 ends late on a busy host.
func TestEveryIdleEndsEquallySoonAfterItsTime(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		output, result := run(t, build(t, withMain(t, root+"/arch/board/testdata/own", cpu, `package main
import "time"
import "`+boardPackage+`"
var came time.Duration
func tick() { came = board.Now(); board.Acknowledge() }
func main() {
	least, most := time.Hour, time.Duration(0)
	for i := range time.Duration(20_000) {
		d, start := 5*time.Microsecond+i*16*time.Microsecond, board.Now()
		board.SetTimer(d)
		board.Idle()
		least, most = min(least, came-start-d), max(most, came-start-d)
	}
	println(least > 0, most < 20*time.Microsecond, most-least <= 32)

	// A timer that has run out is not waited for again.
	board.SetTimer(0)
	for start := board.Now(); board.Now()-start < 2000; {
	}
	start := board.Now()
	board.Idle()
	println(came > start, came-start < 20*time.Microsecond)
}`)), 0)
		assert.Equal(t, "true true true\ntrue true\n", output, result.Report)
	})
}
