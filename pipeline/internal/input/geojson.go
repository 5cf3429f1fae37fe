package input

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/tidwall/gjson"

	"outskirts/internal/words"
)

const (
	maxJSONDepth  = 64 // a MultiPolygon in a FeatureCollection takes 8
	maxJSONValues = 50_000_000
)

// object is any GeoJSON object. orb's decoder is not used, because it passes impossible
// coordinates and panics on a null inside a collection.
type object struct {
	kind                              string
	crs, features, properties         value
	geometry, geometries, coordinates value
	exceeded, name, id                value
}

// parseObject returns nil for null.
func parseObject(v value) (*object, error) {
	if v.isNull() {
		return nil, nil
	}
	if !v.isObject() {
		return nil, fmt.Errorf("a JSON %s stands where GeoJSON has an object; give a FeatureCollection, a Feature or a geometry", v.kind())
	}
	o := &object{}
	for key, member := range v.members {
		fits := true
		switch strings.ToLower(key) {
		case "type":
			o.kind = member.text()
		case "crs":
			o.crs = member
		case "id":
			o.id = member
		case "name":
			o.name = member
		case "features":
			o.features, fits = member, member.isList()
		case "properties":
			o.properties = member // Some programs write an empty list for none.
		case "geometry":
			o.geometry, fits = member, member.isObject()
		case "geometries":
			o.geometries, fits = member, member.isList()
		case "coordinates":
			o.coordinates = member
		case "exceededtransferlimit":
			o.exceeded = member
		}
		if !fits && !member.isNull() {
			return nil, fmt.Errorf("%q cannot be a JSON %s in GeoJSON; export the file again", key, member.kind())
		}
	}
	return o, nil
}

func (o *object) is(kind string) bool { return strings.EqualFold(o.kind, kind) }

// systemName returns the name in the object's crs member, or "" if there is none. That member is from the GeoJSON of
// 2008, and RFC 7946 dropped it.
func (o *object) systemName() string {
	p := o.crs.get("properties")
	return words.OneLine(cmp.Or(p.get("name").text(), p.get("code").text(), p.get("href").text(), o.crs.text()))
}

// isPartial reports whether an ArcGIS server has marked the collection as cut off at its limit of features.
func (o *object) isPartial() bool {
	return o.is("FeatureCollection") && (o.exceeded.text() == "true" || o.properties.get("exceededTransferLimit").text() == "true")
}

func (f *file) isJSON() bool {
	return strings.HasPrefix(strings.TrimLeft(f.text, " \t\n\x1e"), "{") || extension(f.path) == ".geojson" || extension(f.path) == ".json"
}

// readGeoJSON reads the features in the file's order. A geometry outside any Feature counts as one
// feature, and several JSON texts in a row are read as one collection.
func (l *Layer) readGeoJSON(ctx context.Context) error {
	if err := l.prepareJSON(); err != nil {
		return err
	}
	l.marks, l.hasProperties = fixedMarks, true
	keys := &propertyKeys{file: l.file, filter: &l.filter, wanted: l.wanted(), matches: map[string][]match{}}
	partial := false
	for rest := l.text; ; {
		if rest = strings.TrimLeftFunc(rest, func(c rune) bool { return c <= ' ' || c == ',' }); rest == "" {
			break
		}
		// Take the next JSON text. gjson skips anything before it that is not JSON, so the prefix is checked below.
		text := value(gjson.Get(rest, "..0").Raw)
		if !strings.HasPrefix(rest, string(text)) || !gjson.Valid(string(text)) {
			return l.explainJSON(len(l.text) - len(rest))
		}
		rest = rest[len(text):]
		top, err := l.parseTop(text)
		if err != nil {
			return err
		}
		if top.is("Topology") {
			if err := l.readTopology(ctx, text, keys); err != nil {
				return err
			}
			continue
		}
		partial = partial || top.isPartial()
		features := top.features.items
		if !top.is("FeatureCollection") {
			features = slices.Values([]value{text})
		}
		for feature := range features {
			if err := l.addFeature(ctx, feature, keys); err != nil {
				return err
			}
		}
	}
	if partial {
		l.warnf("partial_download", "marked exceededTransferLimit, so the ArcGIS server may have sent only some features (%d); download the whole layer", l.rows)
	}
	l.Columns = slices.Sorted(maps.Keys(keys.matches))
	if l.rows == 0 {
		return nil
	}
	return l.checkWhereColumns()
}

func (l *Layer) parseTop(text value) (*object, error) {
	top, err := parseObject(text)
	switch {
	case err != nil:
		return nil, l.errorf(0, "%v", err)
	case top != nil && top.kind == "" && strings.Contains(string(text), `"esriGeometry`):
		return nil, l.needsGDAL("this is Esri JSON")
	case top == nil || top.kind == "":
		return nil, l.errorf(0, `JSON with no "type", so not GeoJSON; give a FeatureCollection, a Feature or a geometry`)
	case top.is("FeatureCollection") && top.features.isNull():
		return nil, l.errorf(0, `the FeatureCollection has no "features" list; export the file again`)
	}
	if err := l.refuseLayer(top.name.text()); err != nil && !top.is("Topology") {
		return nil, err
	}
	return top, l.useSystem(top.systemName())
}

// addFeature adds a Feature, a geometry by itself, or null.
func (l *Layer) addFeature(ctx context.Context, text value, keys *propertyKeys) error {
	place := l.rows + 1
	o, err := parseObject(text)
	if err != nil {
		return l.explainAt(place, err)
	}
	var properties, id value
	if o != nil && o.is("Feature") {
		if err := l.useSystem(o.systemName()); err != nil {
			return err
		}
		properties, id = o.properties, o.id
		if o, err = parseObject(o.geometry); err != nil {
			return l.explainAt(place, err)
		}
	}
	return l.add(ctx, place, keys.values(properties, id), func() (orb.Geometry, error) {
		parts, err := l.appendGeometries(nil, o)
		return collect(parts), err
	})
}

// propertyKeys remembers each key of a file's properties, and how well it matches each wanted column.
type propertyKeys struct {
	*file
	filter  *filter
	wanted  []string
	matches map[string][]match
}

// values returns a feature's value for each wanted column. It uses the property with exactly that name, or else the one
// whose key matches best. If there is no property "id", the feature's id member serves as one, since GIS programs show
// it as a column.
func (k *propertyKeys) values(properties, id value) []string {
	cells := make([]string, 2*len(k.wanted))
	values, bestKeys := cells[:len(k.wanted)], cells[len(k.wanted):]
	see := func(key string, property value) {
		matches, known := k.matches[key]
		if !known {
			for _, name := range k.wanted {
				matches = append(matches, k.matchHeading(key, name))
			}
			k.matches[strings.Clone(key)] = matches
		}
		for i, m := range matches {
			best := bestKeys[i]
			if m != noMatch && (best == "" || key == k.wanted[i] ||
				best != k.wanted[i] && cmp.Or(cmp.Compare(m, k.matches[best][i]), cmp.Compare(best, key)) > 0) {
				bestKeys[i], values[i] = key, property.cell()
				k.filter.setText(i, strings.HasPrefix(string(property), `"`))
			}
		}
	}
	for key, property := range properties.members {
		see(key, property)
	}
	if !id.isNull() && properties.get("id") == "" {
		see("id", id)
	}
	return values
}

// nonFinite matches the numbers that Python and GDAL write, although JSON has no such words.
var nonFinite = regexp.MustCompile(`(?i)^-?(nan|inf(inity)?)\b`)

// prepareJSON checks the limits on depth and size. It also puts NaN and Infinity in quotes, so that the text is valid
// JSON and they cause an error only where a number is needed.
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

// explainJSON says what is wrong with the JSON text that starts at the offset.
func (f *file) explainJSON(offset int) error {
	err := json.NewDecoder(strings.NewReader(f.text[offset:])).Decode(new(struct{}))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return f.errorf(f.lineAt(offset+int(syntax.Offset)), "not valid JSON (%v); mend it or export the file again", err)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return f.errorf(0, "the JSON stops in mid-way, so the file is cut short; export it again")
	}
	return f.errorf(f.lineAt(offset), "not valid JSON; mend it or export the file again")
}
