package travel

import (
	"context"
	"math"
	"slices"

	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// sweeper returns a function that visits each of the points with its cost from the demand in a row. The cost leaves out
// the gap between the demand and its road. The function may skip the points that the demand cannot reach, and is safe
// for concurrent use.
func (r *Region) sweeper(points []osmgraph.Point) func(row int, visit func(point int, c cost)) {
	var edges []int32
	stops := make([]stop, len(points))
	for i, at := range points {
		if stops[i] = r.stopAt(at); stops[i].u >= 0 {
			edges = append(edges, at.Edge)
		}
	}
	wanted := r.descentTo(edges)
	return func(row int, visit func(int, cost)) {
		from := r.stopOf(row)
		if from.u < 0 {
			return
		}
		p := r.passes.Get()
		defer r.passes.Put(p)
		r.passFrom(p, from, wanted)
		for i := range stops {
			if stops[i].u >= 0 {
				visit(i, r.between(&from, &stops[i], p))
			}
		}
	}
}

// MeasureAll finds the haul to many points. It is exact if there are at most mostExact points, or at most
// mostExact demand points. Otherwise the mean comes from merged demand, and the longest haul from a
// sample of the demand, so that it may be a little too short.
func (r *Region) MeasureAll(ctx context.Context, points []osmgraph.Point) ([]Figures, error) {
	figures := make([]Figures, len(points))
	if len(points) <= mostExact {
		return figures, work.All(len(points), func(i int) error {
			figures[i] = r.measureOnce(points[i])
			return ctx.Err()
		})
	}
	groups, total := r.Groups(mostExact), 0.0
	for _, amount := range r.demand.amount {
		total += amount
	}
	if len(groups) < len(r.arriving()) { // add the demand that is farthest from some of the points, with no amount
		const samples = 32
		for i := 0; i < len(points); i += len(points) / samples {
			f := r.measureOnce(points[i])
			for _, row := range f.farthest {
				if f.Served > 0 && !slices.ContainsFunc(groups, func(g Group) bool { return g.Row == row }) {
					groups = append(groups, Group{Row: row})
				}
			}
		}
	}
	rows, sums := r.sweeper(points), make([]tally, len(points))
	for _, g := range groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		gap, ownGap := r.over(g.Gap, gapPace), r.over(r.demand.gap[g.Row], gapPace)
		rows(g.Row, func(i int, c cost) { sums[i].add(g.Row, g.Amount, c.plus(gap), c.plus(ownGap)) })
	}
	for i := range figures {
		figures[i] = r.figuresOf(sums[i], total)
	}
	return figures, nil
}

// Snapper returns a function that moves a point of a one-way edge to where demand joins it, if that is within some
// metres. Haul drops at such a place, and a point that was read from a file misses it by its rounding.
func (r *Region) Snapper(within float64) func(osmgraph.Point) osmgraph.Point {
	joins := map[int32][]float64{}
	for _, row := range r.arriving() {
		if s := r.stopOf(row); s.way != osmgraph.BothWays {
			joins[s.edge] = append(joins[s.edge], s.toU)
		}
	}
	return func(p osmgraph.Point) osmgraph.Point {
		snapped, miss := p, within
		for _, offset := range joins[p.Edge] {
			if d := math.Abs(offset - p.Offset); d < miss {
				snapped.Offset, miss = offset, d
			}
		}
		return snapped
	}
}
