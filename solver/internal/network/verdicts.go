package network

import "math"

// A verdict records what covering tests have shown about one span. Every step of a test is monotone in t,
// even with rounding. So a new test can tell something new only at a time between uncovered and covered.
type verdict struct {
	edge     int32
	from, to float64
	// The span is known to be uncovered up to the first of these times, and covered from the second on.
	uncovered, covered float64
}

func (v *verdict) decides(t float64) bool { return t <= v.uncovered || t >= v.covered }

// before orders spans by edge and start.
func (v *verdict) before(s *Span) bool { return v.edge < s.ID || v.edge == s.ID && v.from < s.From }

// carry gives each span a verdict, reusing the span's earlier one if it has any. It merges the two lists
// in one pass, so it finds all earlier verdicts only if both lists are sorted by edge and start. A span
// whose verdict is not found gets a blank one.
func carry(earlier []verdict, spans []Span) []verdict {
	verdicts := make([]verdict, len(spans))
	for i := range spans {
		s := &spans[i]
		for len(earlier) > 0 && earlier[0].before(s) {
			earlier = earlier[1:]
		}
		s.verdict, verdicts[i] = int32(i), verdict{s.ID, s.From, s.To, math.Inf(-1), math.Inf(1)}
		if len(earlier) > 0 && earlier[0].edge == s.ID && earlier[0].from == s.From && earlier[0].to == s.To {
			verdicts[i] = earlier[0]
		}
	}
	return verdicts
}
