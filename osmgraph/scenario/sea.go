package scenario

import (
	"math"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph/rule"
)

// ToCoast returns a function that gives a point's distance in metres from the nearest coastline, or +Inf if there is
// none. The distance is negative in the sea, which is to the right of that coastline. Beyond the end of a coastline
// it is positive, since the extract has cut it there.
func (s *Source) ToCoast() func(orb.Point) float64 {
	backdrop := s.Backdrop
	measure := sync.OnceValue(func() func(orb.Point) float64 { return indexCoasts(backdrop) })
	return func(p orb.Point) float64 { return measure()(p) }
}

func indexCoasts(backdrop []MapFeature) func(orb.Point) float64 {
	var coasts []orb.Geometry
	startingAt, endingAt := map[orb.Point]orb.LineString{}, map[orb.Point]orb.LineString{}
	for _, f := range backdrop {
		for line := range geom.Lines(f.Shape) {
			const segments = 16 // a short piece is quick to walk along
			for i := 0; f.Kind == rule.Coast && i < len(line)-1; i += segments {
				piece := line[i:min(i+segments+1, len(line))]
				coasts, startingAt[piece[0]], endingAt[piece[len(piece)-1]] = append(coasts, piece), piece, piece
			}
		}
	}
	index := geo.NewIndex(coasts)
	return func(p orb.Point) float64 {
		hit, found := index.Nearest(p)
		if !found {
			return math.Inf(1)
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
			return hit.Distance
		}
		left, _, ok := geo.Beside(geo.Along(before, from), geo.Along(after, to), 1)
		right, _, _ := geo.Beside(geo.Along(before, from), geo.Along(after, to), -1)
		if ok && geo.Distance(p, right) < geo.Distance(p, left) {
			return -hit.Distance
		}
		return hit.Distance
	}
}
