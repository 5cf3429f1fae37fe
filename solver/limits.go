package solver

import (
	"cmp"
	"math"
	"slices"
)

// A Limit is a limiting site: one that sets the score of a point.
type Limit struct {
	Site int32
	// Distance runs from the point to the site, and includes the site's Access.
	Distance float64
	// Route leads from the point to the site's vertex. Each span is in the direction of travel,
	// so From may exceed To. It is empty when the point is that vertex.
	Route []Span
}

// A departure is one way to leave a point, and the best site that lies that way.
type departure struct {
	leg    Span  // from the point to vertex; its Edge is none if the point is the vertex
	vertex int32 // where trail begins
	trail  int32
	score  float64
}

// Limits returns the limiting sites of a point: those that give its score, to a relative 1e-9. It returns
// at most one site for each direction in which a path can leave the point, the lowest score first. It
// returns nil if no site has a path to the point, or if the graph has no such point.
func (f *Field) Limits(edge int32, offset float64) []Limit {
	s, err := locate(f.net, Span{edge, offset, offset})
	if err != nil || !f.net.Served(s.U) {
		return nil
	}
	var ways []departure
	switch offset {
	case 0:
		ways = f.departures(s.U)
	case s.Length:
		ways = f.departures(s.V)
	default:
		ways = []departure{f.depart(Span{edge, offset, 0}, s.U), f.depart(Span{edge, offset, s.Length}, s.V)}
	}
	slices.SortStableFunc(ways, func(a, b departure) int { return cmp.Compare(a.score, b.score) })
	var limits []Limit
	for _, w := range ways {
		if w.score <= ways[0].score*(1+tolerance) {
			limits = append(limits, f.follow(w))
		}
	}
	return limits
}

// departures lists the ways from v: to a site at v itself, and along each edge.
func (f *Field) departures(v int32) []departure {
	ways := []departure{f.depart(Span{Edge: none}, v)}
	for _, a := range f.net.Arcs(v) {
		ways = append(ways, f.depart(f.along(a.Edge, v), a.Head))
	}
	return ways
}

// depart picks the best trail to follow after a leg that ends at v. It never turns back along the leg's
// edge. If there is no leg, it considers only the sites at v itself. The score is +Inf if there is no such
// trail.
func (f *Field) depart(leg Span, v int32) departure {
	best := departure{leg: leg, vertex: v, trail: none, score: math.Inf(1)}
	for id := f.first[v]; id != none; id = f.trail(id).next {
		edge := f.trail(id).edge
		allowed := edge == none || leg.Edge != none && edge != leg.Edge
		if score := f.line(id).Score(math.Abs(leg.To - leg.From)); allowed && score < best.score {
			best.trail, best.score = id, score
		}
	}
	return best
}

func (f *Field) follow(d departure) Limit {
	t, v := f.trail(d.trail), d.vertex
	limit := Limit{Site: t.site, Distance: t.distance + math.Abs(d.leg.To-d.leg.From)}
	if d.leg.Edge != none {
		limit.Route = append(limit.Route, d.leg)
	}
	for ; t.edge != none; t = f.trail(t.rest) {
		limit.Route = append(limit.Route, f.along(t.edge, v))
		if e := f.net.Edges[t.edge]; e.U == v {
			v = e.V
		} else {
			v = e.U
		}
	}
	return limit
}

// along returns a whole edge, directed away from its end v.
func (f *Field) along(edge, v int32) Span {
	e := f.net.Edges[edge]
	if e.U == v {
		return Span{edge, 0, e.Length}
	}
	return Span{edge, e.Length, 0}
}
