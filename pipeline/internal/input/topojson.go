package input

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
)

// maxTopologyCorners bounds the corners of all features together, since each may use an arc again and again.
const maxTopologyCorners = 50_000_000

// topology holds what the geometries of a TopoJSON file share. GDAL could read the format, but it takes text
// such as 1234/5/6 for a date, and cannot be told not to.
type topology struct {
	arcs          []orb.LineString
	scale, offset orb.Point
	corners       int
}

// readTopology reads one of a TopoJSON file's named objects, which are its layers.
func (l *Layer) readTopology(ctx context.Context, text value, keys *propertyKeys) error {
	var names []string
	var objects []value
	for name, object := range text.get("objects").members {
		names, objects = append(names, name), append(objects, object)
	}
	t, err := parseTopology(text)
	if err != nil || names == nil {
		return l.errorf(0, `the TopoJSON lacks "objects", or its "arcs" or "transform" are damaged; export the file again`)
	}
	i, err := l.choose("layer", names, func(int) (bool, error) { return true, nil })
	if err != nil {
		return err
	}
	features := slices.Values(objects[i : i+1])
	if members := objects[i].get("geometries"); members.isList() {
		features = members.items
	}
	for feature := range features {
		err := l.add(ctx, l.rows+1, keys.values(feature.get("properties"), feature.get("id")), func() (orb.Geometry, error) {
			parts, err := t.appendGeometries(nil, feature)
			return collect(parts), err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func parseTopology(text value) (t *topology, err error) {
	t = &topology{scale: orb.Point{1, 1}}
	transform := text.get("transform")
	if !transform.isNull() {
		if t.scale, err = readPosition(transform.get("scale")); err != nil {
			return nil, err
		}
		if t.offset, err = readPosition(transform.get("translate")); err != nil {
			return nil, err
		}
	}
	for item := range text.get("arcs").items {
		arc, err := listOf[orb.LineString](readPosition)(item)
		if err != nil {
			return nil, err
		}
		var last orb.Point
		for i, p := range arc {
			if !transform.isNull() { // Each position is then a step from the one before.
				p = orb.Point{last[0] + p[0], last[1] + p[1]}
			}
			arc[i], last = t.place(p), p
		}
		t.arcs = append(t.arcs, arc)
	}
	return t, nil
}

func (t *topology) place(p orb.Point) orb.Point {
	return orb.Point{p[0]*t.scale[0] + t.offset[0], p[1]*t.scale[1] + t.offset[1]}
}

// appendGeometries appends a geometry to the list, or each member if it is a collection. It leaves out those
// that are null or empty.
func (t *topology) appendGeometries(list []orb.Geometry, object value) (_ []orb.Geometry, err error) {
	for member := range object.get("geometries").items {
		if list, err = t.appendGeometries(list, member); err != nil {
			return nil, err
		}
	}
	kind, source := object.get("type").text(), object.get("arcs")
	var read func(value) (orb.Geometry, error)
	switch kind {
	case "", "GeometryCollection":
		return list, nil
	case "Point":
		read, source = reader(t.point), object.get("coordinates")
	case "MultiPoint":
		read, source = reader(each[orb.MultiPoint](t.point)), object.get("coordinates")
	case "LineString":
		read = reader(t.line)
	case "MultiLineString":
		read = reader(each[orb.MultiLineString](t.line))
	case "Polygon":
		read = reader(each[orb.Polygon](t.ring))
	case "MultiPolygon":
		read = reader(each[orb.MultiPolygon](each[orb.Polygon](t.ring)))
	default:
		return nil, fmt.Errorf("%.40q is not a TopoJSON geometry type; use points, lines or polygons", kind)
	}
	if source.isEmptyList() {
		return list, nil
	}
	g, err := read(source)
	return append(list, g), err
}

// each is like listOf, but does not refuse items that are too short to be a position, since these may be arc numbers.
func each[List ~[]G, G any](read func(value) (G, error)) func(value) (List, error) {
	return func(v value) (list List, _ error) {
		if !v.isList() {
			return nil, errArcs
		}
		for item := range v.items {
			part, err := read(item)
			if err != nil {
				return nil, err
			}
			list = append(list, part)
		}
		return list, nil
	}
}

var errArcs = errors.New("the geometry does not fit its type, or names an arc that the file lacks; export the file again")

func (t *topology) point(v value) (orb.Point, error) {
	p, err := readPosition(v)
	return t.place(p), err
}

// line joins the arcs with the given indices. A negative index means an arc in reverse: -1 is the first arc backwards,
// -2 the second, and so on.
func (t *topology) line(numbers value) (line orb.LineString, _ error) {
	for item := range numbers.items {
		n, err := strconv.Atoi(string(item))
		if err != nil || max(n, ^n) >= len(t.arcs) {
			return nil, errArcs
		}
		arc, start := t.arcs[max(n, ^n)], max(0, len(line)-1)
		if t.corners += len(arc); t.corners > maxTopologyCorners {
			return nil, fmt.Errorf("more than the limit of %d corners; keep only what this job needs", maxTopologyCorners)
		}
		if line = append(line[:start], arc...); n < 0 {
			slices.Reverse(line[start:])
		}
	}
	return line, nil
}

func (t *topology) ring(numbers value) (orb.Ring, error) {
	line, err := t.line(numbers)
	return orb.Ring(line), err
}
