package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

const bootKit = "github.com/featherweight/featherweight"

func TestBootRefusesBadArgumentsAndSaysWhatToInstall(t *testing.T) {
	bin := t.TempDir()
	require.NoError(t, os.Symlink(kittest.NeedTool(t, "go"), filepath.Join(bin, "go")))
	t.Setenv("PATH", bin)
	image := filepath.Join(t.TempDir(), "image")
	for args, want := range map[string]string{
		"--cpu amd64":                      "qemu-system-x86_64 is not on the PATH: install QEMU (on Debian or Ubuntu: sudo apt-get install qemu-system-x86)",
		"--cpu arm64":                      "install qemu-system-arm",
		"--cpu ppc64le":                    "install qemu-system-ppc",
		"--cpu mips":                       `no board has the CPU "mips": choose from amd64, arm64, ppc64le`,
		"--seed -1":                        `invalid argument "-1" for "--seed"`,
		"--timeout -1s":                    "must not be negative",
		"--gdb --timeout 1s":               "takes no --timeout",
		"--gdb --output IMAGE":             "boots nothing",
		"--output boot.go":                 "boot.go was not written by this command",
		"--output IMAGE --input nowhere":   "--input: open nowhere: no such file",
		"--output IMAGE --input .":         "is a directory",
		"--output IMAGE --input /dev/zero": "--input takes at most 1 MiB",
		"--output .":                       "is a folder",
		"--output IMAGE/image":             "cannot write",
		"--output IMAGE nowhere":           "there is no folder nowhere",
		"--output IMAGE boot.go":           "boot.go is a file",
		"--output IMAGE ../../kernel":      "holds package kernel: name the folder of a main package",
		"--output IMAGE ../../docs":        "no Go files",
		"../../examples/kernel/buffer .":   "accepts at most 1",
	} {
		words := strings.Fields("boot " + args)
		for i := range words {
			words[i] = strings.Replace(words[i], "IMAGE", image, 1)
		}
		code, out, errOut := runTool(t, words...)
		assert.Equal(t, exitTrouble, code, args)
		assert.Empty(t, out, args)
		assert.Contains(t, errOut, want, args)
	}
	assert.NoFileExists(t, image)
}

// bootModule makes a module that requires the kit, in a folder with an awkward name.
// It returns that, and a func that sets the body of its main.
func bootModule(t *testing.T) (dir string, write func(body string)) {
	if testing.Short() {
		t.Skip("needs qemu-system")
	}
	kittest.NeedTool(t, map[string]string{"amd64": "qemu-system-x86_64", "arm64": "qemu-system-aarch64", "ppc64le": "qemu-system-ppc64"}[defaultCPU().Name])
	dir = filepath.Join(t.TempDir(), "it's, a fôlder")
	require.NoError(t, os.Mkdir(dir, 0o700))
	write = func(body string) {
		program := "package main\nimport \"" + bootKit + "/kernel\"\nfunc main() { kernel.Yield()\n" + body + "\n}\n"
		require.NoError(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(program), 0o600))
	}
	write("")
	kit, err := filepath.Abs("../..")
	require.NoError(t, err)
	bootGo(t, dir, "mod", "init", "example.com/user")
	bootGo(t, dir, "mod", "edit", "-replace", bootKit+"="+kit, "-require", bootKit+"@v0.0.0")
	return dir, write
}

func bootGo(t *testing.T, dir string, args ...string) {
	out, err := exec.Command("go", append([]string{"-C", dir}, args...)...).CombinedOutput()
	require.NoError(t, err, "%s", out)
}

func TestBootWorksInAnotherModule(t *testing.T) {
	dir, write := bootModule(t)
	boot := func(wantCode int, wantOut, wantErr string, args ...string) {
		t.Helper()
		code, out, errOut := runTool(t, append([]string{"boot", dir}, args...)...)
		assert.Equal(t, wantCode, code)
		assert.Equal(t, wantOut, out)
		assert.Regexp(t, wantErr, errOut)
	}
	write(`print("a\r\n\x00\xffé")`)
	boot(exitOK, "a\r\n\x00\xffé", "^$")
	write(`println("before"); panic("boom")`)
	boot(exitFailed, "before\n", `^panic: boom\nthread "main" is running, at .*fôlder/main.go:4\n`)
	write(`for {}`)
	boot(exitFailed, "", `^timeout: .*\nthread "main" is running`, "--timeout", "1ms")
	write(`undeclared()`)
	boot(exitTrouble, "", `main.go:4:1: undefined: undeclared`)

	write(`println("hosted")`)
	hosted, err := exec.Command("go", "-C", dir, "run", ".").CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(hosted), `run it with "feather boot"`)

	// The printed command boots the image with the same seed, and a second image replaces the first.
	write(`kernel.Create("other", func() { for {} }); n := 0; for ; kernel.Preemptions() < 9; n++ {}; println(n)`)
	image := filepath.Join(dir, "my, image")
	for _, seed := range []string{"1", "2"} {
		_, want, _ := runTool(t, "boot", dir, "--seed", seed)
		code, command, errOut := runTool(t, "boot", dir, "--seed", seed, "--output", image)
		require.Equal(t, exitOK, code, errOut)
		got, err := exec.Command("sh", "-c", command).Output()
		require.NoError(t, err)
		assert.Regexp(t, `^\d+\n$`, want)
		assert.Equal(t, want, string(got))
	}

	// Vendored, and with settings that are meant for other builds.
	write(`println("vendored")`)
	bootGo(t, dir, "mod", "vendor")
	t.Setenv("GOFLAGS", "-mod=vendor -trimpath -race -ldflags=-s -buildmode=pie")
	t.Setenv("GOOS", "plan9")
	t.Setenv("GOAMD64", "v3")
	boot(exitOK, "vendored\n", "^$")
}

func TestBootGivesAKernelToAProgramThatImportsNone(t *testing.T) {
	dir, _ := bootModule(t)
	for _, imports := range []string{"", "import _ \"" + bootKit + "/arch/board\"\n"} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte("package main\n"+imports+"func main() { println(1) }"), 0o600))
		_, out, errOut := runTool(t, "boot", dir)
		assert.Equal(t, "1\n", out, errOut)
	}
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module example.com/user\ngo 1.26\n"), 0o600))
	code, _, errOut := runTool(t, "boot", dir)
	assert.Equal(t, exitTrouble, code)
	assert.Contains(t, errOut, "must require the kit")
}

func TestBootGivesInputToAProgramThatReadsIt(t *testing.T) {
	dir, _ := bootModule(t)
	const program, text = "../../arch/board/testdata/input", "\xef\xbb\xbfone\r\n\x00\x04two"
	input, image := filepath.Join(dir, "input"), filepath.Join(dir, "image")
	require.NoError(t, os.WriteFile(input, []byte(text), 0o600))

	code, _, errOut := runTool(t, "boot", dir, "--input", input)
	assert.Equal(t, exitTrouble, code)
	assert.Contains(t, errOut, "the program reads no input")

	_, want, errOut := runTool(t, "boot", program, "--input", input, "--seed", "5")
	assert.True(t, strings.HasPrefix(want, text+"\nend: "), "%q %s", want, errOut)
	_, command, _ := runTool(t, "boot", program, "--input", input, "--seed", "5", "--output", image)
	got, err := exec.Command("sh", "-c", command).Output()
	require.NoError(t, err)
	assert.Equal(t, want, string(got))

	// An image without --input reads QEMU's standard input, up to a Ctrl-D.
	_, command, _ = runTool(t, "boot", program, "--output", image)
	got, err = exec.Command("sh", "-c", `printf 'typed\004' | `+command).Output()
	require.NoError(t, err)
	assert.Regexp(t, "^typed\nend: ", string(got))

	var out strings.Builder
	cmd := newBootCommand()
	cmd.SetArgs([]string{program})
	cmd.SetIn(strings.NewReader(text))
	cmd.SetOut(&out)
	require.NoError(t, cmd.ExecuteContext(t.Context()))
	assert.True(t, strings.HasPrefix(out.String(), text+"\nend: "), "%q", out.String())
}

func TestBootLeavesNothingBehind(t *testing.T) {
	dir, write := bootModule(t)
	feather := filepath.Join(t.TempDir(), "feather")
	bootGo(t, ".", "build", "-o", feather)
	write(`for { println("on") }`)

	// start returns when the command has printed a line, on either stream.
	start := func(t *testing.T, args ...string) (cmd *exec.Cmd, output *os.File) {
		temp := t.TempDir()
		cmd = exec.CommandContext(t.Context(), feather, append([]string{"boot", dir}, args...)...)
		cmd.Env = append(cmd.Environ(), "TMPDIR="+temp)
		t.Cleanup(func() {
			left, err := os.ReadDir(temp)
			assert.NoError(t, err)
			assert.Empty(t, left)
			assert.Empty(t, stepProcessesIn(temp))
		})
		output, w, err := os.Pipe()
		require.NoError(t, err)
		t.Cleanup(func() { output.Close() })
		cmd.Stdout, cmd.Stderr = w, w
		require.NoError(t, cmd.Start())
		w.Close()
		_, err = bufio.NewReader(output).ReadString('\n')
		require.NoError(t, err)
		require.Contains(t, strings.Join(stepProcessesIn(temp), ""), "qemu")
		return cmd, output
	}

	for name, c := range map[string]struct {
		signal syscall.Signal
		args   []string
	}{
		"Ctrl-C":                    {syscall.SIGINT, nil},
		"Ctrl-C with a timeout":     {syscall.SIGINT, []string{"--timeout", "1h"}},
		"Ctrl-C before a debugger":  {syscall.SIGINT, []string{"--gdb"}},
		"a terminal that is closed": {syscall.SIGHUP, nil},
	} {
		t.Run(name, func(t *testing.T) {
			cmd, _ := start(t, c.args...)
			time.Sleep(time.Second) // for the pipe to fill, as it does under a pager
			require.NoError(t, cmd.Process.Signal(c.signal))
			stuck := time.AfterFunc(30*time.Second, func() { cmd.Process.Kill() })
			defer stuck.Stop()
			assert.Error(t, cmd.Wait())
			assert.Equal(t, exitInterrupted, cmd.ProcessState.ExitCode())
		})
	}

	t.Run("a reader that goes away", func(t *testing.T) {
		cmd, output := start(t)
		output.Close()
		assert.Error(t, cmd.Wait())
	})

	t.Run("Ctrl-C during the build", func(t *testing.T) {
		temp := t.TempDir()
		cmd := exec.CommandContext(t.Context(), feather, "boot", dir)
		cmd.Env = append(cmd.Environ(), "TMPDIR="+temp, "GOCACHE="+t.TempDir())
		require.NoError(t, cmd.Start())
		assert.Eventually(t, func() bool {
			work, _ := filepath.Glob(filepath.Join(temp, "*", "go-build*", "b*"))
			return len(work) > 2
		}, 2*time.Minute, 5*time.Millisecond)
		require.NoError(t, cmd.Process.Signal(os.Interrupt))
		assert.Error(t, cmd.Wait())
		assert.Equal(t, exitInterrupted, cmd.ProcessState.ExitCode())
		left, err := os.ReadDir(temp)
		assert.NoError(t, err)
		assert.Empty(t, left)
	})
}
