package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

var (
	lonColumn         = column{{"lon", "lng", "long", "longitude"}, {"x", "xcoord", "pointx"}}
	latColumn         = column{{"lat", "latitude"}, {"y", "ycoord", "pointy"}}
	nameColumn        = column{{"name"}}
	sensitivityColumn = column{{"sensitivity"}}
	nodeColumn        = column{{"node"}, {"vertex", "nodeid"}}
	eastingColumn     = column{{"easting"}}
)

const reprojectCSV = "-oo X_POSSIBLE_NAMES=x,lon*,lng,easting -oo Y_POSSIBLE_NAMES=y,lat*,northing -s_srs EPSG:CODE "

func (f *file) csvFeatures() ([]Feature, error) {
	t := f.findTable(func(names []string) bool { return lonColumn.in(names) != nil && latColumn.in(names) != nil })
	if t == nil {
		if t := f.findTable(func(names []string) bool { return eastingColumn.in(names) != nil }); t != nil {
			return nil, f.errorf(t.headerLine, "easting and northing are projected coordinates; convert them with: %s", f.conversion(reprojectCSV))
		}
		return nil, f.noHeader("lon and lat", "lon,lat,sensitivity,name")
	}
	rows, err := t.rows(sensitivityColumn, lonColumn, latColumn, nameColumn)
	if err != nil {
		return nil, err
	}
	f.warnOfUnread("column", t.header)
	if endsInTotal(rows) {
		return nil, f.errorf(rows[len(rows)-1].line, "this row is the total of those above, not a place; remove it")
	}
	marks := decimalMarks(rows, 3)
	features := make([]Feature, len(rows))
	for i, r := range rows {
		point, err := parsePoint(r.cells[1], r.cells[2])
		if errors.Is(err, errProjected) {
			return nil, f.errorf(r.line, "%v; convert them with: %s", err, f.conversion(reprojectCSV))
		}
		sensitivity, sensitivityErr := marks.sensitivity(r.cells[0])
		if err := cmp.Or(err, sensitivityErr); err != nil {
			return nil, f.errorf(r.line, "%v", err)
		}
		features[i] = Feature{Name: oneLine(r.cells[3]), Sensitivity: sensitivity, Geometry: point}
	}
	return features, nil
}

// endsInTotal reports whether the last row is a spreadsheet's sum line. Its name does not tell, for a
// filling station may be called Total; its lon must also be the sum of the others.
func endsInTotal(rows []row) bool {
	if len(rows) < 3 {
		return false
	}
	last, sum := rows[len(rows)-1], 0.0
	for _, r := range rows[:len(rows)-1] {
		lon, _ := parseNumber(r.cells[1])
		sum += lon
	}
	lon, ok := parseNumber(last.cells[1])
	return ok && math.Abs(lon-sum) < 0.01 && totalLabel.MatchString(last.cells[3])
}

var totalLabel = regexp.MustCompile(`(?i)^(grand )?(total|sum)\b`)

func (f *file) csvNodeSites() ([]NodeSite, error) {
	t := f.findTable(func(names []string) bool { return nodeColumn.in(names) != nil })
	if t == nil {
		return nil, f.noHeader("node", "node,sensitivity")
	}
	rows, err := t.rows(sensitivityColumn, nodeColumn)
	if err != nil {
		return nil, err
	}
	f.warnOfUnread("column", t.header)
	marks := decimalMarks(rows, 1)
	sites := make([]NodeSite, len(rows))
	for i, r := range rows {
		// Data frames write a column of whole numbers with gaps as 12.0.
		node, err := strconv.Atoi(strings.TrimSuffix(r.cells[1], ".0"))
		if err != nil || node < 1 {
			return nil, f.errorf(r.line, "node %.40q is not a vertex number; give a whole number from 1, without separators", r.cells[1])
		}
		sensitivity, err := marks.sensitivity(r.cells[0])
		if err != nil {
			return nil, f.errorf(r.line, "%v", err)
		}
		sites[i] = NodeSite{Node: node, Sensitivity: cmp.Or(sensitivity, 1), Line: r.line}
	}
	return sites, nil
}

func (f *file) noHeader(wanted, example string) error {
	first, _, _ := strings.Cut(strings.TrimSpace(f.text), "\n")
	return f.errorf(0, "no header row names %s (the file starts with %.60q); add one such as %s", wanted, first, example)
}

func parsePoint(lonText, latText string) (orb.Point, error) {
	lon, lonErr := parseDegrees("lon", lonText)
	lat, latErr := parseDegrees("lat", latText)
	if err := cmp.Or(lonErr, latErr); err != nil {
		return orb.Point{}, err
	}
	return degrees(lon, lat)
}

func parseDegrees(name, text string) (float64, error) {
	if text == "" {
		return 0, fmt.Errorf("%s is empty; fill it in or remove the row", name)
	}
	x, ok := parseNumber(strings.TrimSuffix(text, "°"))
	if !ok {
		return 0, fmt.Errorf("%s %.40q is not a number; give decimal degrees, such as -75.52", name, text)
	}
	return x, nil
}

// grouped matches a number whose one mark may set off either decimals or thousands.
var grouped = regexp.MustCompile(`^\+?[1-9]\d{0,2}[.,]\d{3}$`)

// marks records which decimal marks a table is seen to use.
type marks struct{ point, comma bool }

// decimalMarks looks at the first n cells of each row: the sensitivity, then any coordinates,
// which never reach a thousand.
func decimalMarks(rows []row, n int) marks {
	var m marks
	for _, r := range rows {
		for i, cell := range r.cells[:n] {
			if i > 0 || !grouped.MatchString(cell) {
				m.point = m.point || strings.Contains(cell, ".")
				m.comma = m.comma || strings.Contains(cell, ",")
			}
		}
	}
	return m
}

// sensitivity reads a cell, unless the rest of the table leaves a factor of 1000 in doubt.
func (m marks) sensitivity(text string) (float64, error) {
	doubtful := m.comma
	if strings.Contains(text, ",") {
		doubtful = m.point || !m.comma
	}
	if doubtful && grouped.MatchString(text) {
		return 0, fmt.Errorf("sensitivity %q is ambiguous; write thousands without a separator, or decimals with a fourth digit", text)
	}
	return parseSensitivity(text)
}
