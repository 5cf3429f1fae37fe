package input

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

var errCoordinates = errors.New("the coordinates do not fit the geometry's type; each position is [lon, lat], in numbers")

// appendGeometries appends a GeoJSON geometry to the list, or each member if it is a collection. It leaves
// out those that are null or empty.
func (l *Layer) appendGeometries(list []orb.Geometry, o *object) ([]orb.Geometry, error) {
	if o == nil {
		return list, nil
	}
	if err := l.useSystem(o.systemName()); err != nil {
		return nil, err
	}
	if o.is("GeometryCollection") {
		for item := range o.geometries.items {
			member, err := parseObject(item)
			if err != nil {
				return nil, err
			}
			if list, err = l.appendGeometries(list, member); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
	read, ok := geometryReaders[strings.ToLower(o.kind)]
	switch {
	case !ok:
		return nil, fmt.Errorf("%.40q is not a GeoJSON geometry type; use points, lines or polygons", o.kind)
	case o.coordinates == "":
		return nil, errors.New(`the geometry has no "coordinates"; export the file again`)
	case o.coordinates.isEmptyList():
		return list, nil
	}
	g, err := read(o.coordinates)
	return append(list, g), err
}

var geometryReaders = map[string]func(value) (orb.Geometry, error){
	"point":           reader(readPosition),
	"multipoint":      reader(listOf[orb.MultiPoint](readPosition)),
	"linestring":      reader(listOf[orb.LineString](readPosition)),
	"multilinestring": reader(listOf[orb.MultiLineString](listOf[orb.LineString](readPosition))),
	"polygon":         reader(listOf[orb.Polygon](listOf[orb.Ring](readPosition))),
	"multipolygon":    reader(listOf[orb.MultiPolygon](listOf[orb.Polygon](listOf[orb.Ring](readPosition)))),
}

func reader[G orb.Geometry](read func(value) (G, error)) func(value) (orb.Geometry, error) {
	return func(v value) (orb.Geometry, error) { return read(v) }
}

// listOf turns the reader of one part into the reader of a list of them.
func listOf[List ~[]G, G any](read func(value) (G, error)) func(value) (List, error) {
	return func(v value) (List, error) {
		if !v.isList() {
			return nil, errCoordinates
		}
		n := 0
		for item := range v.items {
			if n++; len(item) < len("[0,0]") && item != "[]" {
				return nil, errCoordinates
			}
		}
		list := make(List, 0, n)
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

// readPosition ignores a height, and accepts numbers in quotes.
func readPosition(v value) (orb.Point, error) {
	var p orb.Point
	n := 0
	for item := range v.items {
		x, err := strconv.ParseFloat(item.text(), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			break
		}
		p[n] = x
		if n++; n == len(p) {
			return p, nil
		}
	}
	return p, errCoordinates
}
