package words

import (
	"fmt"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"
)

// Score rounds a score for a sentence or a short table: 2427, or 1.25.
func Score(x float64) string {
	if large(x) {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// GroupedScore is Score with commas between the thousands: 2,427.
func GroupedScore(x float64) string {
	if large(x) {
		return humanize.Comma(int64(math.RoundToEven(x)))
	}
	return Score(x)
}

// PreciseScore formats a score with enough digits to compare two runs: 2427.0, or 1.24968.
func PreciseScore(x float64) string {
	if large(x) {
		return strconv.FormatFloat(math.Round(x*10)/10, 'f', 1, 64)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

// large reports whether a score gets a fixed count of decimals, and not a count of significant digits.
func large(x float64) bool { return x >= 100 && x < 1e15 }

// Length formats a number of metres: 250 m, or 1.2 km.
func Length(metres float64) string {
	if metres < 999.5 {
		return fmt.Sprintf("%.0f m", metres)
	}
	return fmt.Sprintf("%.1f km", metres/1000)
}

// GivenLength formats a length that the user gave in a job, so it keeps more digits than Length: 152.4 m, 1.25 km, or
// 20 km.
func GivenLength(metres float64) string {
	if metres < 1000 {
		return fmt.Sprintf("%g m", math.Round(metres*10)/10)
	}
	return humanize.Commaf(math.Round(metres)/1000) + " km"
}

// Count formats a number of people or homes. The number may have a fraction, when it is a share of an area's total. A
// small positive number is never rounded to 0.
func Count(x float64) string {
	if x > 0 && x < 0.5 {
		return "under 1"
	}
	return humanize.Commaf(math.Round(x))
}

// GroupedLength is Length, but in whole kilometres from 1,000 km on.
func GroupedLength(metres float64) string {
	if metres >= 1e6 {
		return GroupedScore(metres/1000) + " km"
	}
	return Length(metres)
}

// Percent formats a fraction of 1 as a percentage. It never rounds a small part to 0%, or a large one to
// 100%.
func Percent(part float64) string {
	switch {
	case part > 0 && part < 0.005:
		return "under 1%"
	case part >= 0.995 && part < 1:
		return "over 99%"
	}
	return fmt.Sprintf("%.0f%%", 100*part)
}

// Area formats a number of square metres: 900 m², or 2.5 ha.
func Area(squareMetres float64) string {
	if squareMetres < 1e4 {
		return fmt.Sprintf("%.0f m²", squareMetres)
	}
	return humanize.FtoaWithDigits(math.Round(squareMetres/100)/100, 2) + " ha"
}
