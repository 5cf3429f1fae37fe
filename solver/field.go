package solver

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"outskirts/internal/flat"
	"outskirts/solver/internal/network"
)

const (
	// none stands for no trail or no edge.
	none = -1
	// pageSize is the number of trails in one allocation.
	pageSize = 1 << 12
)

// A Field gives the score of any point of a graph without a new search, and names the sites behind it. For
// each vertex it stores the sites that can set the score there, or at a point whose path to the site leads
// through that vertex, each with its shortest path.
//
// No [Algorithm] uses a Field. It is safe for concurrent use.
type Field struct {
	net         *network.Network
	sensitivity []float64 // by site
	first       []int32   // by vertex: the head of its list of trails
	// trails grows by pages, so that it is never copied.
	trails []*[pageSize]trail
	// unbounded builds the same field without the upper bound on the scores. It is nil if this field was built without
	// that bound.
	unbounded func() (*Field, error)
}

// A trail is the shortest path from one vertex to one site.
type trail struct {
	distance float64 // with the site's access distance
	site     int32
	edge     int32 // the first edge, or none at the site's vertex
	rest     int32 // the trail from that edge's other end
	next     int32 // the next trail of the same vertex
}

// NewField builds the [Field] of g. It returns an error if g is invalid, or if the field does not fit in
// the memory that ctx allows.
//
// It runs Dijkstra's algorithm from the sites of each sensitivity, the highest first. A search stops
// wherever a more sensitive site already gives a lower score: that site's disk arrives sooner and grows
// faster, so it also wins everywhere beyond. If there are many sensitivities, a search also stops where
// its site is too far away to beat an upper bound on the scores.
//
// Time and memory grow with the number of sites kept at each vertex, which is at most k, the number of
// distinct sensitivities. On road maps the upper bound leaves only a few, however the sensitivities vary.
// In the worst case, k sites each set the score somewhere beyond the same long road, and every vertex of
// that road keeps all k.
func NewField(ctx context.Context, g *Graph) (*Field, error) {
	x, err := NewIndex(g)
	if err != nil {
		return nil, err
	}
	return x.Field(ctx)
}

// Field is [NewField] on the indexed graph.
func (x *Index) Field(ctx context.Context) (*Field, error) {
	return newField(ctx, x.net, fewSensitivities)
}

func (f *Field) trail(id int32) *trail { return &f.trails[id/pageSize][id%pageSize] }

func (f *Field) line(id int32) network.Line {
	t := f.trail(id)
	return network.Line{Sensitivity: f.sensitivity[t.site], Distance: t.distance}
}

// appendLines appends the lines of v that can set the score of a point within the given distance of v. A
// vertex's list is in order of rising score, except for ties, so these lines are the first few.
func (f *Field) appendLines(lines []network.Line, v int32, beyond float64) []network.Line {
	bound := math.Inf(1)
	for id := f.first[v]; id != none; id = f.trail(id).next {
		l := f.line(id)
		if l.Score(0) > bound*(1+2*tolerance) {
			break
		}
		lines, bound = append(lines, l), min(bound, l.Score(beyond))
	}
	return lines
}

// Best returns the point of s with the highest score. It returns false if no site has a path to s, or if s
// is not a valid span of the graph.
func (f *Field) Best(s Span) (Center, bool) {
	span, err := locate(f.net, s)
	if err != nil || !f.net.Served(span.U) {
		return Center{}, false
	}
	var atU, atV [16]network.Line
	return Center(span.Peak(f.appendLines(atU[:0], span.U, span.To), f.appendLines(atV[:0], span.V, span.Length-span.From))), true
}

// Support is like the function from [Field.Paths], but makes a stronger promise. In any subgraph that
// contains the returned edges and sites, the given vertices have the same reach as in the whole graph, at
// every time. (The reach of a vertex is how far the sites' disks extend past it.)
//
// This can cost more memory: the first call may store a site of every sensitivity at every vertex. If that
// does not fit, Support returns all the edges and sites of the graph.
func (f *Field) Support(vertices []int32) (edges, sites []int32) {
	if f.unbounded == nil {
		return f.Paths()(vertices)
	}
	if whole, err := f.unbounded(); err == nil {
		return whole.Paths()(vertices)
	}
	all := func(count int) []int32 {
		ids := make([]int32, count)
		for i := range ids {
			ids[i] = int32(i)
		}
		return ids
	}
	return all(len(f.net.Edges)), all(len(f.sensitivity))
}

// Paths returns a function that gives the sites that the field stores at some vertices, and the edges of
// the shortest paths to them. Both lists are sorted. In any subgraph that contains them, the given vertices
// have the same scores as in the whole graph, and so does every point of an edge between two of those
// vertices. Vertices that the graph does not have are ignored.
//
// The function has its own copy of the paths, without their distances, and does not keep the field alive. The paths are
// grouped in pages. The cost of a call grows with the pages that it visits, plus one word of memory for each other
// page.
func (f *Field) Paths() func(vertices []int32) (edges, sites []int32) {
	lists := &stepLists{first: f.first, steps: make([]step, 0, len(f.trails)*pageSize)}
	for _, page := range f.trails {
		for _, t := range page {
			if t.edge == none {
				t.rest = t.site
			}
			lists.steps = append(lists.steps, step{t.edge, t.rest, t.next})
		}
	}
	return lists.paths
}

// A step is a [trail] in half the memory. If it has no edge, rest is its site.
type step struct{ edge, rest, next int32 }

// stepLists holds a list of steps for each vertex.
type stepLists struct {
	first []int32
	steps []step
}

func (f *stepLists) paths(vertices []int32) (edges, sites []int32) {
	wanted := make([]*[pageSize / 64]uint64, len(f.steps)/pageSize)
	want := func(id int32) {
		page := &wanted[id/pageSize]
		if *page == nil {
			*page = new([pageSize / 64]uint64)
		}
		(*page)[id%pageSize/64] |= 1 << (id % 64)
	}
	for _, v := range vertices {
		if inRange(v, len(f.first)) {
			for id := f.first[v]; id != none; id = f.steps[id].next {
				want(id)
			}
		}
	}
	// A trail's rest always has a lower number than the trail itself. So a single pass from the highest number down
	// finds every step of the wanted paths, and reads memory in order.
	for p := len(wanted) - 1; p >= 0; p-- {
		for w := pageSize/64 - 1; w >= 0 && wanted[p] != nil; w-- {
			for word := &wanted[p][w]; *word != 0; {
				bit := bits.Len64(*word) - 1
				*word &^= 1 << bit
				if t := &f.steps[p*pageSize+64*w+bit]; t.edge == none {
					sites = append(sites, t.rest)
				} else {
					edges = append(edges, t.edge)
					want(t.rest)
				}
			}
		}
	}
	return slices.Compact(flat.RadixSort(edges, 0)), flat.RadixSort(sites, 0)
}

// AtLeast returns the part of an edge where the score is at least the given one. That part is always a
// single span, since the score is concave along an edge. It returns false if there is no such part.
func (f *Field) AtLeast(edge int32, score float64) (Span, bool) {
	if !inRange(edge, len(f.net.Edges)) || !f.net.Served(f.net.Edges[edge].U) {
		return Span{}, false
	}
	tooNear := func(v int32) (length float64) {
		for id := f.first[v]; id != none; id = f.trail(id).next {
			length = max(length, f.line(id).Reach(score))
		}
		return length
	}
	e := f.net.Edges[edge]
	s := Span{Edge: edge, From: tooNear(e.U), To: e.Length - tooNear(e.V)}
	return s, s.From <= s.To
}
