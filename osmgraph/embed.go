package osmgraph

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/geo/plane"
	"outskirts/internal/geom"
)

// Embed finds the crossings and the planar embedding of the roads as they are drawn, and makes
// the crossings junctions if join is set.
func (n *Network) Embed(ctx context.Context, join bool) error {
	embedding, err := plane.Embed(ctx, n.drawing())
	if err != nil {
		return err
	}
	n.Embedding = embedding
	if n.measure(n.passages()); join {
		n.JoinCrossings()
	}
	return nil
}

// drawing lays the roads out in the plane of longitude and latitude, in OSM's unit of 1e-7 degrees.
func (n *Network) drawing() plane.Drawing {
	seam := n.seam()
	flatten := func(p orb.Point) plane.Point {
		if p[0] < seam {
			p[0] += 360
		}
		return plane.Point{X: int64(math.Round(p[0] * 1e7)), Y: int64(math.Round(p[1] * 1e7))}
	}
	d := plane.Drawing{
		Vertices:  make([]plane.Point, len(n.Vertices)),
		Ends:      make([][2]int32, len(n.Edges)),
		BendStart: make([]int32, len(n.Edges)+1),
	}
	for v := range n.Vertices {
		d.Vertices[v] = flatten(n.Vertices[v].Point)
	}
	for i := range n.Edges {
		d.BendStart[i+1] = d.BendStart[i] + int32(len(n.Edges[i].Line)-2)
	}
	d.Bends = make([]plane.Point, 0, d.BendStart[len(n.Edges)])
	for i := range n.Edges {
		e := &n.Edges[i]
		d.Ends[i] = [2]int32{e.U, e.V}
		for _, p := range e.Line[1 : len(e.Line)-1] {
			d.Bends = append(d.Bends, flatten(p))
		}
	}
	return d
}

// seam returns the meridian along which the globe is cut open to draw it flat. That is 180° unless a road
// crosses it, and otherwise one that no road comes near. If roads circle the globe, no such meridian
// exists. A segment across the seam is then drawn the long way round, which adds false crossings but
// changes no distance.
func (n *Network) seam() float64 {
	if !slices.ContainsFunc(n.Edges, func(e Edge) bool { return geom.Crosses180(e.Line) }) {
		return -180
	}
	var busy [360]bool
	for i := range n.Edges {
		line := n.Edges[i].Line
		for k := 1; k < len(line); k++ {
			west, east := min(line[k-1][0], line[k][0]), max(line[k-1][0], line[k][0])
			if east-west > 180 {
				west, east = east, west+360
			}
			for degree := int(west + 180); degree <= int(east+180); degree++ {
				busy[degree%360] = true
			}
		}
	}
	if free := slices.Index(busy[:], false); free >= 0 {
		return float64(free) - 179.5
	}
	return -180
}

// passages returns the two passages of every crossing, sorted by edge and then in order along the edge.
func (n *Network) passages() []*plane.Passage {
	var all []*plane.Passage
	for i := range n.Embedding.Crossings {
		c := &n.Embedding.Crossings[i]
		all = append(all, &c.A, &c.B)
	}
	slices.SortFunc(all, func(a, b *plane.Passage) int {
		return cmp.Or(cmp.Compare(a.Edge, b.Edge), cmp.Compare(a.Order, b.Order))
	})
	return all
}

// measure turns each passage's position among the segments into an offset along its edge.
func (n *Network) measure(passages []*plane.Passage) {
	for i, p := range passages {
		e := &n.Edges[p.Edge]
		segment := min(int(p.At), len(e.Line)-2)
		fraction := p.At - float64(segment)
		if len(e.Line) == 2 {
			p.At = fraction * e.Length // holds for DIMACS lengths too
		} else {
			p.At = geo.Length(e.Line[:segment+1]) + fraction*geo.Distance(e.Line[segment], e.Line[segment+1])
		}
		p.At = min(p.At, e.Length)
		if i > 0 && passages[i-1].Edge == p.Edge {
			p.At = max(p.At, passages[i-1].At)
		}
	}
}

// JoinCrossings cuts the edges of an embedded network at their crossings, each of which becomes a vertex. It returns,
// for each edge, the former edge that it is a part of. The former vertices keep their numbers.
func (n *Network) JoinCrossings() (wholeOf []int32) {
	passages := n.passages()
	planar, first := n.Embedding.Planarize(len(n.Vertices), n.Tails())
	for _, c := range n.Embedding.Crossings {
		e := &n.Edges[c.A.Edge]
		at := e.Line[0]
		if e.Length > 0 {
			at = geo.Along(e.Line, c.A.At*(geo.Length(e.Line)/e.Length))
		}
		n.Vertices = append(n.Vertices, Vertex{Point: at})
	}
	parts := make([]Edge, 0, first[len(n.Edges)])
	for i, e := range n.Edges {
		from := 0.0
		for k := first[i]; k < first[i+1]; k++ {
			to := e.Length
			if k+1 < first[i+1] {
				to, passages = passages[0].At, passages[1:]
			}
			part := e
			if first[i+1]-first[i] > 1 {
				part = n.part(&e, from, to, planar.Tail[2*k], planar.Tail[2*k+1])
			}
			parts, wholeOf = append(parts, part), append(wholeOf, int32(i))
			from = to
		}
	}
	n.Edges, n.Embedding = parts, &plane.Embedding{Next: planar.Next}
	return wholeOf
}

// part returns the piece of an edge between two offsets, as an edge from u to v.
func (n *Network) part(e *Edge, from, to float64, u, v int32) Edge {
	part := Edge{U: u, V: v, Road: e.Road, Length: to - from, Line: make(orb.LineString, 2)}
	if len(e.Line) > 2 {
		part.Line = geo.Slice(e.Line, from, to)
	}
	part.Line[0], part.Line[len(part.Line)-1] = n.Vertices[u].Point, n.Vertices[v].Point
	if e.Length == geo.Length(e.Line) { // the length came from the line, so the part's must too
		part.Length = geo.Length(part.Line)
	}
	return part
}
