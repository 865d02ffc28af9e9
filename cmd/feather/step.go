package main

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/internal/course/machine"
	"github.com/featherweight/featherweight/internal/course/step"
)

func newStepCommand() *cobra.Command {
	var cpuName, syntaxName string
	page := outputFile{extensions: []string{".html", ".htm"}}
	cmd := &cobra.Command{
		Use:   "step {SCENARIO | FILE.s [ROUTINE]}",
		Short: "Run a switch of threads one instruction at a time",
		Long: `Step runs a small assembly program that switches threads, one instruction at a
time. Each step shows the instruction, the macros that produced it, the thread
that ran it, what it wrote, and every stack. With --html it writes a page to
step through in a browser. It needs Go, and qemu-user or qemu-system.

A SCENARIO is a program that comes with the command:
  ` + strings.Join(step.Scenarios, ", ") + `

FILE.s is a program of your own, between ROUTINE(·name) and END_ROUTINE. It can
use the macros of every level without an #include. If it has several routines,
name one. If it faults or never ends, step shows the steps so far and the
reason, and exits with status 1.`,
		Example: "  feather step shift\n  feather step roundrobin --cpu arm64 --html turns.html\n  feather step mine.s",
		Args:    cobra.MaximumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("no scenario: " + step.Choices())
			}
			syntax, err := machine.FindSyntax(syntaxName)
			if err != nil {
				return err
			}
			cpu, err := machine.FindCPU(cpuName)
			if err != nil {
				return err
			}
			file, err := step.Load(args[0])
			if err != nil {
				return err
			}
			toPage := cmd.Flags().Changed("html")
			if toPage {
				if err := page.check(); err != nil {
					return err
				}
			}
			progress := startStepProgress(cmd.ErrOrStderr(), stepProgressInterval)
			trace, err := step.Run(cmd.Context(), cpu, file, strings.Join(args[1:], ""), progress.set)
			progress.stop()
			if err != nil {
				return err
			}
			if !toPage {
				err = trace.WriteText(cmd.OutOrStdout(), syntax)
			} else if err = writeStepPage(page, trace, syntax); err == nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s: %s, %d steps\n", page.name, trace.Title(), len(trace.Steps)-1)
			}
			if err == nil && trace.Stopped != "" {
				return &exitError{exitFailed, errors.New(trace.Outcome())}
			}
			return err
		},
	}
	cmd.Flags().StringVar(&cpuName, "cpu", defaultCPU().Name, "`name` of the CPU: "+cpuNames())
	cmd.Flags().StringVar(&page.name, "html", "", "write a self-contained page to `file`, in place of the text")
	addSyntaxFlag(cmd, &syntaxName)
	return cmd
}

func writeStepPage(page outputFile, trace *step.Trace, syntax machine.Syntax) error {
	var html bytes.Buffer
	if err := trace.WriteHTML(&html, syntax); err != nil {
		return err
	}
	return page.write(html.Bytes())
}
