package input

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
)

// WeightAdvice explains why no file says weight.
const WeightAdvice = "use sensitivity, where 2 asks for twice the distance of 1 (a weight in the literature is 1/sensitivity)"

// The range that solver.Graph accepts, within which no score overflows.
const minSensitivity, maxSensitivity = 1e-75, 1e75

// CheckSensitivity returns an error, worded to follow the value's name, unless the solver can take s.
func CheckSensitivity(s float64) error {
	switch {
	case s <= 0 || math.IsNaN(s) || math.IsInf(s, 0):
		return fmt.Errorf("must be a positive finite number, not %g; use 1 for an ordinary site", s)
	case s < minSensitivity || s > maxSensitivity:
		return fmt.Errorf("must lie between 1e-75 and 1e75, not %g; use 1 for an ordinary site", s)
	}
	return nil
}

// grouped matches a number such as 1,250 or 1.250, which could mean 1250 or 1.25.
var grouped = regexp.MustCompile(`^\+?[1-9]\d{0,2}[.,]\d{3}$`)

// marks records which decimal marks a file uses, so that a number such as 1,250 can be understood.
type marks struct {
	point, comma bool
	fixed        bool // the format decides the mark, whatever the values show
	trimmed      bool // numbers are stored without trailing zeros, so 1.500 is typed text
	semicolons   bool // semicolons separate the cells, which suggests decimal commas
}

// fixedMarks are those of a format that stores numbers with a point, whatever its user sees.
var fixedMarks = marks{point: true, fixed: true}

// seeCoordinate notes the mark of a coordinate, unless its commas set off thousands.
func (m *marks) seeCoordinate(text string) {
	if !strings.Contains(text, ",") || !commaGroups.MatchString(text) {
		m.see(text)
	}
}

// see notes the decimal mark of a number. The caller must know that it has no thousands separator.
func (m *marks) see(number string) {
	if !m.fixed {
		m.point = m.point || strings.Contains(number, ".")
		m.comma = m.comma || strings.Contains(number, ",")
	}
}

// decimalMarks returns the marks of the file's coordinates and of the attributes with these indices.
func (l *Layer) decimalMarks(attributes ...int) marks {
	m := l.marks
	for _, r := range l.Records {
		for _, i := range attributes {
			if value := r.Values[i]; value != "" && !grouped.MatchString(value) {
				m.see(value)
			}
		}
	}
	return m
}

// check refuses a number such as 1,250 unless the rest of the file shows that its mark is a decimal one.
func (m marks) check(name, text string) error {
	doubtful := m.comma || m.semicolons && !m.point || m.trimmed && strings.HasSuffix(text, "0")
	if strings.Contains(text, ",") {
		doubtful = m.point || !m.comma
	}
	if doubtful && grouped.MatchString(text) {
		return fmt.Errorf("%s %q is ambiguous; write thousands without a separator, or decimals with a fourth digit", name, text)
	}
	return nil
}

// setback parses a setback in metres. It returns nil for an empty text.
func (m marks) setback(text string) (*float64, error) {
	if text == "" {
		return nil, nil
	}
	metres, ok := parseQuantity(text)
	if !ok || metres < 0 {
		return nil, fmt.Errorf("setback must be a number of metres, 0 or more, not %.40q; leave it empty to use the rule's", text)
	}
	return &metres, m.check("setback", text)
}

// sensitivity parses a sensitivity. It returns 0 for an empty text.
func (m marks) sensitivity(text string) (float64, error) {
	if text == "" {
		return 0, nil
	}
	if err := m.check("sensitivity", text); err != nil {
		return 0, err
	}
	s, ok := parseQuantity(text)
	if !ok {
		return 0, fmt.Errorf("sensitivity must be a positive finite number, not %.40q; use 1 for an ordinary site", text)
	}
	if err := CheckSensitivity(s); err != nil {
		return 0, fmt.Errorf("sensitivity %w", err)
	}
	return s, nil
}

// spaced matches a number whose thousands are set off by spaces or apostrophes.
var spaced = regexp.MustCompile(`^\d{1,3}([\p{Zs}'’]\d{3})+([.,]\d+)?$`)

// parseQuantity is like parseNumber, but also accepts spaces or apostrophes between the thousands, as in
// 12 500.
func parseQuantity(text string) (float64, bool) {
	if x, ok := parseNumber(text); ok || !spaced.MatchString(text) {
		return x, ok
	}
	return parseNumber(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\'' || r == '’' }), ""))
}

var plainMarks = strings.NewReplacer(",", ".", "−", "-", "–", "-")

// parseNumber reads a finite decimal number with a point or a comma, and a typed or typeset minus.
func parseNumber(text string) (float64, bool) {
	plain := true
	for _, r := range text {
		switch {
		case '0' <= r && r <= '9', r == '.', r == '-', r == '+', r == 'e', r == 'E':
		case r == ',', r == '−', r == '–':
			plain = false
		default:
			return 0, false
		}
	}
	if !plain {
		text = plainMarks.Replace(text)
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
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

// unwrap returns a copy of a ring whose longitudes run on past ±180 where it crosses that meridian.
// A step from -180 to 180 is the edge of a world map, and stays.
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
