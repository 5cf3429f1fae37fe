package crs

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

type method int

const (
	methodTransverseMercator method = iota + 1
	methodLambertConic              // ESRI's name for both forms; the parameters show how many standard parallels it has
	methodLambertConic1SP
	methodLambertConic2SP
	methodAlbers
	methodLambertAzimuthal
	methodMercator // supported only where something else marks it as web Mercator
	methodWebMercator
)

// methods has the folded names that OGC, ESRI and EPSG give to each projection.
var methods = map[string]method{
	"transversemercator":                 methodTransverseMercator,
	"gausskruger":                        methodTransverseMercator,
	"lambertconformalconic":              methodLambertConic,
	"lambertconformalconic1sp":           methodLambertConic1SP,
	"lambertconicconformal1sp":           methodLambertConic1SP,
	"lambertconformalconic2sp":           methodLambertConic2SP,
	"lambertconicconformal2sp":           methodLambertConic2SP,
	"albers":                             methodAlbers,
	"albersconicequalarea":               methodAlbers,
	"albersequalarea":                    methodAlbers,
	"lambertazimuthalequalarea":          methodLambertAzimuthal,
	"mercator":                           methodMercator,
	"mercator1sp":                        methodMercator,
	"mercator2sp":                        methodMercator,
	"mercator1spspherical":               methodMercator,
	"mercatorvarianta":                   methodMercator,
	"mercatorauxiliarysphere":            methodWebMercator,
	"popularvisualisationpseudomercator": methodWebMercator,
}

// chooseMethod returns the projection of a projected system, given the name of its method.
func chooseMethod(system, base *node, name string) (method, error) {
	m := methods[fold(name)]
	extension := system.child("EXTENSION")
	switch {
	case m == 0:
	case extension != nil: // GDAL obeys an extension rather than the rest of the WKT
		if (m == methodMercator || m == methodWebMercator) && isWebMercatorExtension(extension) {
			return methodWebMercator, nil
		}
		return 0, unsupported("an EXTENSION changes its projection")
	case m != methodMercator:
		return m, nil
	// GDAL 1 and 2 wrote web Mercator to .prj files as plain Mercator, and only the system's name shows the difference.
	case isWebSphere(datumOf(base)), fold(system.name()) == "wgs84pseudomercator":
		return methodWebMercator, nil
	}
	return 0, unsupportedf("its projection %.100q is not built in", name)
}

func isWebMercatorExtension(extension *node) bool {
	required := []string{"+proj=merc", "+a=6378137", "+b=6378137", "+nadgrids=@null"}
	optional := []string{"+lat_ts=0", "+lon_0=0", "+x_0=0", "+y_0=0", "+k=1", "+units=m", "+wktext", "+no_defs", "+over", "+type=crs"}
	missing := slices.Clone(required)
	for term := range strings.FieldsSeq(extension.value(1)) {
		term = strings.TrimSuffix(term, ".0")
		if !slices.Contains(required, term) && !slices.Contains(optional, term) {
			return false
		}
		missing = slices.DeleteFunc(missing, func(t string) bool { return t == term })
	}
	return extension.name() == "PROJ4" && len(missing) == 0
}

type parameter string

const (
	originLat     parameter = "latitude of origin"
	originLon     parameter = "central meridian"
	parallel1     parameter = "first standard parallel"
	parallel2     parameter = "second standard parallel"
	scaleFactor   parameter = "scale factor"
	falseEasting  parameter = "false easting"
	falseNorthing parameter = "false northing"
	sphereType    parameter = "auxiliary sphere type"
)

// parameterNames has the folded names that OGC, ESRI and EPSG give to each parameter.
var parameterNames = map[string]parameter{
	"latitudeoforigin": originLat, "latitudeofcenter": originLat,
	"latitudeofnaturalorigin": originLat, "latitudeoffalseorigin": originLat,
	"centralmeridian": originLon, "longitudeofcenter": originLon,
	"longitudeofnaturalorigin": originLon, "longitudeoffalseorigin": originLon,
	"standardparallel1": parallel1, "latitudeof1ststandardparallel": parallel1,
	"standardparallel2": parallel2, "latitudeof2ndstandardparallel": parallel2,
	"scalefactor": scaleFactor, "scalefactoratnaturalorigin": scaleFactor,
	"falseeasting": falseEasting, "eastingatfalseorigin": falseEasting,
	"falsenorthing": falseNorthing, "northingatfalseorigin": falseNorthing,
	"auxiliaryspheretype": sphereType,
}

// parameters holds values in metres and radians.
type parameters map[parameter]float64

// readParameters reads the parameters of n. length and angle are the units of those that state no unit of
// their own.
func readParameters(n *node, length, angle float64) (parameters, error) {
	params := parameters{}
	for _, p := range n.all("PARAMETER") {
		key, known := parameterNames[fold(p.name())]
		if !known {
			return nil, unsupportedf("its parameter %.60q is unknown", p.name())
		}
		unit := angle
		switch key {
		case falseEasting, falseNorthing:
			unit = length
		case scaleFactor, sphereType:
			unit = 1
		}
		unit, err := unitOf(p, unit)
		if err != nil {
			return nil, err
		}
		v, err := p.number(1)
		if err != nil {
			return nil, err
		}
		if _, twice := params[key]; twice {
			return nil, unsupportedf("it gives the %s twice", key)
		}
		params[key] = v * unit
		if (key == originLat || key == parallel1 || key == parallel2) && math.Abs(v*unit) > math.Pi/2+1e-12 {
			return nil, fmt.Errorf("the %s, %g, lies beyond the pole", key, v)
		}
	}
	return params, nil
}

// projection builds the projection. It fails if a parameter is missing, or if one is given that the
// projection would ignore.
func (p parameters) projection(m method, shape ellipsoid) (origin, inverse, error) {
	unused := maps.Clone(p)
	var err error
	required := func(key parameter) float64 {
		if _, ok := p[key]; !ok {
			err = unsupportedf("it does not give the %s", key)
		}
		delete(unused, key)
		return p[key]
	}
	// only accepts a parameter that is absent, or has the one value at which it changes nothing.
	only := func(key parameter, want float64) {
		if v, ok := p[key]; ok && math.Abs(v-want) < 1e-12 {
			delete(unused, key)
		}
	}
	_, secant := p[parallel2]
	o := origin{required(originLon), required(falseEasting), required(falseNorthing)}
	var inv inverse
	switch {
	case m == methodTransverseMercator:
		inv = transverseMercator(shape, required(originLat), required(scaleFactor))
	case m == methodLambertConic1SP, m == methodLambertConic && !secant:
		lat := required(originLat)
		only(parallel1, lat)
		inv = lambertConic(shape, lat, lat, lat, required(scaleFactor))
	case m == methodLambertConic, m == methodLambertConic2SP:
		scale := 1.0
		if _, ok := p[scaleFactor]; ok && m == methodLambertConic {
			scale = required(scaleFactor)
		}
		inv = lambertConic(shape, required(originLat), required(parallel1), required(parallel2), scale)
	case m == methodAlbers:
		inv = albers(shape, required(originLat), required(parallel1), required(parallel2))
	case m == methodLambertAzimuthal:
		inv = lambertAzimuthal(shape, required(originLat))
	default:
		only(originLat, 0)
		only(parallel1, 0)
		only(sphereType, 0)
		inv = webMercator
	}
	only(scaleFactor, 1)
	if err != nil {
		return o, nil, err
	}
	if len(unused) > 0 {
		return o, nil, unsupportedf("its %s makes it a variant of the projection", slices.Min(slices.Collect(maps.Keys(unused))))
	}
	if scale, ok := p[scaleFactor]; ok && scale <= 0 {
		return o, nil, unsupported("its scale factor is not positive")
	}
	if _, lat := inv(0, 0); !(math.Abs(lat-p[originLat]) < 1e-6) {
		return o, nil, unsupported("its parameters make the projection degenerate")
	}
	return o, inv, nil
}
