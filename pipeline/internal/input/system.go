package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/geo/crs"
	"outskirts/internal/words"
)

const (
	// A side that is straight in a projection is a curve in degrees. Corners are added to it until the
	// result is within sideTolerance of that curve. The tolerance is 1 cm, in degrees of latitude.
	sideTolerance = 0.01 / 111_000

	shortSide = 0.001 // degrees; a shorter side is always within the tolerance
	longSide  = 0.2   // degrees; a longer side is always halved, since it may bend like an S

	maxAddedCorners = 20_000_000
)

// system turns a file's coordinates into WGS84 degrees.
type system struct {
	given   string      // by the job
	stated  string      // the one in use: given, or else the file's
	parsed  *crs.System // nil if none is stated, or if GDAL converts it
	lacking string      // further advice for the user, if none is stated
	keep    bool        // whether coordinates stay as they are, because GDAL converts them
	planar  bool        // whether a system is stated whose coordinates are not degrees

	used          bool // whether any position has been converted
	beyondDegrees bool // whether any position was too large to be degrees
	added         int  // how many corners have been added to long sides
}

var wgs84 = regexp.MustCompile(`(?i)^(.*crs:?84h?|(.*epsg(.*\D)?)?(4326|4979)|wgs ?84)$`)

// useSystem sets the coordinate system to the one that the file states, which may be "". The job's crs
// overrides it. A file may repeat its system for each feature, but may not switch to another.
func (l *Layer) useSystem(stated string) error {
	s := &l.system
	if s.given == "" && wgs84.MatchString(stated) && !strings.Contains(stated, "[") {
		stated = "EPSG:4326"
	}
	stated = cmp.Or(s.given, stated)
	if stated == "" || stated == s.stated {
		return nil
	}
	parsed, err := crs.Parse(stated)
	if (s.used || s.stated != "") && (err != nil || !parsed.Geographic() || s.projected()) {
		return l.errorf(0, "its features are in several systems (%.40q and %.40q); export them all in one", cmp.Or(s.stated, "WGS84"), stated)
	}
	s.stated, s.planar = stated, err == nil && !parsed.Geographic() || err != nil && !crs.IsGeographic(stated)
	switch {
	case s.keep: // GDAL converts the positions.
	case errors.Is(err, crs.ErrUnsupported), err != nil && strings.HasPrefix(strings.ToLower(stated), "projection"): // ArcInfo's old form
		gdal := l.needsGDAL("its coordinate system is " + systemName(stated))
		gdal.CRS = stated
		return gdal
	case err != nil && s.given != "":
		return l.errorf(0, "crs %.60q is not a coordinate system (%s); give a code such as EPSG:32618", stated, words.OneLine(err.Error()))
	case err != nil:
		return l.errorf(0, "the coordinate system that it states cannot be read (%s); set crs to the right one, such as EPSG:32618", words.OneLine(err.Error()))
	default:
		s.parsed = parsed
	}
	return nil
}

// systemName returns the name in a system's WKT, or else its code.
func systemName(text string) string {
	if _, rest, ok := strings.Cut(text, `"`); ok {
		text, _, _ = strings.Cut(rest, `"`)
	}
	return fmt.Sprintf("%.80q", text)
}

// projected reports whether a system is in use whose coordinates are not degrees.
func (s *system) projected() bool { return s.planar }

// advice says what to do about numbers that cannot be degrees.
func (s *system) advice() string {
	if s.parsed != nil {
		return fmt.Sprintf("the system %.60q does not fit them, so set crs to the right one", s.parsed.Name())
	}
	return s.lacking + "set crs in the job file to the system that they are in, such as EPSG:32618"
}

// name returns the system's name in quotes.
func (s *system) name() string {
	if s.parsed != nil {
		return fmt.Sprintf("%.60q", s.parsed.Name())
	}
	return systemName(s.stated)
}

func (l *Layer) warnOfDegrees() {
	if s := l.system; s.projected() && s.used && !s.beyondDegrees {
		l.warnf("degrees_as_projected", "its coordinates look like degrees, but are read in the projected system %s; set crs to EPSG:4326 if they are degrees", s.name())
	}
}

// convert checks a geometry and returns it in degrees. It closes the rings, and makes shells run
// counterclockwise and holes clockwise. The result shares memory with g.
func (s *system) convert(g orb.Geometry) (orb.Geometry, error) {
	s.used = true
	switch g := g.(type) {
	case orb.Point:
		return s.point(g)
	case orb.MultiPoint:
		return inPlace(g, s.point)
	case orb.LineString:
		return s.line(g)
	case orb.MultiLineString:
		return inPlace(g, s.line)
	case orb.Polygon:
		return s.polygon(g)
	case orb.MultiPolygon:
		return inPlace(g, s.polygon)
	case orb.Collection:
		return inPlace(g, s.convert)
	}
	return nil, fmt.Errorf("a %T is not a point, line or polygon", g)
}

func inPlace[List ~[]G, G any](list List, convert func(G) (G, error)) (List, error) {
	for i := range list {
		var err error
		if list[i], err = convert(list[i]); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func (s *system) point(p orb.Point) (orb.Point, error) {
	s.beyondDegrees = s.beyondDegrees || math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90
	switch {
	case math.IsNaN(p[0]+p[1]) || math.IsInf(p[0]+p[1], 0):
		return p, errors.New("a coordinate is not a finite number; redraw or remove the feature")
	case s.keep:
		return p, nil
	case s.parsed == nil:
		return degrees(p[0], p[1])
	}
	q := s.parsed.ToWGS84(p)
	if !math.IsNaN(q[0] + q[1]) {
		if math.Abs(q[0]) > 180+overshoot { // Maps of the Pacific may have longitudes up to 360°.
			q[0] = math.Remainder(q[0], 360)
		}
		return degrees(q[0], q[1])
	}
	if q, err := degrees(p[0], p[1]); s.parsed.Geographic() {
		return q, err
	}
	return p, fmt.Errorf("%.12g and %.12g are no place on Earth in the system %.60q; check their order, or set crs to the right system",
		p[0], p[1], s.parsed.Name())
}

func (s *system) line(line orb.LineString) (orb.LineString, error) {
	if len(line) < 2 {
		return nil, errors.New("a line has fewer than two positions; redraw or remove it")
	}
	return s.path(line)
}

func (s *system) polygon(polygon orb.Polygon) (orb.Polygon, error) {
	if len(polygon) == 0 {
		return nil, errors.New("a polygon has no ring; redraw or remove it")
	}
	direction := orb.CCW
	for i, ring := range polygon {
		ring, err := closed(ring)
		if err != nil {
			return nil, err
		}
		if polygon[i], err = s.path(ring); err != nil {
			return nil, err
		}
		orient(polygon[i], direction)
		direction = orb.CW
	}
	return polygon, nil
}

// path converts the corners of a line or ring. In a projected system it adds corners to long sides, so that they follow
// the same course in degrees.
func (s *system) path(corners []orb.Point) ([]orb.Point, error) {
	if s.parsed == nil || s.parsed.Geographic() {
		return inPlace(corners, s.point)
	}
	path := make([]orb.Point, 0, len(corners))
	for i, corner := range corners {
		p, err := s.point(corner)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			path = s.appendBetween(path, corners[i-1], corner, p, 0)
		}
		if path = append(path, p); s.added > maxAddedCorners {
			return nil, fmt.Errorf("its long sides need more than the limit of %d new corners in degrees; keep only what this job needs", maxAddedCorners)
		}
	}
	return path, nil
}

// appendBetween appends the extra corners that one side needs, by halving it until it is straight enough.
// The side runs from a to b in the file's coordinates. In degrees, it runs from the last point of path to
// end.
func (s *system) appendBetween(path []orb.Point, a, b, end orb.Point, depth int) []orb.Point {
	const maxDepth = 18 // It ends the halving of a side that passes through a pole.
	start := path[len(path)-1]
	east, north := math.Remainder(end[0]-start[0], 360), end[1]-start[1]
	span := max(math.Abs(end[0]-start[0]), math.Abs(north))
	// A short side needs no corners. But the side of a world map only seems short, since in degrees it ends where it
	// starts. So the length in the file's coordinates is checked too.
	if span < shortSide && math.Abs(a[0]-b[0]) < 1e6 || depth == maxDepth {
		return path
	}
	half := orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}
	middle, err := s.point(half)
	if err != nil {
		return path
	}
	scale := math.Cos(middle[1] * math.Pi / 180)
	aside := scale * (math.Remainder(middle[0]-start[0], 360)*north - (middle[1]-start[1])*east)
	if length := math.Hypot(east*scale, north); span >= shortSide && span < longSide && math.Abs(aside) <= sideTolerance*length {
		return path
	}
	s.added++
	path = append(s.appendBetween(path, a, half, middle, depth+1), middle)
	return s.appendBetween(path, half, b, end, depth+1)
}
