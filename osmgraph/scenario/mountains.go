package scenario

import (
	"math"
	"slices"

	"outskirts/internal/words"
	"outskirts/osmgraph"
)

// MountainsCode is the code of the warning that [Source.Mountains] gives.
const MountainsCode = "mountains"

// Mountains returns a warning if the job has no terrain and the heights that are mapped in a zone show mountains. A nil
// zone is the whole source. Heights show mountains if they differ by at least 500 m within a square of 0.2°. The
// highest and the lowest height of a square are left out, since either may be mistyped.
func (s *Source) Mountains(zone *osmgraph.Zone) words.Warning {
	if s.Rules.Terrain != nil {
		return words.Warning{}
	}
	const halfSide, leastRise = 0.1, 500
	squares := map[[2]int][]float64{} // they overlap by half
	for _, h := range s.heights {
		if zone == nil || zone.Area.Contains(h.At) {
			x, y := int(math.Floor(h.At[0]/halfSide)), int(math.Floor(h.At[1]/halfSide))
			for _, square := range [][2]int{{x, y}, {x + 1, y}, {x, y + 1}, {x + 1, y + 1}} {
				squares[square] = append(squares[square], h.Metres)
			}
		}
	}
	rise := 0.0
	for _, heights := range squares {
		if slices.Sort(heights); len(heights) >= 4 {
			rise = max(rise, heights[len(heights)-2]-heights[1])
		}
	}
	if rise < leastRise {
		return words.Warning{}
	}
	return words.Warnf(MountainsCode, "the map's heights show mountains, and slope is not checked; add --terrain download, or --terrain with a file of heights").
		With("mapped heights differ by %s m within about 30 km", words.GroupedScore(math.Round(rise)))
}
