package draw

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Mermaid returns a flowchart, whose second line is comment.
func (g *Graph) Mermaid(comment string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "flowchart TD\n  %s\n", comment)
	ids := g.mermaidIDs()
	for i, box := range g.boxes {
		if box.Kind == Outside {
			fmt.Fprintf(&b, "  %s([\"%s\"])\n", ids[i], mermaidText(box.text()))
		} else {
			fmt.Fprintf(&b, "  %s[\"%s\"]\n", ids[i], mermaidText(box.text()))
		}
		if box.Kind == Unplaced {
			fmt.Fprintf(&b, "  style %s stroke:%s,stroke-width:2px\n", ids[i], styles[Violation].colour)
		}
	}
	arrows := g.sorted()
	for i, a := range arrows {
		v := g.arrows[a]
		shaft, label := [...]string{Allowed: "-->", Known: "-.->", Violation: "==>"}[v], g.label(a)
		if label != "" {
			shaft += "|" + label + "|"
		}
		fmt.Fprintf(&b, "  %s %s %s\n", ids[a.from], shaft, ids[a.to])
		if v != Allowed {
			fmt.Fprintf(&b, "  linkStyle %d stroke:%s\n", i, styles[v].colour)
		}
	}
	for _, a := range g.props() {
		fmt.Fprintf(&b, "  %s ~~~ %s\n", ids[a.from], ids[a.to])
	}
	return b.String()
}

// mermaidIDs derives each box's name from its label, so that a new layer
// changes few lines. The prefix keeps clear of Mermaid's keywords, such as "end",
// but for the four that begin with it.
func (g *Graph) mermaidIDs() []string {
	ids := make([]string, len(g.boxes))
	taken := map[string]bool{}
	for i, box := range g.boxes {
		words := strings.FieldsFunc(box.Label, func(r rune) bool {
			return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r)
		})
		id := "_" + strings.Join(words, "_")
		if slices.Contains([]string{"_top", "_self", "_parent", "_blank"}, id) {
			id = "_" + id
		}
		if taken[id] {
			id = fmt.Sprintf("%s__%d", id, i)
		}
		ids[i], taken[id] = id, true
	}
	return ids
}

// mermaidText writes as an entity whatever Mermaid, its Markdown or HTML might act on.
func mermaidText(s string) string {
	var b strings.Builder
	for i, r := range s {
		switch {
		case unicode.IsLetter(r), unicode.IsDigit(r), strings.ContainsRune("/. ()", r), r == '-' && i > 0:
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "#%d;", r)
		}
	}
	return b.String()
}
