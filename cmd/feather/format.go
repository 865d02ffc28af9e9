package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// A formatFlag is a subcommand's --format. F is whatever writes one format.
type formatFlag[F any] struct {
	given   string
	formats map[string]F // by their names in lower case
}

// addTo gives cmd the flag, with the names in its help and its completion.
func (f *formatFlag[F]) addTo(cmd *cobra.Command, byDefault string) {
	cmd.Flags().StringVar(&f.given, "format", byDefault, "output format: "+strings.Join(f.names(), ", "))
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(f.names(), cobra.ShellCompDirectiveNoFileComp))
}

func (f *formatFlag[F]) names() []string { return slices.Sorted(maps.Keys(f.formats)) }

// name is what the user asked for, in lower case and with no space around it.
func (f *formatFlag[F]) name() string { return strings.ToLower(strings.TrimSpace(f.given)) }

// chosen returns the format that the user asked for.
func (f *formatFlag[F]) chosen() (F, error) {
	format, ok := f.formats[f.name()]
	if !ok {
		return format, fmt.Errorf("unknown format %q: choose from %s", f.given, strings.Join(f.names(), ", "))
	}
	return format, nil
}

func newFormatFlag[F any](formats map[string]F) *formatFlag[F] {
	return &formatFlag[F]{formats: formats}
}
