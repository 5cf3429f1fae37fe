package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
)

// storeBackdrop fills a table with the coasts, water, main roads and settlements around a region, with
// about as much detail as a map of the whole region can show.
func storeBackdrop(t *osmgraph.Columns, g *osmgraph.Graph, s *scenario.Source) {
	t.Shapes, t.Texts["kind"], t.Texts["name"], t.Ints["population"] = []orb.Geometry{}, nil, nil, nil
	if len(g.Spans) == 0 {
		return
	}
	frame := frameOf(g)
	step := min(max((frame.Max[1]-frame.Min[1])/4000, 0.00005), 0.0005) // degrees: from 5 m to 55 m
	add := func(kind, name string, population int32, shape orb.Geometry) {
		t.Shapes, t.Texts["kind"], t.Texts["name"] = append(t.Shapes, shape), append(t.Texts["kind"], kind), append(t.Texts["name"], name)
		t.Ints["population"] = append(t.Ints["population"], population)
	}
	for _, f := range s.Backdrop {
		size := max(f.Box.Max[0]-f.Box.Min[0], f.Box.Max[1]-f.Box.Min[1])
		if !f.Box.Intersects(frame) || f.Kind == rule.Water && size < 4*step {
			continue
		}
		shape := thin(f.Shape, step)
		if f.Kind == rule.Water && size < 180 && size > frame.Max[1]-frame.Min[1] {
			shape = clip.Geometry(frame, shape)
		}
		if shape != nil {
			add(f.Kind, f.Name, f.Population, shape)
		}
	}
	var roads orb.MultiLineString
	for b, box := range s.Blocks.Boxes {
		if !box.Intersects(frame) {
			continue
		}
		for _, e := range s.Blocks.EdgesOf(b) {
			if rule.IsMainOnMaps(e.Road.Highway) {
				roads = appendJoined(roads, e.Line)
			}
		}
	}
	if len(roads) > 0 {
		add(rule.MainRoad, "", 0, thin(roads, step))
	}
}

// appendJoined appends a line. If it starts where one of the last eight lines ends, it extends that line instead.
func appendJoined(lines orb.MultiLineString, line orb.LineString) orb.MultiLineString {
	for i := len(lines) - 1; i >= max(0, len(lines)-8); i-- {
		if lines[i][len(lines[i])-1] == line[0] {
			lines[i] = append(lines[i], line[1:]...)
			return lines
		}
	}
	return append(lines, line[:len(line):len(line)])
}

// frameOf returns a square, with a margin, around the region's roads and its boundary.
func frameOf(g *osmgraph.Graph) orb.Bound {
	box := g.Edges[g.Spans[0].Edge].Bound()
	for _, s := range g.Spans {
		box = geom.Union(box, g.Edges[s.Edge].Bound())
	}
	if g.Boundary != nil {
		box = box.Union(g.Boundary.Bound())
	}
	middle := box.Center()
	narrowing := max(0.01, math.Cos(middle[1]*math.Pi/180))
	half := 0.7 * max((box.Max[0]-box.Min[0])*narrowing, box.Max[1]-box.Min[1], 0.02)
	return orb.Bound{Min: orb.Point{middle[0] - half/narrowing, middle[1] - half}, Max: orb.Point{middle[0] + half/narrowing, middle[1] + half}}
}

// thin returns a copy of a shape without the points that lie within a step of the one before. The ends
// of its lines stay, and so does every point of a ring that would have too few left.
func thin(shape orb.Geometry, step float64) orb.Geometry {
	switch shape := shape.(type) {
	case orb.LineString:
		kept := append(make(orb.LineString, 0, 512), shape[0]) // on the stack
		for i, p := range shape[1:] {
			if last := kept[len(kept)-1]; i == len(shape)-2 || math.Abs(p[0]-last[0]) >= step || math.Abs(p[1]-last[1]) >= step {
				kept = append(kept, p)
			}
		}
		if len(kept) < 4 && shape[0] == shape[len(shape)-1] {
			return shape.Clone()
		}
		return slices.Clone(kept)
	case orb.Ring:
		return orb.Ring(thin(orb.LineString(shape), step).(orb.LineString))
	case orb.MultiLineString:
		return thinEach(shape, step)
	case orb.Polygon:
		return thinEach(shape, step)
	case orb.MultiPolygon:
		return thinEach(shape, step)
	case orb.Collection:
		return thinEach(shape, step)
	}
	return shape
}

func thinEach[List ~[]Part, Part orb.Geometry](parts List, step float64) List {
	thinned := make(List, len(parts))
	for i, part := range parts {
		thinned[i] = thin(part, step).(Part)
	}
	return thinned
}
