package draw

import (
	"fmt"
	"strings"
)

// dotText guards against the escapes and the entities that Graphviz reads in a label.
var dotText = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// DOT returns a digraph with a rank for each row.
func (g *Graph) DOT() string {
	var b strings.Builder
	b.WriteString("digraph hierarchy {\n  node [shape=box, fontname=\"sans-serif\"];\n")
	fmt.Fprintf(&b, "  edge [color=%q, fontname=\"sans-serif\"];\n", styles[Allowed].colour)
	for _, row := range g.rows() {
		b.WriteString("  {\n    rank=same;\n")
		for _, i := range row {
			fmt.Fprintf(&b, "    n%d [label=\"%s\"", i, dotText.Replace(g.boxes[i].text()))
			switch g.boxes[i].Kind {
			case Unplaced:
				fmt.Fprintf(&b, ", color=%q, penwidth=2", styles[Violation].colour)
			case Outside:
				b.WriteString(", style=rounded")
			}
			b.WriteString("];\n")
		}
		b.WriteString("  }\n")
	}
	for _, a := range g.sorted() {
		var attributes []string
		if v := g.arrows[a]; v != Allowed {
			line := "bold"
			if v == Known {
				line = "dashed"
			}
			attributes = append(attributes, fmt.Sprintf("color=%q, fontcolor=%[1]q, style=%s, xlabel=%q", styles[v].colour, line, g.label(a)))
		} else if g.Counted {
			attributes = append(attributes, fmt.Sprintf("xlabel=%q", g.label(a)))
		}
		if g.drop(a) <= 0 {
			attributes = append(attributes, "constraint=false")
		}
		fmt.Fprintf(&b, "  n%d -> n%d", a.from, a.to)
		if attributes != nil {
			fmt.Fprintf(&b, " [%s]", strings.Join(attributes, ", "))
		}
		b.WriteString(";\n")
	}
	for _, a := range g.props() {
		fmt.Fprintf(&b, "  n%d -> n%d [style=invis];\n", a.from, a.to)
	}
	b.WriteString("}\n")
	return b.String()
}
