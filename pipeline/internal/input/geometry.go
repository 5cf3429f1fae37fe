package input

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/paulmach/orb"
)

var errCoordinates = errors.New("the coordinates do not fit the geometry's type; each position is [lon, lat], in numbers")

// position is a GeoJSON position without its height.
type position orb.Point

// UnmarshalJSON refuses what encoding/json would fill in with zeros: a null and a short list.
func (p *position) UnmarshalJSON(data []byte) error {
	var numbers [2]json.Number // A Number may stand in quotes.
	err := json.Unmarshal(data, &numbers)
	lon, lonErr := numbers[0].Float64()
	lat, latErr := numbers[1].Float64()
	if err != nil || lonErr != nil || latErr != nil {
		return errCoordinates
	}
	point, err := degrees(lon, lat)
	*p = position(point)
	return err
}

// appendGeometries appends the object's geometry, or each of a collection's, unless it is null or empty.
func (o *object) appendGeometries(list []orb.Geometry) ([]orb.Geometry, error) {
	if o == nil {
		return list, nil
	}
	err := o.checkCRS()
	if err != nil {
		return nil, err
	}
	if o.is("GeometryCollection") {
		for member, err := range o.Geometries.all {
			if err != nil {
				return nil, err
			}
			if list, err = member.appendGeometries(list); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
	read, ok := geometryReaders[strings.ToLower(o.Type)]
	switch {
	case !ok:
		return nil, fmt.Errorf("%.40q is not a GeoJSON geometry type; use points, lines or polygons", o.Type)
	case o.Coordinates == nil:
		return nil, errors.New(`the geometry has no "coordinates"; export the file again`)
	case string(o.Coordinates) == "null" || strings.Trim(string(o.Coordinates), "[], \t\n") == "":
		return list, nil
	}
	g, err := read(o.Coordinates)
	return append(list, g), err
}

var geometryReaders = map[string]func(json.RawMessage) (orb.Geometry, error){
	"point":           reader(toPoint),
	"multipoint":      reader(each[orb.MultiPoint](toPoint)),
	"linestring":      reader(toLine),
	"multilinestring": reader(each[orb.MultiLineString](toLine)),
	"polygon":         reader(toPolygon),
	"multipolygon":    reader(each[orb.MultiPolygon](toPolygon)),
}

// reader decodes coordinates of the shape that build takes, and builds the geometry.
func reader[C any, G orb.Geometry](build func(C) (G, error)) func(json.RawMessage) (orb.Geometry, error) {
	return func(raw json.RawMessage) (orb.Geometry, error) {
		var coordinates C
		if err := json.Unmarshal(raw, &coordinates); err != nil {
			if _, mismatch := errors.AsType[*json.UnmarshalTypeError](err); mismatch {
				err = errCoordinates
			}
			return nil, err
		}
		return build(coordinates)
	}
}

// each turns the builder of one part into the builder of a list of them.
func each[List ~[]G, C, G any](build func(C) (G, error)) func([]C) (List, error) {
	return func(parts []C) (List, error) {
		list := make(List, len(parts))
		for i, part := range parts {
			var err error
			if list[i], err = build(part); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
}

func toPoint(p position) (orb.Point, error) { return orb.Point(p), nil }

func toPoints(positions []position) []orb.Point {
	points := make([]orb.Point, len(positions))
	for i, p := range positions {
		points[i] = orb.Point(p)
	}
	return points
}

func toLine(positions []position) (orb.LineString, error) {
	if len(positions) < 2 {
		return nil, errors.New("a line has fewer than two positions; redraw or remove it")
	}
	return toPoints(positions), nil
}

func toPolygon(rings [][]position) (orb.Polygon, error) {
	if len(rings) == 0 {
		return nil, errors.New("a polygon has no ring; redraw or remove it")
	}
	polygon := make(orb.Polygon, len(rings))
	direction := orb.CCW
	for i, positions := range rings {
		var err error
		if polygon[i], err = closeRing(toPoints(positions), direction); err != nil {
			return nil, err
		}
		direction = orb.CW
	}
	return polygon, nil
}
