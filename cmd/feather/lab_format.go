package main

import (
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/featherweight/featherweight/internal/course/lab"
)

var labFormats = map[string]func(io.Writer, []*lab.Result) error{
	"text": writeLabText, "json": writeLabJSON, "csv": writeLabCSV, "gradescope": writeLabGradescope,
}

// The status of a submission.
const (
	labGraded  = "graded"
	labRefused = "refused" // it is missing or unreadable, and scores zero
	labFailed  = "error"   // the fault is the grader's, and there is no score
)

func labStatus(r *lab.Result) string {
	switch {
	case r.Err == nil:
		return labGraded
	case r.Refused():
		return labRefused
	}
	return labFailed
}

func labName(r *lab.Result) string {
	if r.Lab == nil {
		return ""
	}
	return r.Lab.Name
}

func labError(r *lab.Result) string {
	if r.Err == nil {
		return ""
	}
	return r.Err.Error()
}

func labEncoder(w io.Writer) *json.Encoder {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	return e
}

func writeLabJSON(w io.Writer, results []*lab.Result) error {
	type task struct {
		Name    string `json:"name"`
		Score   int    `json:"score"`
		Total   int    `json:"total"`
		Problem string `json:"problem,omitempty"`
		Hint    string `json:"hint,omitempty"`
	}
	type absence struct {
		CPU    string `json:"cpu"`
		Reason string `json:"reason"`
	}
	type submission struct {
		Folder string    `json:"folder"`
		Lab    string    `json:"lab"`
		Status string    `json:"status"`
		Error  string    `json:"error,omitempty"`
		Score  *int      `json:"score"`
		Total  int       `json:"total"`
		Tasks  []task    `json:"tasks"`
		CPUs   []string  `json:"cpus"`
		NotRun []absence `json:"not_run"`
		Notes  []string  `json:"notes,omitempty"`
	}
	var report struct {
		Submissions []submission `json:"submissions"`
	}
	for _, r := range results {
		passed, total := r.Sum()
		s := submission{r.Folder, labName(r), labStatus(r), labError(r), nil, total, []task{}, append([]string{}, r.CPUs...), []absence{}, r.Notes}
		if s.Status != labFailed {
			s.Score = &passed
			for _, score := range r.Scores {
				s.Tasks = append(s.Tasks, task{score.Task, score.Passed, score.Total, score.Problem, score.Hint})
			}
		}
		for _, a := range r.NotRun {
			s.NotRun = append(s.NotRun, absence(a))
		}
		report.Submissions = append(report.Submissions, s)
	}
	return labEncoder(w).Encode(report)
}

// writeLabGradescope follows "Autograder Specifications" in Gradescope's manual.
// After a fault of the grader's it writes nothing, so that no zero is recorded.
func writeLabGradescope(w io.Writer, results []*lab.Result) error {
	type test struct {
		Name     string `json:"name"`
		Score    int    `json:"score"`
		MaxScore int    `json:"max_score"`
		Status   string `json:"status"`
		Output   string `json:"output,omitempty"`
	}
	r := results[0]
	if labStatus(r) == labFailed {
		return nil
	}
	report := struct {
		Score            int    `json:"score"`
		Output           string `json:"output"`
		OutputFormat     string `json:"output_format"`
		TestOutputFormat string `json:"test_output_format"`
		TestNameFormat   string `json:"test_name_format"`
		Tests            []test `json:"tests"`
	}{0, labNotes(r) + labCPUs(r) + labError(r), "text", "text", "text", []test{}}
	for _, s := range r.Scores {
		t := test{s.Task, s.Passed, s.Total, "passed", s.Problem}
		if s.Passed < s.Total {
			t.Status = "failed"
		}
		if s.Hint != "" {
			t.Output += "\nhint: " + s.Hint
		}
		report.Score, report.Tests = report.Score+s.Passed, append(report.Tests, t)
	}
	return labEncoder(w).Encode(report)
}

// writeLabCSV writes a row for each submission, with a column for each task. If any
// has notes, they come last, so that every other column keeps its place.
func writeLabCSV(w io.Writer, results []*lab.Result) error {
	var tasks []string
	for _, r := range results {
		for _, s := range r.Scores {
			if !slices.Contains(tasks, s.Task) {
				tasks = append(tasks, s.Task)
			}
		}
	}
	heading := []string{"folder", "lab", "status", "score", "total", "not_run", "error"}
	for _, task := range tasks {
		heading = append(heading, labCell(task))
	}
	hasNotes := slices.ContainsFunc(results, func(r *lab.Result) bool { return r.Notes != nil })
	if hasNotes {
		heading = append(heading, "notes")
	}
	rows := []string{strings.Join(heading, ",")}
	for _, r := range results {
		var notRun []string
		for _, a := range r.NotRun {
			notRun = append(notRun, a.CPU)
		}
		passed, total := r.Sum()
		score, byTask := "", make([]string, len(tasks))
		if labStatus(r) != labFailed {
			score = strconv.Itoa(passed)
			for _, s := range r.Scores {
				byTask[slices.Index(tasks, s.Task)] = strconv.Itoa(s.Passed)
			}
		}
		row := []string{labCell(r.Folder), labLabCell(r), labStatus(r), score, strconv.Itoa(total), strings.Join(notRun, " "), labCell(labError(r))}
		if row = append(row, byTask...); hasNotes {
			row = append(row, labCell(strings.Join(r.Notes, " ")))
		}
		rows = append(rows, strings.Join(row, ","))
	}
	_, err := fmt.Fprint(w, strings.Join(rows, "\r\n"), "\r\n")
	return err
}

// labLabCell returns the lab's name, which has nothing to quote. A lecturer's may look like a date.
func labLabCell(r *lab.Result) string {
	if name := labName(r); len(name) <= 1 || labCell(name) == `"`+name+`"` {
		return name
	}
	return labCell(labName(r))
}

var (
	// A spreadsheet leaves alone what begins as a word or a path does,
	labStaysText = regexp.MustCompile(`^(\pL|\.{0,2}[/\\]|$)`)
	// but for truth values and dates.
	labConverts = regexp.MustCompile(`(?i)^(true|false|(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|` +
		`sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)[-./, ]*\d[-./, \d]*)\s*$`)
)

// labCell quotes text for a spreadsheet. An apostrophe goes before what might
// be taken for a formula, a number or a date. Unlike encoding/csv it quotes
// every text, as some spreadsheets part cells at a semicolon.
func labCell(text string) string {
	if text = labPrintable(text); !labStaysText.MatchString(text) || labConverts.MatchString(text) {
		text = "'" + text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}
