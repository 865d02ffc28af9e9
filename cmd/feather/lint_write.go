package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/featherweight/featherweight/hierarchy"
)

// initProject writes a proposal into dir: all of it, or nothing.
func initProject(ctx context.Context, dir string, notes io.Writer) error {
	ruleFile := outputFile{name: filepath.Join(dir, hierarchy.RuleFile), fresh: true}
	baselineFile := outputFile{name: filepath.Join(dir, hierarchy.BaselineFile), fresh: true}
	for _, name := range []string{ruleFile.name, baselineFile.name} {
		if _, err := os.Lstat(name); err == nil {
			return fmt.Errorf("%s exists, and --init overwrites nothing: move it away to get a fresh proposal", name)
		}
	}
	proposal, err := untilInterrupted(ctx, func() ([2][]byte, error) {
		rules, baseline, err := hierarchy.Propose(dir)
		return [2][]byte{rules, baseline}, err
	})
	if err != nil {
		return err
	}
	rules, baseline := proposal[0], proposal[1]
	if err := ruleFile.write(rules); err != nil {
		return err
	}
	if baseline == nil {
		fmt.Fprintln(notes, "wrote", ruleFile.name)
		return nil
	}
	if err := baselineFile.write(baseline); err != nil {
		return errors.Join(err, os.Remove(ruleFile.name))
	}
	fmt.Fprintf(notes, "wrote %s\nwrote %s, with the uses that no order can satisfy\n", ruleFile.name, baselineFile.name)
	return nil
}

// editBaseline rewrites the baseline, or only prunes it, and lists each change in notes.
func editBaseline(report *hierarchy.Report, prune bool, notes io.Writer) (err error) {
	file := outputFile{name: filepath.Join(report.Root, hierarchy.BaselineFile), always: true}
	var edit hierarchy.BaselineEdit
	if !prune {
		edit = report.RewriteBaseline()
	} else if edit, err = report.PruneBaseline(); err != nil {
		return err
	} else if len(edit.Removed) == 0 {
		fmt.Fprintln(notes, "nothing to remove from", file.name)
		return nil
	}
	if err := file.write(edit.Contents); err != nil {
		return err
	}
	for _, e := range edit.Added {
		fmt.Fprintln(notes, "added:", e)
	}
	for _, e := range edit.Removed {
		fmt.Fprintln(notes, "removed:", e)
	}
	fmt.Fprintf(notes, "wrote %s: added %s, removed %s\n", file.name, counted(len(edit.Added), "entry", "entries"), counted(len(edit.Removed), "entry", "entries"))
	return nil
}
