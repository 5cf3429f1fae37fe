package network

import "math"

// A Line is one site as seen from one vertex. At time t the site's disk extends past the vertex by
// t·Sensitivity − Distance. The value of the highest line at a vertex is the vertex's reach, which the
// paper calls its coverage C(v, t).
type Line struct{ Sensitivity, Distance float64 }

// noLine returns the line of a vertex that no site has a path to. It lies below all others.
func noLine() Line { return Line{Distance: math.Inf(1)} }

// Reach returns the line's value at time t.
func (l Line) Reach(t float64) float64 {
	// The conversion forbids a fused multiply-add, which only some processors would make.
	return float64(t*l.Sensitivity) - l.Distance
}

// Score returns the time at which the site's disk passes the vertex by the given distance.
func (l Line) Score(beyond float64) float64 { return (l.Distance + beyond) / l.Sensitivity }

// Farther returns the line as seen from the given distance away.
func (l Line) Farther(by float64) Line { return Line{l.Sensitivity, l.Distance + by} }

// A Span is the part of an edge between two offsets from U, with 0 ≤ From ≤ To ≤ Length.
type Span struct {
	Edge
	From, To float64
	// ID is the number of the edge.
	ID int32

	verdict int32 // its place in the verdicts of a Coverer
}

// Held reports whether all of s is covered when its edge's ends U and V have the reaches u and v (Lemma
// 3.1).
func (s *Span) Held(u, v float64) bool { return u >= s.To || v >= s.Length-s.From || u+v >= s.Length }

// A Point is a place on an edge, with its score.
type Point struct {
	Edge          int32
	Offset, Score float64
}

// When sensitivities differ by many orders of magnitude, the rounding error of a steep line can exceed the whole value
// of a flat one. At a slightly earlier time it cannot. Multiplying a time by one of these factors gives such an earlier
// time.
const (
	// stepBack shortens a time by about 45 rounding errors.
	stepBack = 1 - 1e-14
	// lookBack shortens it by more than two such steps, with an equally safe margin.
	lookBack = 1 - 4e-14
)

// Time returns when line u at s.U and line v at s.V first cover the span, or +Inf if never.
func (s *Span) Time(u, v Line) float64 {
	meet := (s.Length + u.Distance + v.Distance) / (u.Sensitivity + v.Sensitivity)
	return min(u.Score(s.To), v.Score(s.Length-s.From), meet)
}

// last returns the point of the span that lines u and v cover last, with Time as its score.
func (s *Span) last(u, v Line) Point {
	t := s.Time(u, v)
	clamp := func(offset float64) float64 { return min(max(offset, s.From), s.To) }
	score := func(offset float64) float64 { return min(u.Score(offset), v.Score(s.Length-offset)) }

	var offset float64
	switch t {
	case u.Score(s.To):
		offset = s.To
	case v.Score(s.Length - s.From):
		offset = s.From
	default:
		offset = clamp(u.Reach(t))
	}
	if score(offset) < t*stepBack {
		// Rounding put the point inside the disk that grows more slowly. Moving it toward the other disk costs almost
		// no score.
		safe := clamp(u.Reach(t * stepBack))
		if v.Sensitivity > u.Sensitivity {
			safe = clamp(s.Length - v.Reach(t*stepBack))
		}
		if score(safe) > score(offset) {
			offset = safe
		}
	}
	return Point{s.ID, offset, t}
}

// Peak returns the best point of the span, given the lines at the two ends of its edge. There must be at least one
// line.
//
// This is the two-variable linear program of Lemma 3.4, solved by Newton's method from above:
// the two highest lines at time t cover the span at some time no later than t, and no earlier
// than the answer. The steps end at the exact pair of lines, as a rule after two or three.
func (s *Span) Peak(atU, atV []Line) Point {
	t := math.Inf(1)
	for _, l := range atU {
		t = min(t, l.Score(s.To))
	}
	for _, l := range atV {
		t = min(t, l.Score(s.Length-s.From))
	}
	for {
		u, v := highest(atU, t*lookBack), highest(atV, t*lookBack)
		next := s.Time(u, v)
		if next >= t*stepBack {
			p := s.last(u, v)
			p.Score = min(next, t)
			return p
		}
		t = next
	}
}

func highest(lines []Line, t float64) Line {
	best, reach := noLine(), math.Inf(-1)
	for _, l := range lines {
		if r := l.Reach(t); r > reach {
			best, reach = l, r
		}
	}
	return best
}
