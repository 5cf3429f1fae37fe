// Package layer describes a set of features and their fields, independently of any file format.
package layer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
)

// A Layer is a set of features in WGS84.
type Layer struct {
	// Name is the name of its table, or of its file without the extension.
	Name string
	// Geometry is the layer's type of geometry. A layer of a Multi type may also hold single shapes. If it is Mixed,
	// Mix lists which of Point, LineString and Polygon the layer has, as single shapes or as Multi shapes.
	Geometry string
	Mix      []string
	// Credit names the source of the data, if its licence requires that.
	Credit string
	// RegionOnly says that the layer gets a file of its own for each region, but none for the whole run.
	RegionOnly bool
	// Tabular says that the merged layer is also useful in a spreadsheet, and so gets a CSV file.
	Tabular bool
	Style   Style
	Fields  []Field
	// Each visits the features in order, and stops at the first error. The visitor gets a value for each
	// field. It must not keep the values or the geometry, whose memory is reused. Each may be called
	// several times, also concurrently.
	Each func(visit Visitor) error
	// Parts, unless nil, divides a large layer into consecutive parts, so that a format can work on several at once.
	// Each of these functions visits one part, under the same rules as Each.
	Parts []func(visit Visitor) error
}

// A Visitor is called with one feature.
type Visitor func(geometry orb.Geometry, values []Value) error

// The types of geometry, by their names in GeoJSON.
const (
	Point           = "Point"
	LineString      = "LineString"
	Polygon         = "Polygon"
	MultiPoint      = "MultiPoint"
	MultiLineString = "MultiLineString"
	MultiPolygon    = "MultiPolygon"
	Mixed           = "Geometry"
)

// A Type is the type of a field's values.
type Type uint8

// The types of field.
const (
	Text Type = iota
	Integer
	Real
	Boolean
)

// The units of Real fields. A field without a unit has "".
const (
	Metres       = "m"
	Minutes      = "min"
	SquareMetres = "m2"
	Share        = "share" // a part of 1
	Percent      = "percent"
	Count        = "count" // of people or homes
)

// A Field describes one property of a layer's features.
type Field struct {
	// Name is the property's name in files, and Label is its heading in the tables that people read. Fields with the
	// same Label give one figure in several units, and share a cell in those tables.
	Name, Label string
	Type        Type
	Unit        string
	// Headline gives the field a column in the tables that people read. A Boolean field gets a note instead, in the
	// rows where it is true.
	Headline bool
}

// A State says whether a feature has a value for a field.
type State uint8

const (
	// Absent says that the field does not apply to the feature, as when regions of two kinds are merged.
	Absent State = iota
	// Null says that the field applies, but has no value.
	Null
	// Set says that there is a value.
	Set
)

// A Value is one field of one feature. If it is Set, the member named after the field's Type holds it.
type Value struct {
	State   State
	Boolean bool
	Integer int64
	Real    float64
	Text    string
}

// Words rounds a value for people to read, with its unit.
func (f Field) Words(v Value) string {
	switch {
	case v.State == Absent:
		return ""
	case v.State == Null:
		return "none"
	case f.Type == Text:
		return v.Text
	case f.Type == Integer:
		return fmt.Sprint(v.Integer)
	case f.Type == Boolean:
		return fmt.Sprint(v.Boolean)
	case f.Unit == Metres:
		return words.Length(v.Real)
	case f.Unit == Minutes:
		return words.Minutes(v.Real)
	case f.Unit == SquareMetres:
		return words.Area(v.Real)
	case f.Unit == Share:
		return words.Percent(v.Real)
	case f.Unit == Percent:
		return fmt.Sprintf("%.1f%%", v.Real)
	case f.Unit == Count:
		return words.Count(v.Real)
	}
	return words.Score(v.Real)
}

// With returns a copy of the layer in which every feature has the value v in the field f. If the layer lacks the field,
// it is added as the last one.
func (l Layer) With(f Field, v Value) *Layer {
	at := slices.Index(l.Fields, f)
	if at < 0 {
		at, l.Fields = len(l.Fields), append(slices.Clip(l.Fields), f)
	}
	fill := func(each func(Visitor) error) func(Visitor) error {
		return func(visit Visitor) error {
			row := make([]Value, len(l.Fields))
			return each(func(geometry orb.Geometry, values []Value) error {
				copy(row, values)
				row[at] = v
				return visit(geometry, row)
			})
		}
	}
	l.Each, l.Parts = fill(l.Each), slices.Clone(l.Parts)
	for i, part := range l.Parts {
		l.Parts[i] = fill(part)
	}
	return &l
}

// AddCredit names another source of the layer's data, unless the layer already names it or credit is "".
func (l *Layer) AddCredit(credit string) {
	if !strings.Contains(l.Credit, credit) {
		l.Credit += ". " + credit
	}
}

// Merge returns a layer with the features of all parts and the fields of all forms. A form is a layer that serves only
// as a template, and there must be at least one. Fields are matched by name. A field of a part is left out if no form
// has it, and a part with another type of geometry is left out entirely. If some form has multipoints, each point
// becomes a multipoint.
func Merge(forms, parts []*Layer) *Layer {
	merged := *forms[0]
	merged.Fields, merged.Parts = nil, nil
	indexOf := func(f Field) int {
		return slices.IndexFunc(merged.Fields, func(known Field) bool { return known.Name == f.Name })
	}
	for _, form := range forms {
		merged.Credit = cmp.Or(merged.Credit, form.Credit)
		if form.Geometry == MultiPoint {
			merged.Geometry = MultiPoint
		}
		at := len(merged.Fields) // a new field goes before the one that follows it in its form
		for _, f := range slices.Backward(form.Fields) {
			if known := indexOf(f); known >= 0 {
				at = known
			} else {
				merged.Fields = slices.Insert(merged.Fields, at, f)
			}
		}
	}
	merged.Each = func(visit Visitor) error {
		for _, part := range parts {
			widens := part.Geometry == Point && merged.Geometry == MultiPoint
			if part.Geometry != merged.Geometry && !widens {
				continue
			}
			row, places := make([]Value, len(merged.Fields)), make([]int, len(part.Fields))
			for k, f := range part.Fields {
				places[k] = indexOf(f)
			}
			err := part.Each(func(geometry orb.Geometry, values []Value) error {
				for k, place := range places {
					if place >= 0 {
						row[place] = values[k]
					}
				}
				if point, ok := geometry.(orb.Point); ok && widens {
					geometry = orb.MultiPoint{point}
				}
				return visit(geometry, row)
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	return &merged
}
