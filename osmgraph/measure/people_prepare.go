package measure

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/shape"
)

// A census holds the people of a whole source, and the points that make a ring incomplete.
type census struct {
	*Inputs
	// file is "" if the homes are counted.
	file            string
	widest          float64
	people, unknown *dwellers
}

// Prepare gathers the people. Each region stores all those who may fall in a ring of one of its places, even if they
// live outside its boundary.
func (Nearby) Prepare(_ context.Context, in *Inputs) (Storer, error) {
	rings := in.Info.Rings
	c := &census{Inputs: in, widest: slices.Max(rings.Within), people: newDwellers(1 + len(rings.Groups)), unknown: newDwellers(1)}
	var err error
	if rings.Homes {
		c.people, err = in.homes()
	} else {
		err = c.gatherFile()
	}
	if err != nil {
		return Storer{}, err
	}
	for _, exit := range in.Exits {
		for _, offset := range slices.Compact([]float64{exit.From, exit.To}) {
			c.unknown.add(geo.Along(in.Edges[exit.Edge].Line, offset), nil, 1, 1)
		}
	}
	everywhere := sync.OnceValue(func() counter { return counter{&osmgraph.Graph{Info: in.Info}, c.people.spread(), c.unknown.spread()} })
	at := func(_ *osmgraph.Graph, p orb.Point) []float64 { return everywhere().around(p) }
	return Storer{At: at, Store: func(g *osmgraph.Graph, boundary *osmgraph.Zone, _ []int32) {
		places := c.placesOf(g)
		rows := c.rowsNear(c.people, places)
		c.people.store(g.Table(peopleTable), rows)
		c.unknown.store(g.Table(unknownTable), c.rowsNear(c.unknown, places))
		c.report(g, boundary, rows)
	}}, nil
}

// gatherFile collects the people of the user's file who live near the source's roads. It adds each mapped home outside
// the file's extent to unknown, since the file cannot have counted its people.
func (c *census) gatherFile() error {
	keys := c.Rules.People
	c.file = filepath.Base(keys.From.File)
	roads, covered := newExtent(c.Vertices[0].Point), newExtent(c.Vertices[0].Point)
	for i := range c.Edges {
		roads.add(c.Edges[i].Line)
	}
	roads.Bound = osmgraph.Padded(roads.Bound, osmgraph.FarthestRoad+c.widest+1) // a given place may lie off the roads
	for _, r := range keys.Residents {
		own := newExtent(c.Vertices[0].Point)
		own.add(r.Geometry)
		if covered.join(own); r.Amounts[0] == 0 || !own.Intersects(roads.Bound) {
			continue
		}
		if area := geom.Polygons(r.Geometry); area != nil {
			c.people.add(shape.PointOn(area), area, 1, r.Amounts...)
			continue
		}
		points := pointsOf(r.Geometry)
		for _, p := range points {
			c.people.add(p, nil, 1/float64(len(points)), r.Amounts...)
		}
	}
	if !covered.Intersects(roads.Bound) {
		return fmt.Errorf("%s: none of it lies within %s of the roads of %s; check that it belongs to this source, its coordinate system, and the order of lon and lat",
			keys.From.Path(), words.GivenLength(osmgraph.FarthestRoad+c.widest), c.Info.Source)
	}
	covered.Bound = osmgraph.Padded(covered.Bound, 1) // files round their coordinates
	for i := range c.Sites.Len() {
		if site := c.Sites.At(i); site.Class == osmgraph.HomeClass {
			own := newExtent(c.Vertices[0].Point)
			if own.add(site.Shape); !own.Intersects(covered.Bound) {
				c.unknown.add(shape.PointOn(site.Shape), nil, 1, 1)
			}
		}
	}
	return nil
}

// An extent is a box whose longitudes are counted from a meridian nearby, so that it may cross 180°.
type extent struct {
	orb.Bound
	meridian float64
}

func newExtent(near orb.Point) extent {
	return extent{orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}, near[0]}
}

func (e *extent) add(g orb.Geometry) {
	for line := range geom.Lines(g) {
		for _, p := range line {
			p[0] = geom.Wrap(p[0] - e.meridian)
			e.join(extent{Bound: p.Bound()})
		}
	}
}

func (e *extent) join(other extent) {
	for axis := range e.Min {
		e.Min[axis], e.Max[axis] = min(e.Min[axis], other.Min[axis]), max(e.Max[axis], other.Max[axis])
	}
}

// placesOf returns circles that hold all of a graph's candidates and assessed places.
func (c *census) placesOf(g *osmgraph.Graph) []osmgraph.Circle {
	spans := slices.Clip(g.Spans) // so that appending copies them
	var points []osmgraph.Circle
	for _, p := range g.Parcels {
		if own, isPoint := p.Shape.(orb.Point); isPoint {
			points = append(points, osmgraph.Circle{Center: own})
		} else {
			spans = append(spans, osmgraph.Span{Edge: p.Entrance.Edge, From: p.Entrance.Offset, To: p.Entrance.Offset})
		}
	}
	return append(points, osmgraph.CirclesAround(g.Edges, spans, max(c.widest, 1000)/osmgraph.ShortestDegree)...)
}

// rowsNear returns, in order, the rows that the widest ring of some place can hold.
func (c *census) rowsNear(d *dwellers, places []osmgraph.Circle) []int32 {
	boxes := make([]orb.Bound, len(places))
	for i, place := range places {
		boxes[i] = osmgraph.Padded(place.Center.Bound(), place.Radius+c.widest+1)
	}
	near := d.near(boxes)
	positions, reaches := rowsOf(d.positions, near), make([]float64, len(near))
	for i, row := range near {
		reaches[i] = reachOf(positions[i], d.area(row))
	}
	index, held := geo.NewSpread(positions, nil, nil), flat.NewSet(len(near))
	for _, place := range places {
		radius := place.Radius + c.widest + 1
		index.Near(place.Center, radius+d.reach, func(i int32) {
			if !held.Has(i) && (d.reach == 0 || geo.Distance(place.Center, positions[i]) <= radius+reaches[i]) {
				held.Add(i)
			}
		})
	}
	return rowsOf(near, held.Number())
}

// rowsOf returns some rows of a column.
func rowsOf[T int32 | orb.Point](column []T, rows []int32) []T {
	values := make([]T, len(rows))
	for i, row := range rows {
		values[i] = column[row]
	}
	return values
}

// report fills in the graph's PeopleInfo. That says whether the stored rows are points or areas, and counts the people
// inside the region's boundary. A region without a boundary counts all the people of the census.
func (c *census) report(g *osmgraph.Graph, boundary *osmgraph.Zone, stored []int32) {
	sums := make([]float64, len(c.people.columns))
	shareOf := func(orb.Point, orb.MultiPolygon) float64 { return 1 }
	if boundary != nil {
		shareOf = sharesInside(boundary.Area)
	}
	for _, row := range c.people.rowsIn(boundary) {
		if share := shareOf(c.people.positions[row], c.people.area(row)); share > 0 {
			for k := range sums {
				sums[k] += share * c.people.columns[k][row]
			}
		}
	}
	for k := range sums {
		sums[k] = rounded(sums[k])
	}
	g.Info.People = &osmgraph.PeopleInfo{
		File: c.file, Amount: sums[0], Groups: append([]float64(nil), sums[1:]...),
		Areas:  slices.ContainsFunc(stored, func(row int32) bool { return c.people.area(row) != nil }),
		Points: slices.ContainsFunc(stored, func(row int32) bool { return c.people.area(row) == nil }),
	}
	if sums[0] == 0 && c.file != "" {
		g.Info.Warn(words.Warnf("no_people", "%s has nobody in the region, so the counts of people may be too low", c.file).
			With("check that people.from covers the region, and names the right column"))
	}
}

// sharesInside returns a function that gives the share of a point or an area that lies within a boundary.
func sharesInside(boundary *geo.Area) func(position orb.Point, area orb.MultiPolygon) float64 {
	contains := boundary.ManyPoints()
	return func(position orb.Point, area orb.MultiPolygon) float64 {
		if area != nil && boundary.Side(area.Bound()) == 0 {
			if all, inside := alongParallels(area, boundary); all > 0 {
				return inside / all
			}
		}
		return flag(contains(position))
	}
}

// alongParallels estimates the size of an area, and of its part inside a boundary, by measuring along lines of
// latitude. The part inside is right to about 1% of the whole area.
func alongParallels(area orb.MultiPolygon, boundary *geo.Area) (all, inside float64) {
	const parallels = 50
	for i := range area {
		polygon := geo.NewArea(area[i : i+1])
		for _, box := range polygon.Bounds() {
			step := (box.Max[1] - box.Min[1]) / parallels
			for row := range parallels {
				lat := box.Min[1] + step*(float64(row)+0.5)
				line := orb.LineString{{box.Min[0], lat}, {box.Max[0], lat}}
				own := polygon.Inside(line)
				all, inside = all+step*osmgraph.Length(own), inside+step*osmgraph.Length(geo.Intersect(own, boundary.Inside(line)))
			}
		}
	}
	return all, inside
}
