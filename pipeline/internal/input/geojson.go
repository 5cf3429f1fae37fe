package input

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

const (
	maxJSONDepth  = 64 // a MultiPolygon in a FeatureCollection takes 8
	maxJSONValues = 50_000_000
)

// object is any GeoJSON object. orb's decoder is not used, because it passes impossible
// coordinates and panics on a null inside a collection.
type object struct {
	Type        string          `json:"type"`
	CRS         json.RawMessage `json:"crs"`
	Features    objectList      `json:"features"`
	Properties  json.RawMessage `json:"properties"`
	Geometry    *object         `json:"geometry"`
	Geometries  objectList      `json:"geometries"`
	Coordinates json.RawMessage `json:"coordinates"`
	Exceeded    json.RawMessage `json:"exceededTransferLimit"`
}

func (f *file) isJSON() bool {
	if strings.HasPrefix(strings.TrimSpace(f.text), "{") {
		return true
	}
	return f.extension() == ".geojson" || f.extension() == ".json"
}

// readGeoJSON reads the features in the file's order. A bare geometry is one feature, and several
// JSON texts in a row are read as one collection.
func (l *Layer) readGeoJSON(add func(Record) error) error {
	if err := l.prepareJSON(); err != nil {
		return err
	}
	l.marks = marks{point: true, fixed: true}
	keys := propertyKeys{attributes: l.attributes, matches: map[string][]match{}}
	n, partial := 0, false
	decoder := json.NewDecoder(strings.NewReader(l.text))
	for {
		var top object
		if err := decoder.Decode(&top); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return l.explainJSON(err)
		}
		if err := l.checkTop(&top); err != nil {
			return err
		}
		partial = partial || top.isPartial()
		for o, err := range top.members {
			n++
			r := Record{place: n}
			if err == nil {
				r.Geometry, r.Values, err = o.read(keys)
			}
			if err != nil {
				return l.explainFeature(n, err)
			}
			if err := add(r); err != nil {
				return err
			}
		}
	}
	if partial {
		l.warnf("marked exceededTransferLimit, so the ArcGIS server may have sent only some features (%d); download the whole layer", n)
	}
	l.Columns = slices.Sorted(maps.Keys(keys.matches))
	return nil
}

// isPartial reports whether an ArcGIS server has marked the collection as cut off at its limit of features.
func (o *object) isPartial() bool {
	if !o.is("FeatureCollection") {
		return false
	}
	var properties object
	_ = json.Unmarshal(o.Properties, &properties) // They may be absent, or hold anything.
	return scalarText(o.Exceeded) == "true" || scalarText(properties.Exceeded) == "true"
}

// members yields a collection's features, or else the object itself.
func (o *object) members(yield func(*object, error) bool) {
	if !o.is("FeatureCollection") {
		yield(o, nil)
		return
	}
	o.Features.all(yield)
}

func (o *object) is(kind string) bool { return strings.EqualFold(o.Type, kind) }

// read returns a feature's geometry and the values of the wanted attributes.
func (o *object) read(keys propertyKeys) (orb.Geometry, []string, error) {
	var properties map[string]json.RawMessage
	if o != nil && o.is("Feature") {
		if err := o.checkCRS(); err != nil {
			return nil, nil, err
		}
		// Some programs write an empty list for no properties.
		if strings.HasPrefix(string(o.Properties), "{") {
			if err := json.Unmarshal(o.Properties, &properties); err != nil {
				return nil, nil, err
			}
		}
		o = o.Geometry
	}
	parts, err := o.appendGeometries(nil)
	return collect(parts), keys.values(properties), err
}

// propertyKeys remembers each key of a file's properties, and how well it matches each attribute.
type propertyKeys struct {
	attributes []string
	matches    map[string][]match
}

// values returns, for each attribute, the property of exactly its name, or else the best match.
func (k propertyKeys) values(properties map[string]json.RawMessage) []string {
	values := make([]string, len(k.attributes)) // At first, the best key for each.
	for key := range properties {
		matches, known := k.matches[key]
		if !known {
			for _, name := range k.attributes {
				matches = append(matches, matchHeading(key, name))
			}
			k.matches[key] = matches
		}
		for i, m := range matches {
			best := values[i]
			if m != noMatch && (best == "" || key == k.attributes[i] ||
				best != k.attributes[i] && cmp.Or(cmp.Compare(m, k.matches[best][i]), cmp.Compare(best, key)) > 0) {
				values[i] = key
			}
		}
	}
	for i, key := range values {
		if key != "" {
			values[i] = scalarText(properties[key])
		}
	}
	return values
}

// nonFinite matches the numbers that Python and GDAL write, although JSON has no such words.
var nonFinite = regexp.MustCompile(`(?i)^-?(nan|inf(inity)?)\b`)

// prepareJSON checks the limits, and puts NaN and Infinity in quotes, so that they matter only where
// a number is needed.
func (f *file) prepareJSON() error {
	var mended strings.Builder
	copied := 0
	depth, values, inString := 0, 0, false
	for i := 0; i < len(f.text); i++ {
		switch c := f.text[i]; {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == '{' || c == '[':
			if depth++; depth > maxJSONDepth {
				return f.errorf(f.lineAt(i), "nested deeper than the limit of %d levels; export the file again as plain GeoJSON", maxJSONDepth)
			}
		case c == '}' || c == ']':
			depth--
		case c == ',':
			if values++; values > maxJSONValues {
				return f.errorf(0, "more than the limit of %d values; simplify it or keep only what this job needs", maxJSONValues)
			}
		case c == 'N' || c == 'I' || c == 'i' || c == 'n' && !strings.HasPrefix(f.text[i:], "null"):
			start := i
			if i > 0 && f.text[i-1] == '-' {
				start--
			}
			if word := nonFinite.FindString(f.text[start:min(i+10, len(f.text))]); word != "" {
				mended.WriteString(f.text[copied:start])
				mended.WriteString(`"` + word + `"`)
				copied = start + len(word)
				i = copied - 1
			}
		}
	}
	if copied > 0 {
		mended.WriteString(f.text[copied:])
		f.text = mended.String()
	}
	return nil
}

func (f *file) lineAt(offset int) int {
	return 1 + strings.Count(f.text[:min(offset, len(f.text))], "\n")
}

func (f *file) checkTop(top *object) error {
	switch {
	case top.is("Topology"):
		return f.refuseFormat("TopoJSON")
	case top.Type == "" && strings.Contains(f.text, `"esriGeometry`):
		return f.refuseFormat("Esri JSON")
	case top.Type == "":
		return f.errorf(0, `JSON with no "type", so not GeoJSON; give a FeatureCollection, a Feature or a geometry`)
	case top.is("FeatureCollection") && top.Features == nil:
		return f.errorf(0, `the FeatureCollection has no "features" list; export the file again`)
	}
	if err := top.checkCRS(); err != nil {
		return f.errorf(0, "%v; convert it with: %s", err, f.conversion(""))
	}
	return nil
}

var (
	errForeignCRS = errors.New("not WGS84 longitude and latitude")
	wgs84         = regexp.MustCompile(`(?i)^(.*crs:?84h?|(.*epsg(.*\D)?)?(4326|4979)|wgs ?84)$`)
)

// checkCRS reads the crs member of the GeoJSON of 2008, which RFC 7946 dropped.
func (o *object) checkCRS() error {
	if o.CRS == nil {
		return nil
	}
	name := scalarText(o.CRS)
	var crs struct {
		Properties struct{ Name, Href, Code json.RawMessage }
	}
	if json.Unmarshal(o.CRS, &crs) == nil {
		p := crs.Properties
		name = cmp.Or(scalarText(p.Name), scalarText(p.Code), scalarText(p.Href), name)
	}
	if name == "" || wgs84.MatchString(name) {
		return nil
	}
	return fmt.Errorf("its crs is %.80q, %w", name, errForeignCRS)
}

func (f *file) explainJSON(err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return f.errorf(f.lineAt(int(syntax.Offset)), "not valid JSON (%v); mend it or export the file again", err)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return f.errorf(0, "the JSON stops in mid-way, so the file is cut short; export it again")
	}
	return f.errorf(0, "%v", explainType(err))
}

// explainType rewords the error of a JSON value of the wrong kind, and passes on any other.
func explainType(err error) error {
	mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case !ok:
		return err
	case mismatch.Field == "":
		return fmt.Errorf("a JSON %s stands where GeoJSON has an object; give a FeatureCollection, a Feature or a geometry", mismatch.Value)
	}
	return fmt.Errorf("%q cannot be a JSON %s in GeoJSON; export the file again", mismatch.Field, mismatch.Value)
}

func (f *file) explainFeature(n int, err error) error {
	switch {
	case errors.Is(err, errProjected):
		return f.errorf(0, "feature %d: %v; convert them with: %s", n, err, f.conversion("-s_srs EPSG:CODE "))
	case errors.Is(err, errForeignCRS):
		return f.errorf(0, "feature %d: %v; convert it with: %s", n, err, f.conversion("-s_srs EPSG:CODE "))
	}
	return f.errorf(0, "feature %d: %v", n, explainType(err))
}

// scalarText returns a JSON string's content, "" for null, and any other value as it is written.
func scalarText(raw json.RawMessage) string {
	var text string
	if json.Unmarshal(raw, &text) != nil {
		return oneLine(string(raw))
	}
	return oneLine(text)
}
