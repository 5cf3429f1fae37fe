package job

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/invopop/jsonschema"

	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

// A key's struct tags describe it. `help` is one sentence, with code in single quotes. `default` describes the default
// in words, where the value in the default job would mislead. `range` is the least and the greatest number, as in "0,1"
// or "0,". `see` is the page of the manual that says more.

type schema = jsonschema.Schema

// untagged declares the keys that fill no single field of a Job.
type untagged struct {
	Preset     string              `job:"preset,word" default:"'none'" see:"presets.md" help:"The preset to start from."`
	Scenarios  map[string]Scenario `job:"scenarios,off" see:"plans.md#scenarios" help:"Changes to the job by name, each in the job's own keys, which are solved beside it."`
	Robustness bool                `job:"robustness" see:"plans.md#whether-the-winner-holds" help:"Whether to add scenarios with each setback and limit a fifth less and a fifth more."`
}

// Schema returns a JSON Schema of the job file, for editors. It gives each key's forms and range, and lists fixed words
// in lower case only. Checks that depend on other keys are left to [Job.Validate].
func Schema() *jsonschema.Schema {
	d := describer{newBuilder()}
	s := d.object(slices.Concat(membersOf(reflect.ValueOf(&untagged{}).Elem(), ""), d.job.members(reflect.ValueOf(d.job).Elem())))
	s.Version, s.Title, s.Definitions = jsonschema.Version, "An Outskirts job", jsonschema.Definitions{
		"off":    {Enum: append(enum("off", "none", "no").Enum, false)},
		"text":   anyOf(typed("string"), typed("number"), typed("boolean")), // to YAML, 2024 and true are not strings
		"texts":  oneOrMany(ref("text")),
		"switch": anyOf(typed("boolean"), enum("yes", "no", "on", "off")),
	}
	for quantity, form := range quantityForms {
		s.Definitions[string(quantity)] = &schema{Type: "string", Pattern: unitPattern(quantity), Description: "Give " + form.noun + " such as " + form.examples + "."}
	}
	return s
}

// A describer builds the schema by walking over the default job. It turns on each optional mapping, such as haul, as it
// enters it, to learn the defaults of the keys inside.
type describer struct{ *builder }

func (d describer) object(members []member) *schema {
	s := &schema{Type: "object", Properties: jsonschema.NewProperties(), AdditionalProperties: jsonschema.FalseSchema}
	for _, m := range members {
		s.Properties.Set(m.key, d.key(m))
	}
	return s
}

// mapping describes the keys of a struct.
func (d describer) mapping(v reflect.Value) *schema { return d.object(d.job.members(v)) }

// sameAsJob adds some of the job's own keys to a mapping.
func sameAsJob(s *schema, keys []string) *schema {
	for _, key := range keys {
		s.Properties.Set(key, &schema{Ref: "#/properties/" + key})
	}
	return s
}

func (d describer) key(m member) *schema {
	s := &schema{Description: m.tag.Get("help")}
	mayBeOff := m.form == "off" || m.form == "limit" || onlyKey(m.form) != ""
	if page := m.tag.Get("see"); page != "" {
		s.Comments = "docs/" + regexp.MustCompile(`^#`).ReplaceAllString(page, "job-file.md#")
	}
	switch v := m.value; {
	case m.tag.Get("default") != "":
		s.Description += " Default: " + m.tag.Get("default") + "."
	case v.IsZero() && mayBeOff:
		s.Default = "off"
	case v.Kind() == reflect.Struct && inline(v) != nil:
		s.Default = inline(v).Value
	case v.Kind() == reflect.Bool, !v.IsZero() && inline(v) != nil:
		s.Default = v.Interface()
	}
	if s.AnyOf = d.forms(m); mayBeOff {
		s.AnyOf = append(s.AnyOf, ref("off"))
	}
	return s
}

// forms lists the ways to write a key's value, other than off. It follows [field.read].
func (d describer) forms(m member) []*schema {
	v := m.value
	if only := onlyKey(m.form); only != "" {
		s := d.object(append([]member{m.inBraces()}, membersOf(reflect.ValueOf(d.job).Elem(), m.key+".")...))
		s.Properties.Value(only).AnyOf = m.numbers(true)
		return []*schema{s}
	}
	if v.Kind() == reflect.Pointer {
		v = d.turnOn(v)
	}
	switch v.Interface().(type) {
	case []string:
		return []*schema{ref("texts")}
	case Source:
		return []*schema{typed("string"), {Type: "array", Items: typed("string"), MinItems: new(uint64(1)), MaxItems: new(uint64(maxFiles)), UniqueItems: true}}
	case rule.Tags, map[string][]string:
		return []*schema{mapOf(ref("texts"))}
	case float64, int64, int:
		return m.numbers(m.form == "limit")
	case []float64:
		return oneOrMany(anyOf(m.numbers(false)...)).AnyOf
	case map[string]float64:
		return []*schema{mapOf(anyOf(m.numbers(false)...))}
	case measure.Reach:
		return append(m.numbers(true), ref(string(input.Lengths)), ref(string(input.Times)))
	case [4]float64:
		return []*schema{numberList(4)}
	case []rule.Rule:
		one := d.mapping(reflect.ValueOf(&rule.Rule{}).Elem())
		return []*schema{mapOf(anyOf(one, ref("off"))), listOf(&schema{Ref: "#/properties/" + m.key + "/anyOf/0/additionalProperties/anyOf/0"})}
	case []Region:
		one := sameAsJob(d.mapping(reflect.ValueOf(&Region{}).Elem()), regionKeys())
		one.Required = []string{"source"}
		return []*schema{listOf(one)}
	case []Place:
		return append(oneOrMany(anyOf(d.mapping(reflect.ValueOf(&Place{}).Elem()), typed("string"), numberList(2))).AnyOf, ref("off"))
	case map[string]Scenario:
		keys := slices.DeleteFunc(regionKeys(), func(key string) bool { return slices.Contains(wholeRunKeys, key) })
		one, byNumber := sameAsJob(d.object(nil), keys), mapOf(sameAsJob(d.object(nil), keys))
		byNumber.Description, byNumber.PropertyNames = "Changes for single entries of regions, by their numbers from 1.", &schema{Pattern: `^[0-9]+$`}
		one.Properties.Set(regionsKey, byNumber)
		return []*schema{mapOf(anyOf(one, ref("off")))}
	case rule.Origin, rule.Census:
		return []*schema{d.mapping(v), enum(fromHomes)}
	case Area:
		return []*schema{d.mapping(v), enum("none")}
	case rule.Terrain:
		return []*schema{d.mapping(v), enum(download), typed("string")}
	case rule.Existing:
		return []*schema{d.mapping(v), typed("string")}
	case bool:
		return []*schema{ref("switch")}
	case string:
		if words := choices(m.key); m.form == "word" && words != nil {
			return []*schema{enum(words...)}
		}
		return []*schema{ref("text")}
	}
	return []*schema{d.mapping(v)}
}

// turnOn returns what a pointer holds after {} has been read into it.
func (d describer) turnOn(pointer reflect.Value) reflect.Value {
	d.rootOf(document{root: &value{kind: mapping}}).read(pointer, "") // a missing key is no fault here
	return pointer.Elem()
}

// inBraces returns the key that the member's form names.
func (m member) inBraces() member {
	return member{key: onlyKey(m.form), unit: m.unit, value: m.value, tag: reflect.StructTag(`default:"Required" help:"The ` + onlyKey(m.form) + ` of the ` + m.key + `."`)}
}

// numbers lists the ways to write one of a key's numbers.
func (m member) numbers(aboveZero bool) []*schema {
	least, most, _ := strings.Cut(m.tag.Get("range"), ",")
	s := &schema{Type: "number", Minimum: json.Number(least), Maximum: json.Number(most)}
	if m.value.CanInt() {
		s.Type = "integer"
	}
	switch {
	case m.form == fewest:
		s.Minimum, s.Maximum = "0", json.Number(strconv.Itoa(decide.MostNew))
		return []*schema{s, enum(fewest)}
	case least == "" && aboveZero:
		s.ExclusiveMinimum = "0"
	case least == "" && m.unit != "":
		s.Minimum = "0"
	}
	if m.unit == "" {
		return []*schema{s}
	}
	return []*schema{s, ref(string(m.unit))}
}

// unitPattern matches a number with a unit, as [input.FindUnit] lets it be spelt. A schema's patterns have no
// flag for letter case.
func unitPattern(q input.Quantity) string {
	var names []string
	for _, u := range input.Units {
		if u.Quantity == q {
			names = append(names, u.Names...)
		}
	}
	spelt := strings.NewReplacer("2", `\^?[2²]`, "sq", `sq\.? ?`).Replace(strings.Join(names, "|"))
	spelt = regexp.MustCompile(`[a-z]`).ReplaceAllStringFunc(spelt, func(c string) string { return "[" + c + strings.ToUpper(c) + "]" })
	return strings.TrimSuffix(decimal.String(), "$") + ` *((` + spelt + `)\.?)?$`
}

func ref(name string) *schema        { return &schema{Ref: "#/$defs/" + name} }
func typed(name string) *schema      { return &schema{Type: name} }
func anyOf(forms ...*schema) *schema { return &schema{AnyOf: forms} }
func listOf(item *schema) *schema    { return &schema{Type: "array", Items: item} }
func mapOf(value *schema) *schema    { return &schema{Type: "object", AdditionalProperties: value} }
func oneOrMany(item *schema) *schema { return anyOf(item, listOf(item)) }

func numberList(n uint64) *schema {
	return &schema{Type: "array", Items: typed("number"), MinItems: &n, MaxItems: &n}
}

func enum(words ...string) *schema {
	s := &schema{}
	for _, word := range words {
		s.Enum = append(s.Enum, word)
	}
	return s
}

// SetKeys maps the keys that --set can change in the default job to the words that each takes. It leaves out the keys
// within lists and scenarios.
func SetKeys() map[string][]string {
	keys, defaults := map[string][]string{}, Default()
	rules := map[string][]rule.Rule{"sites": defaults.Sites, "exclude": defaults.Exclude}
	var add func(key string, s *schema)
	add = func(key string, s *schema) {
		switch s.Ref {
		case ref("off").Ref:
			s = enum("off")
		case ref("switch").Ref:
			s = enum("true", "false")
		}
		keys[key] = slices.Clip(keys[key])
		for _, word := range s.Enum {
			keys[key] = append(keys[key], fmt.Sprint(word))
		}
		for _, form := range s.AnyOf {
			add(key, form)
		}
		for p := s.Properties.Oldest(); p != nil; p = p.Next() {
			add(child(key, p.Key), p.Value)
		}
		for _, r := range rules[key] {
			if s.AdditionalProperties != nil {
				add(child(key, r.Name), s.AdditionalProperties)
			}
		}
	}
	add("", Schema())
	delete(keys, "")
	return keys
}
