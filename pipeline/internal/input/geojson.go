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
}

// record is one feature of a GeoJSON file.
type record struct {
	properties map[string]json.RawMessage
	geometries []orb.Geometry // none for a null or empty geometry
}

// eachRecord calls visit for each feature in the file's order. A bare geometry is one feature, and
// several JSON texts in a row are read as one collection.
func (f *file) eachRecord(visit func(record) error) error {
	if err := f.checkJSONSize(); err != nil {
		return err
	}
	n := 0
	decoder := json.NewDecoder(strings.NewReader(f.text))
	for {
		var top object
		if err := decoder.Decode(&top); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return f.explainJSON(err)
		}
		if err := f.checkTop(&top); err != nil {
			return err
		}
		for o, err := range top.members {
			n++
			if err == nil {
				err = o.visit(visit)
			}
			if err != nil {
				return f.explainFeature(n, err)
			}
		}
	}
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

func (o *object) visit(visit func(record) error) error {
	var r record
	if o != nil && o.is("Feature") {
		if err := o.checkCRS(); err != nil {
			return err
		}
		// Some programs write an empty list for no properties.
		if strings.HasPrefix(string(o.Properties), "{") {
			if err := json.Unmarshal(o.Properties, &r.properties); err != nil {
				return err
			}
		}
		o = o.Geometry
	}
	var err error
	if r.geometries, err = o.appendGeometries(nil); err != nil {
		return err
	}
	return visit(r)
}

func (f *file) checkJSONSize() error {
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
		}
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

// property returns the text of the property with this name, or else with it in another letter case.
func (r record) property(name string) string {
	if raw, ok := r.properties[name]; ok {
		return scalarText(raw)
	}
	for _, key := range r.keys() {
		if strings.EqualFold(strings.TrimSpace(key), name) {
			return scalarText(r.properties[key])
		}
	}
	return ""
}

func (r record) keys() []string { return slices.Sorted(maps.Keys(r.properties)) }

func (r record) polygons() orb.MultiPolygon {
	var area orb.MultiPolygon
	for _, g := range r.geometries {
		switch g := g.(type) {
		case orb.Polygon:
			area = append(area, g)
		case orb.MultiPolygon:
			area = append(area, g...)
		}
	}
	return area
}

func (f *file) jsonFeatures() ([]Feature, error) {
	var features []Feature
	skipped := 0
	names := map[string]bool{}
	err := f.eachRecord(func(r record) error {
		if len(r.geometries) == 0 {
			skipped++
			return nil
		}
		for key := range r.properties {
			names[strings.ToLower(strings.TrimSpace(key))] = true
		}
		sensitivity, err := r.sensitivity()
		for _, g := range r.geometries {
			features = append(features, Feature{Name: r.property("name"), Sensitivity: sensitivity, Geometry: g})
		}
		return err
	})
	if skipped > 0 {
		f.warnf("features with a null or empty geometry are skipped (%d); give them a position if they should count", skipped)
	}
	f.warnOfUnread("property", slices.Sorted(maps.Keys(names)))
	return features, err
}

func (r record) sensitivity() (float64, error) {
	// JSON's own decimal mark is the point.
	return marks{point: true}.sensitivity(r.property("sensitivity"))
}

func (f *file) jsonArea() (District, error) {
	var whole District
	err := f.eachRecord(func(r record) error {
		polygons := r.polygons()
		if len(polygons) == 0 {
			return nil
		}
		if name := r.property("name"); whole.Area == nil {
			whole.Name = name
		} else if name != whole.Name {
			whole.Name = ""
		}
		whole.Area = append(whole.Area, polygons...)
		return nil
	})
	if err != nil {
		return District{}, err
	}
	if whole.Area == nil {
		return District{}, f.noPolygon()
	}
	return whole, nil
}

func (f *file) jsonDistricts(property string) ([]District, error) {
	var districts []District
	err := f.eachRecord(func(r record) error {
		d := District{Name: r.property(property), Area: r.polygons()}
		switch {
		case len(r.geometries) == 0:
			return nil
		case d.Area == nil:
			return fmt.Errorf("a %s is not an area; keep only the districts' polygons", r.geometries[0].GeoJSONType())
		case d.Name == "":
			return fmt.Errorf("the property %q is missing or empty (present: %.40q); fill it in, or set split.name to one that names the districts",
				property, r.keys())
		}
		districts = append(districts, d)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if districts == nil {
		return nil, f.noPolygon()
	}
	return districts, nil
}

func (f *file) noPolygon() error {
	return f.errorf(0, "holds no polygon; draw the area as a Polygon or MultiPolygon, not as points or lines")
}
