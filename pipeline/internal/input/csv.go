package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

var (
	lonColumn     = column{{"lon", "lng", "long", "longitude"}, {"x", "xcoord", "pointx"}}
	latColumn     = column{{"lat", "latitude"}, {"y", "ycoord", "pointy"}}
	eastingColumn = column{{"easting"}}
	wktColumn     = column{
		{"wkt", "ewkt", "wktgeom", "geomwkt", "wktgeometry", "geometrywkt", "shapewkt", "stastext", "stasewkt"},
		{"geometry", "geom", "thegeom", "wkbgeometry", "geography", "geog"},
		{"shape"},
	}
)

const reprojectCSV = "-oo X_POSSIBLE_NAMES=x,lon*,lng,easting -oo Y_POSSIBLE_NAMES=y,lat*,northing -s_srs EPSG:CODE "

// placeTable is a CSV file with columns of lon and lat, a column of WKT, or both.
type placeTable struct {
	*table
	hasPoints bool
	wkt       selection
	sureOfWKT bool // false while the column may be an ordinary one that is called "shape" or the like
	warned    bool // that it is not WKT
}

func (l *Layer) readCSV(add func(Record) error) error {
	t, err := l.findPlaceTable()
	if err != nil {
		return err
	}
	l.Columns, l.byLine, l.marks.semicolons = t.headings, true, t.separator == ';'
	l.Records = make([]Record, 0, min(strings.Count(t.body, "\n")+1, maxRows))
	wanted := []selection{t.wkt, {}, {}, t.attribute("name")}
	// Beside WKT, doubtful columns of lon and lat are not needed.
	if lon, lat := t.column(lonColumn), t.column(latColumn); t.hasPoints && (!t.sureOfWKT || len(lon.found)+len(lat.found) == 2) {
		wanted[1], wanted[2] = lon, lat
	}
	for _, name := range l.attributes {
		wanted = append(wanted, t.attribute(name))
	}
	var sum lonSum
	var total error // set while the last row read is a sum line
	err = t.eachRow(wanted, func(line int, cells []string) error {
		wkt, lon, lat, name := cells[0], cells[1], cells[2], cells[3]
		if total = nil; sum.isTotal(lon, name) {
			total = t.errorf(line, "this row is the total of those above, not a place; remove it")
		}
		g, err := t.geometry(line, wkt, lon, lat)
		if err != nil {
			return cmp.Or(total, err)
		}
		l.marks.see(lon)
		l.marks.see(lat)
		values := slices.Clone(cells[4:])
		for i, value := range values {
			values[i] = strings.Clone(value) // A cell shares the memory of its whole line.
		}
		return add(Record{g, values, line})
	})
	return cmp.Or(err, total)
}

func (f *file) findPlaceTable() (*placeTable, error) {
	hasPoints := func(t *table) bool { return t.has(lonColumn) && t.has(latColumn) }
	t := f.findTable(func(t *table) bool { return hasPoints(t) || t.columnsOfWKT() != nil })
	if t == nil {
		if t := f.findTable(func(t *table) bool { return t.has(eastingColumn) }); t != nil {
			return nil, f.errorf(t.headerLine, "easting and northing are projected coordinates; convert them with: %s", f.conversion(reprojectCSV))
		}
		if t = f.findTable(func(t *table) bool { return t.has(wktColumn) }); t == nil {
			return nil, f.noHeader("lon and lat, or WKT", "lon,lat,sensitivity,name")
		}
	}
	found := t.columnsOfWKT()
	p := &placeTable{table: t, hasPoints: hasPoints(t), wkt: selection{"WKT", found}}
	p.sureOfWKT = found != nil || !p.hasPoints
	// The heading decides when the first rows show no WKT, or show it in several columns.
	named := wktColumn.in(t.header)
	if named != nil && (found == nil || slices.Contains(found, named[0])) {
		p.wkt.found = named[:1]
	}
	t.longCells = p.wkt.found != nil
	return p, nil
}

// columnsOfWKT returns the columns whose first value is WKT, as far as the first rows show.
func (t *table) columnsOfWKT() []int {
	if slices.ContainsFunc(t.headings, isWKT) {
		return nil // The line is a row of data.
	}
	var found []int
	seen := make([]bool, len(t.header))
	r := newReader(t.body[:min(len(t.body), maxLineSize)], t.separator)
	r.LazyQuotes = true
	for range 20 {
		record, _ := r.Read() // eachRow reports any error.
		if record = trimRecord(record); t.isFiller(record) {
			continue
		}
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

// isNull reports whether a cell is empty, or holds what databases and data frames write for no value.
func isNull(cell string) bool {
	return slices.Contains([]string{"", "NULL", "null", "None", "NA", `\N`}, cell)
}

// geometry returns a row's WKT, or else its point. In a table of WKT, a row may have neither.
func (t *placeTable) geometry(line int, wkt, lon, lat string) (orb.Geometry, error) {
	const longestLabel = 40 // Anything longer in such a column is a geometry in another notation.
	switch {
	case isNull(wkt):
	case t.sureOfWKT || isWKT(wkt):
		g, err := parseWKT(wkt)
		projected := errors.Is(err, errProjected) || errors.Is(err, errForeignCRS)
		switch {
		case g != nil:
			return g, nil
		case projected && lon != "" && wktType(wkt) == "POINT": // lon and lat give the same place.
		case projected && strings.Contains(wkt, ";"): // GDAL reads no EWKT from a CSV file.
			return nil, t.errorf(line, "%v; export it again with ST_Transform(geom, 4326)", err)
		case projected:
			options := "-oo " + shellQuote("GEOM_POSSIBLE_NAMES="+oneLine(t.headings[t.wkt.found[0]])) + " -oo KEEP_GEOM_COLUMNS=NO -s_srs EPSG:CODE "
			return nil, t.errorf(line, "%v; convert the file with: %s", err, t.conversion(options))
		case err != nil:
			return nil, t.errorf(line, "%v", err)
		}
	case len(wkt) > longestLabel && !t.warned:
		t.warned = true
		t.warnf("the column %.40q is not WKT, so lon and lat are used; export it as WKT if whole shapes should count", t.headings[t.wkt.found[0]])
	}
	if t.sureOfWKT && isNull(lon) && isNull(lat) {
		return nil, nil
	}
	point, err := parsePoint(lon, lat)
	switch {
	case errors.Is(err, errProjected):
		return nil, t.errorf(line, "%v; convert them with: %s", err, t.conversion(reprojectCSV))
	case err != nil:
		return nil, t.errorf(line, "%v", err)
	}
	return point, nil
}

// lonSum adds up the longitudes of the rows so far.
type lonSum struct {
	sum  float64
	rows int
}

// isTotal adds a row, and reports whether it is a spreadsheet's sum line. Its name does not tell, for a
// filling station may be called Total; its lon must also be the sum of the others.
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

var errNoHeader = errors.New("no header row")

func (f *file) noHeader(wanted, example string) error {
	first, _, _ := strings.Cut(strings.TrimSpace(f.text), "\n")
	return fmt.Errorf("%s: %w names %s (the file starts with %.60q); add one such as %s", f.path, errNoHeader, wanted, first, example)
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
