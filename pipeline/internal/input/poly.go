package input

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/internal/words"
)

// maxSections bounds the work of matching holes with shells.
const maxSections = 10_000

// section is one ring of an Osmosis polygon file.
type section struct {
	line int
	hole bool
	ring orb.Ring
}

const notPoly = "neither GeoJSON nor an Osmosis polygon (a name, a section title, then lon and lat on each line)"

var endLine = regexp.MustCompile(`(?im)^\s*END\s*$`)

func (f *file) isPoly() bool {
	_, afterName, _ := strings.Cut(strings.TrimSpace(f.text), "\n")
	return extension(f.path) == ".poly" || (isPolyBody(afterName) || isPolyBody(f.text)) && endLine.MatchString(f.text)
}

// readPoly reads the file as one feature, whose only attribute is its name.
func (l *Layer) readPoly(ctx context.Context) error {
	d, err := l.poly()
	if err != nil {
		return err
	}
	if err := l.refuseLayer(); err != nil {
		return err
	}
	if l.system.given != "" && !wgs84.MatchString(l.system.given) {
		return l.errorf(0, "an Osmosis polygon is always in WGS84 degrees; remove crs")
	}
	l.Columns = []string{"name"}
	columns, err := l.selectColumns(0)
	if err != nil {
		return err
	}
	values := make([]string, len(columns))
	for i, column := range columns {
		if column == 0 {
			values[i] = d.Name
		}
	}
	return l.add(ctx, 1, values, func() (orb.Geometry, error) { return d.Area, nil })
}

// poly reads an Osmosis polygon file: a name, sections of positions that each close with END, and
// a last END. A section whose title starts with "!" is a hole.
func (f *file) poly() (District, error) {
	name, body, _ := strings.Cut(f.text, "\n")
	if strings.TrimSpace(name) == "" && !isPolyBody(body) {
		// The blank line was not the name, which follows it.
		name, body, _ = strings.Cut(strings.TrimLeft(f.text, " \t\n"), "\n")
	}
	if !isPolyBody(body) {
		return District{}, f.errorf(0, "%s; give the area in one of these", notPoly)
	}
	sections, err := f.sections(body, strings.Count(strings.TrimSuffix(f.text, body), "\n"))
	if err != nil {
		return District{}, err
	}
	if slices.Contains([]string{"none", "polygon", "poly"}, strings.ToLower(strings.TrimSpace(name))) {
		name = "" // Exporters write these when the area has no name.
	}
	area, err := f.nest(sections)
	return District{Name: words.OneLine(name), Area: area}, err
}

// isPolyBody reports whether the text starts with a section's title and a position.
func isPolyBody(text string) bool {
	_, rest, _ := strings.Cut(strings.TrimSpace(text), "\n")
	line, _, _ := strings.Cut(strings.TrimSpace(rest), "\n")
	return isPosition(line)
}

func isPosition(line string) bool {
	_, _, ok := parsePair(line)
	return ok
}

func parsePair(line string) (lon, lat float64, ok bool) {
	fields := strings.Fields(line[:min(len(line), 1024)])
	if len(fields) != 2 {
		return 0, 0, false
	}
	lon, lonOK := parseNumber(fields[0])
	lat, latOK := parseNumber(fields[1])
	return lon, lat, lonOK && latOK
}

// sections reads the body, which follows line n of the file.
func (f *file) sections(body string, n int) ([]section, error) {
	var sections []section
	var current *section
	ended := false
	for line := range strings.Lines(body) {
		n++
		line = strings.TrimSpace(line)
		isEnd := strings.EqualFold(line, "END")
		var err error
		switch {
		case line == "":
		case ended:
			return nil, f.errorf(n, "text follows the last END; keep one polygon file's content in the file")
		case current == nil && isEnd:
			ended = true
		case current == nil && len(sections) == maxSections:
			return nil, f.errorf(n, "more than the limit of %d sections; give the area as GeoJSON", maxSections)
		case current == nil && isPosition(line):
			return nil, f.errorf(n, "a position stands where a section's title belongs; start the file with a name, and each ring with a title such as 1")
		case current == nil:
			current = &section{line: n, hole: strings.HasPrefix(line, "!")}
		case isEnd:
			current.ring, err = closed(current.ring)
			sections, current = append(sections, *current), nil
		default:
			err = current.add(line)
		}
		if err != nil {
			return nil, f.errorf(n, "%v", err)
		}
	}
	if !ended {
		return nil, f.errorf(n, "the file stops before its last END, so it may be cut short; export it again")
	}
	return sections, nil
}

func (s *section) add(line string) error {
	lon, lat, ok := parsePair(line)
	if !ok {
		return fmt.Errorf("%.40q is not a position; give lon and lat with a space between them, or END", line)
	}
	point, err := degrees(lon, lat)
	if errors.Is(err, errProjected) {
		return fmt.Errorf("%w; export the area in WGS84 (EPSG:4326)", err)
	}
	s.ring = append(s.ring, point)
	return err
}

// nest assembles the sections into polygons. A hole is cut from every shell that comes before it in the
// file and contains one of its corners. If there is no such shell, it is cut from those that come after
// it.
func (f *file) nest(sections []section) (orb.MultiPolygon, error) {
	var area orb.MultiPolygon
	var shells []shell
	for _, s := range sections {
		if !s.hole {
			flat := unwrap(s.ring)
			area, shells = append(area, orb.Polygon{s.ring}), append(shells, shell{s.line, flat, flat.Bound()})
		}
	}
	for _, s := range sections {
		if !s.hole {
			continue
		}
		cutFromEarlier, cut := false, false
		for i, outer := range shells {
			if (outer.line < s.line || !cutFromEarlier) && slices.ContainsFunc(s.ring, outer.contains) {
				area[i] = append(area[i], s.ring)
				cutFromEarlier, cut = outer.line < s.line, true
			}
		}
		if !cut {
			return nil, f.errorf(s.line, "this hole lies in no outer ring; remove it, or the ! before its title")
		}
	}
	return area, nil
}

type shell struct {
	line  int
	flat  orb.Ring
	bound orb.Bound
}

func (s shell) contains(p orb.Point) bool {
	for _, shift := range [...]float64{0, 360, -360} {
		if q := (orb.Point{p[0] + shift, p[1]}); s.bound.Contains(q) && planar.RingContains(s.flat, q) {
			return true
		}
	}
	return false
}
