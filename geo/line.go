package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// Distance returns the length of the shortest geodesic from a to b, to a millimetre.
func Distance(a, b orb.Point) float64 { return distance(&a, &b) }

// distance is Distance with pointers, so that loops need not copy their points.
func distance(a, b *orb.Point) float64 { return geodesicLength(a[1], b[1], geom.Wrap(b[0]-a[0])) }

// Length returns the sum of the lengths of l's segments.
func Length(l orb.LineString) float64 {
	var sum float64
	for i := 1; i < len(l); i++ {
		sum += distance(&l[i-1], &l[i])
	}
	return sum
}

// Along returns the point of l at an offset, with a longitude in [-180, 180]. Offsets at or beyond
// an end give that end exactly. An empty line gives the zero point.
func Along(l orb.LineString, offset float64) orb.Point {
	var buf [shortLine]float64
	return measurePast(l, buf[:0], offset).at(offset)
}

// Slice returns the part of l between two offsets as a new line of at least two points.
// It runs backward when from > to.
func Slice(l orb.LineString, from, to float64) orb.LineString {
	if from > to {
		part := Slice(l, to, from)
		slices.Reverse(part)
		return part
	}
	var buf [shortLine]float64
	r := measure(l, buf[:0])
	part := orb.LineString{r.at(from)}
	for i, offset := range r.offsets {
		if offset > max(from, 0) && offset < min(to, r.length()) {
			part = append(part, wrapPoint(l[i]))
		}
	}
	return append(part, r.at(to))
}

// CutAntimeridian cuts l into parts that do not cross 180°, as RFC 7946 asks.
// A line of fewer than two points has no parts.
// A line that needs no cut is returned itself, not as a copy.
func CutAntimeridian(l orb.LineString) orb.MultiLineString {
	if len(l) > 1 && !geom.Crosses180(l) {
		return orb.MultiLineString{l}
	}
	var parts orb.MultiLineString
	add := func(a, b orb.Point) {
		if n := len(parts) - 1; n >= 0 && parts[n][len(parts[n])-1] == a {
			parts[n] = append(parts[n], b)
		} else {
			parts = append(parts, orb.LineString{a, b})
		}
	}
	var a orb.Point
	for i, p := range l {
		b := wrapPoint(p)
		side := math.Copysign(180, a[0])
		switch {
		case i == 0:
		case math.Abs(b[0]-a[0]) <= 180:
			add(a, b)
		case b[0] == -side:
			b[0] = side
			add(a, b)
		case a[0] == side:
			add(orb.Point{-side, a[1]}, b)
		default:
			lat := a[1] + (b[1]-a[1])*(side-a[0])/geom.Wrap(b[0]-a[0])
			add(a, orb.Point{side, lat})
			add(orb.Point{-side, lat}, b)
		}
		a = b
	}
	return parts
}

func wrapPoint(p orb.Point) orb.Point { return orb.Point{geom.Wrap(p[0]), p[1]} }

// shortLine is the number of points up to which a line is measured on the stack.
const shortLine = 32

// ruler is a line with the offset of each of its points.
type ruler struct {
	line    orb.LineString
	offsets []float64
}

func measure(l orb.LineString, buf []float64) ruler { return measurePast(l, buf, math.Inf(1)) }

// measurePast is like measure, but ends the ruler at the first point beyond an offset.
func measurePast(l orb.LineString, buf []float64, offset float64) ruler {
	var sum float64
	for i := range l {
		if i > 0 {
			sum += distance(&l[i-1], &l[i])
		}
		if buf = append(buf, sum); sum > offset {
			return ruler{l[:i+1], buf}
		}
	}
	return ruler{l, buf}
}

func (r ruler) length() float64 {
	if len(r.offsets) == 0 {
		return 0
	}
	return r.offsets[len(r.offsets)-1]
}

// offset returns the offset at fraction t of segment i.
func (r ruler) offset(i int, t float64) float64 {
	if t == 0 || i+1 == len(r.line) {
		return r.offsets[i]
	}
	return advance(r.offsets[i], t, Distance(r.line[i], r.line[i+1]))
}

func (r ruler) at(offset float64) orb.Point {
	switch {
	case len(r.line) == 0:
		return orb.Point{}
	case !(offset > 0):
		return wrapPoint(r.line[0])
	case !(offset < r.length()):
		return wrapPoint(r.line[len(r.line)-1])
	}
	i, exact := slices.BinarySearch(r.offsets, offset)
	if exact {
		return wrapPoint(r.line[i])
	}
	t := (offset - r.offsets[i-1]) / (r.offsets[i] - r.offsets[i-1])
	return newSegment(wrapPoint(r.line[i-1]), wrapPoint(r.line[i])).at(t)
}

// advance returns start + t*length. The conversion forbids a fused multiply-add, which would round
// differently from one caller to the next.
func advance(start, t, length float64) float64 { return start + float64(t*length) }
