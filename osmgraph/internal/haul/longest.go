package haul

import (
	"context"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/osmgraph/internal/graph"
)

// A Range holds the parts of the edges from which some demand points are all within a distance.
// It only ever loses road that truly is too far from one of them.
type Range struct {
	region *Region
	limit  float64
	edges  []int32
	wanted []int32
	parts  [][]geo.Interval // by edge
	pass   *pass
}

// Range finds the candidates among some sorted spans whose longest haul is at most a limit.
//
// With more than MostExact demand points it tries only those that prove too far from a sample of the
// road. So it may keep a little too much, and a point must pass [Range.Admits] before it is trusted.
func (r *Region) Range(ctx context.Context, spans []graph.Span, limit float64) (*Range, error) {
	x := &Range{region: r, limit: limit, edges: r.measuredAmong(spans), parts: make([][]geo.Interval, len(r.graph.Edges)), pass: r.hierarchy.newPass()}
	x.wanted = r.descentTo(x.edges)
	rows, served, tried := r.arriving(), graph.NewSet(len(r.graph.Edges)), map[int32]bool{}
	for _, row := range rows { // road that no demand can reach has no haul to be in range
		if network := r.demand.network[row]; !tried[network] {
			tried[network] = true
			r.passFrom(x.pass, row, x.wanted)
			for _, e := range x.edges {
				if !math.IsInf(x.pass.distance[r.edgeU[e]], 1) {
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
	if len(rows) <= MostExact {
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
			if e := x.edges[i]; len(x.parts[e]) > 0 && !x.Admits(r.Measure(graph.Point{Edge: e, Offset: x.parts[e][0].From})) {
				admitted = false
			}
		}
	}
	return x, ctx.Err()
}

// Parts returns the parts of an edge that are in range.
func (x *Range) Parts(edge int32) []geo.Interval { return x.parts[edge] }

// Admits reports whether a point with these figures is in range. If it is not, the range loses all
// road that is too far from the demand point which proved it.
func (x *Range) Admits(f Figures) bool {
	if f.Longest <= x.limit || f.Served == 0 {
		return true
	}
	x.cutBy(f.farthest)
	return false
}

// cutBy takes out the road that is too far from the demand in a row.
func (x *Range) cutBy(row int) {
	const rounding = 1e-6 // so that a point at a cut passes when it is measured again
	r := x.region
	r.passFrom(x.pass, row, x.wanted)
	limit := x.limit - r.demand.gap[row] - rounding
	var scratch [2]tent
	for _, edge := range x.edges {
		for _, t := range r.tents(x.pass, row, edge, &scratch) {
			// A tent is too high between these offsets. They lie beyond an end that is itself too high.
			if high := (geo.Interval{From: t.from + limit - t.atFrom, To: t.to - limit + t.atTo}); high.From < high.To {
				x.parts[edge] = geo.Subtract(x.parts[edge], []geo.Interval{high})
			}
		}
	}
}
