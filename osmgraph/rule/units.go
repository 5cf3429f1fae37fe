package rule

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	kilogram, pound   = 0.001, 0.00045359237 // tonnes
	shortTon, longTon = 2000 * pound, 2240 * pound
	inch, foot        = 0.0254, 12 * inch // metres
)

// These are the units that OSM documents, and the words that mappers write for them, without spaces or a plural s. A
// plain "ton" is read as a short ton, the smallest weight that the word can mean.
var (
	tonnes = map[string]float64{
		"": 1, "t": 1, "to": 1, "tonne": 1, "tonnen": 1, "metricton": 1, "metrictonne": 1, "kg": kilogram, "kilogram": kilogram,
		"ton": shortTon, "tn": shortTon, "st": shortTon, "shortton": shortTon, "uston": shortTon,
		"lt": longTon, "longton": longTon, "imperialton": longTon, "cwt": 112 * pound, "lb": pound, "pound": pound,
	}
	metres = map[string]float64{
		"": 1, "m": 1, "metre": 1, "meter": 1, "mm": 0.001, "cm": 0.01, "km": 1000, "mi": 1609.344, "nmi": 1852,
		"ft": foot, "foot": foot, "feet": foot, "'": foot, "in": inch, "inch": inch, "inche": inch, `"`: inch, "yd": 3 * foot,
	}
)

var (
	quantity  = regexp.MustCompile(`^(\d+(?:[.,]\d+| \d{3})*|\.\d+) *([a-z][a-z _]*|'|"|)[ .-]*`)
	thousands = regexp.MustCompile(`^\d{1,3}([., ]\d{3})+$`)
	primes    = strings.NewReplacer("′", "'", "’", "'", "″", `"`, "”", `"`, "''", `"`)
	noSpaces  = strings.NewReplacer(" ", "", "_", "")
	noMarks   = strings.NewReplacer(" ", "", ".", "", ",", "")
)

// noLimit holds the values that say that only the law's general limit applies.
var noLimit = []string{"none", "no", "default", "unsigned", "no_sign", "no_indications"}

// readLimit reads a value such as "7.5", "12000 lbs" or 13'6". From a list it takes the least value, and from lanes the
// greatest. A part that sets no limit counts as +Inf. A part that cannot be read also counts as +Inf, and makes ok
// false.
func readLimit(value string, units map[string]float64) (limit float64, ok bool) {
	ok = true
	for lane := range strings.SplitSeq(primes.Replace(strings.ToLower(value)), "|") {
		least := math.Inf(1)
		for part := range strings.SplitSeq(lane, ";") {
			part = strings.TrimSpace(part)
			if size := readSize(part, units); size > 0 {
				least = min(least, size)
			} else if !slices.Contains(noLimit, part) {
				ok = false
			}
		}
		limit = max(limit, least)
	}
	return limit, ok
}

// readSize reads one weight or length. It returns 0 if it cannot.
func readSize(text string, units map[string]float64) float64 {
	number, unit, rest := readQuantity(text)
	size := number * units[unit]
	if rest != "" && units[unit] == foot { // inches follow feet
		if number, unit, rest = readQuantity(rest); unit != "" && units[unit] != inch {
			return 0
		}
		size += number * inch
	}
	if rest != "" {
		return 0
	}
	return size
}

// readQuantity reads a number and its unit from the start of a text. If there is none, the rest is the whole text.
func readQuantity(text string) (number float64, unit, rest string) {
	match := quantity.FindStringSubmatch(text)
	if match == nil {
		return 0, "", text
	}
	digits, unit := match[1], strings.TrimSuffix(noSpaces.Replace(match[2]), "s")
	if thousands.MatchString(digits) && (tonnes[unit] == kilogram || tonnes[unit] == pound) {
		digits = noMarks.Replace(digits)
	}
	number, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	if err != nil {
		return 0, "", text
	}
	return number, unit, text[len(match[0]):]
}
