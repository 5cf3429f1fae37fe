package job

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"strings"

	"outskirts/osmgraph/rule"
)

// A Place is an entry of assess: the features of a file, or one position.
type Place struct {
	rule.UserFile
	// Name is the column that names a file's features, or the name of a position.
	Name string   `job:"name" help:"The column that names a file's features, or the name of a position."`
	Lon  *float64 `job:"lon" range:"-180,180" help:"The longitude of a position, in degrees."`
	Lat  *float64 `job:"lat" range:"-90,90" help:"The latitude of a position, in degrees."`
}

const placeForms = "{file: PATH}, [lon, lat] or {lon: LON, lat: LAT, name: NAME}"

// places reads one entry of assess, or a list of them. --set can change an existing entry by its number,
// and may leave the number out if there is only one entry.
func (f field) places(old []Place) []Place {
	switch entries := f.value.entries; {
	case f.isOff():
		return nil
	case f.value.partial && !decimal.MatchString(entries[0].key) && len(old) <= 1:
		return []Place{f.place(append(old, Place{})[0])}
	case f.value.partial:
		return changeByNumber(f, old, field.place)
	case f.value.kind != list || len(entries) > 0 && decimal.MatchString(entries[0].value.text):
		return []Place{f.place(Place{})}
	}
	return each(f, func(f field) Place { return f.place(Place{}) })
}

// place reads one entry of assess. A mapping changes the keys of p that it gives. A list is [lon, lat], and a single
// value is either LON,LAT or the path of a file.
func (f field) place(p Place) Place {
	switch f.value.kind {
	case mapping:
		return withKeys(f, p)
	case scalar:
		if at, ok := parsePosition(f.value.text); ok {
			return at
		}
		return Place{UserFile: rule.UserFile{File: f.path()}}
	case list:
		if n := each(f, field.number); len(n) == 2 {
			return Place{Lon: &n[0], Lat: &n[1]}
		}
	}
	f.refuse(placeForms)
	return p
}

// parsePosition reads LON,LAT.
func parsePosition(text string) (Place, bool) {
	x, y, _ := strings.Cut(text, ",")
	lon, isLon := parseNumber(strings.TrimSpace(x))
	lat, isLat := parseNumber(strings.TrimSpace(y))
	if !isLon || !isLat {
		return Place{}, false
	}
	return Place{Lon: &lon, Lat: &lat}, true
}

// placesOfFlags reads the values of --assess.
func placesOfFlags(values []string) (all []Place, err error) {
	for _, text := range values {
		p, isPosition := parsePosition(text)
		if _, missing := os.Stat(text); isPosition {
			err = p.validate("--assess " + text)
		} else if missing != nil && strings.Trim(text, "0123456789+-.,; °NSEW") == "" {
			err = fmt.Errorf("--assess %s is neither a file nor LON,LAT; write a position in decimal degrees, as in --assess -75.52,39.16", quote(text))
		} else {
			p.File = text
			_, err = stat(text)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, p)
	}
	return all, nil
}

func (p Place) validate(key string) error {
	if isFile := p.File != ""; isFile || p.Lon == nil || p.Lat == nil {
		return require(isFile && p.Lon == nil && p.Lat == nil, key, "needs either a file, or both lon and lat; write %s", placeForms)
	}
	const order = "give the longitude and then the latitude, in degrees"
	return cmp.Or(
		validateFile(p.UserFile, key, ""),
		inDegrees(key, math.Abs(*p.Lon), math.Abs(*p.Lat), order, ", or put it in a file and give its crs"),
	)
}
