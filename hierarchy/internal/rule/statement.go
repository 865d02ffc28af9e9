package rule

import (
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
)

// A statement is a rule as it is written, with its groups still to be looked up.
type statement struct {
	lists  []nameList
	joints []word // the operators between the lists
	terms  *Terms
}

// statement parses words, of which the last needs nothing after it.
func (p *parser) statement(words []word) {
	head := ""
	if len(words) > 1 && !words[0].operator && !words[1].operator && (words[0].text == "option" || words[0].text == "exempt") {
		head, words = words[0].text, words[1:]
	}
	words, clauses := cutClauses(words)
	terms, ok := p.terms(clauses)
	if !ok {
		return
	}
	// only refuses each clause but those named.
	only := func(why string, keywords ...string) bool {
		i := slices.IndexFunc(clauses, func(c []word) bool { return !slices.Contains(keywords, c[0].text) })
		return i < 0 || p.fail(clauses[i][min(1, len(clauses[i])-1)].pos, why, clauses[i][0].text)
	}
	const forBans = `%q is for "!<" alone: every other rule looks only at direct uses`
	switch head {
	case "option":
		if only(forBans, "exempt", "on", "because") {
			p.option(words, terms)
		}
		return
	case "exempt":
		if only(`syntax error: unexpected %q in a list of file patterns`, "because") {
			p.set.Exempt = append(p.set.Exempt, p.exemption(words)...)
		}
		return
	}
	lists, joints, ok := p.lists(words)
	if !ok {
		return
	}
	i := slices.IndexFunc(joints, func(w word) bool { return !w.is("<") })
	switch {
	case i >= 0 && len(joints) > 1:
		p.fail(joints[i].pos, "syntax error: %q takes a line of its own, with one list on each side", joints[i].text)
	case i >= 0 && joints[i].is("="):
		if only(`a group checks nothing: put %q on a rule that uses it`) {
			p.define(lists[0], lists[1])
		}
	case i >= 0 && joints[i].is("!<") || only(forBans, "exempt", "on", "because"):
		p.statements = append(p.statements, statement{lists, joints, terms})
	}
}

// cutClauses splits off what follows a rule's lists. Each clause begins with its keyword.
func cutClauses(words []word) (body []word, clauses [][]word) {
	for i, w := range words {
		switch last := len(clauses) - 1; {
		case w.is("because"):
			return body, append(clauses, words[i:])
		case w.is("exempt"), w.is("on"), w.isAdverb():
			clauses = append(clauses, []word{w})
		case last >= 0:
			clauses[last] = append(clauses[last], w)
		default:
			body = append(body, w)
		}
	}
	return body, clauses
}

// terms reads a rule's clauses, which may come in any order but for the reason.
func (p *parser) terms(clauses [][]word) (t *Terms, ok bool) {
	t = new(Terms)
	for i, c := range clauses {
		keyword, rest := c[0], c[1:]
		switch {
		case slices.ContainsFunc(clauses[:i], func(earlier []word) bool { return earlier[0].text == keyword.text }):
			return nil, p.fail(keyword.pos, "syntax error: a rule has %q only once", keyword.text)
		case keyword.isAdverb() && len(rest) > 0:
			return nil, p.fail(rest[0].pos, "syntax error: unexpected %q: %q follows the last list of its rule", rest[0].text, keyword.text)
		case keyword.isAdverb() && t.Reach != InProject:
			return nil, p.fail(keyword.pos, `a ban holds "directly" or "anywhere", and not both`)
		case keyword.isAdverb():
			t.Reach = Reach(keyword.text)
		case keyword.is("exempt"):
			t.Exempt = p.exemption(rest)
		case keyword.is("on"):
			if t.On, ok = p.builds(rest); !ok {
				return nil, false
			}
			t.OnPos, p.set.Conditional = rest[0].pos, append(p.set.Conditional, t)
		case len(rest) > 1 || !rest[0].quoted || rest[0].text == "":
			return nil, p.fail(rest[0].pos, `syntax error: a rule ends in one reason, in straight double quotes: because "it is so"`)
		default:
			t.Reason = rest[0].text
		}
	}
	return t, true
}

// builds parses the list after "on".
func (p *parser) builds(words []word) (list []*gobuild.Build, ok bool) {
	for i, w := range words {
		if i%2 == 1 && w.is(",") {
			continue
		}
		if i%2 == 1 || w.operator {
			return nil, p.fail(w.pos, `syntax error: unexpected %q after "on": write a build as one word, such as linux/amd64+lean, and commas between builds`, w.text)
		}
		b, err := gobuild.Parse(w.text)
		if err != nil {
			return nil, p.fail(w.pos, "%v", err)
		}
		list = append(list, b)
	}
	return list, true
}

// lists splits words into comma lists, and the operators that join them.
func (p *parser) lists(words []word) (lists []nameList, joints []word, ok bool) {
	lists = make([]nameList, 1)
	into := &lists[0].names
	for i, w := range words {
		switch last, wantName := &lists[len(lists)-1], i%2 == 0; {
		case wantName && w.operator:
			return nil, nil, p.fail(w.pos, "syntax error: a name must stand before %q", w.text)
		case wantName:
			name, err := NewName(w.text, w.pos)
			if err != nil {
				return nil, nil, p.fail(w.pos, "syntax error: %v", err)
			}
			*into = append(*into, name)
		case !w.operator:
			return nil, nil, p.fail(w.pos, `syntax error: expected "<", "!<" or "," before %s, or else only, uses, except, anywhere, directly, on, exempt or because`, Quote(w.text))
		case w.is("except") && last.except != nil:
			return nil, nil, p.fail(w.pos, `syntax error: a list has one "except", after all its names: a/..., b/... except a/x, b/y`)
		case w.is("except"):
			into = &last.except
		case !w.is(","):
			lists, joints = append(lists, nameList{}), append(joints, w)
			into = &lists[len(lists)-1].names
		}
	}
	return lists, joints, true
}

// rule adds a statement to the set, once every group is known.
func (p *parser) rule(s statement) {
	lists := make([][]Name, len(s.lists))
	for i, l := range s.lists {
		var ok bool
		if lists[i], ok = p.expand(l, 0); !ok {
			return
		}
	}
	limit := func(limits *[]*Limit, targets, users []Name) {
		if p.folders(users) {
			*limits = append(*limits, &Limit{targets, users, s.terms})
		}
	}
	switch left := lists[0]; {
	case !p.plainStars(lists):
	case len(s.joints) == 0 && len(left) == 1 && !left[0].Wild && s.terms.Exempt != nil:
		p.fail(left[0].Pos, `"exempt" frees the layers of its rule to use each other, and this rule has only one`)
	case len(s.joints) == 0 || s.joints[0].is("<"):
		if p.folders(slices.Concat(lists...)) {
			p.set.chains = append(p.set.chains, &chain{lists, s.joints, s.terms})
		}
	case s.joints[0].is("!<"):
		limit(&p.set.Bans, left, lists[1])
	case s.joints[0].is("only"):
		limit(&p.set.Only, left, lists[1])
	default:
		limit(&p.set.Uses, lists[1], left)
	}
}

// folders refuses an import path where only a folder makes sense.
func (p *parser) folders(names []Name) bool {
	for _, n := range names {
		if n.Import {
			return p.fail(n.Written().Pos, `syntax error: %q may stand only on the left of "!<" or "only", or on the right of "uses"`, importPrefix)
		}
		if !p.folders(n.Exceptions()) {
			return false
		}
	}
	return true
}

func (p *parser) option(words []word, terms *Terms) {
	switch {
	case words[0].text != "strict":
		p.fail(words[0].pos, `unknown option %s: there is "option strict", and "exempt tests" or "exempt PATTERN"`, Quote(words[0].text))
	case len(words) > 1:
		p.fail(words[1].pos, "syntax error: unexpected %q after the option", words[1].text)
	default:
		p.set.stricts = append(p.set.stricts, terms)
	}
}
