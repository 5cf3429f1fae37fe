package input

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

const maxWKTDepth = 32 // of collections within collections

// wktStart matches the start of a geometry in WKT, including the types that parseWKT refuses.
var wktStart = regexp.MustCompile(`(?i)^(?:SRID=\d+\s*;\s*)?(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOM(?:ETRY)?COLLECTION|` +
	`CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE|POLYHEDRALSURFACE)\s*Z?M?\s*(?:\([\s(]*(?:[-+.\deE]+\s+[-+.\d]|EMPTY|[A-Z ]+(?:\(|EMPTY))|EMPTY$)`)

// isWKT reports whether a text starts as WKT does.
func isWKT(text string) bool { return wktStart.MatchString(text[:min(len(text), 256)]) }

// parseWKT reads well-known text, or PostGIS's EWKT with its system, and returns nil for an empty
// geometry. As in GeoJSON, heights and measures are ignored and a ring may be open. No library is used,
// because orb's refuses heights and go-geom's refuses open rings.
func parseWKT(text string) (g orb.Geometry, system string, err error) {
	if prefix, rest, ok := strings.Cut(text, ";"); ok && strings.HasPrefix(strings.ToUpper(prefix), "SRID=") {
		// PostGIS writes 0 for an unknown system.
		if code := strings.TrimSpace(prefix[len("SRID="):]); code != "0" {
			system = "EPSG:" + code
		}
		text = rest
	}
	p := &wktParser{rest: text}
	p.geometry(0)
	if p.skipSpace(); p.rest != "" {
		p.unexpected()
	}
	if p.err != nil {
		return nil, "", p.err
	}
	return collect(p.parts), system, nil
}

// wktParser reads one geometry. After an error it acts as if the text had ended, so its methods need not
// return errors.
type wktParser struct {
	rest  string
	parts []orb.Geometry
	err   error
}

func (p *wktParser) fail(err error) {
	if p.err == nil {
		p.rest, p.err = "", err
	}
}

func (p *wktParser) unexpected() {
	if p.rest == "" {
		p.fail(errors.New("the WKT stops in mid-way; export the file again, and not through a spreadsheet, which cuts long cells"))
	} else {
		p.fail(fmt.Errorf("not valid WKT at %.30q; write points, lines or polygons such as POINT (-75.52 39.16), with no curves", p.rest))
	}
}

func (p *wktParser) skipSpace() { p.rest = strings.TrimLeft(p.rest, " \t\n") }

// take consumes the word if it comes next, in any letter case.
func (p *wktParser) take(word string) bool {
	p.skipSpace()
	ok := len(p.rest) >= len(word) && strings.EqualFold(p.rest[:len(word)], word)
	if ok {
		p.rest = p.rest[len(word):]
	}
	return ok
}

// list reads EMPTY, or items in brackets with commas between them.
func (p *wktParser) list(item func()) {
	if p.take("EMPTY") {
		return
	}
	if !p.take("(") {
		p.unexpected()
		return
	}
	for item(); p.take(","); {
		item()
	}
	if !p.take(")") {
		p.unexpected()
	}
}

// takeType consumes a type's name with its mark for heights and measures.
func (p *wktParser) takeType(name string) bool {
	ok := p.take(name)
	if ok {
		p.take("Z")
		p.take("M")
	}
	return ok
}

// geometry adds one geometry to the parts, or each of a collection's, unless it is empty.
func (p *wktParser) geometry(depth int) {
	switch {
	case depth > maxWKTDepth:
		p.fail(fmt.Errorf("the WKT is nested deeper than the limit of %d levels; export plain points, lines or polygons", maxWKTDepth))
	case p.takeType("POINT"):
		p.list(func() { p.parts = append(p.parts, p.position()) })
	case p.takeType("MULTIPOINT"):
		addPart(p, p.multiPoint())
	case p.takeType("LINESTRING"):
		addPart(p, positions[orb.LineString](p))
	case p.takeType("MULTILINESTRING"):
		addPart(p, nonEmpty[orb.MultiLineString](p, positions[orb.LineString]))
	case p.takeType("POLYGON"):
		addPart(p, p.polygon())
	case p.takeType("MULTIPOLYGON"):
		addPart(p, nonEmpty[orb.MultiPolygon](p, (*wktParser).polygon))
	case p.takeType("GEOMETRYCOLLECTION"), p.takeType("GEOMCOLLECTION"):
		p.list(func() { p.geometry(depth + 1) })
	default:
		p.unexpected()
	}
}

func addPart[List interface {
	~[]G
	orb.Geometry
}, G any](p *wktParser, part List) {
	if part != nil {
		p.parts = append(p.parts, part)
	}
}

// nonEmpty reads a list of lists, and leaves out the empty ones.
func nonEmpty[Lists ~[]List, List ~[]G, G any](p *wktParser, read func(*wktParser) List) (lists Lists) {
	p.list(func() {
		if list := read(p); list != nil {
			lists = append(lists, list)
		}
	})
	return lists
}

func (p *wktParser) polygon() orb.Polygon { return nonEmpty[orb.Polygon](p, positions[orb.Ring]) }

func positions[List ~[]orb.Point](p *wktParser) (list List) {
	p.list(func() { list = append(list, p.position()) })
	return list
}

// multiPoint reads points with or without brackets of their own.
func (p *wktParser) multiPoint() (list orb.MultiPoint) {
	p.list(func() {
		if p.skipSpace(); strings.HasPrefix(p.rest, "(") {
			list = append(list, positions[orb.MultiPoint](p)...)
		} else if !p.take("EMPTY") {
			list = append(list, p.position())
		}
	})
	return list
}

// position reads two to four numbers.
func (p *wktParser) position() orb.Point {
	end := strings.IndexAny(p.rest, ",)")
	if end < 0 {
		p.rest, end = "", 0
	}
	var numbers [4]float64
	n := 0
	for field := range strings.FieldsSeq(p.rest[:end]) {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil || n == len(numbers) || n < 2 && (math.IsNaN(x) || math.IsInf(x, 0)) {
			n = 0
			break
		}
		numbers[n], n = x, n+1
	}
	if n < 2 {
		p.unexpected()
		return orb.Point{}
	}
	p.rest = p.rest[end:]
	return orb.Point{numbers[0], numbers[1]}
}
