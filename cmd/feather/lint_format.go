package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/featherweight/featherweight/hierarchy"
	"github.com/featherweight/featherweight/internal/plain"
)

// A lintOutcome is a report, or the faults that left it empty.
type lintOutcome struct {
	*hierarchy.Report
	faults scanner.ErrorList
}

func newLintOutcome(report *hierarchy.Report, err error) lintOutcome {
	if err == nil {
		return lintOutcome{Report: report}
	}
	var faults scanner.ErrorList
	if !errors.As(err, &faults) {
		faults.Add(token.Position{}, err.Error())
	}
	return lintOutcome{new(hierarchy.Report), faults}
}

var lintFormats = map[string]func(io.Writer, lintOutcome) error{
	"text":   writeLintText,
	"json":   writeLintJSON,
	"sarif":  writeLintSARIF,
	"github": writeLintGitHub,
	"gitlab": writeLintGitLab,
}

// writeLintText leaves out the faults and the warnings, which go to standard error in every format.
func writeLintText(w io.Writer, o lintOutcome) error {
	b := bufio.NewWriter(w)
	for _, v := range o.Violations {
		fmt.Fprintln(b, lintLine(v.Pos, v.Message))
	}
	return b.Flush()
}

// lintLine keeps a finding on one line, with nothing in it that a terminal or a CI runner would act on.
func lintLine(pos token.Position, message string) string {
	if strings.ContainsFunc(pos.Filename, plain.IsControl) || strings.HasPrefix(strings.TrimSpace(pos.Filename), "::") {
		pos.Filename = strconv.Quote(pos.Filename)
	}
	return plain.Line(scanner.Error{Pos: pos, Msg: message}.Error())
}

type lintJSONPlace struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

func newLintJSONPlace(pos token.Position) lintJSONPlace {
	return lintJSONPlace{filepath.ToSlash(pos.Filename), pos.Line, pos.Column}
}

func writeLintJSON(w io.Writer, o lintOutcome) error {
	type rule struct {
		Text string `json:"text"`
		lintJSONPlace
	}
	type violation struct {
		lintJSONPlace
		Kind    hierarchy.Kind `json:"kind"`
		Message string         `json:"message"`
		From    string         `json:"from"`
		To      string         `json:"to,omitempty"`
		Chain   []string       `json:"chain,omitempty"`
		Rule    rule           `json:"rule,omitzero"`
		Reason  string         `json:"reason,omitempty"`
	}
	type fault struct {
		lintJSONPlace
		Message string `json:"message"`
	}
	out := struct {
		Packages   int         `json:"packages"`
		Files      int         `json:"files"`
		Known      int         `json:"known"`
		Violations []violation `json:"violations"`
		Unlisted   int         `json:"unlisted,omitempty"`
		Errors     []fault     `json:"errors"`
		Warnings   []fault     `json:"warnings,omitempty"`
	}{o.Packages, o.Files, o.Known, []violation{}, o.Unlisted, []fault{}, nil}
	for _, v := range o.Violations {
		out.Violations = append(out.Violations, violation{
			newLintJSONPlace(v.Pos), v.Kind, v.Message, v.From, v.To, v.Chain, rule{v.Rule, newLintJSONPlace(v.RulePos)}, v.Reason,
		})
	}
	for _, f := range o.faults {
		out.Errors = append(out.Errors, fault{newLintJSONPlace(f.Pos), f.Msg})
	}
	for _, f := range o.Warnings {
		out.Warnings = append(out.Warnings, fault{newLintJSONPlace(f.Pos), f.Msg})
	}
	return writeLintDocument(w, out)
}

// What JSON lets stand in a string, and a terminal or a CI runner would act on. See [plain.Line].
var liveInJSON = regexp.MustCompile(`##(vso)?\[|[\x7f-\x{9f}\x{61c}\x{200e}\x{200f}\x{202a}-\x{202e}\x{2066}-\x{2069}]`)

// writeLintDocument writes JSON that is safe in a log, and still decodes to the same text.
func writeLintDocument(w io.Writer, document any) error {
	var text bytes.Buffer
	enc := json.NewEncoder(&text)
	enc.SetEscapeHTML(false) // rules are full of "<"
	enc.SetIndent("", "  ")
	if err := enc.Encode(document); err != nil {
		return err
	}
	_, err := w.Write(liveInJSON.ReplaceAllFunc(text.Bytes(), func(live []byte) []byte {
		r, size := utf8.DecodeRune(live)
		return fmt.Appendf(nil, `\u%04x%s`, r, live[size:])
	}))
	return err
}

// The escapes of a workflow command's message, and of its properties.
var (
	githubMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

func writeLintGitHub(w io.Writer, o lintOutcome) error {
	b := bufio.NewWriter(w)
	annotate := func(level string, pos token.Position, title, message string) {
		b.WriteString("::" + level + " ")
		if pos.Filename != "" {
			fmt.Fprintf(b, "file=%s,", plain.Line(githubProperty.Replace(checkoutPath(pos.Filename, githubCheckout))))
		}
		if pos.IsValid() {
			fmt.Fprintf(b, "line=%d,col=%d,", pos.Line, pos.Column)
		}
		fmt.Fprintf(b, "title=%s::%s\n", githubProperty.Replace("hierarchy: "+title), plain.Line(githubMessage.Replace(message)))
	}
	for _, v := range o.Violations {
		annotate("error", v.Pos, string(v.Kind), v.Message)
	}
	for _, f := range o.faults {
		annotate("error", f.Pos, "cannot check", f.Msg)
	}
	for _, f := range o.Warnings {
		annotate("warning", f.Pos, "warning", f.Msg)
	}
	return b.Flush()
}

// The variables in which a code host names the folder of the repository.
const (
	githubCheckout = "GITHUB_WORKSPACE"
	gitlabCheckout = "CI_PROJECT_DIR"
)

// checkoutPath names a file as a code host wants it: relative to the folder in
// that variable or else to the working directory, if it lies in there.
func checkoutPath(name, variable string) string {
	abs, err := filepath.Abs(name)
	if err != nil {
		return filepath.ToSlash(name)
	}
	cwd, _ := os.Getwd() // if it is "", Rel fails below
	for _, base := range []string{os.Getenv(variable), cwd} {
		if rel, err := filepath.Rel(base, abs); err == nil && filepath.IsLocal(rel) {
			return filepath.ToSlash(rel)
		}
	}
	return filepath.ToSlash(abs)
}
