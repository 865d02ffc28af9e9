package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/scanner"
	"io"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/hierarchy"
)

func newLintCommand() *cobra.Command {
	var format string
	var propose, accept bool
	cmd := &cobra.Command{
		Use:   "lint [DIR]",
		Short: "Check a Go project against the rules in its HIERARCHY.md",
		Long: `Lint checks that a Go project's packages use each other only as the nearest
HIERARCHY.md at or above DIR allows. The rules stand in fenced blocks:

  ` + "```hierarchy" + `
  # b may use a, and all that a may use
  store < model < api, worker < cmd/...
  # model must not use net/http, directly or through a chain
  net/http !< model because "models know no transport"
  # no other package uses it directly, but for tests
  database/sql only store exempt tests
  # all that model imports from outside the project
  model uses std, github.com/google/uuid
  # a group; and an order within each service
  BASE = log, config
  BASE < svc/*/core < svc/*/web
  # only the layer directly below; uses that count for no rule
  option strict
  exempt generated, mock_*.go
  ` + "```" + `

It sees imports, go:linkname, and the includes, macros and symbols of assembly,
whatever a file's build tags. It needs no build, network or dependencies.

The exit code is 0 when clean, 1 on violations, and 2 when it could not check.`,
		Example: `  feather lint                    check the project that this folder is in
  feather lint --init             propose rules from how it is today
  feather lint --write-baseline   let today's violations pass, and no new ones
  feather lint --format github    annotate a pull request
  feather lint --format gitlab > gl-code-quality-report.json
  feather lint --format sarif > hierarchy.sarif`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeProjectDir,
		RunE: func(cmd *cobra.Command, args []string) error {
			write, err := chooseFormat(lintFormats, format)
			if err != nil {
				return err
			}
			var notes bytes.Buffer
			report, err := lintProject(cmd.Context(), projectDir(args), propose, accept, &notes)
			outcome := newLintOutcome(report, err)
			if err := write(cmd.OutOrStdout(), outcome); err != nil {
				return err
			}
			cmd.PrintErr(notes.String())
			printWarnings(cmd, outcome.Report)
			switch {
			case err != nil:
				return cannotCheck(cmd, err)
			case len(report.Violations) > 0:
				cmd.PrintErrln(lintSummary(report))
				return &exitError{code: exitFailed}
			}
			return nil
		},
	}
	addFormatFlag(cmd, &format, lintFormats, "text")
	cmd.Flags().BoolVar(&propose, "init", false, "write a first HIERARCHY.md in DIR, and a baseline if it needs one; overwrites nothing")
	cmd.Flags().BoolVar(&accept, "write-baseline", false, "record the present violations in HIERARCHY.baseline, in place of its entries")
	cmd.MarkFlagsMutuallyExclusive("init", "write-baseline")
	return cmd
}

// lintProject writes the files that the flags ask for, says so in notes, and then checks.
func lintProject(ctx context.Context, dir string, propose, accept bool, notes io.Writer) (*hierarchy.Report, error) {
	if propose {
		if err := initProject(ctx, dir, notes); err != nil {
			return nil, err
		}
	}
	report, err := checkProject(ctx, dir)
	if err == nil && accept {
		name := filepath.Join(report.Root, hierarchy.BaselineFile)
		if err := replaceProjectFile(name, report.Baseline()); err != nil {
			return nil, err
		}
		fmt.Fprintln(notes, "wrote", name)
		report, err = checkProject(ctx, dir)
	}
	if err == nil && (propose || accept) && len(report.Violations) == 0 {
		fmt.Fprintln(notes, lintSummary(report))
	}
	return report, err
}

func checkProject(ctx context.Context, dir string) (*hierarchy.Report, error) {
	// The collector paces itself by the live heap, and would run often while that is
	// small. These pages are never touched, so they put it off and take no memory.
	defer runtime.KeepAlive(make([]byte, 24<<20))
	return untilInterrupted(ctx, func() (*hierarchy.Report, error) { return hierarchy.Check(dir) })
}

// untilInterrupted waits for read, which must change nothing, unless ctx ends first.
func untilInterrupted[T any](ctx context.Context, read func() (T, error)) (none T, _ error) {
	if err := ctx.Err(); err != nil {
		return none, err
	}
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

func lintSummary(r *hierarchy.Report) string {
	count := func(n int, noun string) string {
		if n != 1 {
			noun += "s"
		}
		return fmt.Sprint(n, " ", noun)
	}
	s := count(len(r.Violations), "violation") + " in " + count(r.Packages, "package")
	if r.Known > 0 {
		s += fmt.Sprintf(", besides %d in the baseline", r.Known)
	}
	return s
}

func printWarnings(cmd *cobra.Command, r *hierarchy.Report) {
	for _, w := range r.Warnings {
		cmd.PrintErrln(lintLine(w.Pos, "warning: "+w.Msg))
	}
}

// cannotCheck prints every fault in the project's files, not just the first.
func cannotCheck(cmd *cobra.Command, err error) error {
	var faults scanner.ErrorList
	if !errors.As(err, &faults) {
		return err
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

func addFormatFlag[F any](cmd *cobra.Command, name *string, formats map[string]F, byDefault string) {
	names := slices.Sorted(maps.Keys(formats))
	cmd.Flags().StringVar(name, "format", byDefault, "output format: "+strings.Join(names, ", "))
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))
}

func chooseFormat[F any](formats map[string]F, name string) (F, error) {
	format, ok := formats[strings.ToLower(name)]
	if !ok {
		return format, fmt.Errorf("unknown format %q: choose from %s", name, strings.Join(slices.Sorted(maps.Keys(formats)), ", "))
	}
	return format, nil
}
