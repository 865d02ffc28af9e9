// Package flow finds the shortest paths between two nodes of a directed graph, and the cheapest way to part them.
package flow

import (
	"iter"
	"math"
	"slices"
)

// The two nodes that every graph has. The others are numbered on from there.
const (
	Source = iota
	Sink
)

// Fixed is the cost of an edge that cannot be cut. Every path must have an edge that can.
const Fixed = math.MaxInt32

// An Edge is known by its index in its graph. Several may join the same nodes.
type Edge struct{ From, To, Cost int }

// A Graph is a list of edges, and an index to them.
type Graph struct {
	edges    []Edge
	touching map[int][]int // the edges at each node, in either direction
}

// New returns the graph of edges.
func New(edges []Edge) *Graph {
	g := &Graph{edges, map[int][]int{}}
	for i, e := range edges {
		g.touching[e.From], g.touching[e.To] = append(g.touching[e.From], i), append(g.touching[e.To], i)
	}
	return g
}

// A mark tells how a search has come to a node: in so many steps, the last over that edge.
type mark struct{ steps, edge int }

// search goes breadth first from start. open says whether it may take an edge, along its direction or against it.
func (g *Graph) search(start int, open func(edge int, along bool) bool) map[int]mark {
	marks := map[int]mark{start: {}}
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		for _, i := range g.touching[at] {
			next := g.across(i, at)
			if _, seen := marks[next]; !seen && open(i, g.edges[i].From == at) {
				marks[next], queue = mark{marks[at].steps + 1, i}, append(queue, next)
			}
		}
	}
	return marks
}

func (g *Graph) across(edge, node int) int { return g.edges[edge].From + g.edges[edge].To - node }

// back returns the edges by which a search came to node, the last first.
func (g *Graph) back(marks map[int]mark, node int) (path []int) {
	for m := marks[node]; m.steps > 0; m = marks[node] {
		path, node = append(path, m.edge), g.across(m.edge, node)
	}
	return path
}

func along(_ int, along bool) bool   { return along }
func against(_ int, along bool) bool { return !along }

// Shortest yields each path from Source to Sink that has the fewest edges.
func (g *Graph) Shortest() iter.Seq[[]int] {
	toSink := g.search(Sink, against)
	return func(yield func([]int) bool) {
		var extend func(path []int, at int) bool
		extend = func(path []int, at int) bool {
			if at == Sink {
				return yield(slices.Clone(path))
			}
			for _, i := range g.touching[at] {
				e := g.edges[i]
				if m, leads := toSink[e.To]; e.From == at && leads && m.steps == toSink[at].steps-1 && !extend(append(path, i), e.To) {
					return false
				}
			}
			return true
		}
		extend(nil, Source)
	}
}

// Through returns a shortest path from Source to Sink over edge, which must lie on some such path.
func (g *Graph) Through(edge int) []int {
	path := g.back(g.search(Source, along), g.edges[edge].From)
	slices.Reverse(path)
	return slices.Concat(path, []int{edge}, g.back(g.search(Sink, against), g.edges[edge].To))
}

// Cut returns edges of the least total cost without which no path leads from Source to Sink.
// Of several such sets, it is the nearest to Sink.
//
// The method is that of Edmonds and Karp. Take each cost for the width of a pipe, and send flow along
// shortest paths until no more fits. The full pipes around the nodes that could still feed Sink are the cut.
func (g *Graph) Cut() (cut []int) {
	flow := make([]int, len(g.edges))
	// The search runs from Sink, and so against the flow. To go along an edge is to take some of its flow back.
	room := func(edge int, along bool) int {
		if along {
			return flow[edge]
		}
		return g.edges[edge].Cost - flow[edge]
	}
	for {
		marks := g.search(Sink, func(edge int, along bool) bool { return room(edge, along) > 0 })
		if _, ok := marks[Source]; !ok {
			for i, e := range g.edges {
				_, from := marks[e.From]
				if _, to := marks[e.To]; to && !from {
					cut = append(cut, i)
				}
			}
			return cut
		}
		path, amount, at := g.back(marks, Source), Fixed, Source
		for _, i := range path {
			amount, at = min(amount, room(i, g.edges[i].To == at)), g.across(i, at)
		}
		at = Source
		for _, i := range path {
			if at = g.across(i, at); at == g.edges[i].To {
				flow[i] += amount
			} else {
				flow[i] -= amount
			}
		}
	}
}
