package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/scanner"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/internal/plain"
)

// A lintAction is what lint writes before it checks.
type lintAction struct{ propose, rewrite, prune bool }

func newLintCommand() *cobra.Command {
	format := newFormatFlag(lintFormats)
	var action lintAction
	cmd := &cobra.Command{
		Use:   "lint [DIR]",
		Short: "Check a Go project against the rules in its HIERARCHY.md",
		Long: `Lint checks that the packages of a Go project use each other only as its rules
allow. The rules are in the nearest HIERARCHY.md at or above DIR, in blocks
like this one:

  ` + "```hierarchy" + `
  # Layers, lowest first. A package may use those to its left.
  store < model < api, worker < cmd/...
  # model must not reach net/http, not even through the project's other packages.
  net/http !< model because "models know no transport"
  # The same, through the standard library and the dependencies too.
  testing !< cmd/server anywhere exempt tests
  # Only the packages' own imports count.
  log !< api/... except api/debug directly
  # Any rule may hold for one build: a system, a CPU and tags.
  os/exec !< web on js/wasm+lean
  # No package but store may import database/sql.
  database/sql only store
  # model may import nothing else from outside the project.
  model uses std, github.com/google/uuid
  # A name for a list, and an order within each service.
  BASE = log, config
  BASE < svc/*/core < svc/*/web
  # These files count for no rule.
  exempt generated, mock_*.go
  ` + "```" + `

It sees imports, go:linkname, and the includes, macros and symbols of assembly,
in the files of every platform. It builds nothing and downloads nothing. Only a
rule with "anywhere" needs the source of the dependencies.

A baseline, HIERARCHY.baseline, lists old violations that pass for now.
"feather why" explains a finding, and "feather graph" draws the layers.

The exit code is 0 when clean, 1 on violations, and 2 when it could not check.`,
		Example: `  feather lint                    check the project that this folder is in
  feather lint --init             propose rules from how it is today
  feather lint --write-baseline   let today's violations pass, and no new ones
  feather lint --prune-baseline   drop the fixed violations from the baseline
  feather lint --format github    annotate a pull request
  feather lint --format gitlab > gl-code-quality-report.json
  feather lint --format sarif > hierarchy.sarif`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeProjectDir,
		RunE: func(cmd *cobra.Command, args []string) error {
			write, err := format.chosen()
			if err != nil {
				return err
			}
			var notes bytes.Buffer
			report, err := lintProject(cmd.Context(), projectDir(args), action, &notes)
			outcome := newLintOutcome(report, err)
			if err := write(cmd.OutOrStdout(), outcome); err != nil {
				return err
			}
			for note := range strings.Lines(notes.String()) {
				cmd.PrintErrln(plain.Line(note))
			}
			printWarnings(cmd, outcome.Warnings)
			if err != nil {
				return cannotCheck(cmd, err)
			}
			if len(report.Violations) > 0 || action != (lintAction{}) {
				cmd.PrintErrln(lintSummary(report))
			}
			if len(report.Violations) > 0 {
				return &exitError{code: exitFailed}
			}
			return nil
		},
	}
	format.addTo(cmd, "text")
	cmd.Flags().BoolVar(&action.propose, "init", false, "write a first HIERARCHY.md in DIR, and a baseline if it needs one; overwrites nothing")
	cmd.Flags().BoolVar(&action.rewrite, "write-baseline", false, "make HIERARCHY.baseline list the present violations, and say what that adds and removes")
	cmd.Flags().BoolVar(&action.prune, "prune-baseline", false, "remove the fixed violations from HIERARCHY.baseline, and add none")
	cmd.MarkFlagsMutuallyExclusive("init", "write-baseline", "prune-baseline")
	return cmd
}

// lintProject writes the files that action asks for, says so in notes, and then checks.
func lintProject(ctx context.Context, dir string, action lintAction, notes io.Writer) (*hierarchy.Report, error) {
	if action.propose {
		if err := initProject(ctx, dir, notes); err != nil {
			return nil, err
		}
	}
	report, err := checkProject(ctx, dir)
	if err != nil || !action.rewrite && !action.prune {
		return report, err
	}
	if err := editBaseline(report, action.prune, notes); err != nil {
		return nil, err
	}
	return checkProject(ctx, dir)
}

func checkProject(ctx context.Context, dir string) (*hierarchy.Report, error) {
	return untilInterrupted(ctx, func() (*hierarchy.Report, error) { return hierarchy.Check(dir) })
}

// The C library takes 72 MiB of address space for each thread, and many would leave none for a project's
// files. The first collection starts one for each processor, so this cannot wait until the command line is parsed.
func init() {
	if len(os.Args) > 1 && slices.Contains([]string{"lint", "graph", "why"}, os.Args[1]) && tightAddressSpace() {
		runtime.GOMAXPROCS(min(2, runtime.GOMAXPROCS(0)))
	}
}

// tuneRuntime suits the collector to reading a project, until restore is called.
func tuneRuntime() (restore func()) {
	if tightAddressSpace() || os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	// Most of the heap lives to the end, so a collection gains little until memory gets short.
	percent, limit := debug.SetGCPercent(300), debug.SetMemoryLimit(1<<30)
	return func() {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}
}

// untilInterrupted waits for read, which reads a project and must change nothing, unless ctx ends first.
func untilInterrupted[T any](ctx context.Context, read func() (T, error)) (none T, _ error) {
	if err := ctx.Err(); err != nil {
		return none, err
	}
	defer tuneRuntime()()
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// counted returns "1 violation" or "2 violations".
func counted(n int, one, many string) string {
	if n == 1 {
		many = one
	}
	return fmt.Sprint(n, " ", many)
}

func lintSummary(r *hierarchy.Report) string {
	s := counted(len(r.Violations)+r.Unlisted, "violation", "violations") + " in " + counted(r.Packages, "package", "packages")
	if r.Known > 0 {
		s += fmt.Sprintf(", besides %d in the baseline", r.Known)
	}
	return s
}

func printWarnings(cmd *cobra.Command, warnings scanner.ErrorList) {
	for _, w := range warnings {
		cmd.PrintErrln(lintLine(w.Pos, "warning: "+w.Msg))
	}
}

// cannotCheck prints every fault in the project's files, not just the first.
func cannotCheck(cmd *cobra.Command, err error) error {
	var faults scanner.ErrorList
	if !errors.As(err, &faults) {
		return errors.New(plain.Line(err.Error()))
	}
	for _, fault := range faults {
		cmd.PrintErrln(lintLine(fault.Pos, fault.Msg))
	}
	return &exitError{code: exitTrouble}
}

func projectDir(args []string) string {
	if len(args) == 0 || args[0] == "./..." { // the habit of go vet ./...
		return "."
	}
	return args[0]
}

func completeProjectDir(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveFilterDirs
}
