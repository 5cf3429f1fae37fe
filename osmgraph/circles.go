package osmgraph

import (
	"math"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// A Circle is the ground within some metres of a point.
type Circle struct {
	Center orb.Point
	Radius float64
}

// CirclesAround returns circles that together contain all candidates among the spans, in no fixed order.
// It lays a grid over them, and makes one circle for each cell that has candidates. The cell size is in
// degrees.
func CirclesAround(edges []Edge, spans []Span, cell float64) (circles []Circle) {
	step := min(1000, cell*ShortestDegree/4)
	boxes := map[[2]int32]orb.Bound{}
	for _, s := range spans {
		for at := s.From; s.RemovedBy == "" && at <= s.To; at += step {
			p := edges[s.Edge].Line[0]
			if at > 0 {
				p = geo.Along(edges[s.Edge].Line, at)
			}
			key := [2]int32{int32(math.Floor(p[0] / cell)), int32(math.Floor(p[1] / cell))}
			if box, seen := boxes[key]; !seen {
				boxes[key] = p.Bound()
			} else if !box.Contains(p) {
				boxes[key] = box.Extend(p)
			}
		}
	}
	for _, box := range boxes {
		middle := box.Center()
		circles = append(circles, Circle{middle, step + max(geo.Distance(middle, box.Min), geo.Distance(middle, box.Max))})
	}
	return circles
}
