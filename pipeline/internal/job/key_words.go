package job

import (
	"cmp"
	"strconv"
	"strings"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/input"
)

// nouns maps keys to plain words. A key that is not listed is named after the nearest listed key that encloses it.
var nouns = map[string]string{
	"centers": "the number of centers", "spacing": "the spacing of the centers", "min_score": "the least score",
	"max_main_road": "the main-road limit", "tradeoff": "the number of points on the trade-off",
	"data_edge": "the sensitivity of the data's edge", "presume_homes": "presuming homes",
	"sites": "the list of site rules", "exclude": "the list of exclusions", "assess": "the list of assessed places",
	"regions": "the region", "facilities": "planning facilities together",

	"plot.area": "the plot's area", "plot.max_slope": "the slope limit",
	"truck.weight": "the truck's weight", "truck.height": "the truck's height", "truck.width": "the truck's width",

	"roads": "the rule for roads", "roads.highway": "the list of road classes", "roads.candidates": "the list of candidate road classes",
	"roads.main": "the list of main road classes", "roads.check_access": "the check of access to roads",
	"roads.min_network": "the least size of a road network", "roads.oneway": "obeying one-way rules",

	"haul": "haul", "haul.from": "the demand", "haul.by": "the measure of haul", "haul.speeds": "the speed", "haul.ferries": "haul by ferry",
	"haul.max_ratio": "the haul limit", "haul.max_mean": "the limit on the mean haul", "haul.max_longest": "the limit on the longest haul",
	"haul.min_served": "the share of the demand that must be connected",

	"people": "the count of people", "people.max": "the limit on people", "people.within": "the distance within which people are counted",

	"facilities.new": "the number of new facilities", "facilities.existing": "the list of existing facilities",
	"facilities.within": "the haul that counts as covered", "facilities.min_covered": "the share of the demand that must be covered",
}

var spaced = strings.NewReplacer("_", " ", ".", " ")

// KeyNoun names a key in plain words, such as "the home setback" for sites.home.setback.
func KeyNoun(key string) string {
	if group, rest, _ := strings.Cut(key, "."); rest != "" && (group == "sites" || group == "exclude") {
		rule, part, _ := strings.Cut(rest, ".")
		switch rule, part = spaced.Replace(rule), spaced.Replace(part); part {
		case "":
			return "the rule “" + rule + "”"
		case "setback", "sensitivity":
			return "the " + rule + " " + part
		}
		return "the rule “" + rule + "” (" + part + ")"
	}
	if noun, ok := nouns[key]; ok {
		return noun
	}
	if i := strings.LastIndex(key, "["); i >= 0 && strings.HasSuffix(key, "]") {
		return "entry " + key[i+1:len(key)-1] + " of " + KeyNoun(key[:i])
	}
	if i := strings.LastIndex(key, "."); i >= 0 {
		if above, isPart := strings.CutSuffix(KeyNoun(key[:i]), ")"); isPart {
			return above + " " + spaced.Replace(key[i+1:]) + ")"
		}
		return KeyNoun(key[:i]) + " (" + spaced.Replace(key[i+1:]) + ")"
	}
	return "the " + spaced.Replace(key)
}

// ValueWords gives a value of [Keys] in plain words, with its unit.
func ValueWords(key, value string) string {
	x, unit := amount(key, orZero(key, value))
	switch {
	case x == nil && key == "objective":
		return "“" + spaced.Replace(cmp.Or(value, Farthest)) + "”"
	case key == "haul.from" && (value == "" || value == fromHomes):
		return "the homes"
	case key == "haul.from":
		return "a file"
	case value == "true":
		return "on"
	case x == nil:
		return cmp.Or(strings.Trim(value, `"`), "off")
	}
	switch number := strconv.FormatFloat(*x, 'f', -1, 64); {
	case key == "min_score":
		return number
	case key == "plot.max_slope":
		return number + "%"
	case key == "haul.max_ratio" && *x == 1:
		return "the least of any candidate"
	case key == "haul.max_ratio":
		return number + " times the least"
	case unit == input.Lengths:
		return words.GivenLength(*x)
	case unit == input.Areas:
		return words.Area(*x)
	default:
		return strings.TrimSpace(number + " " + unitNames[unit])
	}
}

// orZero returns "0" for an empty setback, since [Keys] leaves out a setback of 0. It returns any other value
// unchanged.
func orZero(key, value string) string {
	if strings.HasSuffix(key, ".setback") {
		return cmp.Or(value, "0")
	}
	return value
}
