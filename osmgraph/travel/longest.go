package travel

import (
	"context"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/osmgraph"
)

// A Range holds the road that is within a limit on the longest haul. It starts with all candidates, and is
// cut by one demand point at a time. So it may hold too much, but never lacks road that is within the
// limit.
type Range struct {
	region *Region
	limit  float64
	edges  []int32
	wanted []int32
	parts  [][]geo.Interval // by edge
	pass   *pass
}

// Range finds the candidates among some sorted spans whose longest haul is at most a limit, which is in the unit that
// the routes minimise.
//
// With more than mostExact demand points, it cuts only by those that turn out to be too far from a sample
// of the road. It may then keep a little too much, so check a point with [Range.Admits] before trusting
// it.
func (r *Region) Range(ctx context.Context, spans []osmgraph.Span, limit float64) (*Range, error) {
	x := &Range{region: r, limit: limit, edges: r.measuredAmong(spans), parts: make([][]geo.Interval, len(r.graph.Edges)), pass: r.hierarchy.newPass()}
	x.wanted = r.descentTo(x.edges)
	rows, served, tried := r.arriving(), flat.NewSet(len(r.graph.Edges)), map[int32]bool{}
	for _, row := range rows { // road that no demand can reach has no haul to be in range
		if network := r.demand.network[row]; !tried[network] {
			tried[network] = true
			r.passFrom(x.pass, r.stopOf(row), x.wanted)
			for _, e := range x.edges {
				if !math.IsInf(x.pass.cost[r.edges.u[e]][there].first, 1) {
					served.Add(e)
				}
			}
		}
	}
	for _, s := range spans {
		if s.RemovedBy == "" && served.Has(s.Edge) {
			x.parts[s.Edge] = append(x.parts[s.Edge], geo.Interval{From: s.From, To: s.To})
		}
	}
	if len(rows) <= mostExact {
		for i := 0; i < len(rows) && ctx.Err() == nil; i++ {
			x.cutBy(rows[i])
		}
		return x, ctx.Err()
	}
	const samples = 64
	for admitted := false; !admitted && ctx.Err() == nil; {
		admitted = true
		x.edges = slices.DeleteFunc(x.edges, func(e int32) bool { return len(x.parts[e]) == 0 })
		for i := 0; i < len(x.edges); i += len(x.edges)/samples + 1 {
			if e := x.edges[i]; len(x.parts[e]) > 0 && !x.Admits(osmgraph.Point{Edge: e, Offset: x.parts[e][0].From}) {
				admitted = false
			}
		}
	}
	return x, ctx.Err()
}

// Parts returns the parts of an edge that are in range.
func (x *Range) Parts(edge int32) []geo.Interval { return x.parts[edge] }

// Admits reports whether a point is within the limit. If it is not, Admits also removes
// from the range all road that is too far from that point's farthest demand.
func (x *Range) Admits(p osmgraph.Point) bool {
	f := x.region.measureOnce(p)
	if x.region.Cost(f.Longest) <= x.limit || f.Served == 0 {
		return true
	}
	x.cutBy(f.farthest[0])
	if len(geo.Intersect(x.parts[p.Edge], []geo.Interval{{From: p.Offset, To: p.Offset}})) > 0 {
		x.parts[p.Edge] = nil // only damaged tables get here, and the search must end even then
	}
	return false
}

// cutBy takes out the road that is too far from the demand in a row.
func (x *Range) cutBy(row int) {
	const rounding = 1e-6 // so that a point at a cut passes when it is measured again
	r, from := x.region, x.region.stopOf(row)
	r.passFrom(x.pass, from, x.wanted)
	limit := x.limit - r.over(r.demand.gap[row], gapPace).first - rounding
	var scratch [2]Tent
	for _, edge := range x.edges {
		for _, t := range r.tents(x.pass.firstAt, &from, edge, &scratch) {
			if high := t.Above(limit); high != nil {
				x.parts[edge] = geo.Subtract(x.parts[edge], high)
			}
		}
	}
}
