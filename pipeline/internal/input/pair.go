package input

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

var (
	lonColumn = column{{"lon", "lng", "long", "longitude"}, {"x", "xcoord", "pointx"}}
	latColumn = column{{"lat", "latitude"}, {"y", "ycoord", "pointy"}}
)

// pair lists the columns that may hold a table's two coordinates. If either list has more than one column,
// the table is ambiguous.
type pair struct {
	east, north []int
	inDegrees   bool // the headings say degrees, as lon and lat do
	projected   bool // the headings say projected, as easting and northing do
}

func (p pair) found() bool { return p.east != nil && p.north != nil }

// findPair returns the columns of the coordinates. A table often has both lon and lat and x and y. Then x
// and y are preferred if the coordinate system is projected.
func (t *table) findPair(projected bool) pair {
	plain := func(from, to int) pair {
		return pair{east: lonColumn[from:to].in(t.header), north: latColumn[from:to].in(t.header)}
	}
	lonLat, xy := plain(0, 1), plain(1, 2)
	longer := t.pairByWords(lonWords).preferDecimal(t.header)
	lonLat.inDegrees, longer.inDegrees = true, true
	eastNorth := t.pairByWords(eastWords)
	eastNorth.projected = true
	longerXY := t.pairByXY()
	order := []pair{lonLat, longer, plain(0, 2), longerXY, eastNorth}
	if projected {
		order = []pair{xy, eastNorth, longerXY, lonLat, longer, plain(0, 2)}
	} else if xy.found() && longer.found() && t.holdsDegrees(xy) {
		order = []pair{lonLat, xy}
	}
	if i := slices.IndexFunc(order, pair.found); i >= 0 {
		return order[i]
	}
	return pair{}
}

// holdsDegrees reports whether the north coordinates in the first rows all lie within ±90.
func (t *table) holdsDegrees(p pair) bool {
	return !slices.ContainsFunc(t.sample(), func(row []string) bool {
		if p.north[0] >= len(row) {
			return false
		}
		y, _ := parseNumber(row[p.north[0]])
		return math.Abs(y) > 90
	})
}

// Each pair holds a word that marks the heading of an east coordinate, and the word that replaces it in the heading of
// the north coordinate.
var (
	lonWords = [][2]string{
		{"longitud", "latitud"}, {"longitude", "lat"}, {"long", "lat"}, {"lon", "lat"}, {"lng", "lat"},
		{"längengrad", "breitengrad"}, {"laengengrad", "breitengrad"},
	}
	eastWords = [][2]string{
		{"easting", "northing"}, {"utmeast", "utmnorth"}, {"utme", "utmn"}, {"rechtswert", "hochwert"}, {"ostwert", "nordwert"},
	}
)

// pairByWords finds two headings that differ only in one of the pairs of words, such as LON_DD and LAT_DD.
func (t *table) pairByWords(words [][2]string) pair {
	return t.pairUp(func(i int) (partners []string) {
		for _, w := range words {
			if at := strings.LastIndex(t.header[i], w[0]); at >= 0 {
				partners = append(partners, t.header[i][:at]+w[1]+t.header[i][at+len(w[0]):])
			}
		}
		return partners
	})
}

// loneX matches an x that is a word of its own in a heading, as in UTM_X, CoordX or XCOORDINATE.
var loneX = regexp.MustCompile(`(?:^|[^\pL])([xX])(?:$|[^\pL]|(?i:[ck]oord|utm|wgs))|(?:\p{Ll}|UTM|COORD)(X)$|(?:utm|coord)(x)$`)

// pairByXY finds two headings that differ only in an x and a y, such as UTM_X and UTM_Y.
func (t *table) pairByXY() pair {
	return t.pairUp(func(i int) []string {
		heading := strings.TrimSpace(t.headings[i])
		if !strings.Contains(t.header[i], "x") {
			return nil
		}
		m := loneX.FindStringSubmatchIndex(heading)
		if m == nil {
			return nil
		}
		at := max(m[2], m[4], m[6])
		return []string{columnName(heading[:at] + "y" + heading[at+1:])}
	})
}

// pairUp finds pairs of columns. Given a column, partners returns the headings that its north coordinate
// could have, and the column is an east coordinate if the table has one of them.
func (t *table) pairUp(partners func(column int) []string) pair {
	const widest = 20_000 // A longer line is no header.
	if len(t.header) > widest {
		return pair{}
	}
	columns := map[string][]int{}
	for i, name := range t.header {
		columns[name] = append(columns[name], i)
	}
	var p pair
	for i, name := range t.header {
		for _, partner := range partners(i) {
			if found := columns[partner]; found != nil && partner != name && len(p.north) < widest {
				p.east, p.north = append(p.east, i), append(p.north, found...)
				break
			}
		}
	}
	return p
}

var (
	decimalMark = regexp.MustCompile(`dd|dec|wgs|84`)
	minutesMark = regexp.MustCompile(`min|mm`)
)

// preferDecimal narrows several pairs down to those whose headings say decimal degrees or WGS84, if there are any. If
// the minutes have columns of their own, DD means whole degrees, so it returns p unchanged.
func (p pair) preferDecimal(header []string) pair {
	if len(p.east) != len(p.north) || slices.ContainsFunc(p.east, func(i int) bool { return minutesMark.MatchString(header[i]) }) {
		return p
	}
	var best pair
	for k, i := range p.east {
		if decimalMark.MatchString(strings.ReplaceAll(header[i], "addr", "")) {
			best.east, best.north = append(best.east, i), append(best.north, p.north[k])
		}
	}
	if best.found() {
		return best
	}
	return p
}
