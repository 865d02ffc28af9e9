package main

import (
	"bytes"
	"go/scanner"
	"go/token"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/featherweight/featherweight/hierarchy"
)

// The part of SARIF 2.1.0 that a linter needs.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Invocations []sarifInvocation `json:"invocations"`
		ColumnKind  string            `json:"columnKind"`
		Results     []sarifResult     `json:"results,omitzero"` // an empty list would claim a clean run
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               hierarchy.Kind `json:"id"`
		ShortDescription sarifMessage   `json:"shortDescription"`
	}
	sarifInvocation struct {
		ExecutionSuccessful bool          `json:"executionSuccessful"`
		Notifications       []sarifResult `json:"toolExecutionNotifications,omitempty"`
	}
	sarifResult struct {
		RuleID           hierarchy.Kind  `json:"ruleId,omitempty"`
		Level            string          `json:"level"`
		Message          sarifMessage    `json:"message"`
		Locations        []sarifLocation `json:"locations,omitempty"`
		RelatedLocations []sarifLocation `json:"relatedLocations,omitempty"`
	}
	sarifMessage struct {
		Text string `json:"text"`
	}
	sarifLocation struct {
		Physical struct {
			Artifact struct {
				URI string `json:"uri"`
			} `json:"artifactLocation"`
			Region struct {
				StartLine   int `json:"startLine"`
				StartColumn int `json:"startColumn,omitempty"`
			} `json:"region,omitzero"`
		} `json:"physicalLocation"`
		Message sarifMessage `json:"message,omitzero"`
	}
)

var sarifRules = []sarifRule{
	{hierarchy.Upward, sarifMessage{"A package uses a higher layer."}},
	{hierarchy.Sideways, sarifMessage{"A package uses a layer that is neither above nor below its own."}},
	{hierarchy.Skip, sarifMessage{"A package uses a layer that is not directly below its own."}},
	{hierarchy.Forbidden, sarifMessage{"A package uses or reaches one that is forbidden to it."}},
	{hierarchy.Unplaced, sarifMessage{"No rule places a package."}},
	{hierarchy.Stale, sarifMessage{"A baseline entry matches no violation."}},
}

// sarifText keeps a message from being read as placeholders or links.
var sarifText = strings.NewReplacer("{", "{{", "}", "}}", "[", `\[`, "]", `\]`)

func writeLintSARIF(w io.Writer, o lintOutcome) error {
	run := sarifRun{ColumnKind: "unicodeCodePoints"}
	run.Tool.Driver = sarifDriver{"feather", version(), sarifRules}
	invocation := sarifInvocation{ExecutionSuccessful: len(o.faults) == 0}
	if invocation.ExecutionSuccessful {
		run.Results = []sarifResult{}
	}
	var source sarifSource
	result := func(pos token.Position, message string) sarifResult {
		pos.Column = source.column(pos)
		return sarifResult{Level: "error", Message: sarifMessage{sarifText.Replace(message)}, Locations: sarifLocations(pos, "")}
	}
	for _, v := range o.Violations {
		r := result(v.Pos, v.Message)
		v.RulePos.Column = 0 // the whole line
		r.RuleID, r.RelatedLocations = v.Kind, sarifLocations(v.RulePos, v.Rule)
		run.Results = append(run.Results, r)
	}
	notify := func(level string, list scanner.ErrorList) {
		for _, f := range list {
			// No column: the file may be too large to read again, or not be one at all.
			r := result(token.Position{Filename: f.Pos.Filename, Line: f.Pos.Line}, f.Msg)
			r.Level = level
			invocation.Notifications = append(invocation.Notifications, r)
		}
	}
	notify("error", o.faults)
	notify("warning", o.Warnings)
	run.Invocations = []sarifInvocation{invocation}
	const schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	return writeLintDocument(w, sarifLog{schema, "2.1.0", []sarifRun{run}})
}

func sarifLocations(pos token.Position, message string) []sarifLocation {
	if pos.Filename == "" {
		return nil
	}
	uri := url.URL{Path: checkoutPath(pos.Filename, githubCheckout)}
	if filepath.IsAbs(uri.Path) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	l := sarifLocation{Message: sarifMessage{sarifText.Replace(message)}}
	l.Physical.Artifact.URI = uri.String()
	l.Physical.Region.StartLine, l.Physical.Region.StartColumn = pos.Line, pos.Column
	return []sarifLocation{l}
}

// A sarifSource holds the file last asked about. Positions come in order, so it only reads on.
type sarifSource struct {
	name string
	line int
	rest []byte // from that line on
}

// column converts Go's column, in bytes, to SARIF's, in characters.
func (s *sarifSource) column(pos token.Position) int {
	if pos.Column <= 1 {
		return pos.Column
	}
	if s.name != pos.Filename || s.line > pos.Line {
		data, _ := os.ReadFile(pos.Filename) // if it has just gone, the column stays in bytes
		*s = sarifSource{pos.Filename, 1, data}
	}
	for ; s.line < pos.Line; s.line++ {
		_, s.rest, _ = bytes.Cut(s.rest, []byte("\n"))
	}
	if pos.Column > len(s.rest) {
		return pos.Column
	}
	return 1 + utf8.RuneCount(s.rest[:pos.Column-1])
}
