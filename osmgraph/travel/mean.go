package travel

import (
	"cmp"
	"context"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/osmgraph"
)

// Means holds the mean haul along each edge that has candidates. It is exact unless Merged is set.
type Means struct {
	// Merged says that there was too much demand to take each point by itself.
	Merged bool
	// Shift is added to every mean, to make up for the error that merging causes.
	Shift float64

	profiles [][]corner // by edge; nil where no demand arrives
}

// A corner is an end of an edge, or a place where the mean changes its slope. It is linear in between.
type corner struct{ at, mean float64 }

// A sum adds up the tents along one edge, each weighted by its demand's amount.
type sum struct {
	amount, value, slope float64 // at the edge's start
	bends                []bend
}

// A bend is an offset at which the slope of a sum changes.
type bend struct{ at, change float64 }

// sameBend is the distance within which bends count as one. Rounding makes many that are nearly equal.
const sameBend = 1e-8

func (s *sum) bend(at, change float64) {
	if last := len(s.bends) - 1; at < sameBend {
		s.slope += change
	} else if last >= 0 && math.Abs(s.bends[last].at-at) < sameBend {
		s.bends[last].change += change
	} else {
		s.bends = append(s.bends, bend{at, change})
	}
}

// Means finds the mean haul along the candidates among the spans, which must be sorted by edge. It costs
// one pass from each group of demand.
func (r *Region) Means(ctx context.Context, spans []osmgraph.Span) (*Means, error) {
	edges, groups := r.measuredAmong(spans), r.groups()
	wanted, p := r.descentTo(edges), r.hierarchy.newPass()
	sums := make([]sum, len(edges))
	var scratch [2]tent
	for _, g := range groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.passFrom(p, g.row, wanted)
		for i, edge := range edges {
			s, tents := &sums[i], r.tents(p, g.row, edge, &scratch)
			for k, t := range tents {
				if k == 0 {
					s.amount, s.value, s.slope = s.amount+g.amount, s.value+g.amount*(t.atFrom+g.gap), s.slope+g.amount
				} else {
					s.bend(t.from, 2*g.amount)
				}
				if peak := (t.from + t.to + t.atTo - t.atFrom) / 2; peak < t.to-sameBend || k+1 < len(tents) {
					s.bend(min(max(peak, t.from), t.to), -2*g.amount)
				}
			}
		}
	}
	m := &Means{Merged: len(groups) < len(r.arriving()), profiles: make([][]corner, len(r.graph.Edges))}
	for i, edge := range edges {
		if sums[i].amount > 0 {
			m.profiles[edge] = sums[i].profile(r.graph.Edges[edge].Length)
		}
	}
	return m, nil
}

func (s *sum) profile(length float64) []corner {
	slices.SortFunc(s.bends, func(a, b bend) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.change, b.change)) })
	corners := []corner{{0, s.value / s.amount}}
	for _, b := range append(s.bends, bend{at: length}) {
		if last := corners[len(corners)-1]; b.at > last.at {
			corners = append(corners, corner{b.at, last.mean + (b.at-last.at)*s.slope/s.amount})
		}
		s.slope += b.change
	}
	return corners
}

// At returns the mean haul to a point, or +Inf if no demand arrives there.
func (m *Means) At(p osmgraph.Point) float64 {
	corners := m.profiles[p.Edge]
	if corners == nil {
		return math.Inf(1)
	}
	for i := 1; i < len(corners); i++ {
		if a, b := corners[i-1], corners[i]; p.Offset <= b.at {
			return m.Shift + a.mean + (b.mean-a.mean)*(p.Offset-a.at)/(b.at-a.at)
		}
	}
	return m.Shift + corners[len(corners)-1].mean
}

// LeastIn returns the point with the least mean in a part of an edge, and that mean.
func (m *Means) LeastIn(edge int32, among geo.Interval) (best osmgraph.Point, least float64) {
	best = osmgraph.Point{Edge: edge, Offset: among.From}
	least = m.At(best)
	for _, c := range m.profiles[edge] {
		if c.at > among.From && c.at < among.To && m.Shift+c.mean < least {
			best.Offset, least = c.at, m.Shift+c.mean
		}
	}
	if end := (osmgraph.Point{Edge: edge, Offset: among.To}); m.At(end) < least {
		return end, m.At(end)
	}
	return best, least
}

// AtMost returns a function that gives the parts of an edge where the mean is at most a limit.
func (m *Means) AtMost(limit float64) func(edge int32) []geo.Interval {
	limit -= m.Shift
	return func(edge int32) (parts []geo.Interval) {
		corners, inside := m.profiles[edge], false
		for i, b := range corners {
			at := b.at
			if crosses := i > 0 && inside != (b.mean <= limit); crosses {
				a := corners[i-1]
				at = min(b.at, a.at+(b.at-a.at)*(limit-a.mean)/(b.mean-a.mean))
			}
			if inside {
				parts[len(parts)-1].To = at
			} else if b.mean <= limit {
				parts = append(parts, geo.Interval{From: at, To: b.at})
			}
			inside = b.mean <= limit
		}
		return parts
	}
}
