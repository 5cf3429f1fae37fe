package graph

import (
	"cmp"
	"slices"

	"outskirts/geo"
)

// Length adds up the lengths of some intervals.
func Length(parts []geo.Interval) (total float64) {
	for _, part := range parts {
		total += part.To - part.From
	}
	return total
}

// Unite sorts intervals and merges those that overlap, in place.
func Unite(parts []geo.Interval) []geo.Interval {
	slices.SortFunc(parts, func(a, b geo.Interval) int { return cmp.Compare(a.From, b.From) })
	united := parts[:0]
	for _, part := range parts {
		if last := len(united) - 1; last >= 0 && part.From <= united[last].To {
			united[last].To = max(united[last].To, part.To)
		} else {
			united = append(united, part)
		}
	}
	return united
}

// SpanLength adds up the lengths of some spans.
func SpanLength(spans []Span) (total float64) {
	for _, s := range spans {
		total += s.To - s.From
	}
	return total
}
