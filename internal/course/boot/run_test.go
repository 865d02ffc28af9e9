package boot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/gdb"
)

const examples = root + "/examples/kernel/"

func TestARunRepeatsExactlyAndASeedMovesTheTicks(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		im := build(t, Program{Dir: examples + "lostupdate", CPU: cpu, Debug: true})
		outputs := map[string]bool{}
		for seed := range uint64(3) {
			output, _ := run(t, im, seed)
			assert.Regexp(t, `^with no lock: [1-9]\d* of 30000 deposits were lost\nwith a mutex: 0 were lost\n$`, output)
			outputs[output] = true

			var unwatched strings.Builder
			_, err := im.Run(t.Context(), Options{Seed: seed, Console: &unwatched})
			require.NoError(t, err)
			assert.Equal(t, output, unwatched.String(), "with no timeout")

			// A debugger that stops the machine only at its end.
			var debugged strings.Builder
			result, err := im.Debug(t.Context(), Options{Seed: seed, Console: &debugged}, func(address, symbols string) {
				assert.Regexp(t, `^127\.0\.0\.1:\d+$`, address)
				assert.FileExists(t, symbols)
				go func() { assert.NoError(t, debug(address, im.Symbol(boardPackage+".PowerOff"))) }()
			})
			require.NoError(t, err)
			assert.False(t, result.Failed, result.Report)
			assert.Equal(t, output, debugged.String(), "under a debugger")
		}
		assert.Len(t, outputs, 3)
	})
}

func TestADebuggerMayStopOftenWhileATickIsPending(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		const masked = 1
		im := build(t, Program{Dir: "testdata/endless", CPU: cpu})
		assert.NoError(t, im.Steer(t.Context(), Options{Seed: masked}, "main.loop", func(c *gdb.Client) (err error) {
			for i := 0; i < 20 && err == nil; i++ {
				if err = c.RunTo(im.Symbol(boardPackage + ".mask")); err == nil {
					_, err = c.Step()
				}
			}
			return err
		}))
	})
}

func debug(address string, breakpoint uint64) error {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return err
	}
	defer conn.Close()
	c, err := gdb.Connect(conn)
	if err != nil {
		return err
	}
	return errors.Join(c.RunTo(breakpoint), c.Continue())
}

func TestTheExamplesShowWhatTheManualSays(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		output, _ := run(t, build(t, Program{Dir: examples + "buffer", CPU: cpu}), 0)
		assert.Equal(t, "the sum is 5050 after 1m40s\n", output)

		_, result := run(t, build(t, Program{Dir: examples + "deadlock", CPU: cpu}), 0)
		assert.Contains(t, manual(t), "```text\n"+strings.ReplaceAll(result.Report, filepath.ToSlash(absolute(t, root))+"/", "")+"\n```")
	})
}

func TestATimeoutSaysWhereEachThreadStood(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		im := build(t, Program{Dir: "testdata/endless", CPU: cpu})
		// The seed says what the last two threads do. The moment of the timeout is by chance.
		for seed := range 6 {
			var output strings.Builder
			var result Result
			for limit := 150 * time.Millisecond; !strings.Contains(output.String(), "begun\n"); limit *= 2 {
				var err error
				result, err = im.Run(t.Context(), Options{Seed: uint64(seed), Console: &output, Timeout: limit})
				require.NoError(t, err)
				require.True(t, result.Failed && result.TimedOut, result.Report)
			}
			assertReads(t, `timeout: the program has not ended
thread "main" waits for semaphore "never", at never.Acquire()
thread "sleeper" waits for the clock to reach …, at kernel.Sleep(math.MaxInt64)
thread "a" …, at …// looping
thread "b" …
`, quoteLines(t, result.Report))
		}
	})
}

func TestATimeoutMayFallInTheMidstOfASwitchOrOfTheRuntime(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		im := build(t, Program{Dir: "testdata/endless", CPU: cpu})
		for _, function := range []string{"featherweightInterrupt", boardPackage + ".currentStack", threadPackage + ".shift", "runtime.unlock2"} {
			require.NotZero(t, im.Symbol(function), function)
			result, err := im.run(t.Context(), Options{Seed: printing}, func(_ context.Context, stub net.Conn, _ int) error {
				c, err := gdb.Connect(stub)
				if err != nil {
					return err
				}
				return errors.Join(c.RunTo(im.Symbol("main.loop")), c.RunTo(im.Symbol(function)), im.expire(c), c.Continue())
			})
			require.NoError(t, err)
			assert.Regexp(t, `^timeout: .*\n(thread .*, at .*main.go:\d+\n){3}thread "b" .*$`, result.Report, function)
		}
	})
}

// printing is the seed under which testdata/endless prints for ever.
const printing = 5

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestARunEndsWhenItsOutputCannotBeWritten(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		_, err := build(t, Program{Dir: "testdata/endless", CPU: cpu}).Run(t.Context(), Options{Seed: printing, Console: brokenWriter{}})
		assert.ErrorIs(t, err, io.ErrClosedPipe)
	})
}

func TestAReportListsTheCallsOfTheFailingThread(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		const program = "package main\nfunc inner(p *int) { *p = 1 }\nfunc outer() { inner(nil) }\nfunc main() { outer() }"
		dir := absolute(t, "testdata/endless")
		name := filepath.Join(dir, "main.go")
		_, result := run(t, build(t, Program{Dir: dir, CPU: cpu, Overlay: map[string][]byte{name: []byte(program)}}), 0)
		assert.Regexp(t, fmt.Sprintf(`\nthread "main" is running, at %[1]s:2\n\tmain.inner at %[1]s:2\n\tmain.outer at %[1]s:3\n\tmain.main at %[1]s:4$`,
			regexp.QuoteMeta(filepath.ToSlash(name))), result.Report)
	})
}

func TestAProgramMayBringAKernelOfItsOwn(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		output, result := run(t, build(t, Program{Dir: root + "/arch/board/testdata/own", CPU: cpu}), 0)
		assert.Equal(t, "3 ticks in 3s\n", output, result.Report)
	})
}

func TestTheConsoleFindsTheVerdictHoweverTheBytesArrive(t *testing.T) {
	output := "text" + mark[:3] + mark[:1] + "more" + mark[:len(mark)-1]
	for _, c := range []struct {
		ending, report string
		verdict        byte
	}{{"", "", 0}, {mark + "P", "", verdictPassed}, {mark + "Fcause " + mark + "\n", "cause " + mark, verdictFailed}} {
		all := output + c.ending
		for size := 1; size <= len(all); size++ {
			var passed strings.Builder
			screen := console{output: &passed}
			for rest := all; rest != ""; rest = rest[min(size, len(rest)):] {
				_, err := screen.Write([]byte(rest[:min(size, len(rest))]))
				require.NoError(t, err)
			}
			verdict, report := screen.close()
			assert.Equal(t, []any{output, c.verdict, c.report}, []any{passed.String(), verdict, report})
		}
	}
}

func TestBuildRefusesWhatCannotBoot(t *testing.T) {
	if testing.Short() {
		t.Skip("builds images")
	}
	const board, contract = root + "/arch/board/", root + "/arch/internal/contract/unhosted/"
	for want, edit := range map[string][3]string{
		"has not been checked against this release of Go": {contract + "known.go", "= true", "= false"},
		"needs another feather":                           {board + "start.go", "}{2, ", "}{3, "},
		"the board needs one of runtime.gone":             {contract + "link.go", "runtime.itabsinit", "runtime.gone"},
		"may take at most 512":                            {examples + "buffer/main.go", "func main() {", "var huge [600 << 20]byte\nfunc main() { println(&huge)"},
	} {
		text, err := os.ReadFile(edit[0])
		require.NoError(t, err)
		overlay := map[string][]byte{absolute(t, edit[0]): []byte(strings.Replace(string(text), edit[1], edit[2], 1))}
		_, err = Build(t.Context(), Program{Dir: examples + "buffer", CPU: "amd64", Overlay: overlay})
		assert.ErrorContains(t, err, want)
	}
}
