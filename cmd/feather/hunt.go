package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/course/hunt"
)

// huntCPU is the default on every computer. On amd64 n++ is one instruction, which no tick can split.
const huntCPU = "arm64"

type huntCommand struct {
	*cobra.Command
	options hunt.Options
	replay  string
	gdb     bool
}

func newHuntCommand() *cobra.Command {
	h := &huntCommand{}
	h.Command = &cobra.Command{
		Use:   "hunt [DIR|PATTERN]... [-- ARG...]",
		Short: "Run a package's tests under many schedules, until one fails",
		Long: `Hunt runs the Go tests of the package in DIR, or in this folder, on the kit's
kernel under QEMU. It runs each test many times, with its goroutines in another
order and preempted at other instructions, and stops at the first run that fails.
For a main package it also runs main. Nothing is edited, and the module need not
require the kit. Patterns such as ./... work as they do for go test.

A failure is a failed test, a panic, a fatal error, a deadlock or a hang. The
report's last line is the command that repeats just that run.

The machine has no files, network or other processes. A test that needs them is
listed as not hunted. The exit status is 0 if no failure was found, 1 if one was,
and 2 if nothing could be hunted or a package does not build.`,
		Example: "  feather hunt ./cache --run '^TestEvict$'\n  feather hunt ./... --leaks --timeout 5m\n  feather hunt ./cache --replay TestEvict:0@1534 --gdb",
		RunE:    func(_ *cobra.Command, args []string) error { return h.run(args) },
	}
	flags, o := h.Flags(), &h.options
	flags.StringVar(&o.Pattern, "run", "", "hunt only the tests that match `regexp`, as for go test -run")
	flags.BoolVar(&o.Leaks, "leaks", false, "also fail if a goroutine can never run again once its test has ended")
	flags.BoolVar(&o.Short, "short", false, "make testing.Short true")
	flags.StringSliceVar(&o.Tags, "tags", nil, "build `tags`, with commas between them")
	flags.Int64Var(&o.Runs, "runs", 0, "run each test this `number` of times, in place of the usual search")
	flags.DurationVar(&o.Timeout, "timeout", 0, "end the search after this `time`, such as 5m, even if it has more to try")
	flags.StringVar(&o.CPU, "cpu", huntCPU, "`name` of the emulated CPU: "+cpuNames())
	flags.StringVar(&h.replay, "replay", "", "do only this `run`, from the last line of a report")
	flags.BoolVar(&h.gdb, "gdb", false, "with --replay, wait for a debugger on the loopback address")
	return h.Command
}

func (h *huntCommand) run(args []string) (err error) {
	o := &h.options
	if dash := h.ArgsLenAtDash(); dash >= 0 {
		args, o.Args = args[:dash], args[dash:]
	}
	changed := h.Flags().Changed
	var run hunt.Run
	_, badPattern := regexp.Compile(o.Pattern)
	switch {
	case changed("runs") && o.Runs < 1:
		err = errors.New("--runs must be at least 1")
	case badPattern != nil:
		err = fmt.Errorf("--run: %w", badPattern)
	case o.Timeout < 0:
		err = errors.New("--timeout must not be negative")
	case h.gdb && !changed("replay"):
		err = errors.New("--gdb needs --replay: add it to the last line of a report")
	case changed("replay") && (changed("runs") || changed("timeout")):
		err = errors.New("--replay does one run, so it takes no --runs or --timeout")
	case changed("replay"):
		run, err = hunt.ParseRun(h.replay)
	}
	if err == nil {
		_, err = boot.FindQemu(o.CPU)
	}
	if err == nil {
		o.Dir, args, err = huntPatterns(args)
	}
	if err != nil {
		return err
	}
	packages, err := o.Packages(h.Context(), args...)
	if err != nil {
		return err
	}

	// A reader that goes away, as head does, must not end this process before it has tidied up.
	broken := make(chan os.Signal, 1)
	signal.Notify(broken, brokenPipe)
	defer signal.Stop(broken)
	if changed("replay") {
		return h.runAgain(packages, run)
	}
	return h.search(packages)
}

// huntPatterns returns the folder in which the go command is to run, and the patterns as seen from there.
// That is the first folder that they name, so it need not be in the module of the current one.
func huntPatterns(args []string) (dir string, patterns []string, err error) {
	if len(args) == 0 {
		args = []string{"."}
	}
	for _, arg := range args {
		folder, all := strings.CutSuffix(filepath.ToSlash(arg), "/...")
		info, err := os.Stat(folder)
		switch {
		case err == nil && !info.IsDir():
			return "", nil, fmt.Errorf("%s is a file: name the folder of a package", arg)
		case err != nil && (filepath.IsAbs(arg) || strings.HasPrefix(arg, ".")) && !strings.Contains(folder, "..."):
			return "", nil, fmt.Errorf("there is no folder %s", folder)
		case err != nil && strings.HasPrefix(arg, "."):
			arg, _ = filepath.Abs(arg)
		case err == nil:
			if arg, err = filepath.Abs(folder); err == nil {
				arg, err = filepath.EvalSymlinks(arg)
			}
			if err != nil {
				return "", nil, err
			}
			if dir == "" {
				dir = arg
			}
			if all {
				arg = filepath.Join(arg, "...")
			}
		}
		patterns = append(patterns, arg)
	}
	return dir, patterns, nil
}

func (h *huntCommand) search(packages []boot.Package) error {
	out, o := h.OutOrStdout(), h.options
	progress := newHuntProgress(h.ErrOrStderr())
	o.Workers, o.Progress = runtime.GOMAXPROCS(0), progress.show
	o.Result = func(r hunt.Result) {
		progress.clear()
		name := r.Test
		if len(packages) > 1 || name == "" {
			name = strings.TrimSpace(r.Package + " " + name)
		}
		if r.NotHunted != "" {
			fmt.Fprintf(out, "not hunted  %s: %s\n", name, nearby(r.NotHunted))
		} else {
			fmt.Fprintf(out, "ok          %s: %s\n", name, tried(r.Tally))
		}
	}
	start := time.Now()
	s, err := hunt.Hunt(h.Context(), o, packages)
	progress.clear()
	if err != nil {
		return err
	}
	effort := fmt.Sprintf("%s, in %v", tried(s.Tally), time.Since(start).Round(100*time.Millisecond))

	if f := s.Finding; f != nil {
		fmt.Fprintf(out, "FAIL        %s %s\n\n%sFound after %s. This command repeats the run:\n%s\n",
			f.Package.ImportPath, f.Run.Test, nearby(f.Report), effort, h.replayLine(f.Package, f.Run))
		return &exitError{code: exitFailed}
	}
	switch {
	case s.Hunted+s.NotHunted+s.Unbuilt == 0 && o.Pattern != "":
		return fmt.Errorf("no test matches --run %s", o.Pattern)
	case s.Hunted == 0:
		return errors.New("no test could be hunted")
	}
	fmt.Fprintf(out, "No failure found in %s: %s.\n", amount(int64(s.Hunted), "test"), effort)
	if s.NotHunted > 0 {
		fmt.Fprintf(out, "Not hunted: %s.\n", amount(int64(s.NotHunted), "test"))
	}
	if s.TimedOut {
		fmt.Fprintln(out, "--timeout ended the search while it had more to try.")
	}
	if s.Unbuilt > 0 {
		return fmt.Errorf("%s could not be built", amount(int64(s.Unbuilt), "package"))
	}
	return nil
}

func currentFolder() string {
	here, _ := os.Getwd()
	here, _ = filepath.EvalSymlinks(here)
	return here
}

// nearby shortens the places in a report that lie in the current folder.
func nearby(report string) string {
	return strings.ReplaceAll(report, " at "+filepath.ToSlash(currentFolder())+"/", " at ")
}

// tried words a tally.
func tried(t hunt.Tally) string {
	text := amount(t.Runs, "run")
	switch {
	case t.Sweeps > 0:
		text += ", with " + amount(t.Sweeps, "sweep") + " over every instruction"
	case t.Runs > t.ByLot+1:
		text += ", with no sweep finished"
	}
	if t.Restless > 0 {
		text += " (leaks unknown in " + strconv.FormatInt(t.Restless, 10) + ", as goroutines kept running)"
	}
	return text
}

func amount(n int64, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.FormatInt(n, 10) + " " + thing
}

func (h *huntCommand) runAgain(packages []boot.Package, run hunt.Run) error {
	if len(packages) > 1 {
		return fmt.Errorf("--replay takes one package, and these are %d", len(packages))
	}
	var debugger func(address, symbols string)
	if h.gdb {
		debugger = func(address, symbols string) {
			fmt.Fprintf(h.ErrOrStderr(), `The machine waits for a debugger. For another CPU than this computer's, that may be gdb-multiarch:
	%s
Continue, and it stops where the run fails. You may set other breakpoints, but a run repeats only up to its first stop.
`, shellLine("gdb", symbols, "-x", symbols+".gdb", "-ex", "target remote "+address, "-ex", "rbreak /board.fail$", "-ex", "rbreak ^testing.(.common).Fail$"))
		}
	}
	report, err := hunt.Replay(h.Context(), h.options, packages[0], run, debugger)
	if errors.Is(err, hunt.ErrPassed) {
		_, err = fmt.Fprintf(h.OutOrStdout(), "The run %v passes. A change to the code, to Go or to the kit moves every instruction, so hunt again to be sure.\n", run)
		return err
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(h.OutOrStdout(), "FAIL        %s %s\n\n%sThis command repeats the run:\n%s\n", packages[0].ImportPath, run.Test, nearby(report), h.replayLine(packages[0], run))
	return &exitError{code: exitFailed}
}

// replayLine returns the command that does run again, from the current folder.
func (h *huntCommand) replayLine(p boot.Package, run hunt.Run) string {
	o, where := h.options, p.Dir
	if o.Dir == "" { // it was named by its import path, and may be another module's
		where = p.ImportPath
	} else if near, err := filepath.Rel(currentFolder(), p.Dir); err == nil && filepath.IsLocal(near) {
		where = strings.TrimSuffix("./"+filepath.ToSlash(near), "/.")
	}
	words := []string{"feather", "hunt", where}
	add := func(wanted bool, more ...string) {
		if wanted {
			words = append(words, more...)
		}
	}
	add(o.SelectsSubtests(), "--run", o.Pattern)
	add(o.CPU != huntCPU, "--cpu", o.CPU)
	add(len(o.Tags) > 0, "--tags", strings.Join(o.Tags, ","))
	add(o.Short, "--short")
	add(o.Leaks, "--leaks")
	add(true, "--replay", run.String())
	add(len(o.Args) > 0, append([]string{"--"}, o.Args...)...)
	return shellLine(words...)
}

// A huntProgress shows that a hunt is alive. On a terminal it keeps to one line.
type huntProgress struct {
	to       io.Writer
	terminal bool
	start    time.Time
	due      time.Time
	width    int // of the line that a terminal shows
}

func newHuntProgress(to io.Writer) *huntProgress {
	p := &huntProgress{to: to, start: time.Now()}
	if file, ok := to.(*os.File); ok {
		info, err := file.Stat()
		p.terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return p
}

func (p *huntProgress) show(test string, runs int64) {
	now := time.Now()
	if now.Before(p.due) {
		return
	}
	line := fmt.Sprintf("hunting %.40s: %s so far, after %v", test, amount(runs, "run"), now.Sub(p.start).Round(time.Second))
	if p.terminal {
		fmt.Fprintf(p.to, "\r%-*s", p.width, line)
		p.due, p.width = now.Add(200*time.Millisecond), max(p.width, len(line))
	} else {
		fmt.Fprintln(p.to, line)
		p.due = now.Add(5 * time.Second)
	}
}

func (p *huntProgress) clear() {
	if p.width > 0 {
		fmt.Fprintf(p.to, "\r%*s\r", p.width, "")
		p.width = 0
	}
}
