package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"outskirts/internal/words"
)

// WeightAdvice is the advice for a user who gives a site a weight and not a sensitivity.
const WeightAdvice = "use sensitivity, where 2 asks for twice the distance of 1 (a weight in the literature is 1/sensitivity)"

// The range that solver.Graph accepts, within which no score overflows.
const minSensitivity, maxSensitivity = 1e-75, 1e75

// CheckSensitivity returns an error unless the solver accepts s. The message is worded to follow the name of the value.
func CheckSensitivity(s float64) error {
	switch {
	case s <= 0 || math.IsNaN(s) || math.IsInf(s, 0):
		return fmt.Errorf("must be a positive finite number, not %g; use 1 for an ordinary site", s)
	case s < minSensitivity || s > maxSensitivity:
		return fmt.Errorf("must lie between 1e-75 and 1e75, not %g; use 1 for an ordinary site", s)
	}
	return nil
}

// setback parses a setback, which is in metres unless it has a unit. It returns metres, or nil for a blank.
func (m marks) setback(text string) (*float64, error) {
	if isNull(text) {
		return nil, nil
	}
	number, name := CutUnit(text)
	unit, _ := FindUnit(cmp.Or(name, "m"))
	x, ok, err := m.number("setback", number)
	metres := unit.Convert(x)
	if !ok || unit.Quantity != Lengths || metres < 0 || math.IsInf(metres, 0) {
		return nil, fmt.Errorf("setback must be a number of metres, 0 or more, not %.40q; write it as 250 or 800 ft, or leave it empty to use the rule's", text)
	}
	return &metres, err
}

// sensitivity parses a sensitivity. It returns 0 for a blank.
func (m marks) sensitivity(text string) (float64, error) {
	if isNull(text) {
		return 0, nil
	}
	s, ok, err := m.number("sensitivity", text)
	if err != nil {
		return 0, err
	}
	if !ok {
		return 0, fmt.Errorf("sensitivity must be a positive finite number, not %.40q; use 1 for an ordinary site", text)
	}
	if err := CheckSensitivity(s); err != nil {
		return 0, fmt.Errorf("sensitivity %w", err)
	}
	return s, nil
}

// blanks are what programs and people write for no value.
var blanks = []string{
	"null", "<null>", "(null)", "none", "nil", `\n`, "na", "<na>", "n/a", "#n/a", "n.a.", "n.a", "n. a.", "n/d", "n.d.", "s/d", "k.a.", "k. a.", "#nv",
	"-", "--", "---", "–", "—", "?", ".", "..", "...", "…", ":",
	"unknown", "missing", "(blank)", "not available", "not applicable", "no data", "nodata", "tbd", "tbc",
}

// isNull reports whether a cell is empty, or holds one of the blanks.
func isNull(cell string) bool {
	if cell == "" || cell[0] >= '0' && cell[0] <= '9' {
		return cell == ""
	}
	return slices.Contains(blanks, strings.ToLower(cell))
}

// plainForms joins letters with their accents, and replaces the wide letters and digits of East Asian
// keyboards with the usual ones.
func plainForms(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	return norm.NFC.String(width.Fold.String(text))
}

// cleanName returns a name on one line. NaN is what a data frame writes for no name.
func cleanName(name string) string {
	if name == "NaN" {
		return ""
	}
	return words.OneLine(name)
}

// overshoot is how far, in degrees, a reprojection's rounding may carry a position past ±180 or ±90.
const overshoot = 1e-6

var errProjected = errors.New("look like projected coordinates, not degrees")

// degrees returns the point at lon and lat, or the likely reason that there is none.
func degrees(lon, lat float64) (orb.Point, error) {
	x, y := math.Abs(lon), math.Abs(lat)
	switch {
	case x <= 180+overshoot && y <= 90+overshoot:
		return orb.Point{max(-180, min(lon, 180)), max(-90, min(lat, 90))}, nil
	case x <= 90 && y <= 180:
		return orb.Point{}, fmt.Errorf("latitude %g is beyond 90, but fits with lon and lat swapped; check their order", lat)
	case x > 360 || y > 360:
		return orb.Point{}, fmt.Errorf("%.12g and %.12g %w", lon, lat, errProjected)
	}
	return orb.Point{}, fmt.Errorf("lon %g, lat %g is out of range; give lon from -180 to 180 and lat from -90 to 90", lon, lat)
}

// closed returns the points as a closed ring.
func closed(ring orb.Ring) (orb.Ring, error) {
	if len(ring) > 0 && ring[0] != ring[len(ring)-1] {
		ring = append(ring, ring[0])
	}
	if len(ring) < 4 {
		return nil, errors.New("a ring has fewer than three corners; redraw or remove it")
	}
	return ring, nil
}

// orient makes a closed ring run in the given direction.
func orient(ring orb.Ring, direction orb.Orientation) {
	if unwrap(ring).Orientation() == -direction {
		ring.Reverse()
	}
}

// unwrap returns a copy of a ring whose longitudes run on past ±180 where it crosses that meridian. A full step between
// -180 and 180 is left as it is, since it is the edge of a world map.
func unwrap(ring orb.Ring) orb.Ring {
	flat := slices.Clone(ring)
	shift := 0.0
	for i := 1; i < len(ring); i++ {
		if step := ring[i][0] - ring[i-1][0]; math.Abs(step) > 180 && math.Abs(step) < 360 {
			shift -= math.Copysign(360, step)
		}
		flat[i][0] += shift
	}
	return flat
}
