package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

var wktColumn = column{
	{"wkt", "ewkt", "wktgeom", "geomwkt", "wktgeometry", "geometrywkt", "shapewkt", "stastext", "stasewkt"},
	{"geometry", "geom", "thegeom", "wkbgeometry", "geography", "geog"},
	{"shape"},
}

// placeTable is a table with a pair of coordinate columns, a column of WKT, or both.
type placeTable struct {
	*table
	layer     *Layer
	pair      pair
	wkt       []int
	sureOfWKT bool // false while the column may be an ordinary one that is called "shape" or the like
	warned    bool // whether the warning that the column is not WKT has been given

	warnedOfMerge bool
}

func (t *table) hasPositions() bool { return t.findPair(false).found() || t.columnsOfWKT() != nil }

// readTable adds each row as a feature.
func (l *Layer) readTable(ctx context.Context, rows *table) error {
	l.Columns, l.aliases = rows.headings, rows.aliases
	if err := l.useSystem(""); err != nil {
		return err
	}
	t := l.newPlaceTable(rows)
	l.marks.seeRows(t.sample())
	var columns []int
	for i, found := range [][]int{t.wkt, t.pair.east, t.pair.north, l.findAttribute("name")} {
		column, err := l.singleColumn(t.headerLine, []string{"WKT", "lon", "lat", "name"}[i], found)
		if err != nil {
			return err
		}
		columns = append(columns, column)
	}
	attributes, err := l.selectColumns(t.headerLine)
	if err != nil {
		return err
	}
	if err := l.findTextColumns(t.table, attributes); err != nil {
		return err
	}
	filtered, kept := attributes[:len(l.filter.columns)], attributes[len(l.filter.columns):]
	used := slices.Concat(columns[:3], kept)
	geometry := func(place int, wkt, lon, lat string) (orb.Geometry, error) {
		g, err := t.geometry(wkt, lon, lat)
		// A row without a position, such as a row of totals, is skipped, so its formulas need no stored results.
		if g != nil || err != nil {
			err = cmp.Or(t.checkFormulas(place, used...), err)
		}
		return g, err
	}
	var sum lonSum
	var total error // set while the last row read is a sum line
	err = t.eachRow(append(columns, attributes...), func(place int, cells []string) error {
		wkt, lon, lat, name := cells[0], cells[1], cells[2], cells[3]
		if total = nil; sum.isTotal(lon, name) {
			total = l.errorAt(place, "this row is the total of those above, not a place; remove it")
		}
		if err := t.checkFormulas(place, filtered...); err != nil {
			return err
		}
		count := len(l.Records)
		if err := l.add(ctx, place, cells[4:], func() (orb.Geometry, error) { return geometry(place, wkt, lon, lat) }); err != nil {
			return cmp.Or(total, err)
		}
		switch {
		case t.stored == nil || len(l.Records) == count || l.purpose != toUse:
		case count > 0 && t.repeats(used, place-l.Records[count-1].place):
			l.Records = l.Records[:count]
		default:
			t.noteCells(kept)
		}
		return nil
	})
	return cmp.Or(err, total)
}

func (l *Layer) newPlaceTable(t *table) *placeTable {
	found := t.columnsOfWKT()
	p := &placeTable{table: t, layer: l, pair: t.findPair(l.system.projected()), wkt: found}
	p.sureOfWKT = found != nil || !p.pair.found()
	// A table with WKT needs no lon and lat, so it is no error if those columns are ambiguous.
	if p.sureOfWKT && len(p.pair.east)+len(p.pair.north) != 2 {
		p.pair = pair{}
	}
	// The heading decides when the first rows show no WKT, or show it in several columns.
	named := wktColumn.in(t.header)
	if named != nil && (found == nil || slices.Contains(found, named[0])) {
		p.wkt = named[:1]
	}
	t.longCells = p.wkt != nil
	return p
}

// columnsOfWKT returns the columns whose first value is WKT, as far as the first rows show.
func (t *table) columnsOfWKT() []int {
	if slices.ContainsFunc(t.headings, isWKT) {
		return nil // The line is a row of data.
	}
	var found []int
	seen := make([]bool, len(t.header))
	for _, record := range t.sample() {
		for i, cell := range record[:min(len(record), len(seen))] {
			if !seen[i] && t.header[i] != "" && isWKT(cell) {
				found = append(found, i)
			}
			seen[i] = seen[i] || !isNull(cell)
		}
	}
	slices.Sort(found)
	return found
}

// geometry returns the geometry in a row's WKT, or else the point at its lon and lat, or nil if it has neither. It also
// uses lon and lat if the WKT is a point in projected coordinates while the file's system is not projected.
func (t *placeTable) geometry(wkt, lon, lat string) (orb.Geometry, error) {
	const longestLabel = 40 // Anything longer in such a column is a geometry in another notation.
	system := &t.layer.system
	switch {
	case isNull(wkt):
	case t.sureOfWKT || isWKT(wkt):
		g, srid, err := parseWKT(wkt)
		if err != nil {
			return nil, err
		}
		if p, isPoint := g.(orb.Point); isPoint && !isNull(lon) && !system.projected() && (srid == "" || t.pair.inDegrees) {
			if _, err := degrees(p[0], p[1]); errors.Is(err, errProjected) {
				break // lon and lat give the same place.
			}
		}
		if g != nil {
			return g, t.layer.useSystem(srid)
		}
	case len(wkt) > longestLabel && !t.warned:
		t.warned = true
		t.warnf("column_ignored", "the column %.40q is not WKT, so lon and lat are used; export it as WKT if whole shapes should count", t.headings[t.wkt[0]])
	}
	switch {
	case isNull(lon) || isNull(lat) || strings.EqualFold(lon, "NaN") && lat == lon:
		return nil, nil
	case t.sureOfWKT && t.pair.inDegrees && system.projected():
		return nil, nil // lon and lat are degrees, while the other rows are in a projected system.
	case t.pair.projected && system.stated == "":
		return nil, t.errorf(t.headerLine, "%.40q and %.40q are projected coordinates; %s",
			t.headings[t.pair.east[0]], t.headings[t.pair.north[0]], system.advice())
	case system.projected() && t.layer.marks.separator == ';' && grouped.MatchString(lon) && grouped.MatchString(lat):
		return nil, fmt.Errorf("%q and %q are ambiguous; write thousands without a separator, or decimals with a fourth digit", lon, lat)
	}
	t.layer.marks.seeCoordinate(lon)
	t.layer.marks.seeCoordinate(lat)
	return parsePoint(lon, lat, system.projected())
}

// lonSum adds up the longitudes of the rows so far.
type lonSum struct {
	sum  float64
	rows int
}

// isTotal adds a row's lon to the sum, and reports whether the row is a spreadsheet's line of totals. Its name is not
// enough to decide, since a filling station may be called Total. So its lon must also be the sum of those above it.
func (s *lonSum) isTotal(lonText, name string) bool {
	if lonText == "" {
		return false
	}
	lon, ok := parseNumber(lonText)
	total := ok && s.rows >= 2 && math.Abs(lon-s.sum) < 0.01 && totalLabel.MatchString(name)
	s.sum, s.rows = s.sum+lon, s.rows+1
	return total
}

var totalLabel = regexp.MustCompile(`(?i)^(grand )?(total|sum)\b`)
