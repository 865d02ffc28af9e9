package main

// The commands of a lecturer who writes a lab.

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/internal/course/lab"
	"github.com/featherweight/featherweight/internal/course/source"
)

func newLabNewCommand() *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:   "new DIR",
		Short: "Start a lab of your own",
		Long: `New writes a lab's folder into DIR, for you to change: a solution, its tests, the
text of the handout, and lab.yaml, which says what to take out and what each task is
worth. It is a small example, or with --like a copy of one of the kit's labs.

DIR must be new or empty. It holds the solution, so keep it from your students.`,
		Example: "  feather lab new mylab\n  feather lab new mylab --like locks",
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if len(args) != 1 || args[0] == "" {
				return errors.New("name one folder for the lab, as in 'feather lab new mylab'")
			}
			var like *lab.Lab
			if cmd.Flags().Changed("like") {
				if like, err = lab.Find(source.Kit, name); err != nil {
					return err
				}
			}
			if err := lab.New(source.Kit, like, args[0]); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Your lab is in %s. Begin with its lab.yaml.\n"+
				"Check it with 'feather lab verify %[1]s', and hand it out with 'feather lab --from %[1]s OUT'.\n", args[0])
			return err
		},
	}
	cmd.Flags().StringVar(&name, "like", "", "copy the kit's lab `NAME`")
	return cmd
}

func newLabVerifyCommand() *cobra.Command {
	grader := lab.Grader{Kit: source.Kit}
	cmd := &cobra.Command{
		Use:   "verify [DIR]",
		Short: "Check a lab of your own, before you hand it out",
		Long: `Verify checks the lab in DIR, or in the current folder. Its solution must score in
full, and its handout must not. Each folder in DIR/wrong is a wrong answer, which must
build, and lose marks. For a file that such a folder lacks, the solution's is used.

It exits with 0 if all of that holds, 1 if not, and 2 if lab.yaml has a mistake or it
could not grade.`,
		Example: "  feather lab verify mylab\n  feather lab verify mylab --cpu amd64",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if err := labSettle(cmd, &grader); err != nil {
				return err
			}
			if grader.Due, err = lab.Open(source.Kit, append(args, ".")[0]); err != nil {
				return err
			}
			cmd.PrintErrln("Grading the solution, the handout and the wrong answers. The first time takes longest.")
			findings, err := grader.Verify(cmd.Context())
			if err != nil {
				return err
			}
			var text strings.Builder
			var results []*lab.Result
			var verdict error
			for _, f := range findings {
				labFinding(&text, f)
				if results = append(results, f.Result); f.Fault != "" {
					verdict = &exitError{code: exitFailed}
				}
			}
			if _, err := fmt.Fprint(cmd.OutOrStdout(), text.String(), labCPUs(results...)); err != nil {
				return err
			}
			return verdict
		},
	}
	labGraderFlags(cmd, &grader)
	return cmd
}

// labFinding shows where an answer lost marks. For a wrong one, the reason shows whether it was the intended one.
func labFinding(w *strings.Builder, f lab.Finding) {
	verdict := "ok  "
	if f.Fault != "" {
		verdict, f.Fault = "FAIL", ": "+f.Fault
	}
	fmt.Fprintf(w, "%s  %s scores %s%s\n", verdict, labPrintable(f.Folder), labMark(f.Result), f.Fault)
	for _, s := range f.Scores {
		problem := labPrintableLines(s.Problem)
		if f.Fault == "" {
			problem, _, _ = strings.Cut(problem, "\n")
		}
		if problem != "" {
			fmt.Fprintf(w, "      %s: %s\n", labPrintable(s.Task), strings.ReplaceAll(problem, "\n", "\n        "))
		} else if f.Folder == "handout" {
			fmt.Fprintf(w, "      %s: scores in full with no work\n", labPrintable(s.Task))
		}
	}
	for _, note := range f.Notes {
		fmt.Fprintf(w, "      %s\n", labPrintable(note))
	}
}
