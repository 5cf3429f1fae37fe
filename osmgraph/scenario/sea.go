package scenario

import (
	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph/rule"
)

// SeaTest returns a function that reports whether a point lies in the sea, which is to the right of the
// nearest coastline. It reports false where that coastline ends, since the extract has cut it there.
func (s *Source) SeaTest() func(orb.Point) bool {
	var coasts []orb.Geometry
	startingAt, endingAt := map[orb.Point]orb.LineString{}, map[orb.Point]orb.LineString{}
	for _, f := range s.Backdrop {
		for line := range geom.Lines(f.Shape) {
			if f.Kind == rule.Coast && len(line) > 1 {
				coasts, startingAt[line[0]], endingAt[line[len(line)-1]] = append(coasts, line), line, line
			}
		}
	}
	index := geo.NewIndex(coasts)
	return func(p orb.Point) bool {
		hit, found := index.Nearest(p)
		if !found {
			return false
		}
		// The coast's direction is taken from just before the nearest point to just after it, which is right at a corner too.
		const step = 0.1 // metres
		line := coasts[hit.Shape].(orb.LineString)
		before, after := line, line
		from, to := hit.Offset-step, hit.Offset+step
		if from < 0 {
			before = endingAt[line[0]]
			from += geo.Length(before)
		}
		if length := geo.Length(line); to > length {
			after, to = startingAt[line[len(line)-1]], to-length
		}
		if before == nil || after == nil {
			return false
		}
		left, _, ok := geo.Beside(geo.Along(before, from), geo.Along(after, to), 1)
		right, _, _ := geo.Beside(geo.Along(before, from), geo.Along(after, to), -1)
		return ok && geo.Distance(p, right) < geo.Distance(p, left)
	}
}
