package job

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/input"
)

// labelKeys returns the keys by which scenarios are told apart.
func (s Settings) labelKeys() Keys {
	s.Tradeoff, s.Objective = 0, cmp.Or(s.Objective, Farthest)
	keys := s.Keys()
	if s.Preset != nil {
		keys[presetKey] = s.Preset.Name
	}
	return keys
}

func (j *Job) labelKeys() Keys {
	keys := j.GraphKeys(Region{})
	maps.Copy(keys, j.Settings.labelKeys())
	return keys
}

// describe says what the scenario changes, as a clause.
func (s Scenario) describe() string {
	const few = 3
	var clauses []string
	for _, c := range s.Changes {
		if c.Key == presetKey && len(s.Changes) > few {
			return fmt.Sprintf("the preset is %s and %d other keys differ", cmp.Or(c.Value, "none"), len(s.Changes)-1)
		}
		clauses = append(clauses, c.clause())
	}
	switch n := len(clauses); {
	case n == 0 && s.OwnGraphs:
		return "a file is replaced by one of the same name, or a rule's description changes"
	case n == 0:
		return "nothing changes"
	case n == 1:
		return clauses[0]
	case n > few:
		return fmt.Sprintf("%s and %d more keys change", strings.Join(clauses[:few-1], ", "), n-few+1)
	default:
		return strings.Join(clauses[:n-1], ", ") + " and " + clauses[n-1]
	}
}

var nouns = map[string]string{
	"plot.area": "the plot's area", "max_main_road": "the main-road limit", "objective": "the objective", presetKey: "the preset",
	"haul.max_ratio": "the haul limit", "haul.max_mean": "the limit on the mean haul", "haul.max_longest": "the limit on the longest haul",
	"min_score": "the least score", "facilities.new": "the number of new facilities", "facilities.within": "the haul that counts as covered",
	"plot.max_slope": "the slope limit, in per cent,", "people.max": "the limit on people",
	"haul.min_served": "the share of the demand that must be connected", "facilities.min_covered": "the share of the demand that must be covered",
}

func (c KeyChange) clause() string {
	const longest = 40
	noun := cmp.Or(nouns[c.Key], c.Key)
	if rule, ok := strings.CutSuffix(c.Key, ".setback"); ok {
		_, rule, _ = strings.Cut(rule, ".")
		noun, c.Base, c.Value = "the "+strings.ReplaceAll(rule, "_", " ")+" setback", cmp.Or(c.Base, "0"), cmp.Or(c.Value, "0")
	}
	x, unit := amount(c.Key, c.Value)
	was, wasUnit := amount(c.Key, c.Base)
	verb := " is "
	switch {
	case c.Key == "facilities" && c.Base == "":
		return "facilities are chosen together"
	case c.Value == "":
		return noun + " is off"
	case len(c.Value) > longest:
		return noun + " changes"
	case x == nil:
		return noun + verb + strings.Trim(c.Value, `"`)
	case was != nil && unit == wasUnit && *x > *was:
		verb = " rises to "
	case was != nil && unit == wasUnit:
		verb = " falls to "
	}
	switch number := strconv.FormatFloat(*x, 'f', -1, 64); {
	case c.Key == "min_score":
		return noun + verb + number
	case c.Key == "haul.max_ratio" && *x == 1:
		return noun + verb + "the least of any candidate"
	case c.Key == "haul.max_ratio":
		return noun + verb + number + " times the least"
	case unit == input.Lengths:
		return noun + verb + words.GivenLength(*x)
	case unit == input.Areas:
		return noun + verb + words.Area(*x)
	default:
		return strings.TrimSpace(noun + verb + number + " " + unitNames[unit])
	}
}

var unitNames = map[input.Quantity]string{input.Lengths: "m", input.Areas: "m2", input.Times: "min", input.Speeds: "km/h", input.Weights: "t"}

func newVariation(key, text, base string) *Variation {
	number, unit := amount(key, text)
	v := &Variation{Key: key, Value: text, Number: number}
	if number != nil {
		v.Unit = unitNames[unit]
		if strings.HasSuffix(key, ".setback") {
			base = cmp.Or(base, "0")
		}
		v.Base, _ = amount(key, base)
	}
	return v
}

// amount returns the number that is a key's value, and what it measures. It returns nil for any other value.
func amount(key, text string) (*float64, input.Quantity) {
	number, name := input.CutUnit(text)
	x, isNumber := parseNumber(number)
	switch unit, isUnit := input.FindUnit(name); {
	case isNumber && name == "":
		steps := strings.Split(key, ".")
		if strings.HasPrefix(key, "haul.speeds.") {
			return &x, input.Speeds
		}
		return &x, quantities()[steps[len(steps)-1]]
	case isNumber && isUnit:
		return new(unit.Convert(x)), unit.Quantity
	}
	return nil, ""
}

// quantities maps the last part of each key to what a bare number measures there.
var quantities = sync.OnceValue(func() map[string]input.Quantity {
	all := map[string]input.Quantity{}
	var visit func(t reflect.Type)
	visit = func(t reflect.Type) {
		if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			visit(t.Elem())
		} else if t.Kind() == reflect.Struct {
			for _, f := range reflect.VisibleFields(t) {
				key, form, _ := strings.Cut(f.Tag.Get("job"), ",")
				last := cmp.Or(onlyKey(form), key[strings.LastIndex(key, ".")+1:])
				if unit := f.Tag.Get("unit"); unit != "" {
					all[last] = input.Quantity(unit)
				} else if f.Type == reflect.TypeFor[measure.Reach]() {
					all[last] = input.Lengths
				} else if key != "" {
					visit(f.Type)
				}
			}
		}
	}
	visit(reflect.TypeFor[Job]())
	return all
})
