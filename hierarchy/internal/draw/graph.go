// Package draw writes rows of boxes, and the arrows between them, as Mermaid,
// DOT or SVG. A label may hold any text, and stays text in each format.
package draw

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/featherweight/featherweight/internal/plain"
)

// A Graph is built with Add, Stack and Connect. Its zero value is empty.
type Graph struct {
	Counted bool // each arrow shows how many uses it stands for

	boxes   []Box
	arrows  map[pair]Verdict
	counts  map[pair][len(styles)]int // by verdict
	stacked []pair
}

type pair struct{ from, to int }

// A Box is a layer, or a package that has none.
type Box struct {
	Label string
	Row   int // higher rows are drawn above
	Kind  Kind
}

// A Kind says what a box stands for.
type Kind int

// The kinds of box.
const (
	Layer    Kind = iota
	Unplaced      // a package that should have a layer
	Outside       // a forbidden package of another project
)

// A Verdict says how an arrow is drawn. Of several uses, the worst decides.
type Verdict int

// The verdicts, from best to worst.
const (
	Allowed Verdict = iota
	Known
	Violation
)

// styles marks each verdict by more than its colour.
var styles = [...]struct{ colour, label string }{
	Allowed:   {"#8c959f", ""},
	Known:     {"#9a6700", "baseline"},
	Violation: {"#cf222e", "violation"},
}

// Add adds a box and returns its number.
func (g *Graph) Add(b Box) int {
	g.boxes = append(g.boxes, b)
	return len(g.boxes) - 1
}

// Stack keeps one box above another, even if no arrow joins them.
func (g *Graph) Stack(upper, lower int) { g.stacked = append(g.stacked, pair{upper, lower}) }

// Connect adds a use to an arrow. One that is at fault is added twice, once as Allowed and once with
// its verdict. Within one box, only a violation is worth drawing.
func (g *Graph) Connect(from, to int, v Verdict) {
	if from == to && v == Allowed {
		return
	}
	if g.arrows == nil {
		g.arrows, g.counts = map[pair]Verdict{}, map[pair][len(styles)]int{}
	}
	a := pair{from, to}
	counts := g.counts[a]
	counts[v]++
	g.arrows[a], g.counts[a] = max(g.arrows[a], v), counts
}

// label gives an arrow's verdict. With counts it is "3", or "violation: 1 of 3" if not all of its uses are at fault.
func (g *Graph) label(a pair) string {
	v, counts := g.arrows[a], g.counts[a]
	if !g.Counted {
		return styles[v].label
	}
	label := strings.TrimPrefix(styles[v].label+": ", ": ") + strconv.Itoa(counts[v])
	if counts[Allowed] > counts[v] {
		label += " of " + strconv.Itoa(counts[Allowed])
	}
	return label
}

// Unfold spreads the given boxes over new rows, so that the arrows between those of one row lead down where they can.
func (g *Graph) Unfold(boxes []int) {
	const unknown, visiting = -1, -2
	depth, below := map[int]int{}, map[int][]int{}
	for _, box := range boxes {
		depth[box] = unknown
	}
	for _, a := range g.sorted() {
		if g.drop(a) == 0 {
			below[a.from] = append(below[a.from], a.to)
		}
	}
	rows := 1
	var visit func(box int) int
	visit = func(box int) int {
		if depth[box] == unknown {
			depth[box] = visiting
			d := 0
			for _, lower := range below[box] {
				d = max(d, visit(lower)+1)
			}
			depth[box], rows = d, max(rows, d+1)
		}
		return depth[box]
	}
	for box := range g.boxes {
		visit(box)
	}
	for box := range g.boxes {
		g.boxes[box].Row = g.boxes[box].Row*rows + depth[box]
	}
}

// Reduce returns g without the allowed arrows that a longer way down implies.
func (g *Graph) Reduce() Graph {
	out := Graph{g.Counted, g.boxes, maps.Clone(g.arrows), g.counts, g.stacked}
	down := slices.DeleteFunc(g.sorted(), func(a pair) bool { return g.arrows[a] != Allowed || g.drop(a) <= 0 })
	// From the bottom up, and each box's shortest arrows first.
	slices.SortStableFunc(down, func(a, b pair) int {
		return cmp.Or(g.boxes[a.from].Row-g.boxes[b.from].Row, g.drop(a)-g.drop(b))
	})
	reach := make([]big.Int, len(g.boxes))
	for _, a := range down {
		if r := &reach[a.from]; r.Bit(a.to) == 1 {
			delete(out.arrows, a)
		} else {
			r.Or(r, &reach[a.to]).SetBit(r, a.to, 1)
		}
	}
	return out
}

// drop is the number of rows by which an arrow leads down.
func (g *Graph) drop(a pair) int { return g.boxes[a.from].Row - g.boxes[a.to].Row }

// sorted returns the arrows in a fixed order, with violations last and so on top.
func (g *Graph) sorted() []pair {
	return slices.SortedFunc(maps.Keys(g.arrows), func(a, b pair) int {
		return cmp.Or(cmp.Compare(g.arrows[a], g.arrows[b]), a.from-b.from, a.to-b.to)
	})
}

// props returns the stacked pairs that no arrow holds in place already.
func (g *Graph) props() []pair {
	held := map[int]bool{}
	for a := range g.arrows {
		held[a.from] = held[a.from] || g.drop(a) == 1
	}
	return slices.DeleteFunc(slices.Clone(g.stacked), func(a pair) bool {
		_, joined := g.arrows[a]
		return joined || held[a.from]
	})
}

// rows returns the numbers of the boxes in each row, from the top.
func (g *Graph) rows() (rows [][]int) {
	byRow := map[int][]int{}
	for i, b := range g.boxes {
		byRow[b.Row] = append(byRow[b.Row], i)
	}
	for _, row := range slices.Backward(slices.Sorted(maps.Keys(byRow))) {
		rows = append(rows, byRow[row])
	}
	return rows
}

// text is the box's label, with Go's escapes for what cannot be printed.
func (b Box) text() string {
	text := b.Label
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }) {
		text = strconv.Quote(text)
	}
	if text = plain.Line(text); b.Kind == Unplaced {
		text += " (not placed)"
	}
	return text
}
