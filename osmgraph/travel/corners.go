package travel

import (
	"cmp"
	"context"
	"math"
	"slices"

	"outskirts/osmgraph"
)

// Corners returns the points of some sorted spans that need to be tried to find the least total haul, for any number of
// facilities. Haul is concave between the places where demand joins, so those places and the ends of the spans are
// enough. A junction is listed once.
func (r *Region) Corners(groups []Group, spans []osmgraph.Span) (points []osmgraph.Point) {
	joins, listed := map[int32][]float64{}, map[int32]bool{}
	for _, g := range groups {
		joins[r.demand.edge[g.Row]] = append(joins[r.demand.edge[g.Row]], r.demand.toU[g.Row])
	}
	for _, s := range spans {
		offsets := append([]float64{s.From, s.To}, joins[s.Edge]...)
		slices.Sort(offsets)
		for _, offset := range slices.Compact(offsets) {
			at := r.stopAt(osmgraph.Point{Edge: s.Edge, Offset: offset})
			vertex := int32(-1)
			if at.toU == 0 {
				vertex = at.u
			} else if at.toV == 0 {
				vertex = at.v
			}
			if at.u >= 0 && offset >= s.From && offset <= s.To && !listed[vertex] {
				points, listed[vertex] = append(points, osmgraph.Point{Edge: s.Edge, Offset: offset}), vertex >= 0
			}
		}
	}
	return points
}

// Brinks returns the points inside some sorted spans at which a group's haul is just within a limit, and about to
// exceed it. With peaksOnly, it keeps only the points at which the number of groups within the limit has a local
// maximum along the span.
func (r *Region) Brinks(ctx context.Context, groups []Group, spans []osmgraph.Span, limit float64, peaksOnly bool) (points []osmgraph.Point, _ error) {
	const rounding = 1e-6 // so that a brink is within the limit when it is measured again
	type brink struct {
		at     float64
		enters bool // going along the edge, the group comes within the limit here
	}
	edges, brinks := r.measuredAmong(spans), map[int32][]brink{}
	ends, err := r.endCostsOf(ctx, groups, edges)
	if err != nil {
		return nil, err
	}
	var scratch [2]Tent
	for _, g := range groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		from, left := r.stopOf(g.Row), limit-r.over(g.Gap, gapPace).first-rounding
		firstAt := func(v int32) firsts { return ends.byRow[g.Row][ends.set.Rank(v)] }
		for _, edge := range edges {
			for _, t := range r.tents(firstAt, &from, edge, &scratch) {
				if t.Oneway || math.Min(t.AtFrom, t.AtTo) > left { // on a one-way edge, haul changes only at corners
					continue
				}
				for _, high := range t.Above(left) {
					if high.From > t.From {
						brinks[edge] = append(brinks[edge], brink{high.From, false})
					}
					if high.To < t.To {
						brinks[edge] = append(brinks[edge], brink{high.To, true})
					}
				}
			}
		}
	}
	for _, s := range spans {
		list := slices.DeleteFunc(slices.Clone(brinks[s.Edge]), func(b brink) bool { return b.at <= s.From || b.at >= s.To })
		slices.SortStableFunc(list, func(a, b brink) int { return cmp.Compare(a.at, b.at) })
		for i, b := range list {
			isPeak := b.enters && (i+1 == len(list) || !list[i+1].enters) || !b.enters && (i == 0 || list[i-1].enters)
			if isPeak || !peaksOnly {
				points = append(points, osmgraph.Point{Edge: s.Edge, Offset: b.at})
			}
		}
	}
	return slices.Compact(points), nil
}
