package draw

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/decide"
	"outskirts/pipeline/internal/result"
)

// RingMapSide is the width of a ring map in its own units. The middle of a ring map is at 0, 0.
const RingMapSide = 400

// A RingMap shows the ground around one center out to its widest ring, with north up. Its strings are SVG path data.
type RingMap struct {
	// Unit is the length of one of the ring map's units, in metres.
	Unit float64 `json:"unit_m"`
	// Middle is where the middle of the center's close-up lies on this map.
	Middle   [2]int `json:"middle"`
	Sea      string `json:"sea,omitempty"`
	Water    string `json:"water,omitempty"`
	Border   string `json:"border,omitempty"`
	Roads    string `json:"roads,omitempty"`
	Areas    string `json:"areas,omitempty"`
	Sites    string `json:"sites,omitempty"`
	Presumed string `json:"presumed,omitempty"`
}

// ringMap draws a center's ring map. It returns nil if the job counts neither people nor homes, or if the projection is
// wide. middle is the middle of the center's close-up.
func (c *canvas) ringMap(s *result.Solution, center *decide.Center, middle orb.Point) *RingMap {
	if s.Graph.Rings == nil || c.Wide {
		return nil
	}
	half := 1.12 * slices.Max(s.Graph.Rings.Within)
	l := &lens{Projection: ProjectAbout(center.Point, nil), frame: orb.Bound{}.Pad(1.02 * half), unit: 2 * half / RingMapSide}
	// The canvas's shapes are already projected, and need only be turned and moved. The box around is large enough to
	// contain the frame at any angle.
	into := SimilarityBetween(c.Projection, l.Projection, center.Point)
	around := c.At(center.Point).Bound().Pad(Width(l.frame) / math.Sqrt2 / math.Hypot(into.A, into.B))
	trace := func(areRings bool, layers ...[][]orb.Point) string {
		ink := Pen{Unit: l.unit, Apart: 3}
		for _, shapes := range layers {
			for _, shape := range shapes {
				if liesToOneSide(shape, &around) {
					continue
				}
				clipToBox(l.frame, l.move(into, shape), areRings, func(part []orb.Point) {
					switch {
					case areRings:
						ink.Ring(part)
					case len(part) == 1:
						ink.Dot(part[0])
					default:
						ink.Line(part)
					}
				})
			}
		}
		return string(ink.Data)
	}
	return &RingMap{
		Unit: l.unit, Middle: Snap(l.At(middle), l.unit), Sea: c.seaAround(center.Point, l), Water: trace(true, c.shapes[WaterLayer]),
		Border: trace(false, c.shapes[LandLayer]), Roads: trace(false, c.roads), Areas: trace(true, c.shapes[AreaLayer]),
		Sites: trace(false, c.shapes[SiteLayer]), Presumed: trace(false, c.shapes[PresumedLayer]),
	}
}

// liesToOneSide reports whether all of a shape lies beyond the same side of a box.
func liesToOneSide(shape []orb.Point, box *orb.Bound) bool {
	for axis := range 2 {
		if !slices.ContainsFunc(shape, func(p orb.Point) bool { return p[axis] >= box.Min[axis] }) ||
			!slices.ContainsFunc(shape, func(p orb.Point) bool { return p[axis] <= box.Max[axis] }) {
			return true
		}
	}
	return false
}
