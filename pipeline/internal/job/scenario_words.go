package job

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"strings"
	"sync"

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
			return fmt.Sprintf("the preset is %s and %d other settings differ", cmp.Or(c.Value, "none"), len(s.Changes)-1)
		}
		clauses = append(clauses, c.clause())
	}
	switch n := len(clauses); {
	case n == 0 && s.OwnGraphs:
		return "a file is replaced by one of the same name, or a rule's description changes"
	case n == 0 && s.Vary != nil:
		return KeyNoun(s.Vary.Key) + " stays as it is"
	case n == 0:
		return "nothing changes"
	case n == 1:
		return clauses[0]
	case n > few:
		return fmt.Sprintf("%s and %d more settings change", strings.Join(clauses[:few-1], ", "), n-few+1)
	default:
		return strings.Join(clauses[:n-1], ", ") + " and " + clauses[n-1]
	}
}

func (c KeyChange) clause() string {
	const longest = 40
	x, unit := amount(c.Key, orZero(c.Key, c.Value))
	was, wasUnit := amount(c.Key, orZero(c.Key, c.Base))
	verb := " is "
	switch {
	case c.Key == "facilities" && c.Base == "":
		return "facilities are chosen together"
	case len(c.Value) > longest:
		return KeyNoun(c.Key) + " changes"
	case x == nil || was == nil || unit != wasUnit:
	case *x > *was:
		verb = " rises to "
	default:
		verb = " falls to "
	}
	return KeyNoun(c.Key) + verb + ValueWords(c.Key, c.Value)
}

var unitNames = map[input.Quantity]string{input.Lengths: "m", input.Areas: "m2", input.Times: "min", input.Speeds: "km/h", input.Weights: "t"}

func newVariation(key, text, base string) *Variation {
	number, unit := amount(key, text)
	v := &Variation{Key: key, Value: text, Number: number}
	if number != nil {
		v.Unit = unitNames[unit]
		v.Base, _ = amount(key, orZero(key, base))
	}
	return v
}

// amount reads a key's value as a number, converted from any unit that it has, and returns the quantity that it
// measures. It returns nil if the value is not a number.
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
