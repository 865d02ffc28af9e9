package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/internal/course/boot"
)

// brokenPipe is SIGPIPE, which wasm has no name for.
const brokenPipe = syscall.Signal(13)

func newBootCommand() *cobra.Command {
	var (
		program boot.Program
		options boot.Options
		output  = outputFile{ours: isImage}
		input   string
	)
	cmd := &cobra.Command{
		Use:   "boot [DIR]",
		Short: "Build a Go program as a kernel, and boot it under QEMU",
		Long: `Boot builds the main package in DIR, or in this folder, for a machine with no
operating system, and runs it under qemu-system. Its module must require the kit,
whose package kernel gives it threads that a timer preempts.

Standard output is the program's console. A failure is reported on standard error.
The exit status is 0 when main returns, 1 when the program fails or its time is
up, and 2 when it could not be built or booted.

A run repeats exactly. Another seed moves the timer's interrupts, and so finds
other races.

A program that imports kernel/console reads standard input. Such a run depends
on when the bytes come. To make it repeat, give the input with --input.`,
		Example: "  feather boot examples/kernel/lostupdate\n  feather boot . --cpu arm64 --seed 7 --timeout 10s\n  feather boot examples/kernel/echo --input go.mod --seed 3",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			program.Dir = append(args, ".")[0]
			toFile := cmd.Flags().Changed("output")
			var err error
			switch {
			case options.Timeout < 0:
				err = errors.New("--timeout must not be negative")
			case program.Debug && options.Timeout > 0:
				err = errors.New("--gdb waits for a debugger, so it takes no --timeout")
			case toFile && (program.Debug || options.Timeout > 0):
				err = errors.New("--output boots nothing, so it takes no --gdb or --timeout")
			case toFile:
				err = output.check()
			default:
				_, err = boot.FindQemu(program.CPU)
			}
			if err == nil && cmd.Flags().Changed("input") {
				options.Input, err = readScript(input)
			} else if toFile || !isNullDevice(cmd.InOrStdin()) {
				options.Stdin = cmd.InOrStdin()
			}
			if err != nil {
				return err
			}
			image, err := boot.Build(cmd.Context(), program)
			if err != nil {
				return err
			}
			if options.Input != nil && !image.ReadsInput() {
				return errors.New("the program reads no input, so it takes no --input: import kernel/console")
			}
			if toFile {
				return writeImage(cmd, image, options, output)
			}
			return runImage(cmd, image, options, program.Debug)
		},
	}
	cmd.Flags().StringVar(&program.CPU, "cpu", defaultCPU().Name, "`name` of the CPU: "+cpuNames())
	cmd.Flags().Uint64Var(&options.Seed, "seed", 0, "`number` that decides when the interrupts come")
	cmd.Flags().DurationVar(&options.Timeout, "timeout", 0, "end the run after this `time`, such as 10s, and say where each thread stood")
	cmd.Flags().StringVar(&output.name, "output", "", "write the image to `file`, and print the QEMU command that boots it")
	cmd.Flags().StringVar(&input, "input", "", "take the input from `file`, of at most 1 MiB, at times that the seed chooses")
	cmd.Flags().BoolVar(&program.Debug, "gdb", false, "wait for a debugger, on the loopback address")
	return cmd
}

func runImage(cmd *cobra.Command, image *boot.Image, options boot.Options, debug bool) error {
	// A reader that goes away, as head does, must not end this process before it has tidied up.
	broken := make(chan os.Signal, 1)
	signal.Notify(broken, brokenPipe)
	defer signal.Stop(broken)

	options.Console = cmd.OutOrStdout()
	var result boot.Result
	var err error
	if debug {
		result, err = image.Debug(cmd.Context(), options, func(address, symbols string) {
			fmt.Fprintf(cmd.ErrOrStderr(), `The machine waits for a debugger. For another CPU than this computer's, that may be gdb-multiarch:
	%s
That stops at a failure. Set other breakpoints, such as main.main, and continue. A seed replays up to the first stop.
`, shellLine("gdb", symbols, "-x", symbols+".gdb", "-ex", "target remote "+address, "-ex", "rbreak /board.fail$"))
		})
	} else {
		result, err = image.Run(cmd.Context(), options)
	}
	if err == nil && result.Failed {
		fmt.Fprintln(cmd.ErrOrStderr(), result.Report)
		return &exitError{code: exitFailed}
	}
	return err
}

func writeImage(cmd *cobra.Command, image *boot.Image, options boot.Options, file outputFile) error {
	data, err := image.Bytes(options)
	if err == nil {
		err = file.write(data)
	}
	if err == nil {
		_, err = fmt.Fprintln(cmd.OutOrStdout(), shellLine(image.Command(file.name, options)...))
	}
	return err
}

// isImage knows an image by the empty pages at its start. A slip such as
// "--output main.go" must not cost a student their work.
func isImage(start []byte) bool { return bytes.Contains(start, make([]byte, 256)) }

// readScript reads the file of --input. Its bytes are the program's, so none is changed.
func readScript(name string) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, fmt.Errorf("--input: %w", err)
	}
	defer f.Close()
	script, err := io.ReadAll(io.LimitReader(f, boot.MaxInput+1))
	if err != nil {
		return nil, fmt.Errorf("--input: %w", err)
	}
	if len(script) > boot.MaxInput {
		return nil, fmt.Errorf("--input takes at most %d MiB, and %s has more: give it as standard input", boot.MaxInput>>20, name)
	}
	return script, nil
}

// isNullDevice says whether r is known to be empty, so that a run need not depend on the host's timing.
func isNullDevice(r io.Reader) bool {
	f, ok := r.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	null, nullErr := os.Stat(os.DevNull)
	return err == nil && nullErr == nil && runtime.GOOS != "windows" && os.SameFile(info, null) // where all devices look alike
}

var plainWord = regexp.MustCompile(`^[\w./:,=+@-]+$`)

// shellLine joins words so that this system's shell splits them again.
func shellLine(words ...string) string {
	var quoted []string
	for _, word := range words {
		switch {
		case plainWord.MatchString(word):
		case runtime.GOOS == "windows": // where no file's name holds a quotation mark
			word = `"` + word + `"`
		default:
			word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
		quoted = append(quoted, word)
	}
	return strings.Join(quoted, " ")
}
