package result

import (
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/invopop/jsonschema"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// centerMembers are the JSON members of a center that are not columns.
type centerMembers struct {
	position
	Clearances []Clearance `json:"clearances,omitempty"`
	Scenarios  *Robustness `json:"scenarios,omitempty"`
}

// JSONSchemaAlias tells the jsonschema package what MarshalJSON writes besides the columns.
func (Center) JSONSchemaAlias() any { return centerMembers{} }

// Schema describes run.json. It allows no member that this version does not write.
func Schema() *jsonschema.Schema {
	types := map[string]reflect.Type{}
	r := jsonschema.Reflector{Anonymous: true, ExpandedStruct: true, Mapper: ownForm, Namer: func(t reflect.Type) string {
		if t.Name() == "" {
			return ""
		}
		name := strings.TrimPrefix(path.Base(t.PkgPath())+"."+t.Name(), "result.")
		if t == reflect.TypeFor[centerMembers]() {
			name = "Center"
		}
		types[name] = t
		return name
	}}
	s := r.Reflect(Run{})
	s.Title = "An Outskirts run.json"
	for name, definition := range s.Definitions {
		allowNilParts(definition, types[name])
	}
	region := s.Definitions["Region"].Properties
	region.Value("status").Enum = []any{Solved, NoCandidate, Failed}
	region.Set("removed", orNull(region.Value("removed"))) // a DIMACS graph has no list

	center := s.Definitions["Center"]
	for _, c := range slices.Concat(commonColumns, []Column{RegionIDColumn, StaleColumn}) {
		center.Properties.Set(c.Name, fieldSchema(c.Field))
		center.Required = append(center.Required, c.Name)
	}
	for _, c := range slices.Concat(osm.center, dimacs.center, []Column{haulLimitColumn(false), haulLimitColumn(true), RobustnessColumn, {Field: MeasureField(Amount)}}) {
		center.Properties.Set(c.Name, orNull(fieldSchema(c.Field)))
	}
	for _, f := range measure.Fields() {
		if _, isColumn := center.Properties.Get(f.Name); !isColumn {
			center.Properties.Set(f.Name, orNull(fieldSchema(MeasureField(f))))
		}
	}
	center.PatternProperties = ringSchemas()
	s.Definitions["Plan"].PatternProperties = ringSchemas()
	return s
}

// ringSchemas describes the counts of people or homes, whose names hold the job's radii and groups.
func ringSchemas() map[string]*jsonschema.Schema {
	return map[string]*jsonschema.Schema{
		`^(people|homes)_[0-9]+m$`:                     orNull(&jsonschema.Schema{Type: "number"}),
		`^(people|(people|homes)_[0-9]+m)_incomplete$`: orNull(&jsonschema.Schema{Type: "boolean"}),
		`^(people|homes)_[0-9]+m_.+$`:                  {AnyOf: []*jsonschema.Schema{{Type: "number"}, {Type: "boolean"}, {Type: "null"}}}, // a group, or the flag above
	}
}

// ownForm returns the schema of a numeric type that has its own MarshalJSON, and nil for any other type.
func ownForm(t reflect.Type) *jsonschema.Schema {
	switch t {
	case reflect.TypeFor[Optional]():
		return orNull(&jsonschema.Schema{Type: "number"})
	case reflect.TypeFor[measure.Reach]():
		return &jsonschema.Schema{AnyOf: []*jsonschema.Schema{{Type: "number"}, {Type: "string", Pattern: ` min$`}}}
	}
	return nil
}

// allowNilParts stops requiring the members that come from an embedded pointer, such as a failed region's answer.
func allowNilParts(s *jsonschema.Schema, t reflect.Type) {
	if t.Kind() != reflect.Struct {
		return
	}
	for _, f := range reflect.VisibleFields(t) {
		name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		for depth := 1; depth < len(f.Index); depth++ {
			if t.FieldByIndex(f.Index[:depth]).Type.Kind() == reflect.Pointer {
				s.Required = slices.DeleteFunc(s.Required, func(required string) bool { return required == name })
			}
		}
	}
}

func fieldSchema(f layer.Field) *jsonschema.Schema {
	names := map[layer.Type]string{layer.Text: "string", layer.Integer: "integer", layer.Real: "number", layer.Boolean: "boolean"}
	return &jsonschema.Schema{Type: names[f.Type], Title: f.Label}
}

func orNull(s *jsonschema.Schema) *jsonschema.Schema {
	return &jsonschema.Schema{AnyOf: []*jsonschema.Schema{s, {Type: "null"}}}
}
