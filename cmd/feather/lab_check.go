package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/internal/course/lab"
	"github.com/featherweight/featherweight/internal/course/machine"
	"github.com/featherweight/featherweight/internal/course/source"
)

func newLabCheckCommand() *cobra.Command {
	var due, from string
	grader := lab.Grader{Kit: source.Kit}
	format := newFormatFlag(labFormats)
	cmd := &cobra.Command{
		Use:   "check [DIR...]",
		Short: "Grade a lab, or those of a whole class",
		Long: `Check grades the work in each DIR, or in the current folder. It takes only the answer
from there, and says which files it has ignored. For one folder it prints a score for
each task, and a hint where one fails. For several it prints a row for each.

To give marks, name the lab that is due: one of the kit's with --lab, or your own with
--from. Otherwise each folder says which lab it is.

An answer runs on every CPU that this machine has or can emulate, and the report
names the others. It runs with your rights: grade other people's work in a container.

It exits with 0 if every score is full, 1 if not, and 2 if it could not grade.`,
		Example: "  feather lab check\n  feather lab check --lab 2 --all-cpus --format csv submissions/* > marks.csv\n" +
			"  feather lab check --from mylab submissions/*",
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			folders := labFolders(args, runtime.GOOS)
			write, err := format.chosen()
			if err := cmp.Or(err, labSettle(cmd, &grader)); err != nil {
				return err
			}
			switch changed := cmd.Flags().Changed; {
			case format.name() == "gradescope" && len(folders) > 1:
				err = fmt.Errorf("a results.json is for one submission, and %d folders were named", len(folders))
			case changed("lab") && changed("from"):
				err = errors.New("--lab and --from both name the lab that is due: give one")
			case changed("lab"):
				grader.Due, err = lab.Find(source.Kit, due)
			case changed("from"):
				grader.Due, err = lab.Open(source.Kit, from)
			}
			if err != nil {
				return err
			}
			results, err := labGrade(cmd, grader, folders)
			if err != nil {
				return err
			}
			if err := write(cmd.OutOrStdout(), results); err != nil {
				return err
			}
			return labVerdict(results)
		},
	}
	cmd.Flags().StringVar(&due, "lab", "", "grade the lab `NAME`, whatever a folder's go.mod says")
	cmd.Flags().StringVar(&from, "from", "", "grade your own lab, which is in the folder `LAB`, with its hidden tests")
	format.addTo(cmd, "text")
	labGraderFlags(cmd, &grader)
	return cmd
}

// labGraderFlags adds the flags that say how to grade.
func labGraderFlags(cmd *cobra.Command, grader *lab.Grader) {
	flags := cmd.Flags()
	flags.BoolVar(&grader.AllCPUs, "all-cpus", false, "stop with an error if a CPU cannot be run here")
	flags.StringSliceVar(&grader.CPUs, "cpu", nil, "grade only on the CPUs with these `names`: "+cpuNames())
	flags.IntVar(&grader.Jobs, "jobs", 0, "grade `N` folders at once (default: one for each core)")
	flags.DurationVar(&grader.TimeLimit, "time-limit", 0,
		"the processor's `time` that the tests of one folder may take (default: the lab's own limit, or "+lab.DefaultTimeLimit.String()+")")
}

// labSettle checks those flags, and spells the CPUs as the grader does.
func labSettle(cmd *cobra.Command, grader *lab.Grader) error {
	switch changed := cmd.Flags().Changed; {
	case grader.Jobs < 0:
		return errors.New("--jobs cannot be negative")
	case changed("time-limit") && grader.TimeLimit <= 0:
		return errors.New("--time-limit must be more than zero, as in 90s")
	case changed("cpu") && grader.AllCPUs:
		return errors.New("--cpu and --all-cpus both say where to grade: give one")
	case changed("cpu") && len(grader.CPUs) == 0:
		return errors.New("--cpu needs one of " + cpuNames())
	}
	for i, name := range grader.CPUs {
		cpu, err := machine.FindCPU(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		grader.CPUs[i] = cpu.Name
	}
	return nil
}

// labFolders returns the folders that args name. The shells of Windows leave patterns to the program.
func labFolders(args []string, system string) (folders []string) {
	if len(args) == 0 {
		return []string{"."}
	}
	for _, arg := range args {
		matches, _ := filepath.Glob(arg)
		if _, err := os.Lstat(arg); system != "windows" || err == nil || matches == nil {
			matches = []string{arg}
		}
		folders = append(folders, matches...)
	}
	return folders
}

// labGrade grades the folders, and shows the progress on standard error.
func labGrade(cmd *cobra.Command, grader lab.Grader, folders []string) ([]*lab.Result, error) {
	if len(folders) == 1 {
		note := " The first time takes longest."
		grader.Doing = func(step string) {
			cmd.PrintErrln(step + note)
			note = ""
		}
		return grader.Check(cmd.Context(), folders, func(*lab.Result) {})
	}
	cmd.PrintErrf("Grading %d folders. The first takes longest.\n", len(folders))
	if grader.Due == nil {
		cmd.PrintErrln("Each folder's go.mod says which lab it is. Name the one that is due with --lab or --from.")
	}
	done := 0
	return grader.Check(cmd.Context(), folders, func(r *lab.Result) {
		done++
		cmd.PrintErrf("[%d/%d] %s: %s\n", done, len(folders), labPrintable(r.Folder), labMark(r))
	})
}

// labVerdict chooses the exit code. In a class, a refused folder is only a low mark.
func labVerdict(results []*lab.Result) (verdict error) {
	for _, r := range results {
		if r.Err != nil && (len(results) == 1 || !r.Refused()) {
			return errors.New(labPrintableLines(r.Err.Error()))
		}
		if passed, total := r.Sum(); passed < total || r.Err != nil {
			verdict = &exitError{code: exitFailed}
		}
	}
	return verdict
}
