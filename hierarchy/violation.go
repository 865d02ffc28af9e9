package hierarchy

import (
	"cmp"
	"fmt"
	"go/token"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/internal/plain"
)

// The files that a project keeps, side by side.
const (
	RuleFile     = rule.File
	BaselineFile = "HIERARCHY.baseline" // optional: the violations that pass for now
)

// A Kind classifies a violation. Later releases may add kinds.
type Kind string

// The kinds of violation.
const (
	Upward    Kind = "upward"    // a use of a higher layer
	Sideways  Kind = "sideways"  // a use of a layer that is neither above nor below
	Skip      Kind = "skip"      // under "option strict", a use of a layer that is not directly below
	Forbidden Kind = "forbidden" // a use that "!<", "only" or "uses" forbids
	Unplaced  Kind = "unplaced"  // a package that no rule places
	Stale     Kind = "stale"     // a baseline entry that matches no violation
)

// A Violation is one place where a project departs from its rules.
// A package is named by its folder, or by its import path if it is outside the project.
type Violation struct {
	Pos     token.Position
	Kind    Kind
	Message string // complete, with the rule, the chain and the reason

	From, To string         // the user and the used; To is empty for Unplaced
	Chain    []string       // for an indirect use, every package from From to To
	Rule     string         // the part of the rules that is broken; empty for Unplaced and Stale
	RulePos  token.Position // where that part stands
	Reason   string         // what the rule says after "because", if anything. Those of several rules are joined by "; "
}

// String returns "file:line:col: message", on one line that is safe to put in a log.
func (v Violation) String() string { return plain.Line(fmt.Sprintf("%s: %s", v.Pos, v.Message)) }

// saying returns v with its Message: what is wrong, and then the rule and its reason.
func (v Violation) saying(what string) Violation {
	v.Message = fmt.Sprintf("%s (%s:%d: %s)", what, RuleFile, v.RulePos.Line, v.Rule)
	if v.Reason != "" {
		v.Message += ": " + v.Reason
	}
	return v
}

// also returns v with the rule and the reason of other, unless it gives that reason already.
func (v Violation) also(other Violation) Violation {
	if reason := rule.JoinReasons(v.Reason, other.Reason); reason != v.Reason {
		v.Message, v.Reason = other.saying(v.Message+"; also").Message, reason
	}
	return v
}

func top(file string) token.Position { return token.Position{Filename: file, Line: 1, Column: 1} }

func comparePositions(a, b token.Position) int {
	return cmp.Or(cmp.Compare(a.Filename, b.Filename), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}
