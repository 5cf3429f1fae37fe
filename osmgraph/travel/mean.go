package travel

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"outskirts/geo"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// Means holds the mean haul along each edge that has candidates, in the unit that the routes minimise. It is exact
// unless Merged is set.
type Means struct {
	// Merged says that there was too much demand to take each point by itself.
	Merged bool
	// Shift is added to every mean, to make up for the error that merging causes.
	Shift float64

	profiles [][]corner // by edge; nil where no demand arrives
	dips     map[int32][]dip
}

// A corner is an end of an edge, or a place where the mean changes its slope. It is linear in between.
type corner struct{ at, mean float64 }

// A dip is a single point of a one-way edge at which the mean is lower: an end, or a place where demand joins.
type dip struct{ at, depth float64 }

// A sum adds up the tents along one edge, each weighted by its demand's amount.
type sum struct {
	amount, value, slope float64 // at the edge's start
	bends                []bend
	dips                 []dip // the first two are at the ends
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

// add adds the tents of one group of demand, which cover the edge.
func (s *sum) add(tents []Tent, amount, gap float64) {
	first, last := &tents[0], &tents[len(tents)-1]
	s.amount += amount
	if first.Oneway || last.Oneway { // all the tents have the same Top: that of the loop through the edge
		if s.dips == nil {
			s.dips = []dip{{at: first.From}, {at: last.To}}
		}
		s.value += amount * (first.Top + gap)
		s.dips[0].depth += amount * (first.Top - first.AtFrom)
		s.dips[1].depth += amount * (first.Top - last.AtTo)
		if first != last {
			s.dips = append(s.dips, dip{first.To, amount * first.Top})
		}
		return
	}
	rise := amount * first.Rate
	s.value, s.slope = s.value+amount*(first.AtFrom+gap), s.slope+rise
	for i := range tents {
		t := &tents[i]
		if t != first {
			s.bend(t.From, 2*rise)
		}
		for _, at := range [2]float64{t.From + (t.Top-t.AtFrom)/t.Rate, t.To - (t.Top-t.AtTo)/t.Rate} { // the ends of the top
			if at < t.To-sameBend || t != last {
				s.bend(min(max(at, t.From), t.To), -rise)
			}
		}
	}
}

// Means finds the mean haul along the candidates among the spans, which must be sorted by edge. It costs
// one pass from each group of demand, unless the call before has covered those edges. An edge's mean does not
// depend on which others are asked for.
func (r *Region) Means(ctx context.Context, spans []osmgraph.Span) (*Means, error) {
	r.findingMeans.Lock()
	defer r.findingMeans.Unlock()
	edges := r.measuredAmong(spans)
	isNew := func(edge int32) bool { _, found := slices.BinarySearch(r.meanEdges, edge); return !found }
	if r.means == nil || slices.ContainsFunc(edges, isNew) {
		means, err := r.meansOn(ctx, edges)
		if err != nil {
			return nil, err
		}
		r.means, r.meanEdges = means, edges
	}
	return new(*r.means), nil // with a Shift of its own
}

func (r *Region) meansOn(ctx context.Context, edges []int32) (*Means, error) {
	const mostAtOnce = 4 // the passes take about three times as long as adding up their results
	groups, wanted, sums := r.Groups(mostExact), r.descentTo(edges), make([]sum, len(edges))
	err := work.InOrder(ctx, len(groups), min(runtime.GOMAXPROCS(0), mostAtOnce), func(k int, p **pass) error {
		*p = r.passes.Get()
		r.passFrom(*p, r.stopOf(groups[k].Row), wanted)
		return nil
	}, func(k int, p **pass) error {
		defer r.passes.Put(*p)
		g, scratch := &groups[k], new([2]Tent)
		from, gap := r.stopOf(g.Row), r.over(g.Gap, gapPace).first
		for i, edge := range edges {
			if tents := r.tents((*p).firstAt, &from, edge, scratch); tents != nil {
				sums[i].add(tents, g.Amount, gap)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	m := &Means{Merged: len(groups) < len(r.arriving()), profiles: make([][]corner, len(r.graph.Edges)), dips: map[int32][]dip{}}
	for i, edge := range edges {
		if s := &sums[i]; s.amount > 0 {
			m.profiles[edge] = s.profile(r.graph.Edges[edge].Length)
			for _, d := range s.dips {
				m.dips[edge] = append(m.dips[edge], dip{d.at, d.depth / s.amount})
			}
			slices.SortStableFunc(m.dips[edge], func(a, b dip) int { return cmp.Compare(a.at, b.at) })
		}
	}
	return m, nil
}

func (s *sum) profile(length float64) []corner {
	slices.SortFunc(s.bends, func(a, b bend) int {
		if a.at != b.at {
			return cmp.Compare(a.at, b.at)
		}
		return cmp.Compare(a.change, b.change)
	})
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
	shift := m.Shift
	for _, d := range m.dips[p.Edge] {
		if math.Abs(d.at-p.Offset) <= samePlace {
			shift -= d.depth
		}
	}
	for i := 1; i < len(corners); i++ {
		if a, b := corners[i-1], corners[i]; p.Offset <= b.at {
			return shift + a.mean + (b.mean-a.mean)*(p.Offset-a.at)/(b.at-a.at)
		}
	}
	return shift + corners[len(corners)-1].mean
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
	try := func(offset float64) {
		if p := (osmgraph.Point{Edge: edge, Offset: offset}); offset > among.From && offset <= among.To && m.At(p) < least {
			best, least = p, m.At(p)
		}
	}
	for _, d := range m.dips[edge] {
		try(d.at)
	}
	try(among.To)
	return best, least
}

// AtMost returns a function that gives the parts of an edge where the mean is at most a limit.
func (m *Means) AtMost(limit float64) func(edge int32) []geo.Interval {
	whole, limit := limit, limit-m.Shift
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
		for _, d := range m.dips[edge] { // on their edge the mean is level, so either all of it is inside or none
			isNew := len(parts) == 0 || parts[len(parts)-1].To < d.at-samePlace/2
			if isNew && m.At(osmgraph.Point{Edge: edge, Offset: d.at}) <= whole {
				parts = append(parts, geo.Interval{From: d.at - samePlace/2, To: d.at + samePlace/2})
			}
		}
		return parts
	}
}
