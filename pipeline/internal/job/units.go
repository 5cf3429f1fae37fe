package job

import (
	"maps"
	"math"
	"slices"
	"strings"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/input"
)

// quantityForms says how to write each quantity.
var quantityForms = map[input.Quantity]struct{ noun, examples string }{
	input.Lengths:     {"a length", "250 or 1.5 km, in m, km, ft or mi"},
	input.Areas:       {"an area", "20000 or 2 ha, in m2, ha or acres"},
	input.Times:       {"a time", "25 min or 1.5 h"},
	input.Speeds:      {"a speed", "45 or 30 mph, in km/h or mph"},
	input.Percentages: {"a percentage", "5 or 2.5%"},
	input.Weights:     {"a weight", "26 or 7.5 t, in t, kg or lb"},
}

// quantity reads a number with a unit of one of the allowed quantities. A number without a unit is read as the first of
// them.
func (f field) quantity(allowed ...input.Quantity) (float64, input.Quantity) {
	var forms []string
	for _, q := range allowed {
		forms = append(forms, quantityForms[q].noun+" such as "+quantityForms[q].examples)
	}
	wanted := strings.Join(forms, ", or ")
	number, name := input.CutUnit(f.value.text)
	x, isNumber := parseNumber(number)
	unit, isUnit := input.FindUnit(name)
	switch {
	case !isNumber && strings.Contains(number, ","):
		f.refuse("a number with no comma, such as 1500 or 1.5")
	case !isNumber || strings.ContainsAny(strings.TrimSuffix(name, "2"), "0123456789") || math.IsInf(unit.Convert(x), 0):
		f.refuse(wanted) // 1 h 30 min ends here too
	case name == "":
		return x, allowed[0]
	case !isUnit:
		f.fail("has the unknown unit %s; %s", quote(name), suggestUnit(name, allowed, wanted))
	case !slices.Contains(allowed, unit.Quantity):
		f.fail("is %s, which is %s; give %s", quote(f.value.text), quantityForms[unit.Quantity].noun, wanted)
	}
	return unit.Convert(x), unit.Quantity
}

// suggestUnit names the unit that was probably meant, if there is one, and says what is wanted.
func suggestUnit(name string, allowed []input.Quantity, wanted string) string {
	var names []string
	for _, u := range input.Units {
		if slices.Contains(allowed, u.Quantity) {
			names = append(names, u.Names...)
		}
	}
	// Any two short names differ by only a letter or two, but yd is not a misspelling of ft. So the shorter the name,
	// the closer the match must be.
	if best, gap := nearest(name, names); gap <= min(2, len(name)/3) {
		return "did you mean " + quote(best) + "?"
	}
	return "give " + wanted
}

// reach reads a limit on haul. Whether it suits haul.by is checked when all keys have been read.
func (f field) reach() measure.Reach {
	x, quantity := f.quantity(input.Lengths, input.Times)
	return measure.Reach{Value: f.aboveZero(x), Minutes: quantity == input.Times}
}

// aboveZero checks the value of a limit, in which 0 stands for off.
func (f field) aboveZero(x float64) float64 {
	if x <= 0 {
		f.fail("is %s; give a number above 0, or off for no limit", f.value.text)
	}
	return x
}

// numbersByKey reads a mapping of numbers. The old keys that it does not give keep their values.
func (f field) numbersByKey(old map[string]float64) map[string]float64 {
	if !f.expect(mapping, "{name: number} pairs, such as {secondary: 45}") || len(f.value.entries) == 0 {
		return old
	}
	numbers := map[string]float64{}
	maps.Copy(numbers, old)
	for i, e := range f.value.entries {
		entry := f.enter(i)
		entry.unit = f.unit
		numbers[e.key] = entry.number()
	}
	return numbers
}
