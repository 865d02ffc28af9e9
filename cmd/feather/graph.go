package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/featherweight/featherweight/hierarchy"
)

var graphFormats = map[string]func(*hierarchy.Graph) string{
	"mermaid": (*hierarchy.Graph).Mermaid,
	"dot":     (*hierarchy.Graph).DOT,
	"svg":     (*hierarchy.Graph).SVG,
}

// Mermaid's defaults for maxEdges and maxTextSize, which a diagram cannot raise.
const (
	mermaidMaxEdges = 500
	mermaidMaxText  = 50_000
)

var mermaidEdge = regexp.MustCompile(`(?m)^ *\w+ [-=~]`)

func tooLargeForMermaid(chart string) bool {
	return utf8.RuneCountInString(chart) > mermaidMaxText || len(mermaidEdge.FindAllStringIndex(chart, -1)) > mermaidMaxEdges
}

func newGraphCommand() *cobra.Command {
	format := newFormatFlag(graphFormats)
	var only []string
	var brief, update, check bool
	cmd := &cobra.Command{
		Use:   "graph [DIR]",
		Short: "Draw a project's layers and the uses between them",
		Long: `Graph draws a box for each layer in the nearest HIERARCHY.md at or above DIR,
and an arrow to each layer that it really uses. The number on an arrow counts
the uses. Violations are red, and those in the baseline are dashed.
See "feather lint --help" for the rules.

--only chooses the boxes. A name may join several layers in one box, or open a
layer to show what is inside. The diagram that --update keeps in HIERARCHY.md
has no numbers, so that it does not change with every new import.

The exit code is 0 when it has drawn, with violations or without, 1 when --check
finds the diagram out of date, and 2 when it could not read the project.`,
		Example: `  feather graph --format svg > layers.svg
  feather graph --format dot | dot -Tpdf > layers.pdf
  feather graph --only 'store,api/...,svc/*/...'
  feather graph --only 'pkg/*/...'   open the layer pkg/...
  feather graph --brief --update   keep a Mermaid diagram in HIERARCHY.md
  feather graph --brief --check    in CI: fail if that diagram is out of date`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeProjectDir,
		RunE: func(cmd *cobra.Command, args []string) error {
			render, err := format.chosen()
			if err != nil {
				return err
			}
			report, err := checkProject(cmd.Context(), projectDir(args))
			if err != nil {
				return cannotCheck(cmd, err)
			}
			graph := report.Graph()
			if brief {
				graph = graph.Brief()
			}
			if cmd.Flags().Changed("only") {
				if graph, err = graph.Only(only...); err != nil {
					return fmt.Errorf("--only: %w", err)
				}
			}
			if !update && !check { // a stored diagram with numbers would be out of date after every new import
				graph = graph.Counted()
			}
			if format.name() == "mermaid" && tooLargeForMermaid(graph.Mermaid()) {
				cmd.PrintErrf("warning: by default Mermaid draws at most %d arrows and %d characters: try --brief, --only or --format svg\n", mermaidMaxEdges, mermaidMaxText)
			}
			if !update && !check {
				_, err := io.WriteString(cmd.OutOrStdout(), render(graph))
				return err
			}

			name := filepath.Join(report.Root, hierarchy.RuleFile)
			document, err := os.ReadFile(name)
			if err != nil {
				return err
			}
			current, err := graph.Embed(document)
			if err != nil || bytes.Equal(current, document) {
				return err
			}
			if check {
				return &exitError{exitFailed, fmt.Errorf("the diagram in %s is missing or out of date: run this again with --update in place of --check", name)}
			}
			if err := (outputFile{name: name, always: true}).write(current); err != nil {
				return err
			}
			cmd.PrintErrln("wrote", name)
			return nil
		},
	}
	format.addTo(cmd, "mermaid")
	cmd.Flags().BoolVar(&brief, "brief", false, "leave out the allowed arrows that a longer path implies")
	cmd.Flags().StringSliceVar(&only, "only", nil, "draw one box for each of these `NAMES`, and arrows straight through all the rest")
	cmd.Flags().BoolVar(&update, "update", false, "put the Mermaid diagram into HIERARCHY.md")
	cmd.Flags().BoolVar(&check, "check", false, "fail if --update would change HIERARCHY.md")
	cmd.MarkFlagsMutuallyExclusive("format", "update", "check")
	return cmd
}
