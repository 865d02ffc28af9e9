package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/internal/course/lab"
	"github.com/featherweight/featherweight/internal/course/source"
)

func newLabCommand() *cobra.Command {
	var list strings.Builder
	course, broken := lab.Course(source.Kit)
	for _, l := range course {
		fmt.Fprintf(&list, "  %-10s %s\n", l.Name, l.Title)
	}
	var from string
	cmd := &cobra.Command{
		Use:   "lab [N DIR]",
		Short: "Hand out a lab, in which a part of the kit is left to write",
		Long: `Lab writes an exercise into DIR: a Go module with tests, in which a part is left to
write. Its README.md has the tasks and hints. DIR must be new or empty. N is one of:

` + list.String() + `
To hand out a lab of your own, give its folder with --from, and leave out N.
"feather lab new" writes such a folder.`,
		Example: "  feather lab 2 lab2\n  feather lab check lab2\n  feather lab --from mylab handout",
		Args:    cobra.MaximumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			out := cmd.OutOrStdout()
			var l *lab.Lab
			var example string
			switch own := cmd.Flags().Changed("from"); {
			case own && len(args) == 2:
				return errors.New("--from names the lab, so name only the folder for the handout")
			case own:
				l, err = lab.Open(source.Kit, from)
				example = "--from " + from + " handout"
			case len(args) == 0:
				_, err := fmt.Fprintf(out, "Start a lab with 'feather lab N DIR', where N is one of:\n\n%s", &list)
				return errors.Join(broken, err)
			default:
				if l, err = lab.Find(source.Kit, args[0]); err == nil {
					args, example = args[1:], l.Name+" lab-"+l.Name
				}
			}
			if err != nil {
				return err
			}
			if len(args) == 0 || args[0] == "" {
				return errors.New("name a folder for the lab, as in 'feather lab " + example + "'")
			}
			if err := l.HandOut(args[0]); err != nil {
				return err
			}
			_, err = fmt.Fprintf(out, "Lab %s, %s, is in %s.\nRead its README.md, and grade your work there with 'feather lab check'.\n",
				l.Name, labPrintable(l.Title), args[0])
			return err
		},
	}
	cmd.Flags().StringVar(&from, "from", "", "hand out your own lab, which is in the folder `LAB`")
	cmd.AddCommand(newLabCheckCommand(), newLabNewCommand(), newLabVerifyCommand())
	return cmd
}
