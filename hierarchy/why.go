package hierarchy

import (
	"cmp"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"path"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/flow"
	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
	"github.com/featherweight/featherweight/internal/plain"
)

// A Question asks by which chains one package reaches another.
type Question struct {
	// From and To are spelled as in a rule, so dir/... is a tree. A name that
	// begins with "." is relative to the folder that is asked about.
	From, To string

	Anywhere bool   // chains may also lead through the standard library and the dependencies
	On       string // a build, such as linux/amd64+lean; empty for all
	Shipped  bool   // no chain begins in a test, or in a file that needs the build tag "ignore"
}

// An Answer has no chains if From does not reach To.
type Answer struct {
	// Chains has up to ten of the shortest chains. Longer ones follow, up to ten, for the parts of Cut that these do not show.
	Chains [][]Step
	More   bool // there are more chains as short as the first

	Cut      []Step            // the fewest uses in the project whose removal would cut every chain
	Warnings scanner.ErrorList // what the answer may lack
}

// A Step is one use of a package by another.
type Step struct {
	Pos      token.Position // its file's name is absolute outside the project, and empty for what cgo generates
	From, To string         // named as in a [Violation]
	Message  string         // such as "api imports model"
}

// maxChains bounds the chains of each sort in an [Answer].
const maxChains = 10

// Why answers a question about the project that dir belongs to. It reads no rules, but a [RuleFile]
// at or above dir marks the project's root. Without one, the nearest go.mod does.
func Why(dir string, q Question) (*Answer, error) {
	p, err := projectAt(dir)
	if err != nil {
		return nil, err
	}
	if !p.climbTo(RuleFile) && !p.has("go.work") {
		p.climbTo("go.mod")
	}
	terms, err := q.terms()
	from, fromErr := p.name(q.From)
	to, toErr := p.name(q.To)
	if err := cmp.Or(err, fromErr, toErr); err != nil {
		return nil, err
	}
	p.rules = new(rule.Set)
	p.list(terms.Exempt)
	p.tree.LoadAll()
	unread := p.tree.Faults
	if p.tree.Faults = nil; p.validate() != nil {
		p.tree.Faults = unread // they may be the cause
		return nil, p.validate()
	}

	c := p.newChecker(nil, baseline{})
	isFrom, isTo := p.binder(from), p.binder(to)
	matches := func(bind func(*scan.Target) (string, bool), t *scan.Target) bool {
		_, ok := bind(t)
		return ok
	}
	starts := slices.DeleteFunc(slices.Clone(p.tree.Packages), func(pkg *scan.Package) bool { return !matches(isFrom, pkg.AsTarget()) })
	if len(starts) == 0 {
		c.unmatched(from, c.dirs)
	}
	// A package that both names match belongs to the narrower one, as in a ban.
	if others := slices.DeleteFunc(slices.Clone(starts), func(pkg *scan.Package) bool { return matches(isTo, pkg.AsTarget()) }); len(others) > 0 {
		starts = others
	}
	v := view{web: c.web(), starts: setOf(starts)}
	views, paths := v.in(terms.On), c.paths()
	if q.Anywhere {
		beyond, faults := p.viewsBeyond(terms, starts)
		views, paths, c.faults = append(views, beyond...), appendPaths(paths, beyond...), append(c.faults, faults...)
	}
	c.auditTargets(&rule.Limit{Targets: []rule.Name{to}, Terms: terms}, paths)
	if faults := slices.Concat(c.faults, p.tree.Faults); len(faults) > 0 {
		return nil, p.publishFaults(faults)
	}

	g := useGraph{nodes: map[*scan.Package]int{}, index: map[edgeKey]int{}, added: map[*scan.Use]bool{}}
	isEnd := func(t *scan.Target) bool { return matches(isTo, t) && !v.starts[t.Package] }
	for _, v := range views {
		g.add(p, v, isEnd)
	}
	answer := g.answer(p)
	answer.Warnings = p.publishFaults(slices.Concat(unread, c.warnings))
	return answer, nil
}

func (q Question) terms() (*rule.Terms, error) {
	terms := new(rule.Terms)
	if q.Shipped {
		terms.Exempt = rule.Unshipped
	}
	if q.On == "" {
		return terms, nil
	}
	b, err := gobuild.Parse(strings.TrimSpace(q.On))
	terms.On = []*gobuild.Build{b}
	return terms, err
}

// name reads a name that was typed in the folder p.start.
func (p *project) name(text string) (rule.Name, error) {
	text = strings.TrimSpace(text)
	if first, _, _ := strings.Cut(strings.ReplaceAll(text, `\`, "/"), "/"); first == "." || first == ".." {
		text = "./" + path.Join(p.start, strings.ReplaceAll(text, `\`, "/"))
	}
	n, err := rule.NewName(text, token.Position{})
	if err != nil {
		return n, errors.New(plain.Line(err.Error()))
	}
	return n, nil
}

// A useGraph has the uses that lie on some chain. All starts are its source, and all ends its sink.
type useGraph struct {
	edges []flow.Edge
	links [][]scan.Link // for each edge, the uses of one package by another
	nodes map[*scan.Package]int
	index map[edgeKey]int
	added map[*scan.Use]bool
}

type edgeKey struct {
	user *scan.Package
	used string
	to   int
}

// add adds the chains of one view.
func (g *useGraph) add(p *project, v view, isEnd func(*scan.Target) bool) {
	leading := map[*scan.Package][]scan.Link{}
	p.search(v, slices.DeleteFunc(slices.Clone(v.web.Targets), func(t *scan.Target) bool { return !isEnd(t) }), func(l scan.Link, direct bool) (begins, passes bool) {
		begins, passes = p.brings(l, direct)
		if passes || begins && v.starts[l.User] {
			leading[l.User] = append(leading[l.User], l)
		}
		return false, passes && !v.starts[l.User]
	})
	behind := map[*scan.Target]*scan.Package{}
	for pkg, targets := range v.web.Aliases {
		for _, t := range targets {
			behind[t] = pkg
		}
	}
	queue, queued := slices.DeleteFunc(slices.Clone(p.tree.Packages), func(pkg *scan.Package) bool { return !v.starts[pkg] }), map[*scan.Package]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, l := range leading[queue[0]] {
			from, to := flow.Source, flow.Sink
			if !v.starts[l.User] {
				from = g.nodes[l.User]
			}
			if used := behind[l.Target]; !isEnd(l.Target) {
				if g.nodes[used] == 0 {
					g.nodes[used] = flow.Sink + 1 + len(g.nodes)
				}
				if to = g.nodes[used]; !queued[used] {
					queued[used], queue = true, append(queue, used)
				}
			}
			g.join(from, to, l)
		}
	}
}

func (g *useGraph) join(from, to int, l scan.Link) {
	if g.added[l.Use] {
		return
	}
	g.added[l.Use] = true
	key := edgeKey{l.User, l.Target.String(), to}
	i, known := g.index[key]
	if !known {
		i, g.index[key] = len(g.edges), len(g.edges)
		g.edges, g.links = append(g.edges, flow.Edge{From: from, To: to}), append(g.links, nil)
	}
	if g.links[i] = append(g.links[i], l); l.User.Outside() {
		g.edges[i].Cost = flow.Fixed
	} else {
		g.edges[i].Cost++
	}
}

func (g *useGraph) answer(p *project) *Answer {
	step := func(l scan.Link) Step {
		message := describe(l, l.Target.String())
		if l.Builds != nil {
			message += fmt.Sprintf(" (for %s)", l.Builds)
		}
		return Step{p.publish(l.Pos()), l.User.Dir, l.Target.String(), plain.Line(message)}
	}
	a, graph, shown := new(Answer), flow.New(g.edges), map[int]bool{}
	show := func(path []int) {
		chain := make([]Step, len(path))
		for i, edge := range path {
			// Of the files with that use, one that every build ships says the most.
			best := slices.IndexFunc(g.links[edge], func(l scan.Link) bool { return l.Builds == nil && l.Exported() })
			chain[i], shown[edge] = step(g.links[edge][max(best, 0)]), true
		}
		a.Chains = append(a.Chains, chain)
	}
	for path := range graph.Shortest() {
		if a.More = len(a.Chains) == maxChains; a.More {
			break
		}
		show(path)
	}
	limit := len(a.Chains) + maxChains
	for _, edge := range graph.Cut() {
		if !shown[edge] && !a.More && len(a.Chains) < limit {
			show(graph.Through(edge))
		}
		for _, l := range g.links[edge] {
			a.Cut = append(a.Cut, step(l))
		}
	}
	slices.SortStableFunc(a.Chains, func(a, b []Step) int { return len(a) - len(b) })
	slices.SortStableFunc(a.Cut, func(a, b Step) int { return comparePositions(a.Pos, b.Pos) })
	return a
}
