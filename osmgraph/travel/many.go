package travel

import (
	"context"
	"math"
	"slices"

	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// MeasureAll finds the haul to many points. It is exact if there are at most mostExact points, or at most
// mostExact demand points. Otherwise the mean comes from merged demand, and the longest haul from a
// sample of the demand, so that it may be a little too short.
func (r *Region) MeasureAll(ctx context.Context, points []osmgraph.Point) ([]Figures, error) {
	figures := make([]Figures, len(points))
	if len(points) <= mostExact {
		return figures, work.All(len(points), func(i int) error {
			figures[i] = r.Measure(points[i])
			return ctx.Err()
		})
	}
	groups, total := r.groups(), 0.0
	for _, amount := range r.demand.amount {
		total += amount
	}
	if len(groups) < len(r.arriving()) { // add the demand that is farthest from some of the points, with no amount
		const samples = 32
		for i := 0; i < len(points); i += len(points) / samples {
			f := r.Measure(points[i])
			if f.Served > 0 && !slices.ContainsFunc(groups, func(g group) bool { return g.row == f.farthest }) {
				groups = append(groups, group{row: f.farthest})
			}
		}
	}
	var edges []int32
	for _, at := range points {
		if r.edgeU[at.Edge] >= 0 {
			edges = append(edges, at.Edge)
		}
	}
	wanted, p := r.descentTo(edges), r.hierarchy.newPass()
	for _, g := range groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.passFrom(p, g.row, wanted)
		for i, at := range points {
			if r.edgeU[at.Edge] < 0 {
				continue
			}
			distance := min(p.distance[r.edgeU[at.Edge]]+at.Offset, p.distance[r.edgeV[at.Edge]]+r.graph.Edges[at.Edge].Length-at.Offset)
			if r.demand.edge[g.row] == at.Edge {
				distance = min(distance, math.Abs(at.Offset-r.demand.toU[g.row]))
			}
			if f := &figures[i]; !math.IsInf(distance, 1) {
				f.Mean, f.Served, f.Longest = f.Mean+g.amount*(distance+g.gap), f.Served+g.amount, max(f.Longest, distance+r.demand.gap[g.row])
			}
		}
	}
	for i, f := range figures {
		if figures[i] = unserved(); f.Served > 0 {
			figures[i] = Figures{Mean: f.Mean / f.Served, Longest: f.Longest, Served: min(1, f.Served/total)}
		}
	}
	return figures, nil
}
