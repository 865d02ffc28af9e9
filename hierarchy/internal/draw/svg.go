package draw

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// Sizes, in pixels. The font is monospaced, so that a label's width is known without it.
const (
	fontSize    = 13
	cellWidth   = 8
	boxHeight   = 30
	boxPadding  = 12
	boxGap      = 24
	laneGap     = 10
	minRowGap   = 46
	maxRowGap   = 160
	headSize    = 9
	margin      = 40
	legendWidth = 120 // of one item
)

// SVG returns an image with a legend. Pointing at an arrow names its ends.
func (g *Graph) SVG() string {
	l := g.layOut()
	if l == nil {
		notice := Graph{boxes: []Box{{Label: "There are too many arrows to draw: choose boxes with --only, or try --brief.", Kind: Outside}}}
		return notice.SVG()
	}
	tops := l.tops()
	var body strings.Builder
	for _, a := range g.sorted() {
		v := g.arrows[a]
		title := strings.TrimSuffix(g.boxes[a.from].text()+" uses "+g.boxes[a.to].text()+": "+g.label(a), ": ")
		fmt.Fprintf(&body, `<path d="%s" %s><title>%s</title></path>`+"\n", route(l.ways[a], tops), stroke(v), html.EscapeString(title))
	}
	for i, box := range g.boxes {
		s, look := l.boxes[i], `rx="4" fill="#ddf4ff" stroke="#0969da"`
		switch box.Kind {
		case Unplaced:
			look = `rx="4" fill="#ffebe9" stroke-width="2" stroke="` + styles[Violation].colour + `"`
		case Outside:
			look = `rx="15" fill="#f6f8fa" stroke="#57606a"`
		}
		fmt.Fprintf(&body, `<rect x="%d" y="%d" width="%d" height="%d" %s/>`, s.x-s.half, tops[s.row], 2*s.half, boxHeight, look)
		fmt.Fprintf(&body, `<text x="%d" y="%d" text-anchor="middle">%s</text>`+"\n", s.x, tops[s.row]+boxHeight/2+4, html.EscapeString(box.text()))
	}
	if g.Counted {
		g.writeCounts(&body, l, tops)
	}
	legendY := tops[len(l.rows)]
	for v, style := range styles {
		x, label := v*legendWidth+(l.width-len(styles)*legendWidth)/2, style.label
		if label == "" {
			label = "uses"
		}
		fmt.Fprintf(&body, `<path d="M%d %d h32" %s/><text x="%d" y="%d">%s</text>`+"\n", x, legendY, stroke(Verdict(v)), x+40, legendY+4, label)
	}

	var b strings.Builder
	w, h := max(l.width, len(styles)*legendWidth)+2*margin, legendY+2*margin
	left := (l.width - w) / 2
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="%d %d %[1]d %[2]d" role="img" font-family="monospace" font-size="%[5]d">`+"\n", w, h, left, -margin, fontSize)
	b.WriteString("<title>The layers, and the uses between them</title>\n<defs>\n")
	for v, style := range styles {
		fmt.Fprintf(&b, `<marker id="head%d" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="%d" markerHeight="%[2]d" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0 L8 4 L0 8 z" fill="%s"/></marker>`+"\n", v, headSize, style.colour)
	}
	fmt.Fprintf(&b, "</defs>\n"+`<rect x="%d" y="%d" width="%d" height="%d" fill="#fff"/>`+"\n%s</svg>\n", left, -margin, w, h, body.String())
	return b.String()
}

func stroke(v Verdict) string {
	extra := [...]string{Known: ` stroke-width="1.5" stroke-dasharray="5 4"`, Violation: ` stroke-width="2.5"`}
	return fmt.Sprintf(`fill="none" stroke="%s" marker-end="url(#head%d)"%s`, styles[v].colour, v, extra[v])
}

// tops returns the y of each row's upper edge, and then of the legend. Rows
// stand further apart where arrows run far sideways between them.
func (l *layout) tops() []int {
	tops := make([]int, len(l.rows)+1)
	for i, row := range l.rows {
		gap := minRowGap
		for _, s := range row {
			for _, other := range s.adjacent[below] {
				gap = max(gap, abs(other.x-s.x)/8)
			}
		}
		tops[i+1] = tops[i] + boxHeight + min(gap, maxRowGap)
	}
	return tops
}

// cells counts the columns that s takes in a monospaced font.
func cells(s string) (n int) {
	for _, r := range s {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n++
		}
		n++
	}
	return n
}

// route returns the path of an arrow: straight through each row, and in a curve between rows.
func route(way []*slot, tops []int) string {
	if from, to := way[0], way[len(way)-1]; from.row == to.row {
		// An arc over the row one way, and under it the other way.
		y, rise, inset := tops[from.row], -boxHeight, boxPadding
		if from.x > to.x {
			y, rise = y+boxHeight, boxHeight
		}
		if from.x >= to.x {
			inset = -inset
		}
		return fmt.Sprintf("M%[1]d %[3]d C%[1]d %[4]d %[2]d %[4]d %[2]d %[3]d", from.x+inset, to.x-inset, y, y+rise)
	}
	var d strings.Builder
	for i, to := range way[1:] {
		from := way[i]
		x0, y0, x1, y1 := from.port(to), tops[from.row]+boxHeight, to.port(from), tops[to.row]
		if to.row < from.row {
			y0, y1 = y0-boxHeight, y1+boxHeight
		}
		if i == 0 {
			fmt.Fprintf(&d, "M%d %d", x0, y0)
		} else {
			fmt.Fprintf(&d, " V%d", y0)
		}
		stem := 0 // under the head, so that it points along the line
		if to.half > 0 {
			stem = cmp.Compare(y1, y0) * headSize
		}
		fmt.Fprintf(&d, " C%[1]d %[3]d %[2]d %[3]d %[2]d %[4]d", x0, x1, (y0+y1-stem)/2, y1-stem)
		if stem != 0 {
			fmt.Fprintf(&d, " V%d", y1)
		}
	}
	return d.String()
}

// writeCounts puts each count where its arrow begins, since further on the arrow may share a lane.
func (g *Graph) writeCounts(body *strings.Builder, l *layout, tops []int) {
	body.WriteString(`<g font-size="10" text-anchor="middle" stroke="#fff" stroke-width="3" paint-order="stroke">` + "\n")
	for _, a := range g.sorted() {
		v, colour := g.arrows[a], styles[g.arrows[a]].colour
		if v == Allowed {
			colour = "#57606a"
		}
		x, y := countPlace(l.ways[a], tops)
		fmt.Fprintf(body, `<text x="%d" y="%d" fill="%s">%d</text>`+"\n", x, y, colour, g.counts[a][v])
	}
	body.WriteString("</g>\n")
}

// countPlace returns where the count of an arrow stands. Neighbours take turns at two heights, to keep clear of each other.
func countPlace(way []*slot, tops []int) (x, y int) {
	const near, far = 11, 21
	from, next := way[0], way[1]
	top := tops[from.row]
	switch {
	case next.row == from.row && from.x > next.x:
		return (from.x + next.x) / 2, top + boxHeight + far + 4
	case next.row == from.row:
		return (from.x + next.x) / 2, top - far + 2
	case next.row < from.row:
		return from.port(next), top - 4
	case slices.Index(from.adjacent[below], next)%2 == 1:
		return from.port(next), top + boxHeight + far
	}
	return from.port(next), top + boxHeight + near
}

func abs(n int) int { return max(n, -n) }
