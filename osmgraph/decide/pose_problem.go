package decide

import (
	"slices"
	"sort"

	"outskirts/geo/plane"
	"outskirts/osmgraph"
	"outskirts/solver"
)

// The files pose*.go convert a region's graph into a problem for package solver, and map the answers back.

// A Problem is a region's graph in the form that package solver takes. It remembers how to map the
// solver's answers back to the region.
type Problem struct {
	// Graph has the region's edges. An edge that has candidates is split wherever a site joins it.
	Graph *solver.Graph
	// Spans are the candidates, on Graph's edges.
	Spans []solver.Span

	// Region is the graph that was posed.
	Region *osmgraph.Graph

	verticesOnly bool
	parts        []part  // by edge of Graph
	firstPart    []int32 // by edge of the region
	linkOf       []int32 // by site of Graph
}

// A part says where an edge of the solver's graph lies along an edge of the region's graph.
type part struct {
	edge     int32
	from, to float64
}

// Pose converts a region's graph into a Problem. With verticesOnly, the candidates are only the junctions and road
// ends.
func Pose(g *osmgraph.Graph, verticesOnly bool) *Problem {
	p := &Problem{Region: g, verticesOnly: verticesOnly, Graph: &solver.Graph{Vertices: len(g.Vertices)}, firstPart: make([]int32, len(g.Edges)+1)}
	hasSpan, spans := make([]bool, len(g.Edges)), 0
	for _, st := range g.Spans {
		if st.RemovedBy == "" {
			hasSpan[st.Edge] = true
			spans++
		}
	}
	cuts := 0 // an estimate, only used to preallocate the slices
	for _, l := range g.Links {
		if hasSpan[l.Edge] && !verticesOnly && l.To > 0 && l.From < g.Edges[l.Edge].Length {
			cuts++
		}
	}
	p.Graph.Edges, p.parts = make([]solver.Edge, 0, len(g.Edges)+cuts), make([]part, 0, len(g.Edges)+cuts)
	p.Graph.Sites, p.linkOf = make([]solver.Site, 0, 2*len(g.Links)), make([]int32, 0, 2*len(g.Links))
	next := 0
	for e := range int32(len(g.Edges)) {
		first := next
		for next < len(g.Links) && g.Links[next].Edge == e {
			next++
		}
		p.addEdge(e, first, next, hasSpan[e] && !verticesOnly)
		p.firstPart[e+1] = int32(len(p.parts))
	}
	p.Graph.Embedding = p.embedding()
	p.listSpans(spans + cuts)
	return p
}

// Update rebuilds Spans from the region's spans. The region may have lost candidates since [Pose] was called, but must
// not have gained any.
func (p *Problem) Update() { p.listSpans(cap(p.Spans)) }

func (p *Problem) listSpans(room int) {
	p.Spans = make([]solver.Span, 0, room)
	for _, st := range p.Region.Spans {
		p.Spans = p.AppendSpans(p.Spans, st)
	}
}

// AppendSpans appends the solver's spans for the candidates on one span of the region. A removed span has none.
func (p *Problem) AppendSpans(spans []solver.Span, st osmgraph.Span) []solver.Span {
	g := p.Region
	e := &g.Edges[st.Edge]
	switch {
	case st.RemovedBy != "":
		return spans
	case !p.verticesOnly:
		return p.appendSpan(spans, st.Edge, st.From, st.To)
	}
	if st.From == 0 && g.Vertices[e.U].Junction {
		spans = p.appendSpan(spans, st.Edge, 0, 0)
	}
	if st.To == e.Length && g.Vertices[e.V].Junction {
		spans = p.appendSpan(spans, st.Edge, e.Length, e.Length)
	}
	return spans
}

// addEdge adds an edge of the region to the solver's graph, with the sites of Links[first:end]. If cut is true, because
// a point inside the edge may be a center, the edge is split where the sites join it. Otherwise each site is placed at
// both ends of the edge, which gives the same distances for every point outside the edge.
func (p *Problem) addEdge(id int32, first, end int, cut bool) {
	g, sg := p.Region, p.Graph
	e := &g.Edges[id]
	if first == end {
		sg.Edges, p.parts = append(sg.Edges, solver.Edge{U: e.U, V: e.V, Length: e.Length}), append(p.parts, part{id, 0, e.Length})
		return
	}
	cuts := make([]float64, 0, 8)
	for _, l := range g.Links[first:end] {
		if cut && g.Sites[l.Site].Sensitivity > 0 {
			cuts = append(cuts, l.From, l.To)
		}
	}
	cuts = slices.DeleteFunc(cuts, func(at float64) bool { return at <= 0 || at >= e.Length })
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)

	u, from := e.U, 0.0
	for k, to := range append(cuts, e.Length) {
		v := e.V
		if k < len(cuts) {
			v = int32(sg.Vertices)
			sg.Vertices++
		}
		sg.Edges = append(sg.Edges, solver.Edge{U: u, V: v, Length: to - from})
		p.parts = append(p.parts, part{id, from, to})
		u, from = v, to
	}

	parts := sg.Edges[p.firstPart[id]:]
	for i := first; i < end; i++ {
		l := g.Links[i]
		sensitivity := g.Sites[l.Site].Sensitivity
		if sensitivity == 0 {
			continue
		}
		// Find the nearest vertex on each side of the link. If the edge was split, these are the link's own ends.
		lo := sort.Search(len(cuts), func(k int) bool { return cuts[k] > l.From })
		hi := sort.SearchFloat64s(cuts, l.To)
		placed := p.parts[p.firstPart[id]:]
		before := solver.Site{Vertex: parts[lo].U, Sensitivity: sensitivity, Access: l.Gap + (l.From - placed[lo].from)}
		after := solver.Site{Vertex: parts[hi].V, Sensitivity: sensitivity, Access: l.Gap + max(0, placed[hi].to-l.To)}
		// A link at an end of the edge needs only one site. A second site, at the next split, would tie with the first,
		// and the route to it would not lead to the link.
		if l.To == 0 {
			after = before
		} else if l.From == e.Length {
			before = after
		}
		sg.Sites, p.linkOf = append(sg.Sites, before), append(p.linkOf, int32(i))
		if after != before {
			sg.Sites, p.linkOf = append(sg.Sites, after), append(p.linkOf, int32(i))
		}
	}
}

// partAt returns the first part of an edge that extends as far as an offset.
func (p *Problem) partAt(edge int32, offset float64) int32 {
	first := p.firstPart[edge]
	before := p.parts[first : p.firstPart[edge+1]-1]
	return first + int32(sort.Search(len(before), func(k int) bool { return before[k].to >= offset }))
}

func (p *Problem) appendSpan(spans []solver.Span, edge int32, from, to float64) []solver.Span {
	for k, last := p.partAt(edge, from), p.partAt(edge, to); k <= last; k++ {
		pt := p.parts[k]
		if a, b := max(from, pt.from), min(to, pt.to); a < b || from == to {
			spans = append(spans, solver.Span{Edge: k, From: a - pt.from, To: b - pt.from})
		}
	}
	return spans
}

// embedding carries the region's embedding over to the parts.
func (p *Problem) embedding() *plane.Embedding {
	stored := p.Region.Embedding
	if len(p.parts) == len(p.Region.Edges) {
		return stored
	}
	dart := func(d int32) int32 {
		if d&1 == 0 {
			return 2 * p.firstPart[d/2]
		}
		return 2*p.firstPart[d/2+1] - 1
	}
	e := &plane.Embedding{Next: make([]int32, 2*len(p.parts)), Crossings: slices.Clone(stored.Crossings)}
	for k := 1; k < len(p.parts); k++ {
		if p.parts[k].edge == p.parts[k-1].edge {
			e.Next[2*k-1], e.Next[2*k] = int32(2*k), int32(2*k-1)
		}
	}
	for d, next := range stored.Next {
		e.Next[dart(int32(d))] = dart(next)
	}
	for i := range e.Crossings {
		for _, way := range []*plane.Passage{&e.Crossings[i].A, &e.Crossings[i].B} {
			way.Edge = p.partAt(way.Edge, way.At)
			way.At = 0
		}
	}
	return e
}

// offset turns an offset along an edge of the solver's graph into one along the region's edge.
func (pt part) offset(at float64) float64 {
	if at >= pt.to-pt.from {
		return pt.to
	}
	return pt.from + at
}
