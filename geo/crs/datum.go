package crs

import (
	_ "embed"
	"fmt"
	"math"
	"strings"
	"sync"
)

// datumList has a line for each datum within 2 m of WGS84, with its names between bars.
// scripts/crs/datums.py writes it.
//
//go:embed datums.txt
var datumList string

var nearWGS84 = sync.OnceValue(func() map[string]bool {
	names := map[string]bool{}
	for line := range strings.Lines(datumList) {
		if !strings.HasPrefix(line, "#") {
			for name := range strings.SplitSeq(line, "|") {
				names[datumKey(name)] = true
			}
		}
	}
	return names
})

// datumKey reduces the OGC, ESRI and EPSG spellings of a datum's name to one.
func datumKey(name string) string {
	return strings.TrimSuffix(fold(strings.TrimPrefix(strings.ToLower(name), "d_")), "ensemble")
}

func datumOf(geographic *node) *node {
	return geographic.child("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
}

// isWebSphere reports whether a datum is one of the spheres that were invented to describe web Mercator.
// Latitudes and longitudes on them are those of WGS84.
func isWebSphere(datum *node) bool {
	key := datumKey(datum.name())
	return key == "wgs1984majorauxiliarysphere" || key == "popularvisualisationdatum"
}

// readDatum checks that a geographic system agrees with WGS84, and returns its ellipsoid.
func readDatum(geographic *node, allowWebSphere bool) (ellipsoid, error) {
	datum := datumOf(geographic)
	shape := datum.child("SPHEROID", "ELLIPSOID")
	if shape == nil {
		return ellipsoid{}, fmt.Errorf("%.100q lacks its datum or its ellipsoid", geographic.name())
	}
	a, err := shape.number(1)
	if err != nil {
		return ellipsoid{}, err
	}
	inverseFlattening, err := shape.number(2)
	if err != nil {
		return ellipsoid{}, err
	}
	unit, err := unitOf(shape, 1)
	if err != nil {
		return ellipsoid{}, err
	}
	a *= unit
	sphere := allowWebSphere && isWebSphere(datum)
	if !sphere && !nearWGS84()[datumKey(datum.name())] {
		return ellipsoid{}, unsupportedf("its datum %.100q is not known to lie within 2 m of WGS84", datum.name())
	}
	if math.Abs(a-wgs84.a) > 1e-3 || !sphere && math.Abs(inverseFlattening-1/wgs84.f) > 1e-3 {
		return ellipsoid{}, unsupportedf("its ellipsoid %.60q does not have the size of WGS84's", shape.name())
	}
	if meridian := geographic.child("PRIMEM", "PRIMEMERIDIAN"); meridian != nil {
		lon, err := meridian.number(1)
		if err != nil {
			return ellipsoid{}, err
		}
		if lon != 0 {
			return ellipsoid{}, unsupportedf("its prime meridian %.60q is not Greenwich", meridian.name())
		}
	}
	return ellipsoid{a, 1 / inverseFlattening}, checkNoShift(datum)
}

// checkNoShift refuses a datum that is shifted by a grid file, or by a TOWGS84 that could move a point
// more than 2 m.
func checkNoShift(datum *node) error {
	if datum.child("EXTENSION") != nil {
		return unsupported("its datum is shifted by a grid")
	}
	shift := datum.child("TOWGS84")
	if shift == nil {
		return nil
	}
	var v [7]float64 // three translations in metres, three rotations in seconds, and a scale in ppm
	for i := range min(len(shift.values), len(v)) {
		var err error
		if v[i], err = shift.number(i); err != nil {
			return err
		}
	}
	translation := math.Hypot(v[0], math.Hypot(v[1], v[2]))
	rotation := math.Hypot(v[3], math.Hypot(v[4], v[5])) * degree / 3600
	if translation+wgs84.a*(rotation+math.Abs(v[6])*1e-6) > 2 {
		return unsupported("its TOWGS84 shifts the datum by more than 2 m")
	}
	return nil
}
