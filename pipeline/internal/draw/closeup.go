package draw

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/pipeline/internal/result"
)

const (
	// CloseUpFile has a line of JSON for each CloseUp, by rank.
	CloseUpFile = "map-close.txt"
	// MostCloseUps is the greatest number of a region's centers that get a close-up.
	MostCloseUps = 50
	// CloseUpSide is the width of a close-up in its own units. The middle of a close-up is at 0, 0.
	CloseUpSide = 1000
)

// A CloseUp shows the ground around one center, with north up. Its strings are SVG path data.
type CloseUp struct {
	// Unit is the length of one of the close-up's units, in metres.
	Unit float64 `json:"unit_m"`
	At   [2]int  `json:"at"`
	// Plot is the radius of the plot, which is centered on the close-up's middle, or 0.
	Plot       float64 `json:"plot,omitempty"`
	Sea        string  `json:"sea,omitempty"`
	Border     string  `json:"border,omitempty"`
	Roads      string  `json:"roads,omitempty"`
	Candidates string  `json:"candidates,omitempty"`
	Routes     string  `json:"routes,omitempty"`
	Gaps       string  `json:"gaps,omitempty"`
	Zones      []Zone  `json:"zones,omitempty"`
	// Truck is the truck's route to the nearest main road. MainRoad is where it ends, if that is in view.
	Truck    string  `json:"truck,omitempty"`
	MainRoad *[2]int `json:"main_road,omitempty"`
	// Lines has the ends of each of the center's clearances, in their order.
	Lines [][2][2]int `json:"lines,omitempty"`
	// RingMap is nil unless the job counts people or homes.
	RingMap *RingMap `json:"ring_map,omitempty"`
}

// A Zone holds the objects of one rule that have one setback, which is in the close-up's units.
type Zone struct {
	Reason  string  `json:"reason"`
	Setback float64 `json:"setback"`
	Areas   string  `json:"areas,omitempty"`
	Lines   string  `json:"lines,omitempty"`
	Dots    string  `json:"dots,omitempty"`
}

// ReadCloseUps returns up to count of a region's first close-ups. It stops at the first one that cannot be read.
func ReadCloseUps(open Opener, count int) (all []*CloseUp) {
	file, err := open(CloseUpFile)
	if err != nil {
		return nil
	}
	for line := range bytes.Lines(file) {
		var u CloseUp
		if len(all) == count || json.Unmarshal(line, &u) != nil || !(u.Unit > 0) {
			break
		}
		all = append(all, &u)
	}
	return all
}

// closeUps returns the content of CloseUpFile, and the size of each line. The content is empty if the graph has no data
// on what lies around its centers.
func (c *canvas) closeUps(s *result.Solution) (file []byte, sizes []int, err error) {
	if len(s.Backdrop) == 0 && !slices.ContainsFunc(s.Places, func(f decide.Center) bool { return len(f.Clearances) > 0 }) {
		return []byte{}, nil, nil
	}
	for i := range s.Places[:min(len(s.Places), MostCloseUps)] {
		line, err := json.Marshal(c.closeUp(s, &s.Places[i]))
		if err != nil {
			return nil, nil, err
		}
		file, sizes = append(append(file, line...), '\n'), append(sizes, len(line))
	}
	return file, sizes, nil
}

// A lens is the projection and the frame of one close-up.
type lens struct {
	Projection
	frame orb.Bound
	unit  float64
	room  []orb.Point
}

// project returns a line's projection, which the next call overwrites.
func (l *lens) project(line []orb.Point) []orb.Point {
	l.room = l.AppendLine(l.room[:0], line)
	return l.room
}

// move is like project, for a line that is already in another projection.
func (l *lens) move(into Similarity, line []orb.Point) []orb.Point {
	l.room = l.room[:0]
	for _, q := range line {
		l.room = append(l.room, into.Apply(q))
	}
	return l.room
}

func (l *lens) line(p *Pen, line []orb.Point) {
	clipToBox(l.frame, l.project(line), false, func(part []orb.Point) { p.Line(part) })
}

// halfWidth returns half the width of a close-up, in metres from the edge of the plot. The close-up is wide enough for
// the nearest few objects, but its corners stay within one kilometre, since farther objects are not stored.
func halfWidth(clearances []osmgraph.Clearance) float64 {
	const least, most, wanted = 400, 700, 4
	if len(clearances) == 0 {
		return most
	}
	byDistance := slices.SortedFunc(slices.Values(clearances), func(a, b osmgraph.Clearance) int { return cmp.Compare(a.Distance, b.Distance) })
	return min(max(1.3*byDistance[min(wanted, len(byDistance))-1].Distance, least), most)
}

// closeUp draws one center.
func (c *canvas) closeUp(s *result.Solution, center *decide.Center) *CloseUp {
	middle, radius := center.Point, 0.0
	if center.Plot != nil {
		middle, radius = center.Plot.Middle, center.Plot.Radius
	}
	half := min(halfWidth(center.Clearances)+radius, max((1000+radius)/math.Sqrt2, 1.1*radius))
	l := &lens{Projection: ProjectAbout(middle, nil), frame: orb.Bound{}.Pad(1.05 * half), unit: 2 * half / CloseUpSide}
	blank := Pen{Unit: l.unit}
	u := &CloseUp{Unit: l.unit, At: Snap(l.At(center.Point), l.unit), Plot: math.Round(10*radius/l.unit) / 10, Zones: l.zones(center.Nearby)}
	roads, candidates, routes, gaps, border := blank, blank, blank, blank, blank
	at := c.At(middle)
	for i, road := range c.roads {
		// The canvas's projection may enlarge distances, so the reach is generous.
		if reach := 3*half + 2*s.Stretches[i].Length; len(road) == 0 || math.Abs(road[0][0]-at[0]) > reach || math.Abs(road[0][1]-at[1]) > reach {
			continue
		}
		if s.Stretches[i].Scored {
			l.line(&candidates, s.Stretches[i].Line)
		} else {
			l.line(&roads, s.Stretches[i].Line)
		}
	}
	for _, limit := range center.Limits {
		l.line(&routes, limit.Route)
		l.line(&gaps, gapOf(limit))
	}
	EachPart(s.Boundary, func(ring []orb.Point, _ bool) { l.line(&border, ring) })
	u.Roads, u.Candidates, u.Routes, u.Border = string(roads.Data), string(candidates.Data), string(routes.Data), string(border.Data)
	u.Gaps, u.Sea = string(gaps.Data), c.seaAround(middle, l)
	u.RingMap = c.ringMap(s, center, middle)
	u.Truck, u.MainRoad = l.truckRoute(&center.Place)
	for _, clearance := range center.Clearances {
		u.Lines = append(u.Lines, [2][2]int{Snap(l.At(clearance.From), l.unit), Snap(l.At(clearance.To), l.unit)})
	}
	return u
}

// truckRoute draws the route from a place to the nearest main road. end is nil unless the route meets that road within
// the view.
func (l *lens) truckRoute(place *decide.Place) (path string, end *[2]int) {
	ink := Pen{Unit: l.unit}
	if l.line(&ink, place.TruckRoute); len(ink.Data) == 0 {
		return "", nil
	}
	at := Snap(l.At(place.TruckRoute[len(place.TruckRoute)-1]), l.unit)
	if !place.TruckRouteCut && max(at[0], -at[0], at[1], -at[1]) < CloseUpSide/2 {
		end = &at
	}
	return string(ink.Data), end
}

// seaAround draws the canvas's sea in a close-up that the coast runs through.
func (c *canvas) seaAround(middle orb.Point, l *lens) string {
	into := SimilarityBetween(c.Projection, l.Projection, middle)
	around, coastal := c.At(middle).Bound().Pad(Width(l.frame)), false
	for _, line := range c.sea.Coast {
		clipToBox(around, line, false, func([]orb.Point) { coastal = true })
	}
	if !coastal {
		return ""
	}
	p := Pen{Unit: l.unit}
	for _, ring := range c.sea.Rings {
		clipToBox(around, ring, true, func(part []orb.Point) { p.Ring(l.move(into, part)) })
	}
	return string(p.Data)
}

// zones draws the objects whose setbacks extend into the frame.
func (l *lens) zones(objects []osmgraph.Object) (zones []Zone) {
	type inks struct{ areas, lines, dots, beyond Pen }
	var pens []*inks
	for _, o := range objects {
		setback := math.Round(10*o.Setback/l.unit) / 10
		i := slices.IndexFunc(zones, func(z Zone) bool { return z.Reason == o.Reason && z.Setback == setback })
		if i < 0 {
			blank := Pen{Unit: l.unit}
			i, zones = len(zones), append(zones, Zone{Reason: o.Reason, Setback: setback})
			pens = append(pens, &inks{blank, blank, blank, Pen{Unit: l.unit, Apart: int(setback / 12)}})
		}
		ink := pens[i]
		EachPart(o.Shape, func(points []orb.Point, isRing bool) {
			clipToBox(l.frame.Pad(o.Setback), l.project(points), isRing, func(part []orb.Point) {
				switch b := geom.Box(part); {
				case !b.Intersects(l.frame) && Width(b) < o.Setback/8:
					// The object is small and out of view, so only its setback shows. That is nearly the same as the
					// setback around its nearest corner.
					ink.beyond.Dot(slices.MinFunc(part, func(a, b orb.Point) int {
						return cmp.Compare(planar.DistanceSquared(a, orb.Point{}), planar.DistanceSquared(b, orb.Point{}))
					}))
				case Width(b) < 3*l.unit:
					ink.dots.Dot(part[0])
				case isRing:
					ink.areas.Ring(part)
				default:
					ink.lines.Line(part)
				}
			})
		})
	}
	for i, ink := range pens {
		zones[i].Areas, zones[i].Lines, zones[i].Dots = string(ink.areas.Data), string(ink.lines.Data), string(ink.dots.Data)
		if len(ink.beyond.Data) > 0 {
			zones[i].Dots += "M" + string(ink.beyond.Data[1:]) // absolute, as the first move of beyond is from 0, 0
		}
	}
	return slices.DeleteFunc(zones, func(z Zone) bool { return z.Areas+z.Lines+z.Dots == "" })
}
