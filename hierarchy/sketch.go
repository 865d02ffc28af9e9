package hierarchy

import (
	"cmp"
	"maps"
	"slices"

	"github.com/featherweight/featherweight/hierarchy/internal/draw"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
)

// A sketch turns a report into boxes and arrows.
type sketch struct {
	*project
	picture draw.Graph
	boxes   map[*rule.Layer]int     // of the layers that are shown
	opened  map[*scan.Package]int   // the packages that are shown apart from their layer
	strays  map[draw.Box]int        // unplaced and forbidden packages, which have no layer
	beyond  map[*scan.Package][]int // the boxes to which a hidden package leads
}

// sketchOf draws r. If only is not nil, it chooses the boxes. Those of its names that are among opening may open a layer.
func sketchOf(r *Report, only, opening []rule.Name) *draw.Graph {
	s := sketch{project: r.project, boxes: map[*rule.Layer]int{}, opened: map[*scan.Package]int{}, strays: map[draw.Box]int{}, beyond: map[*scan.Package][]int{}}
	inner := s.innerLabels(r, only, opening)
	s.addBoxes(r, s.labels(r, only, inner), inner)
	for _, pkg := range r.packages {
		if s.hides(pkg.AsTarget()) {
			continue
		}
		from := s.boxOf(pkg.AsTarget())
		for i := range pkg.Uses {
			for _, to := range s.boxesOf(&pkg.Uses[i]) {
				s.picture.Connect(from, to, draw.Allowed)
			}
		}
	}
	for _, f := range r.findings {
		if f.used == nil {
			continue
		}
		verdict := draw.Violation
		if f.known {
			verdict = draw.Known
		}
		s.picture.Connect(s.boxOf(f.user.AsTarget()), s.boxOf(f.used), verdict)
	}
	s.picture.Unfold(slices.Collect(maps.Values(s.opened)))
	return &s.picture
}

// narrowest returns the narrowest of names that covers subject, with its "*" filled in, or nil.
func narrowest(names []rule.Name, subject rule.Name) (best *rule.Name) {
	for _, n := range names {
		segment, _ := n.Bind(subject.Path)
		if m := n.With(segment); n.Covers(subject) && (best == nil || best.Covers(m)) {
			best = &m
		}
	}
	return best
}

// innerLabels names the box of each package that a name picks out of its layer.
func (s *sketch) innerLabels(r *Report, only, opening []rule.Name) map[*scan.Package]string {
	labels := map[*scan.Package]string{}
	for _, pkg := range r.packages {
		layer, box := s.rules.Place(pkg.Dir), narrowest(opening, rule.Name{Path: pkg.Dir})
		if layer == nil || box == nil || box.Covers(layer.Name) {
			continue
		}
		if whole := narrowest(only, layer.Name); whole == nil || whole.Covers(*box) {
			labels[pkg] = box.Unquoted()
		}
	}
	return labels
}

// labels names the box of each layer that is shown.
func (s *sketch) labels(r *Report, only []rule.Name, inner map[*scan.Package]string) map[*rule.Layer]string {
	occupied, atFault := map[*rule.Layer]bool{}, map[*rule.Layer]bool{}
	for _, pkg := range r.packages {
		occupied[s.rules.Place(pkg.Dir)] = true
		for _, use := range pkg.Uses {
			occupied[layerOf(s.rules, use.Target)] = true
		}
	}
	for _, f := range r.findings {
		for _, t := range []*scan.Target{f.user.AsTarget(), f.used} {
			if f.used != nil && inner[t.Package] == "" {
				atFault[layerOf(s.rules, t)] = true
			}
		}
	}
	labels := map[*rule.Layer]string{}
	for _, l := range s.rules.Layers {
		if l.Implied && !occupied[l] && !atFault[l] {
			continue
		}
		if box := narrowest(only, l.Name); box != nil {
			labels[l] = box.Unquoted()
		} else if only == nil || atFault[l] {
			labels[l] = l.Unquoted()
		}
	}
	return labels
}

// addBoxes puts each box in the row of its highest layer.
func (s *sketch) addBoxes(r *Report, labels map[*rule.Layer]string, inner map[*scan.Package]string) {
	var tops []*rule.Layer // by box
	byLabel := map[string]int{}
	box := func(label string, l *rule.Layer) int {
		if _, ok := byLabel[label]; !ok {
			byLabel[label], tops = s.picture.Add(draw.Box{Label: label, Row: l.Height}), append(tops, l)
		}
		return byLabel[label]
	}
	members := map[*rule.Layer][]*scan.Package{}
	for _, pkg := range r.packages {
		if l := s.rules.Place(pkg.Dir); inner[pkg] != "" {
			members[l] = append(members[l], pkg)
		}
	}
	for _, l := range slices.SortedStableFunc(slices.Values(s.rules.Layers), func(a, b *rule.Layer) int { return cmp.Compare(b.Height, a.Height) }) {
		if labels[l] != "" {
			s.boxes[l] = box(labels[l], l)
		}
		for _, pkg := range members[l] {
			s.opened[pkg] = box(inner[pkg], l)
		}
	}
	for box, l := range tops {
		for lower := l.Footing(); lower != nil; lower = lower.Footing() {
			if under, shown := s.boxes[lower]; shown && tops[under].Height < l.Height {
				s.picture.Stack(box, under)
				break
			}
		}
	}
}

// hides reports whether t lies in a layer, and has no box.
func (s *sketch) hides(t *scan.Target) bool {
	l := layerOf(s.rules, t)
	_, shown := s.boxes[l]
	_, opened := s.opened[t.Package]
	return l != nil && !shown && !opened
}

// boxOf returns the box of a package that is not hidden. Strays get a row below all layers.
func (s *sketch) boxOf(t *scan.Target) int {
	if box, ok := s.opened[t.Package]; ok {
		return box
	}
	if l := layerOf(s.rules, t); l != nil {
		return s.boxes[l]
	}
	box := draw.Box{Label: t.String(), Row: -1, Kind: draw.Outside}
	if t.Package != nil && !t.Package.Exempt() {
		box.Kind = draw.Unplaced
	}
	if _, ok := s.strays[box]; !ok {
		s.strays[box] = s.picture.Add(box)
	}
	return s.strays[box]
}

// boxesOf returns the boxes to which a use leads. It goes on through hidden packages, though not by way of tests.
func (s *sketch) boxesOf(use *scan.Use) (boxes []int) {
	passed := map[*scan.Package]bool{nil: true}
	var follow func(*scan.Use)
	follow = func(use *scan.Use) {
		switch used := use.Target.Package; {
		case !s.hides(use.Target):
			if used != nil && !used.Exempt() || layerOf(s.rules, use.Target) != nil {
				boxes = append(boxes, s.boxOf(use.Target))
			}
		case !passed[used]:
			passed[used] = true
			for i := range used.Uses {
				if ships(&used.Uses[i]) {
					follow(&used.Uses[i])
				}
			}
		}
	}
	used, hidden := use.Target.Package, s.hides(use.Target)
	if known, ok := s.beyond[used]; hidden && !ships(use) {
		return nil
	} else if hidden && ok {
		return known
	}
	follow(use)
	slices.Sort(boxes)
	if boxes = slices.Compact(boxes); hidden {
		s.beyond[used] = boxes
	}
	return boxes
}

func ships(use *scan.Use) bool { return !rule.Unshipped.Covers(use.File, use.Traits) }
