package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/token"
	"io"

	"github.com/featherweight/featherweight/hierarchy"
)

// A gitlabIssue is an item of a Code Quality report.
type gitlabIssue struct {
	Description string `json:"description"`
	CheckName   string `json:"check_name"`
	Fingerprint string `json:"fingerprint"`
	Severity    string `json:"severity"`
	Location    struct {
		Path  string `json:"path"`
		Lines struct {
			Begin int `json:"begin"`
		} `json:"lines"`
	} `json:"location"`
}

// writeLintGitLab lists the faults too, since an empty report would claim a clean run.
//
// GitLab compares two branches by fingerprint, and shows one issue for each. So
// a fingerprint has no line number, and counts the issues that are otherwise alike.
func writeLintGitLab(w io.Writer, o lintOutcome) error {
	issues := []gitlabIssue{}
	alike := map[string]int{}
	add := func(severity, check string, pos token.Position, message, subject string) {
		issue := gitlabIssue{Description: message, CheckName: "hierarchy/" + check, Severity: severity}
		issue.Location.Path = checkoutPath(cmp.Or(pos.Filename, hierarchy.RuleFile), gitlabCheckout)
		issue.Location.Lines.Begin = max(1, pos.Line)
		key := fmt.Sprintf("%s %q %q", check, issue.Location.Path, subject)
		alike[key]++
		issue.Fingerprint = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, key, " ", alike[key])))
		issues = append(issues, issue)
	}
	for _, v := range o.Violations {
		add("major", string(v.Kind), v.Pos, v.Message, v.From+" "+v.To)
	}
	for _, f := range o.faults {
		add("blocker", "cannot-check", f.Pos, f.Msg, f.Msg)
	}
	for _, f := range o.Warnings {
		add("info", "warning", f.Pos, f.Msg, f.Msg)
	}
	return writeLintDocument(w, issues)
}
