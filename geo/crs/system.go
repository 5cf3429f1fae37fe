package crs

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// The keywords of WKT 1 and WKT 2 for each kind of system.
var (
	geographicKeywords = []string{"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"}
	projectedKeywords  = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
	compoundKeywords   = []string{"COMPD_CS", "COMPOUNDCRS"}
	verticalKeywords   = []string{"VERTCS", "VERT_CS", "VERTCRS", "VERTICALCRS"}
	otherKeywords      = []string{
		"BOUNDCRS", "COORDINATEMETADATA", "DERIVEDPROJCRS", "ENGCRS", "ENGINEERINGCRS", "FITTED_CS",
		"GEOCCS", "IMAGECRS", "LOCAL_CS", "PARAMETRICCRS", "TIMECRS",
	}
)

// fromWKT reads the system that the first node describes. Only vertical systems may follow it.
func fromWKT(nodes []*node) (*System, error) {
	n := nodes[0]
	for _, extra := range nodes[1:] {
		if !slices.Contains(verticalKeywords, extra.keyword) {
			return nil, fmt.Errorf("%.30q follows the first system", extra.keyword)
		}
	}
	switch {
	case slices.Contains(geographicKeywords, n.keyword):
		return geographic(n)
	case slices.Contains(projectedKeywords, n.keyword):
		return projected(n)
	case slices.Contains(compoundKeywords, n.keyword) && len(n.children) > 0:
		return fromWKT(n.children[:1])
	case slices.Contains(verticalKeywords, n.keyword), slices.Contains(otherKeywords, n.keyword):
		return nil, unsupportedf("it is a %s, not a plain geographic or projected system", n.keyword)
	}
	return nil, fmt.Errorf("%.30q does not begin a system in WKT", n.keyword)
}

func geographic(n *node) (*System, error) {
	if n.child("DERIVINGCONVERSION", "EXTENSION") != nil {
		return nil, unsupported("it is derived from another system")
	}
	if cs := n.child("CS"); cs != nil && fold(cs.name()) != "ellipsoidal" {
		return nil, unsupportedf("its coordinates are %.30q, not longitude and latitude", cs.name())
	}
	if _, err := readDatum(n, false); err != nil {
		return nil, err
	}
	unit, err := axisUnit(n)
	if err != nil {
		return nil, err
	}
	return &System{unit: unit / degree}, nil
}

func projected(n *node) (*System, error) {
	base := n.child("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS")
	conversion := n
	if c := n.child("CONVERSION"); c != nil {
		conversion = c
	}
	methodNode := conversion.child("PROJECTION", "METHOD")
	if base == nil || methodNode == nil {
		return nil, fmt.Errorf("%.100q lacks its geographic system or its projection", n.name())
	}
	m, err := chooseMethod(n, base, methodNode.name())
	if err != nil {
		return nil, err
	}
	shape, err := readDatum(base, m == methodWebMercator)
	if err != nil {
		return nil, err
	}
	length, err := axisUnit(n)
	if err != nil {
		return nil, err
	}
	// WKT 2 may give the base system's unit only with its prime meridian, or leave it out.
	angle, err := unitOf(base.child("PRIMEM", "PRIMEMERIDIAN"), degree)
	if err != nil {
		return nil, err
	}
	if angle, err = unitOf(base, angle); err != nil {
		return nil, err
	}
	params, err := readParameters(conversion, length, angle)
	if err != nil {
		return nil, err
	}
	s := &System{unit: length}
	s.origin, s.inverse, err = params.projection(m, shape)
	return s, err
}

// axisUnit returns the unit of the two horizontal axes, which must point east and north.
func axisUnit(n *node) (float64, error) {
	unit, err := unitOf(n, 0)
	if err != nil {
		return 0, err
	}
	if axes := n.all("AXIS"); len(axes) > 0 {
		if len(axes) == 1 {
			return 0, fmt.Errorf("%.100q has only one axis", n.name())
		}
		first, second := strings.ToLower(axes[0].value(1)), strings.ToLower(axes[1].value(1))
		if both := first + " " + second; both != "east north" && both != "north east" {
			return 0, unsupportedf("its axes point %.20q and %.20q, not east and north", first, second)
		}
		other, err := unitOf(axes[1], unit)
		if err != nil {
			return 0, err
		}
		if unit, err = unitOf(axes[0], unit); err != nil {
			return 0, err
		}
		if unit != other {
			return 0, unsupported("its axes have different units")
		}
	}
	if unit == 0 {
		return 0, fmt.Errorf("%.100q has no unit", n.name())
	}
	return unit, nil
}

// unitOf returns the size of n's unit in metres or radians, or fallback if n has none.
func unitOf(n *node, fallback float64) (float64, error) {
	u := n.child("UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT")
	if u == nil {
		return fallback, nil
	}
	size, err := u.number(1)
	switch {
	case err != nil:
		return 0, err
	case size <= 0:
		return 0, fmt.Errorf("the unit %.60q has the size %g", u.name(), size)
	case math.Abs(size/degree-1) < 1e-6: // files round the degree in many ways
		return degree, nil
	}
	return size, nil
}
