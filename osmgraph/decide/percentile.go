package decide

import (
	"math"
	"slices"
	"sort"

	"outskirts/solver"
)

// setPercentiles gives each parcel in the region the share of the candidate road that scores lower than
// it. If the candidates are single points, the share is by number instead of by length.
func setPercentiles(s *Region, all []Assessment) {
	var scores []float64
	for i := range all {
		scores = append(scores, all[i].Score)
	}
	slices.Sort(scores)
	scores = slices.Compact(scores)
	// lower[i] is the length of road that scores below scores[i]. Road that lies wholly below scores[i] also lies below
	// every later score. It is added once, to fromHere[i], and summed up afterwards.
	lower, fromHere, total := make([]float64, len(scores)), make([]float64, len(scores)+1), 0.0
	// add counts a piece of road along which the score changes linearly from a to b.
	add := func(length, a, b float64) {
		low, high := min(a, b), max(a, b)
		i := sort.Search(len(scores), func(i int) bool { return scores[i] > low })
		for ; i < len(scores) && scores[i] < high; i++ {
			lower[i] += length * (scores[i] - low) / (high - low)
		}
		fromHere[i], total = fromHere[i]+length, total+length
	}
	pointsOnly := !slices.ContainsFunc(s.Problem.Spans, func(span solver.Span) bool { return span.From < span.To })
	for _, span := range s.Problem.Spans {
		at := func(offset float64) float64 {
			c, _ := s.Scores.Best(solver.Span{Edge: span.Edge, From: offset, To: offset})
			return c.Score
		}
		if pointsOnly {
			add(1, at(span.From), at(span.From))
			continue
		}
		// The score is concave along a span. So it is linear along a part if, at the middle, it equals the mean of its
		// values at the two ends. Any other part is halved, down to a length of 1 m.
		var divide func(from, to, a, b float64)
		divide = func(from, to, a, b float64) {
			middle := (from + to) / 2
			if m := at(middle); to-from > 1 && m-(a+b)/2 > 1e-9*m {
				divide(from, middle, a, m)
				divide(middle, to, m, b)
			} else {
				add(to-from, a, b)
			}
		}
		divide(span.From, span.To, at(span.From), at(span.To))
	}
	below := 0.0
	for i := range lower {
		below += fromHere[i]
		lower[i] += below
	}
	for i := range all {
		a := &all[i]
		a.Percentile = math.Inf(1)
		if k, _ := slices.BinarySearch(scores, a.Score); total > 0 && !a.Outside && a.Site != nil {
			a.Percentile = min(100, 100*lower[k]/total)
		}
	}
}
