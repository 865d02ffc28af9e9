package main

import (
	"bufio"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/internal/plain"
)

func newWhyCommand() *cobra.Command {
	var q hierarchy.Question
	cmd := &cobra.Command{
		Use:   "why A B [DIR]",
		Short: "Show how one package reaches another, and which imports to remove",
		Long: `Why prints the shortest chains of imports by which A reaches B, each step with
its file and line. It then lists the fewest imports in the project whose removal
would cut every chain, the long ones too. It needs no rules.

A is a folder of the project, and B is a folder or an import path. Either may be
a tree, such as api/... Folders are relative to the project's root, which has
HIERARCHY.md or else go.mod. One that begins with "." is relative to DIR.

It looks among the project's own packages first. If they have no chain, or with
--anywhere, it also looks through the standard library and the dependencies.

The exit code is 0 when A reaches B, 1 when it does not, and 2 when it could not
tell.`,
		Example: `  feather why model net/http
  feather why cmd/server testing --anywhere --no-tests
  feather why web os/exec --on js/wasm`,
		Args: cobra.RangeArgs(2, 3),
		RunE: func(cmd *cobra.Command, args []string) error {
			ask := func() (*hierarchy.Answer, error) { return hierarchy.Why(projectDir(args[2:]), q) }
			q.From, q.To = args[0], args[1]
			answer, err := untilInterrupted(cmd.Context(), ask)
			if err != nil {
				return cannotCheck(cmd, err)
			}
			where := ""
			if len(answer.Chains) == 0 && !q.Anywhere {
				q.Anywhere = true
				if wider, err := untilInterrupted(cmd.Context(), ask); err == nil {
					answer = wider
				} else {
					where = " through the project's own packages. For the rest, add --anywhere"
				}
			}
			if err := cmd.Context().Err(); err != nil {
				return err
			}
			printWarnings(cmd, answer.Warnings)
			if len(answer.Chains) == 0 {
				fmt.Fprintln(cmd.OutOrStdout(), plain.Line(q.From+" does not reach "+q.To+where))
				return &exitError{code: exitFailed}
			}
			return writeAnswer(cmd.OutOrStdout(), answer)
		},
	}
	cmd.Flags().BoolVar(&q.Anywhere, "anywhere", false, "also follow chains through the standard library and the dependencies")
	cmd.Flags().StringVar(&q.On, "on", "", "look only at the files of one `BUILD`, such as linux/amd64+lean")
	cmd.Flags().BoolVar(&q.Shipped, "no-tests", false, `leave out A's tests, and its files that need the build tag "ignore"`)
	return cmd
}

func writeAnswer(w io.Writer, a *hierarchy.Answer) error {
	b := bufio.NewWriter(w)
	steps := func(list []hierarchy.Step) {
		for _, s := range list {
			fmt.Fprintln(b, " ", lintLine(s.Pos, s.Message))
		}
	}
	for _, chain := range a.Chains {
		title := "chain: " + chain[0].From
		if len(chain) > len(a.Chains[0]) {
			title = "longer " + title
		}
		for _, s := range chain {
			title += " -> " + s.To
		}
		fmt.Fprintln(b, plain.Line(title))
		steps(chain)
		fmt.Fprintln(b)
	}
	if a.More {
		fmt.Fprint(b, "More chains are as short as these.\n\n")
	}
	fmt.Fprintf(b, "To cut every chain, remove %s:\n", counted(len(a.Cut), "import", "imports"))
	steps(a.Cut)
	return b.Flush()
}
