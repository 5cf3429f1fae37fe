package report

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/output/layer"
	"outskirts/pipeline/internal/result"
)

const indexFile = "map.json"

// PictureFile is a region's map as a picture of its own.
const PictureFile = "map.svg"

// A drawing is the content of indexFile: all of a map but its layers.
type drawing struct {
	// Unit is the metres in a map unit at the origin, or 0 if the map has no scale.
	Unit float64 `json:"unit_m"`
	// Home is the first view, and Whole the view of everything.
	Home  box `json:"home"`
	Whole box `json:"whole"`
	// Specks is path data for the inset, where Home shows only one cluster of the roads.
	Specks     string              `json:"specks,omitempty"`
	Inset      [2]int              `json:"inset,omitzero"` // its left and top, in percent
	ClassWidth float64             `json:"class_width"`
	Details    [len(levels)]detail `json:"details"`
	Centers    []spot              `json:"centers"`
	Tradeoff   []spot              `json:"tradeoff,omitempty"`
	// Outline is the boundary in degrees, simplified for the overview.
	Outline []orb.Ring `json:"outline,omitempty"`
}

// A spot is a center in map units, with the routes to the sites that limit it.
type spot struct {
	At     [2]int     `json:"at"`
	View   box        `json:"view"`
	Routes string     `json:"routes"`
	Ends   []routeEnd `json:"doors"` // stored maps have this key
	Plot   *disc      `json:"plot,omitempty"`
}

// A disc is a circle in map units. The projection keeps circles round.
type disc struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	R float64 `json:"r"`
}

// A routeEnd is the point of a limiting site that a route leads to.
type routeEnd struct {
	At   [2]int `json:"at"`
	Name string `json:"name"`
}

// Draw returns the files of a region's map, by name. Their bytes depend on the solution alone.
func Draw(s *result.Solution) (map[string][]byte, error) {
	c := newCanvas(s)
	d := &drawing{Home: boxOf(c.home, c.unit), Whole: boxOf(c.whole, c.unit), Outline: outline(s.Boundary)}
	if s.Kind().Unit == layer.Metres && !c.wide {
		d.Unit = c.unit
	}
	if c.narrowed {
		d.Specks, d.Inset = c.specks(), c.emptiestCorner()
	}
	for _, place := range s.Places {
		d.Centers = append(d.Centers, c.spot(place))
	}
	for _, place := range s.TradeoffPlaces {
		d.Tradeoff = append(d.Tradeoff, c.spot(place))
	}
	d.ClassWidth = c.addRoads(s.Stretches)
	for _, site := range s.Sites {
		c.addSite(site.Shape, layerOfSite(site.Class))
	}
	files, scratch := map[string][]byte{}, make([]byte, 0, min(levels[0].room, 20*(len(s.Stretches)+len(s.Sites))))
	for i, l := range levels {
		d.Details[i], files[l.file] = c.encode(l, c.unit, scratch)
	}
	var err error
	if files[PictureFile], err = d.picture(s.Answer, files[levels[medium].file], false); err != nil {
		return nil, err
	}
	files[indexFile], err = json.Marshal(d)
	return files, err
}

// StalePicture draws PictureFile again, marked as out of date. open returns a file that Draw made.
func StalePicture(a *result.Answer, open func(name string) ([]byte, error)) ([]byte, error) {
	var d drawing
	index, err := open(indexFile)
	if err == nil {
		err = json.Unmarshal(index, &d)
	}
	if err != nil {
		return nil, err
	}
	paths, err := open(levels[medium].file)
	if err != nil {
		return nil, err
	}
	return d.picture(a, paths, true)
}

func (d *drawing) picture(a *result.Answer, paths []byte, stale bool) ([]byte, error) {
	svg := bytes.NewBuffer(make([]byte, 0, len(paths)+1<<15))
	view, err := d.view(a, medium, paths, svg)
	if err == nil {
		err = templates().ExecuteTemplate(svg, "picture", newPicture(a, view, stale))
	}
	return svg.Bytes(), err
}

// routesBound bounds a center, its plot and its routes.
func (c *canvas) routesBound(place osmgraph.Place) orb.Bound {
	b := c.at(place.Point).Bound()
	if place.Plot != nil {
		b = extend(b, c.appendLine(nil, place.Plot.Outline()[0])...)
	}
	for _, limit := range place.Limits {
		b = extend(b, c.route(limit)...)
	}
	return b
}

func (c *canvas) route(limit osmgraph.Limit) []orb.Point {
	return c.appendLine(nil, result.Route(limit))
}

func (c *canvas) spot(place osmgraph.Place) spot {
	p := pen{unit: c.unit}
	s := spot{At: p.snap(c.at(place.Point)), View: boxOf(square(c.routesBound(place), 2, max(leastView, width(c.home)/16)), c.unit)}
	for _, limit := range place.Limits {
		if route := c.route(limit); len(route) > 0 {
			p.line(route)
			s.Ends = append(s.Ends, routeEnd{p.snap(route[len(route)-1]), siteName(limit.Site.Class, limit.Site.Name)})
		}
	}
	s.Routes = string(p.data)
	if plot := place.Plot; plot != nil {
		inUnits := func(metres float64) float64 { return math.Round(metres/c.unit*100) / 100 }
		middle, rim := c.at(plot.Middle), c.at(geo.Move(plot.Middle, plot.Radius, 0))
		s.Plot = &disc{inUnits(middle[0]), inUnits(middle[1]), inUnits(planar.Distance(middle, rim))}
	}
	return s
}

// specks returns a dot for each cell of a grid over the whole region that holds a road.
func (c *canvas) specks() string {
	p := pen{unit: width(c.whole) / speckCells}
	for _, line := range c.roads {
		if len(line) > 0 {
			p.dot(orb.Point{line[0][0] - c.whole.Min[0], line[0][1] - c.whole.Min[1]})
		}
	}
	return string(p.data)
}

// emptiestCorner returns the place for the inset that hides the least road, and none of the controls.
func (c *canvas) emptiestCorner() [2]int {
	const size = 26 // percent, as in map.html
	hidden := func(corner [2]int) (points int) {
		at := func(more int) orb.Point {
			return orb.Point{c.home.Min[0] + width(c.home)*float64(corner[0]+more)/100, c.home.Min[1] + width(c.home)*float64(corner[1]+more)/100}
		}
		inset := orb.Bound{Min: at(-3), Max: at(size + 3)}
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

// outline returns a boundary's rings with few points, each to about a metre.
func outline(boundary orb.MultiPolygon) []orb.Ring {
	var rings []orb.Ring
	largest := 0.0
	for _, polygon := range boundary {
		largest = max(largest, min(width(polygon.Bound()), 20))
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
