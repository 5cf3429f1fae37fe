package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/pipeline/internal/output/layer"
)

// A shape is a region on the overview's map.
type shape struct {
	Path, Name, URL string
	Solved          bool
	// Label is nil where there is no room for one.
	Label *marker
}

// locator returns the map of all regions with their best centers, or nil if fewer than two can be placed.
func locator(regions []*section) *mapView {
	var sample []orb.Point
	var placed []*section
	for _, r := range regions {
		if points := r.landmarks(); len(points) > 0 {
			sample, placed = append(sample, points...), append(placed, r)
		}
	}
	if len(placed) < 2 {
		return nil
	}
	origin := middle(sample)
	p := about(origin, sample)
	if p.wide {
		p = about(orb.Point{origin[0], 0}, nil) // north stays up
		p.wide = true
	}
	home := square(extend(nowhere, p.each(sample)...), 1.16, 10*leastView)
	unit := width(home) / side
	v := &mapView{drawing: &drawing{Home: boxOf(home, unit), Whole: boxOf(home, unit)}, Title: "Map of all regions", Step: 1}
	var labels []orb.Bound
	inMetres := false
	for _, r := range placed {
		v.Credit, inMetres = cmp.Or(v.Credit, r.Kind().Credit), inMetres || r.Kind().Unit == layer.Metres
		s, ink := shape{Name: r.Name, URL: "#" + r.ID, Solved: len(r.Centers) > 0}, pen{unit: unit}
		extent := extend(nowhere, p.each(r.landmarks())...)
		for _, ring := range r.outline() {
			ink.ring(p.appendLine(nil, ring))
		}
		s.Path = string(ink.data)
		at, dot := extent.Center(), nowhere.Min
		if s.Solved {
			dot = p.at(orb.Point{r.Centers[0].Lon, r.Centers[0].Lat})
			m := v.Home.marker(ink.snap(dot), r.Name)
			m.URL = s.URL
			v.Markers = append(v.Markers, m)
		}
		// The overview's map is drawn at about two thirds of the usual width.
		pixel, name := 1.5*width(home)/pixels, shorten(r.Name, 22)
		if width(extent) < 40*pixel {
			at[1] = extent.Max[1] + 16*pixel
		} else if math.Abs(at[1]-dot[1]) < 16*pixel {
			at[1] = dot[1] + math.Copysign(16*pixel, at[1]-dot[1])
		}
		half := 3.6 * pixel * float64(columns.StringWidth(name))
		at[0] = math.Min(math.Max(at[0], home.Min[0]+half), home.Max[0]-half)
		room := orb.Bound{Min: orb.Point{at[0] - half, at[1] - 8*pixel}, Max: orb.Point{at[0] + half, at[1] + 8*pixel}}
		if len(placed) <= 40 && !slices.ContainsFunc(labels, room.Intersects) {
			labels, s.Label = append(labels, room), new(v.Home.marker(ink.snap(at), name))
		}
		v.Shapes = append(v.Shapes, s)
	}
	if inMetres && !p.wide {
		v.Unit = unit
	}
	v.Scale = v.scale()
	return v
}

func (p projection) each(points []orb.Point) []orb.Point {
	projected := make([]orb.Point, len(points))
	for i, q := range points {
		projected[i] = p.at(q)
	}
	return projected
}

func (r *section) outline() []orb.Ring {
	if r.drawing == nil {
		return nil
	}
	return r.drawing.Outline
}

// landmarks returns the points of a region that the overview's map must hold.
func (r *section) landmarks() []orb.Point {
	points := slices.Concat(r.outline()...)
	if r.Answer != nil && len(r.Centers) > 0 {
		points = append(points, orb.Point{r.Centers[0].Lon, r.Centers[0].Lat})
	}
	return points
}
