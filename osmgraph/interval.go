package osmgraph

import (
	"outskirts/geo"
)

// Length adds up the lengths of some intervals.
func Length(parts []geo.Interval) (total float64) {
	for _, part := range parts {
		total += part.To - part.From
	}
	return total
}

// SpanLength adds up the lengths of some spans.
func SpanLength(spans []Span) (total float64) {
	for _, s := range spans {
		total += s.To - s.From
	}
	return total
}
