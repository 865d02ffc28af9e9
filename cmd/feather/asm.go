package main

import (
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/internal/course/machine"
)

const allCPUs = "all"

func newAsmCommand() *cobra.Command {
	var cpuName, syntaxName string
	cmd := &cobra.Command{
		Use:   "asm [PRIMITIVE]",
		Short: "List a primitive's machine code, or the cost of them all",
		Long: `Asm lists the machine code of a primitive: one of the kit's macros, such as
shift or yield. Beside each instruction stand the macros that produced it.
"shift › check › setup" means that shift uses check, which uses setup.

With no primitive it prints the cost table: the instructions, the bytes of code
and the bytes of stack that each primitive takes on each CPU.`,
		Example: "  feather asm\n  feather asm shift\n  feather asm yield --cpu arm64 --syntax go",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			syntax, err := machine.FindSyntax(syntaxName)
			if err != nil {
				return err
			}
			var names []string
			if len(args) > 0 {
				if names, err = machine.FindPrimitives(args[0]); err != nil {
					return err
				}
			}
			cpus := machine.CPUs
			switch {
			case cpuName == "" && names != nil:
				cpus = []*machine.CPU{defaultCPU()}
			case cpuName != "" && !strings.EqualFold(cpuName, allCPUs):
				cpu, err := machine.FindCPU(cpuName)
				if err != nil {
					return fmt.Errorf("%w, %s", err, allCPUs)
				}
				cpus = []*machine.CPU{cpu}
			}
			built := make([][]machine.Primitive, len(cpus))
			for i, cpu := range cpus {
				if built[i], err = cpu.Primitives(cmd.Context()); err != nil {
					return err
				}
			}
			_, err = io.WriteString(cmd.OutOrStdout(), asmText(built, names, syntax))
			return err
		},
	}
	cmd.Flags().StringVar(&cpuName, "cpu", "",
		"`name` of the CPU: "+cpuNames()+" or all (default "+defaultCPU().Name+" for a primitive, all for the table)")
	addSyntaxFlag(cmd, &syntaxName)
	return cmd
}

// asmText lists the named primitives, or gives the cost table if names is nil.
func asmText(built [][]machine.Primitive, names []string, syntax machine.Syntax) string {
	if names == nil {
		return machine.CostTable(built...) +
			"\nA level adds no call: a primitive's code is that of its parts, laid end to end.\n"
	}
	var listings []string
	for _, p := range slices.Concat(built...) {
		if slices.Contains(names, p.Name) {
			listings = append(listings, p.Listing(syntax))
		}
	}
	return strings.Join(listings, "\n")
}

func addSyntaxFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "syntax", string(machine.GNU), "`name` of the instructions' syntax: gnu or go")
}

// defaultCPU is this machine's, if the kit supports it.
func defaultCPU() *machine.CPU {
	if cpu, err := machine.FindCPU(runtime.GOARCH); err == nil {
		return cpu
	}
	return machine.CPUs[0]
}

func cpuNames() string {
	var names []string
	for _, cpu := range machine.CPUs {
		names = append(names, cpu.Name)
	}
	return strings.Join(names, ", ")
}
