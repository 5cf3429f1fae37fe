package input

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A Quantity is what a unit measures.
type Quantity string

// The quantities are kept in metres, square metres, minutes, km/h, tonnes and per cent.
const (
	Lengths     Quantity = "length"
	Areas       Quantity = "area"
	Times       Quantity = "time"
	Speeds      Quantity = "speed"
	Weights     Quantity = "weight"
	Percentages Quantity = "percentage"
)

// A Unit may follow a number in a job or in a user's file.
type Unit struct {
	Quantity Quantity
	size     float64
	// Names are in lower case. Messages show the first.
	Names []string
}

// Units lists every unit. There is no "ton", since it has three sizes.
var Units = []Unit{
	{Lengths, 1, []string{"m", "metre", "metres", "meter", "meters"}},
	{Lengths, 1000, []string{"km", "kms", "kilometre", "kilometres", "kilometer", "kilometers"}},
	{Lengths, 0.3048, []string{"ft", "foot", "feet"}},
	{Lengths, 1609.344, []string{"mi", "mile", "miles"}},
	{Areas, 1, []string{"m2", "sqm", "square metre", "square metres", "square meter", "square meters"}},
	{Areas, 1e4, []string{"ha", "hectare", "hectares"}},
	{Areas, 4046.8564224, []string{"acres", "acre", "ac"}},
	{Areas, 1e6, []string{"km2", "sqkm"}},
	{Areas, 0.09290304, []string{"ft2", "sqft", "square foot", "square feet"}},
	{Times, 1, []string{"min", "mins", "minute", "minutes"}},
	{Times, 60, []string{"h", "hr", "hrs", "hour", "hours"}},
	{Speeds, 1, []string{"km/h", "kmh", "kph"}},
	{Speeds, 1.609344, []string{"mph", "mi/h"}},
	{Weights, 1, []string{"t", "tonne", "tonnes"}},
	{Weights, 0.001, []string{"kg"}},
	{Weights, 0.00045359237, []string{"lb", "lbs"}},
	{Percentages, 1, []string{"%", "percent"}},
}

var unitSpelling = strings.NewReplacer("²", "2", "^", "", ".", "", "sq ", "sq", "sq. ", "sq")

// FindUnit returns the unit of that name, in any letter case.
func FindUnit(name string) (Unit, bool) {
	name = unitSpelling.Replace(strings.Join(strings.Fields(strings.ToLower(name)), " "))
	for _, u := range Units {
		if slices.Contains(u.Names, name) {
			return u, true
		}
	}
	return Unit{}, false
}

// CutUnit splits a text such as "2.5 km" before its first letter or percent sign, other than the e of an exponent.
// It checks neither part.
func CutUnit(text string) (number, unit string) {
	for i, r := range text {
		exponent := (r == 'e' || r == 'E') && strings.IndexAny(text[i+1:], "+-0123456789") == 0
		if unicode.IsLetter(r) && !exponent || r == '%' {
			return strings.TrimSpace(text[:i]), text[i:]
		}
	}
	return text, ""
}

// Convert converts x from this unit to the standard unit of its quantity, such as metres for a length.
func (u Unit) Convert(x float64) float64 {
	if u.size == 1 {
		return x
	}
	// Round to 15 digits. Otherwise 1.1 km would not be exactly 1100 m, and the two would count as different jobs.
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x*u.size, 'g', 15, 64), 64)
	return x
}
