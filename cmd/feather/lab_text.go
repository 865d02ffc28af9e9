package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/featherweight/featherweight/internal/course/lab"
)

func writeLabText(w io.Writer, results []*lab.Result) error {
	var text strings.Builder
	if len(results) > 1 {
		labTable(&text, results)
	} else if results[0].Err == nil {
		labSheet(&text, results[0])
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// labSheet shows one submission, task by task.
func labSheet(w io.Writer, r *lab.Result) {
	const indent = "           "
	fmt.Fprintf(w, "Lab %s: %s\n", r.Lab.Name, labPrintable(r.Lab.Title))
	for _, s := range r.Scores {
		verdict := "pass"
		if s.Passed < s.Total {
			verdict = "FAIL"
		} else if s.Total == 0 {
			verdict, s.Problem = "none", "only your lecturer has the tests of this task"
		}
		fmt.Fprintf(w, "%s  %d/%d  %s\n", verdict, s.Passed, s.Total, labPrintable(s.Task))
		if s.Problem != "" {
			fmt.Fprintln(w, indent+strings.ReplaceAll(labPrintableLines(s.Problem), "\n", "\n  "+indent))
		}
		if s.Hint != "" {
			fmt.Fprintln(w, indent+"hint:", labPrintable(s.Hint))
		}
	}
	fmt.Fprint(w, labNotes(r), labCPUs(r))
	fmt.Fprintf(w, "Score: %s\n", labMark(r))
}

// labTable shows a class, a row for each submission.
func labTable(w io.Writer, results []*lab.Result) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "folder\tlab\tscore\tlost in")
	for _, r := range results {
		var lost []string
		for _, s := range r.Scores {
			if s.Passed < s.Total {
				lost = append(lost, labPrintable(s.Task))
			}
		}
		if r.Err != nil {
			lost = []string{labPrintable(r.Err.Error())}
		} else if lost == nil {
			lost = []string{"-"}
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", labPrintable(r.Folder), labName(r), labMark(r), strings.Join(lost, ", "))
	}
	table.Flush()
	for _, r := range results {
		for _, note := range r.Notes {
			fmt.Fprintf(w, "%s: %s\n", labPrintable(r.Folder), labPrintable(note))
		}
	}
	fmt.Fprint(w, labCPUs(results...))
}

// labNotes returns a line for each note on a submission.
func labNotes(r *lab.Result) (lines string) {
	for _, note := range r.Notes {
		lines += "Note: " + labPrintable(note) + "\n"
	}
	return lines
}

// labCPUs says in a few lines where the answers ran, and where they did not.
func labCPUs(results ...*lab.Result) string {
	var ran, lines []string
	for _, r := range results {
		if r.Err != nil {
			continue
		}
		ran = append(ran, r.CPUs...)
		for _, a := range r.NotRun {
			lines = append(lines, fmt.Sprintf("Not run on %s: %s.\n", a.CPU, a.Reason))
		}
	}
	if ran != nil {
		slices.Sort(ran)
		lines = append(lines, "Graded on "+strings.Join(slices.Compact(ran), ", ")+".\n")
	}
	slices.Sort(lines)
	return strings.Join(slices.Compact(lines), "")
}

func labMark(r *lab.Result) string {
	if labStatus(r) == labFailed {
		return "not graded"
	}
	passed, total := r.Sum()
	return fmt.Sprintf("%d/%d", passed, total)
}

// labPrintable spells out what would steer a terminal, or break a row.
func labPrintable(text string) string {
	var shown strings.Builder
	for _, r := range text {
		if strconv.IsGraphic(r) {
			shown.WriteRune(r)
		} else {
			shown.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return shown.String()
}

// labPrintableLines is labPrintable for text of several lines.
func labPrintableLines(text string) string {
	lines := strings.Split(strings.ReplaceAll(text, "\t", " "), "\n")
	for i, line := range lines {
		lines[i] = labPrintable(line)
	}
	return strings.Join(lines, "\n")
}
