package draw

import (
	"cmp"
	"slices"
)

// A layout places boxes and arrows in the manner of Sugiyama, Tagawa and Toda.
// An arrow has a lane of its own in each row that it passes, and moves sideways
// only between rows, so it cannot pass behind a box. Arrows to one box share
// their lanes. All is in integers, so that every machine draws the same.
//
// The rules fix the rows, which leaves little to do here. A library for layout would add
// its time to start, and its demands on go.mod, for all users of the kit who never draw.
type layout struct {
	rows  [][]*slot // from the top
	boxes []*slot
	ways  map[pair][]*slot // from an arrow's first box, through its lanes, to its last
	width int
}

// A slot is the room that a box or a lane takes in its row.
type slot struct {
	row, x   int
	half     int        // of its width; 0 for a lane
	adjacent [2][]*slot // by side, from left to right
}

// The sides of a row.
const (
	above = iota
	below
)

// maxLanes bounds the work. No picture of that size could be read.
const maxLanes = 1 << 18

// layOut returns nil if the arrows need more than maxLanes.
func (g *Graph) layOut() *layout {
	l := &layout{boxes: make([]*slot, len(g.boxes)), ways: map[pair][]*slot{}}
	for r, row := range g.rows() {
		l.rows = append(l.rows, nil)
		for _, i := range row {
			l.boxes[i] = l.add(r, cells(g.boxes[i].text())*cellWidth/2+boxPadding)
		}
	}
	type laneKey struct {
		row, to int
		verdict Verdict
	}
	lanes, joined := map[laneKey]*slot{}, map[[2]*slot]bool{}
	for _, a := range g.sorted() {
		from, to := l.boxes[a.from], l.boxes[a.to]
		way, step := []*slot{from}, cmp.Compare(to.row, from.row)
		for row := from.row + step; row != to.row; row += step {
			key := laneKey{row, a.to, g.arrows[a]}
			if lanes[key] == nil {
				lanes[key] = l.add(row, 0)
			}
			way = append(way, lanes[key])
		}
		if len(lanes) > maxLanes {
			return nil
		}
		way = append(way, to)
		l.ways[a] = way
		for i := 1; i < len(way) && step != 0; i++ {
			upper, lower := way[i-1], way[i]
			if step < 0 {
				upper, lower = lower, upper
			}
			if link := [2]*slot{upper, lower}; !joined[link] {
				joined[link] = true
				upper.adjacent[below], lower.adjacent[above] = append(upper.adjacent[below], lower), append(lower.adjacent[above], upper)
			}
		}
	}
	l.order()
	l.place()
	return l
}

func (l *layout) add(row, half int) *slot {
	s := &slot{row: row, half: half, x: len(l.rows[row]) * grain}
	l.rows[row] = append(l.rows[row], s)
	return s
}

// grain is the distance between slots while only their order matters.
const grain = 1 << 10

// sweep visits the rows from the top if round is even, and else from the bottom.
// It names the side that it comes from.
func (l *layout) sweep(round int, visit func(row []*slot, side int)) {
	for i := range l.rows {
		if round%2 == below {
			i = len(l.rows) - 1 - i
		}
		visit(l.rows[i], round%2)
	}
}

// order sorts each row by the mean place of its slots' neighbours, to uncross the arrows.
func (l *layout) order() {
	const rounds = 16
	for round := range rounds {
		l.sweep(round, func(row []*slot, side int) {
			// A slot with no neighbour on that side keeps its place.
			var moving []*slot
			for _, s := range row {
				if others := s.adjacent[side]; len(others) > 0 {
					s.x, moving = 0, append(moving, s)
					for _, other := range others {
						s.x += other.x / len(others)
					}
				}
			}
			slices.SortStableFunc(moving, byX)
			for i := range row {
				if len(row[i].adjacent[side]) > 0 {
					row[i], moving = moving[0], moving[1:]
				}
				row[i].x = i * grain
			}
		})
	}
	for _, s := range slices.Concat(l.rows...) {
		slices.SortFunc(s.adjacent[above], byX)
		slices.SortFunc(s.adjacent[below], byX)
	}
}

func byX(a, b *slot) int { return cmp.Compare(a.x, b.x) }

// place moves each slot towards its neighbours, to straighten the arrows. The leftmost edge ends at 0.
func (l *layout) place() {
	const rounds = 40
	slots := slices.Concat(l.rows...)
	for _, s := range slots {
		s.x = 0
	}
	for round := range rounds {
		l.sweep(round, func(row []*slot, _ int) { spread(row) })
	}
	left, right := 0, 0
	for i, s := range slots {
		if i == 0 {
			left, right = s.x, s.x
		}
		left, right = min(left, s.x-s.half), max(right, s.x+s.half)
	}
	for _, s := range slots {
		s.x -= left
	}
	l.width = right - left
}

// spread puts a row's slots as near to where they are pulled as their order and
// widths allow. Slots that would collide move as one block, to their mean.
func spread(row []*slot) {
	type block struct {
		end          int
		pull, weight int64
	}
	var blocks []block
	packed := make([]int, len(row)) // each slot's x if all stood close together
	for i, s := range row {
		if i > 0 {
			packed[i] = packed[i-1] + row[i-1].half + gapBetween(row[i-1], s) + s.half
		}
		b := block{i + 1, int64(s.x - packed[i]), 1}
		for _, other := range slices.Concat(s.adjacent[:]...) {
			weight := int64(8)
			if s.half == 0 && other.half == 0 {
				weight = 64 // a long arrow is the first to be straight
			}
			b.pull, b.weight = b.pull+weight*int64(other.x-packed[i]), b.weight+weight
		}
		for n := len(blocks) - 1; n >= 0 && blocks[n].pull/blocks[n].weight > b.pull/b.weight; n-- {
			b.pull, b.weight, blocks = b.pull+blocks[n].pull, b.weight+blocks[n].weight, blocks[:n]
		}
		blocks = append(blocks, b)
	}
	i := 0
	for _, b := range blocks {
		for ; i < b.end; i++ {
			row[i].x = packed[i] + int(b.pull/b.weight)
		}
	}
}

func gapBetween(a, b *slot) int {
	if a.half > 0 && b.half > 0 {
		return boxGap
	}
	return laneGap
}

// port returns the x at which the link to other, in the next row, meets s.
func (s *slot) port(other *slot) int {
	others := s.adjacent[above]
	if other.row > s.row {
		others = s.adjacent[below]
	}
	i, _ := slices.BinarySearchFunc(others, other, byX)
	span := min(s.half*3/2, (len(others)-1)*2*laneGap)
	return s.x - span/2 + span*i/max(1, len(others)-1)
}
