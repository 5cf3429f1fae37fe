// Package draw draws a region's map once, when the region is solved, and reads it back for the report.
package draw

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/osmgraph/decide"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// IndexFile holds a Map.
const IndexFile = "map.json"

// A Map holds everything about a region's map except its layers and its close-ups.
type Map struct {
	// Unit is the length of a map unit at the origin, in metres, or 0 if the map has no scale.
	Unit float64 `json:"unit_m"`
	// Origin is the origin of the projection. It is nil if the map has no scale, or if release 0.1 drew it.
	Origin *orb.Point `json:"origin,omitempty"`
	// Home is the first view, and Whole the view of everything.
	Home  Box `json:"home"`
	Whole Box `json:"whole"`
	// Specks is path data for an inset of the whole region. It is set if Home shows only one cluster of the roads.
	Specks     string              `json:"specks,omitempty"`
	Inset      [2]int              `json:"inset,omitzero"` // its left and top, in percent
	ClassWidth float64             `json:"class_width"`
	Details    [len(Levels)]Detail `json:"details"`
	Centers    []Spot              `json:"centers"`
	Tradeoff   []Spot              `json:"tradeoff,omitempty"`
	// Catchments has a Catchment for each facility of a plan.
	Catchments []Catchment `json:"catchments,omitempty"`
	// Outline is the boundary in degrees, simplified for the overview.
	Outline []orb.Ring `json:"outline,omitempty"`
	// Rules lists the reasons for removing road. Each note of RemovedLayer is an index into it.
	Rules []string `json:"rules,omitempty"`
	// Towns has the most important settlement first.
	Towns []Name `json:"towns,omitempty"`
	// Shore is 0 unless the data may end within the map. In that case the sea is known only inside KnownLayer, and
	// within Shore map units of CoastLayer.
	Shore int `json:"shore,omitempty"`
	// CloseUpBytes has the size of each close-up in CloseUpFile.
	CloseUpBytes []int `json:"close_up_bytes,omitempty"`
}

// A Spot is a center in map units, with the routes to the sites that limit it.
type Spot struct {
	At     [2]int `json:"at"`
	View   Box    `json:"view"`
	Routes string `json:"routes"`
	// Gaps has the straight lines from the ends of the routes to the sites.
	Gaps string `json:"gaps,omitempty"`
	Ends []Name `json:"doors"` // stored maps have this key
	Plot *Disc  `json:"plot,omitempty"`
	// Near describes where the center lies relative to a nearby settlement, or is "".
	Near string `json:"near,omitempty"`
}

// A Disc is a circle in map units. The projection keeps circles round.
type Disc struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	R float64 `json:"r"`
}

// A Name is a named point: a town, or the point of a limiting site that a route leads to.
type Name struct {
	At   [2]int `json:"at"`
	Text string `json:"name"`
	// Major marks a town or a city.
	Major bool `json:"major,omitempty"`
	// Size ranks a settlement. It is roughly its population.
	Size int `json:"size,omitempty"`
}

// Draw returns a region's map, and its files by name. Their bytes depend on the solution alone.
func Draw(s *result.Solution) (*Map, map[string][]byte, error) {
	c := newCanvas(s)
	m := &Map{Home: BoxOf(c.home, c.unit), Whole: BoxOf(c.whole, c.unit), Outline: outline(s.Boundary)}
	if s.Kind().Unit == layer.Metres && !c.Wide {
		m.Unit, m.Origin = c.unit, new(c.Origin())
	}
	if c.narrowed {
		m.Specks, m.Inset = c.specks(), c.emptiestCorner(slices.Concat(s.Places, s.TradeoffPlaces))
	}
	for _, place := range s.Places {
		spot := c.spot(place)
		spot.Near = near(place.Point, s.Backdrop)
		m.Centers = append(m.Centers, spot)
	}
	for _, place := range s.TradeoffPlaces {
		m.Tradeoff = append(m.Tradeoff, c.spot(place))
	}
	m.Catchments = c.catchments(s)
	m.ClassWidth, m.Rules = c.addRoads(s.Stretches)
	c.addSites(s.Sites)
	m.Shore, m.Towns = c.addBackdrop(s.Backdrop, s.Boundary), c.towns(s.Backdrop)
	var contents [len(Levels) + 1][]byte // the close-ups come last
	err := work.All(len(contents), func(i int) (err error) {
		if i < len(Levels) {
			m.Details[i], contents[i] = c.encode(Levels[i], c.unit, 20*(len(s.Stretches)+len(s.Sites)))
		} else {
			contents[i], m.CloseUpBytes, err = c.closeUps(s)
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	files := map[string][]byte{CloseUpFile: contents[len(Levels)]}
	for i, l := range Levels {
		files[l.File] = contents[i]
	}
	files[IndexFile], err = json.Marshal(m)
	return m, files, err
}

// An Opener returns one of the files that Draw made for a region.
type Opener func(name string) ([]byte, error)

// Read returns the map that was drawn for an answer.
func Read(a *result.Answer, open Opener) (*Map, error) {
	var m Map
	index, err := open(IndexFile)
	if err == nil {
		err = json.Unmarshal(index, &m)
	}
	if err != nil {
		return nil, err
	}
	if m.Home[2] <= 0 || m.Whole[2] <= 0 || len(m.Centers) != len(a.Centers) || len(m.Tradeoff) != len(a.Tradeoff) ||
		len(m.Catchments) != len(facilitiesOf(a)) {
		return nil, errors.New(IndexFile + " is not this answer's")
	}
	return &m, nil
}

// SiteName returns the name of a site, or its class in words if it has none.
func SiteName(class, name string) string {
	if class == result.DataEdge {
		name = ""
	}
	return cmp.Or(name, words.SiteClass(class))
}

// routesBound bounds a center, its plot and its routes.
func (c *canvas) routesBound(place decide.Center) orb.Bound {
	b := c.At(place.Point).Bound()
	if place.Plot != nil {
		b = b.Union(geom.Box(c.AppendLine(nil, place.Plot.Outline()[0])))
	}
	for _, limit := range place.Limits {
		b = b.Union(geom.Box(c.route(limit)))
	}
	return b
}

func (c *canvas) route(limit decide.LimitingSite) []orb.Point {
	return c.AppendLine(nil, result.Route(limit))
}

// gapOf returns the straight line from the end of a route to its site, or nil if the site touches the road.
func gapOf(limit decide.LimitingSite) orb.LineString {
	if limit.Gap == 0 {
		return nil
	}
	return orb.LineString{limit.Route[len(limit.Route)-1], limit.SitePoint}
}

func (c *canvas) spot(place decide.Center) Spot {
	roads, gaps := Pen{Unit: c.unit}, Pen{Unit: c.unit}
	s := Spot{At: Snap(c.At(place.Point), c.unit), View: BoxOf(Square(c.routesBound(place), 2, max(LeastView, Width(c.home)/16)), c.unit)}
	for _, limit := range place.Limits {
		if route := c.route(limit); len(route) > 0 {
			roads.Line(route[:len(limit.Route)])
			gaps.Line(c.AppendLine(nil, gapOf(limit)))
			s.Ends = append(s.Ends, Name{At: Snap(route[len(route)-1], c.unit), Text: SiteName(limit.Site.Class, limit.Site.Name)})
		}
	}
	s.Routes, s.Gaps = string(roads.Data), string(gaps.Data)
	if plot := place.Plot; plot != nil {
		inUnits := func(metres float64) float64 { return math.Round(metres/c.unit*100) / 100 }
		middle, rim := c.At(plot.Middle), c.At(geo.Move(plot.Middle, plot.Radius, 0))
		s.Plot = &Disc{inUnits(middle[0]), inUnits(middle[1]), inUnits(planar.Distance(middle, rim))}
	}
	return s
}

// specks returns a dot for each cell of a grid over the whole region that holds a road.
func (c *canvas) specks() string {
	p := Pen{Unit: Width(c.whole) / speckCells}
	for _, line := range c.roads {
		if len(line) > 0 {
			p.Dot(orb.Point{line[0][0] - c.whole.Min[0], line[0][1] - c.whole.Min[1]})
		}
	}
	return string(p.Data)
}

// emptiestCorner returns the position for the inset that hides the fewest places and, among those, the least road. None
// of the positions that it tries hides a control.
func (c *canvas) emptiestCorner(places []decide.Center) [2]int {
	const size = 26 // percent, as in map.html
	hidden := func(corner [2]int) (points int) {
		at := func(more int) orb.Point {
			return orb.Point{c.home.Min[0] + Width(c.home)*float64(corner[0]+more)/100, c.home.Min[1] + Width(c.home)*float64(corner[1]+more)/100}
		}
		inset := orb.Bound{Min: at(-3), Max: at(size + 3)}
		for _, place := range places {
			if inset.Pad(Width(c.home) / 20).Contains(c.At(place.Point)) {
				points += 1 << 24
			}
		}
		for _, line := range c.roads {
			for _, p := range line {
				if inset.Contains(p) {
					points++
				}
			}
		}
		return points
	}
	return slices.MinFunc([][2]int{{2, 2}, {66, 2}, {2, 66}, {72, 69}}, func(a, b [2]int) int { return hidden(a) - hidden(b) })
}

// speckCells is the width of the inset's view box in map.html.
const speckCells = 100

// outline returns a boundary's rings, simplified to few points. Their coordinates are rounded to about a metre.
func outline(boundary orb.MultiPolygon) []orb.Ring {
	var rings []orb.Ring
	largest := 0.0
	for _, polygon := range boundary {
		largest = max(largest, min(Width(polygon.Bound()), 20))
	}
	for _, polygon := range boundary {
		for _, ring := range polygon {
			if ring = simplify.DouglasPeucker(largest / 400).Ring(ring.Clone()); len(ring) > 3 {
				for i, p := range ring {
					ring[i] = orb.Point{math.Round(p[0]*1e5) / 1e5, math.Round(p[1]*1e5) / 1e5}
				}
				rings = append(rings, ring)
			}
		}
	}
	return rings
}
