// Package rule reads the hierarchy blocks of a document, and answers what
// they allow. It knows nothing of the project's files.
package rule

import (
	"fmt"
	"go/scanner"
	"go/token"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/doc"
	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
)

// File is the name of the document that holds the rules.
const File = "HIERARCHY.md"

// MaxLayers bounds the table of what lies below what, which has a bit for each pair.
const MaxLayers = 1 << 14

const tag = "hierarchy"

// maxNames bounds what groups and "*" can make of a small file.
const maxNames = 1 << 20

// A Set is all the rules of one document.
type Set struct {
	Layers   []*Layer  // in order of first mention; see also [Set.Expand]
	Variants []Variant // the first has no Build
	Bans     []*Limit  // Targets !< Users
	Only     []*Limit  // Targets only Users
	Uses     []*Limit  // Users uses Targets
	Groups   []*Group
	Exempt   Exemption // from every rule

	FilePatterns []Name            // of all exemptions
	Conditional  []*Terms          // of all rules with "on"
	Doubts       scanner.ErrorList // what is valid, and may not mean what it seems to

	stricts []*Terms // of each "option strict"; the last counts
	chains  []*chain
	layers  map[layerKey]*Layer
	steps   []*step
}

// Terms are what a rule may end in.
type Terms struct {
	Reach  Reach
	On     []*gobuild.Build // nil for every build
	OnPos  token.Position
	Exempt Exemption
	Reason string
}

// A Reach says how far a ban looks. Its value is the keyword.
type Reach string

// The reaches.
const (
	Directly  Reach = "directly" // at a package's own uses
	InProject Reach = ""         // along chains of the project's packages
	Anywhere  Reach = "anywhere" // along chains of any packages
)

// Scope spells the terms that say where a rule holds, each after a space.
func (t *Terms) Scope() (s string) {
	if t.Reach != InProject {
		s = " " + string(t.Reach)
	}
	joint := " on "
	for _, b := range t.On {
		s, joint = s+joint+b.String(), ", "
	}
	return s
}

// A Limit is a rule on who uses what, apart from the order.
type Limit struct {
	Targets, Users []Name
	*Terms
}

// A chain is the rule lists[0] < lists[1] < ...
type chain struct {
	lists  [][]Name
	joints []word
	*Terms
}

type parser struct {
	set        *Set
	statements []statement
	groups     map[string]*Group
	names      int // how many the rules have come to
	faults     scanner.ErrorList
}

// fail records a fault, and returns false for its caller to pass on.
func (p *parser) fail(pos token.Position, format string, args ...any) bool {
	p.faults.Add(pos, fmt.Sprintf(format, args...))
	return false
}

// Parse reads a document. It returns either rules or faults.
func Parse(data []byte) (*Set, scanner.ErrorList) {
	fences, fault := doc.Fences(File, data)
	if fault != nil {
		return nil, scanner.ErrorList{fault}
	}
	p := parser{set: new(Set), groups: map[string]*Group{}}
	found := false
	for _, f := range fences {
		pos := token.Position{Filename: File, Line: f.Line, Column: len(f.Margin) + 1}
		info := strings.FieldsFunc(strings.ToLower(f.Info), IsBlank)
		switch {
		case len(info) == 0 || distance(info[0], tag) > 2 && !strings.Contains(info[0], tag):
		case info[0] != tag:
			p.fail(pos, "block is tagged %q: did you mean %q?", info[0], tag)
		case len(info) > 1 && !strings.Contains(info[1], "="): // title="..." and the like are for site generators
			p.fail(pos, "unexpected %q after the tag: rules and options stand inside the block", info[1])
		default:
			found = true
			p.block(f, pos)
		}
	}
	for _, line := range doc.Strays(data, tag) {
		p.fail(token.Position{Filename: File, Line: line, Column: 1}, "Markdown sees no %s block here: "+
			"close any block above, and put the fence on a line of its own, after a blank line and not indented", tag)
	}
	if !found && len(p.faults) == 0 {
		p.fail(token.Position{Filename: File, Line: 1, Column: 1}, "no rules: the file has no fenced block tagged %q", tag)
	}
	for _, s := range p.statements {
		p.rule(s)
	}
	if len(p.faults) == 0 {
		p.orders(nil)
	}
	if len(p.faults) > 0 {
		return nil, p.faults
	}
	return p.set, nil
}

// block joins continued lines into statements, and parses each.
func (p *parser) block(f doc.Fence, pos token.Position) {
	var words []word
	empty := true
	for _, line := range f.Lines {
		more, ok := p.lex(line)
		if !ok {
			words, empty = nil, false
		}
		if len(more) == 0 {
			continue
		}
		isReason := len(more) > 1 && more[0].text == "because" && more[1].quoted
		if len(words) > 0 && !wantsMore(words) && !isReason {
			p.statement(words)
			if isExemption(more) && !isExemption(words) && more[0].pos.Column > words[0].pos.Column {
				p.set.Doubts.Add(more[0].pos, `this "exempt" holds for every rule: for the one above alone, put it on that line, and else do not indent it`)
			}
			words = nil
		}
		for _, w := range more {
			words, empty = appendWord(words, w), false
		}
	}
	switch {
	case wantsMore(words):
		last := words[len(words)-1]
		p.fail(last.pos, "syntax error: the block ends after %q, where more must follow", last.text)
	case len(words) > 0:
		p.statement(words)
	case empty:
		p.fail(pos, "no rules: the %s block is empty", tag)
	}
}

// isExemption reports whether words begin the statement "exempt LIST".
func isExemption(words []word) bool {
	return len(words) > 1 && words[0].text == "exempt" && !words[1].operator
}

// count adds n to the names that the rules have come to, and refuses too many.
func (p *parser) count(n int, pos token.Position) bool {
	if p.names <= maxNames && p.names+n > maxNames {
		p.fail(pos, `with each group and "*" written out, the rules have more names than the limit of %d`, maxNames)
	}
	p.names += n
	return p.names <= maxNames
}
