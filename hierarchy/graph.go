package hierarchy

import (
	"bytes"
	"errors"
	"fmt"
	"go/token"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/featherweight/featherweight/hierarchy/internal/doc"
	"github.com/featherweight/featherweight/hierarchy/internal/draw"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
	"github.com/featherweight/featherweight/internal/plain"
)

// A Graph is a picture of a project: a box for each layer, and an arrow from each
// layer to those that it really uses. Violations are marked.
// The same project gives the same picture on every machine.
type Graph struct {
	report  *Report
	only    []rule.Name // nil for every layer
	brief   bool
	counted bool
}

// Graph returns the picture of what was checked.
func (r *Report) Graph() *Graph { return &Graph{report: r} }

// Brief returns the graph without the allowed arrows that a longer path of
// allowed arrows implies. Every violation stays.
func (g *Graph) Brief() *Graph { return &Graph{g.report, g.only, true, g.counted} }

// Counted returns the graph with a number on each arrow: how many uses it stands for. A use is an
// import in one file, or the like. An arrow through hidden layers counts the uses that begin a way there.
func (g *Graph) Counted() *Graph { return &Graph{g.report, g.only, g.brief, true} }

// Only returns the graph with one box for each name, which is spelled as in a rule.
// dir/... joins the layers in that tree, and dir/* gives a box for each match.
// A name for a part of a layer opens that layer: pkg/*/... shows what is inside pkg/...
// A use that leads through what has no box becomes a direct arrow.
// Every violation stays. It is an error if a name matches nothing.
func (g *Graph) Only(names ...string) (*Graph, error) {
	if len(names) == 0 {
		return nil, errors.New("name at least one layer to draw")
	}
	out := &Graph{report: g.report, brief: g.brief, counted: g.counted}
	for _, text := range names {
		n, err := rule.NewName(strings.TrimSpace(text), token.Position{})
		if err != nil {
			return nil, err
		}
		if !g.coversLayer(n) && (g.report == nil || n.Import || !slices.ContainsFunc(g.report.packages, func(pkg *scan.Package) bool { return n.Match(pkg.Dir) })) {
			var known []string
			for _, l := range g.layers() {
				known = append(known, l.Unquoted())
			}
			if known != nil {
				known = append(known, g.report.project.dirs()...)
			}
			return nil, errors.New(plain.Line(fmt.Sprintf("%s covers no layer of %s: did you mean %s?", n, RuleFile, rule.Quote(rule.Nearest(n.Unquoted(), known)))))
		}
		out.only = append(out.only, n)
	}
	return out, nil
}

func (g *Graph) layers() []*rule.Layer {
	if g.report == nil || g.report.project == nil {
		return nil
	}
	return g.report.project.rules.Layers
}

func (g *Graph) coversLayer(n rule.Name) bool {
	return slices.ContainsFunc(g.layers(), func(l *rule.Layer) bool { return n.Covers(l.Name) })
}

// picture draws the graph. Only the names in opening may open a layer.
func (g *Graph) picture(opening []rule.Name) *draw.Graph {
	picture := new(draw.Graph)
	if g.report != nil && g.report.project != nil {
		picture = sketchOf(g.report, g.only, opening)
	}
	if picture.Counted = g.counted; g.brief {
		*picture = picture.Reduce()
	}
	return picture
}

// DOT returns the graph in Graphviz's language.
func (g *Graph) DOT() string { return g.picture(g.only).DOT() }

// SVG returns the graph as an image that refers to no other file.
func (g *Graph) SVG() string { return g.picture(g.only).SVG() }

// diagramMark is the comment by which Embed knows its own diagram.
const diagramMark = "%% drawn by: feather graph"

// Mermaid returns the graph as a Mermaid flowchart.
func (g *Graph) Mermaid() string { return g.picture(g.only).Mermaid(g.command()) }

// command returns the comment that says how the graph was drawn.
func (g *Graph) command() string {
	command := diagramMark
	if g.brief {
		command += " --brief"
	}
	if g.only != nil {
		command += " --only " + listArgument(g.only)
	}
	return plain.Line(command)
}

var plainArgument = regexp.MustCompile(`^[\w./,-]*$`)

// listArgument spells names as one argument in a shell. It has a "?" for what would end a Mermaid comment.
func listArgument(names []rule.Name) string {
	fields := make([]string, len(names))
	for i, n := range names {
		if fields[i] = n.Unquoted(); strings.ContainsAny(fields[i], `,"`) {
			fields[i] = `"` + strings.ReplaceAll(fields[i], `"`, `""`) + `"`
		}
	}
	list := strings.Map(func(r rune) rune {
		if r == '%' || !unicode.IsPrint(r) {
			return '?'
		}
		return r
	}, strings.Join(fields, ","))
	if plainArgument.MatchString(list) {
		return list
	}
	return "'" + strings.ReplaceAll(list, "'", `'\''`) + "'"
}

// Embed returns a Markdown document with the [Graph.Mermaid] diagram in it. The
// diagram takes the place of the one that was embedded before, or else fills an
// empty mermaid block, or else is appended. It never replaces one drawn by hand.
// All else stays as it is, so the result equals the document if that is up to date.
func (g *Graph) Embed(document []byte) ([]byte, error) {
	fences, fault := doc.Fences(RuleFile, document)
	if fault != nil {
		return nil, fault
	}
	fences = slices.DeleteFunc(fences, func(f doc.Fence) bool { return strings.TrimSpace(f.Info) != "mermaid" })
	i := slices.IndexFunc(fences, func(f doc.Fence) bool {
		return slices.ContainsFunc(f.Lines, func(l doc.Line) bool { return strings.Contains(l.Text, diagramMark) })
	})
	if i < 0 {
		i = slices.IndexFunc(fences, func(f doc.Fence) bool {
			return !slices.ContainsFunc(f.Lines, func(l doc.Line) bool { return strings.TrimSpace(l.Text) != "" })
		})
	}
	chart := func(opening []rule.Name) []string {
		return strings.Split(strings.TrimSuffix(g.picture(opening).Mermaid(g.command()), "\n"), "\n")
	}
	lines := chart(g.only)
	if i < 0 {
		return doc.Append(RuleFile, document, "mermaid", lines)
	}
	if !fences[i].Closed {
		return nil, fmt.Errorf("%s:%d: the mermaid block is never closed", RuleFile, fences[i].Line)
	}
	// A stored diagram may date from a release in which a name that covers a layer opened no other. It is still right.
	if g.only != nil && !slices.ContainsFunc(g.only, func(n rule.Name) bool { return !g.coversLayer(n) }) {
		if same, err := fences[i].Replace(document, chart(nil)); err == nil && bytes.Equal(same, document) {
			return same, nil
		}
	}
	return fences[i].Replace(document, lines)
}
