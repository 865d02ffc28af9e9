package main

import (
	"encoding/csv"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/lab"
	"github.com/featherweight/featherweight/internal/course/source"
)

// labClass returns a submission of each status: graded, refused, and an error.
func labClass(t *testing.T) []*lab.Result {
	t.Chdir(t.TempDir())
	due, err := lab.Find(source.Kit, "4")
	require.NoError(t, err)
	grader := lab.Grader{Kit: source.Kit, Due: due}
	absent, err := grader.Check(t.Context(), []string{"=1+1"}, func(*lab.Result) {})
	require.NoError(t, err)
	return []*lab.Result{{
		Folder: "ann", Lab: due, CPUs: []string{"amd64"}, NotRun: []lab.Absence{{CPU: "arm64", Reason: "no QEMU"}},
		Scores: []lab.Score{{Task: "NEW", Passed: 2, Total: 5, Problem: "<b>\x1b[2J", Hint: "Compare."}, {Task: "DELETE", Passed: 1, Total: 1}},
	}, absent[0], {
		Folder: "cy\nd", Lab: due, Scores: absent[0].Scores, Err: errors.New("the disk is full"),
	}}
}

func labWritten(t *testing.T, format string, results ...*lab.Result) string {
	var out strings.Builder
	require.NoError(t, labFormats[format](&out, results))
	return out.String()
}

func TestLabTextHasARowForEachFolderAndCannotSteerATerminal(t *testing.T) {
	class := labClass(t)
	assert.Equal(t, `folder  lab  score       lost in
ann     4    3/6         NEW
=1+1    4    0/6         there is no folder =1+1
cy\nd   4    not graded  the disk is full
Graded on amd64.
Not run on arm64: no QEMU.
`, labWritten(t, "text", class...))
	assert.Contains(t, labWritten(t, "text", class[0]), `<b>\x1b[2J`)
}

func TestLabCSVGivesNoScoreAfterTheGradersOwnFault(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(labWritten(t, "csv", labClass(t)...))).ReadAll()
	require.NoError(t, err)
	assert.Equal(t, [][]string{
		{"folder", "lab", "status", "score", "total", "not_run", "error", "NEW", "DELETE"},
		{"ann", "4", "graded", "3", "6", "arm64", "", "2", "1"},
		{"'=1+1", "4", "refused", "0", "6", "", "there is no folder =1+1", "0", "0"},
		{`cy\nd`, "4", "error", "", "6", "", "the disk is full", "", ""},
	}, rows)
}

func TestAFoldersNameStaysTextInASpreadsheet(t *testing.T) {
	for _, name := range []string{"=A1", "+1", "-1", "@SUM(A1)", " =A1", "＝A1", "007", "1e5", "1/2", "2026-01-02", "TRUE", "Mar 3", "'x", "#N/A"} {
		assert.Equal(t, `"'`+name+`"`, labCell(name))
	}
	for _, name := range []string{"ann", "Zoë", "张伟", "marco3", "class/007", "./007", `C:\class`, "a;=A1", "a,b"} {
		assert.Equal(t, `"`+name+`"`, labCell(name))
	}
	assert.Equal(t, `"\t=A1"`, labCell("\t=A1"))
	assert.Equal(t, `"a"",=A1"`, labCell(`a",=A1`))
}

func TestLabJSONKeepsItsFields(t *testing.T) {
	assert.JSONEq(t, `{"submissions": [
		{"folder": "ann", "lab": "4", "status": "graded", "score": 3, "total": 6, "cpus": ["amd64"],
		 "not_run": [{"cpu": "arm64", "reason": "no QEMU"}],
		 "tasks": [{"name": "NEW", "score": 2, "total": 5, "problem": "<b>\u001b[2J", "hint": "Compare."}, {"name": "DELETE", "score": 1, "total": 1}]},
		{"folder": "=1+1", "lab": "4", "status": "refused", "error": "there is no folder =1+1", "score": 0, "total": 6, "cpus": [], "not_run": [],
		 "tasks": [{"name": "NEW", "score": 0, "total": 5}, {"name": "DELETE", "score": 0, "total": 1}]},
		{"folder": "cy\nd", "lab": "4", "status": "error", "error": "the disk is full", "score": null, "total": 6, "cpus": [], "not_run": [], "tasks": []}
	]}`, labWritten(t, "json", labClass(t)...))
}

func TestGradescopeGetsPlainTextAndNoZeroForTheGradersOwnFault(t *testing.T) {
	class := labClass(t)
	assert.JSONEq(t, `{"score": 3, "output": "Graded on amd64.\nNot run on arm64: no QEMU.\n",
		"output_format": "text", "test_output_format": "text", "test_name_format": "text",
		"tests": [{"name": "NEW", "score": 2, "max_score": 5, "status": "failed", "output": "<b>\u001b[2J\nhint: Compare."},
		          {"name": "DELETE", "score": 1, "max_score": 1, "status": "passed"}]}`, labWritten(t, "gradescope", class[0]))
	assert.Contains(t, labWritten(t, "gradescope", class[1]), "there is no folder")
	assert.Empty(t, labWritten(t, "gradescope", class[2]))
}

func TestInAClassOnlyTheGradersOwnFaultIsTrouble(t *testing.T) {
	class := labClass(t)
	assert.Equal(t, &exitError{code: exitFailed}, labVerdict(class[:2]))
	assert.EqualError(t, labVerdict(class), "the disk is full")
}

func TestEveryFormatShowsTheNotes(t *testing.T) {
	class := labClass(t)
	class[0].Notes = []string{"thread (1).go was ignored."}
	for format := range labFormats {
		assert.Contains(t, labWritten(t, format, class[0]), class[0].Notes[0], format)
	}
	assert.Contains(t, labWritten(t, "text", class...), "ann: thread (1).go was ignored.\n")
	rows, err := csv.NewReader(strings.NewReader(labWritten(t, "csv", class...))).ReadAll()
	require.NoError(t, err)
	assert.Equal(t, []string{"NEW", "DELETE", "notes"}, rows[0][7:])
}
