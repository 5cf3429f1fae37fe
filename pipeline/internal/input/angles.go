package input

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/paulmach/orb"
)

// parsePoint reads the two coordinates of a table's row.
func parsePoint(eastText, northText string, projected bool) (orb.Point, error) {
	if projected {
		// A point or comma in one coordinate may be ambiguous, and the other coordinate may settle what it means.
		var m marks
		m.see(eastText)
		m.see(northText)
		x, xErr := m.projected("x", eastText)
		y, yErr := m.projected("y", northText)
		return orb.Point{x, y}, cmp.Or(xErr, yErr)
	}
	lon, lonErr := parseDegrees("lon", eastText, "EW")
	lat, latErr := parseDegrees("lat", northText, "NS")
	return orb.Point{lon, lat}, cmp.Or(lonErr, latErr)
}

// projected reads one coordinate in a projected system. name is "x" or "y", for messages.
func (m marks) projected(name, text string) (float64, error) {
	x, ok, err := m.number(name, text)
	if !ok {
		return 0, fmt.Errorf("%s %.40q is not a number; give it in the unit of crs, such as 450000", name, text)
	}
	return x, err
}

var (
	angleMarks = strings.NewReplacer(
		"º", "°", "˚", "°", "^", "°", "*", "°", "′", "'", "’", "'", "‘", "'", "´", "'", "`", "'",
		"″", `"`, "”", `"`, "“", `"`, "−", "-", "–", "-", ",", ".", "\u00a0", " ",
	)
	// angle matches a hemisphere, a sign, degrees, minutes, seconds and a hemisphere, of which only the
	// degrees are required. The letter s means seconds if an m for minutes came before it, and else south.
	angle = regexp.MustCompile(`^(?i)([NSEW]?)\s*([-+]?)\s*(\d+(?:\.\d*)?)` +
		`(?:(?:\s*(?:°|deg|d|:|-)\s*|\s+)(\d+(?:\.\d*)?)` +
		`(?:\s*m(?:in)?\s*(\d+(?:\.\d*)?)\s*(?:sec|s)?|(?:\s*[':-]\s*|\s+)(\d+(?:\.\d*)?)\s*(?:"|'')?|\s*(?:'|min|m)?)` +
		`|\s*(?:°|deg|d)?)\s*([NSEW]?)$`)
	// packedAngle matches degrees, minutes and seconds written without separators, as in the 0753112W of
	// sea charts. Such a number is too large to be mistaken for decimal degrees.
	packedAngle = regexp.MustCompile(`^(?i)([NSEW]?)(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)([NSEW])$`)
)

// parseDegrees reads decimal degrees, or degrees with minutes and seconds. hemispheres is "EW" or "NS":
// the letter of a positive angle, and then that of a negative one.
func parseDegrees(name, text, hemispheres string) (float64, error) {
	if x, ok := parseNumber(text); ok {
		return x, nil
	}
	if q, _ := parseQuantity(text); q.thousands == commaMark {
		return q.value, nil // It is too large for degrees, which the caller explains.
	}
	plain := strings.ReplaceAll(angleMarks.Replace(text), "''", `"`)
	m := angle.FindStringSubmatch(packedAngle.ReplaceAllString(plain, "$1$2 $3 $4 $5"))
	if m == nil {
		return 0, fmt.Errorf(`%s %.40q is not a number; give degrees, such as -75.52 or 75°31'12"W`, name, text)
	}
	side, sign, whole, minutes, seconds := strings.ToUpper(m[1]+m[7]), m[2], m[3], m[4], m[5]+m[6]
	d, _ := parseNumber(whole)
	mm, _ := parseNumber(minutes)
	ss, _ := parseNumber(seconds)
	switch {
	case len(side) == 1 && !strings.Contains(hemispheres, side):
		return 0, fmt.Errorf("%s %.40q is marked %s, so lon and lat seem swapped; check their order", name, text, side)
	case len(side) > 1 || sign == "-" && side == hemispheres[:1] || sign == "+" && side == hemispheres[1:]:
		return 0, fmt.Errorf("%s %.40q names two hemispheres; give either a sign or one letter", name, text)
	case mm >= 60 || ss > 60 || minutes != "" && strings.Contains(whole, ".") || seconds != "" && strings.Contains(minutes, "."):
		return 0, fmt.Errorf("%s %.40q is no angle; keep minutes and seconds below 60, and decimals in the last number", name, text)
	case sign == "-" || side == hemispheres[1:]:
		return -(d + mm/60 + ss/3600), nil
	}
	return d + mm/60 + ss/3600, nil
}
