package main

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	_ "github.com/featherweight/featherweight" // fills source.Kit
	"github.com/featherweight/featherweight/internal/course/header"
	"github.com/featherweight/featherweight/internal/course/source"
)

func newHeaderCommand() *cobra.Command {
	var levelName, output string
	var board bool
	cmd := &cobra.Command{
		Use:   "header",
		Short: "Write the macros for bare threads as one file",
		Long: `Header writes the macros of every level up to --level, for all three CPUs, as one
file. A package in any module can keep it beside its assembly and include it,
and needs nothing else from the kit.

With --board, the file also has the macros of arch/board, with which a kernel of
your own takes interrupts and switches between threads of Go code.`,
		Example: "  feather header --output featherweight.h\n  feather header --level 2\n  feather header --board --output featherweight.h",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unexpected argument %q: name a level with --level, and a file with --output", args[0])
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			level, err := strconv.Atoi(strings.TrimSpace(levelName))
			if err != nil || level < 0 || level > header.Top {
				return fmt.Errorf("unknown level %q: choose from 0, 1, 2, 3, 4, 5, 6", levelName)
			}
			join := header.Join
			if board {
				join = header.JoinBoard
			}
			text, err := join(source.Kit, level)
			if err != nil {
				return err
			}
			if output != "" {
				return outputFile{name: output, ours: isHeader}.write([]byte(text))
			}
			_, err = io.WriteString(cmd.OutOrStdout(), text)
			return err
		},
	}
	cmd.Flags().StringVar(&levelName, "level", strconv.Itoa(header.Top), "the highest level `N` to write, from 0 to 6")
	cmd.Flags().BoolVar(&board, "board", false, "add the macros of arch/board, for a kernel of your own")
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `file`, which must be new or written by this command")
	return cmd
}

func isHeader(start []byte) bool { return bytes.HasPrefix(start, []byte(header.Mark)) }
