package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/flat"
	"outskirts/internal/geom"
)

// A Piece is a connected part of an area.
type Piece struct {
	// Size is in square metres.
	Size float64
	// Inside is one of its points.
	Inside orb.Point
}

// Pieces returns the connected pieces that remain of some polygons when ground is removed from them. The function left
// says what is removed: it is given a straight line and the offsets on it that lie in the polygons, and returns the
// offsets that remain.
//
// Pieces measures along parallels: at least 65 across each polygon, and more wherever the remaining ground changes
// between two of them. Each such change costs at most about tolerance square metres of error. Removed ground that lies
// wholly between two parallels may go unnoticed, unless it cuts a piece in two.
func Pieces(polygons orb.MultiPolygon, tolerance float64, left func(orb.LineString, []Interval) []Interval) []Piece {
	const strips = 32
	s := survey{area: NewArea(polygons), left: left, tolerance: tolerance}
	var latitudes []float64
	for _, polygon := range polygons {
		if len(polygon) == 0 || len(polygon[0]) == 0 {
			continue
		}
		if latitudes == nil {
			s.west, s.east = polygon[0][0][0], polygon[0][0][0]
		}
		for _, p := range polygon[0] {
			lon := s.west + geom.Wrap(p[0]-s.west)
			s.west, s.east = min(s.west, lon), max(s.east, lon)
		}
		box := geom.Box(polygon[0])
		for i := range strips + 1 {
			latitudes = append(latitudes, box.Min[1]+(box.Max[1]-box.Min[1])*float64(i)/strips)
		}
	}
	if !(s.west < s.east) {
		return nil
	}
	slices.Sort(latitudes)
	south := s.row(latitudes[0])
	for _, latitude := range slices.Compact(latitudes)[1:] {
		north := s.row(latitude)
		s.measure(south, north)
		south = north
	}
	return s.pieces()
}

// A survey measures what is left of an area. Its field east may exceed 180°.
type survey struct {
	area       *Area
	left       func(orb.LineString, []Interval) []Interval
	tolerance  float64
	west, east float64
	// stretches has an entry for each part of each row, with the area that the part stands for. joins lists the pairs
	// of stretches that are connected.
	stretches []Piece
	joins     [][2]int32
}

// A row is what is left of one parallel. Its parts are given in fractions of its width. The field first is the index of
// its first part in survey.stretches.
type row struct {
	latitude, width, length float64
	parts                   []Interval
	first                   int
}

func (s *survey) at(fraction, latitude float64) orb.Point {
	return orb.Point{geom.Wrap(s.west + fraction*(s.east-s.west)), latitude}
}

func (s *survey) leftOf(line orb.LineString) []Interval {
	if inside := s.area.Inside(line); len(inside) > 0 {
		return s.left(line, inside)
	}
	return nil
}

func (s *survey) row(latitude float64) row {
	line := orb.LineString{s.at(0, latitude), s.at(1, latitude)}
	r := row{latitude: latitude, width: Length(line), first: len(s.stretches)}
	for _, part := range s.leftOf(line) {
		if part.From < part.To {
			r.parts, r.length = append(r.parts, Interval{part.From / r.width, part.To / r.width}), r.length+part.To-part.From
			s.stretches = append(s.stretches, Piece{Inside: s.at((part.From+part.To)/2/r.width, latitude)})
		}
	}
	return r
}

// measure adds the strip between two rows. It halves the strip until the ground in it changes evenly from one row to
// the next, or the strip is too small to matter.
func (s *survey) measure(south, north row) {
	height := Distance(s.at(0, south.latitude), s.at(0, north.latitude))
	const thinnest = 1e-3 // metres
	if height*max(south.width, north.width) <= s.tolerance || height < thinnest {
		s.add(south, north, height)
		s.joinAny(south, north)
		return
	}
	middle := s.row((south.latitude + north.latitude) / 2)
	bulge := math.Abs(middle.length-(south.length+north.length)/2) * height
	if bulge > s.tolerance || !s.match(south, middle, north) {
		s.measure(south, middle)
		s.measure(middle, north)
		return
	}
	s.add(south, middle, height/2)
	s.add(middle, north, height/2)
	for i := range middle.parts {
		s.join(south.first+i, middle.first+i)
		s.join(middle.first+i, north.first+i)
	}
}

// add gives each row half of the ground between them.
func (s *survey) add(south, north row, height float64) {
	for _, r := range []row{south, north} {
		for i, part := range r.parts {
			s.stretches[r.first+i].Size += (part.To - part.From) * r.width * height / 2
		}
	}
}

func (s *survey) join(a, b int) { s.joins = append(s.joins, [2]int32{int32(a), int32(b)}) }

// match reports whether three rows have the same number of parts, each connected with its counterparts.
func (s *survey) match(south, middle, north row) bool {
	if len(south.parts) != len(middle.parts) || len(north.parts) != len(middle.parts) {
		return false
	}
	for i, part := range middle.parts {
		from, to := max(south.parts[i].From, part.From, north.parts[i].From), min(south.parts[i].To, part.To, north.parts[i].To)
		if from >= to || !s.isOpen((from+to)/2, south, north) {
			return false
		}
	}
	return true
}

// joinAny joins each part of one row to the parts of a nearby row that it can reach along a meridian without leaving
// the remaining ground. It tries several meridians, so that one post cannot cut a field in two.
func (s *survey) joinAny(south, north row) {
	for i, k := 0, 0; i < len(south.parts) && k < len(north.parts); {
		a, b := south.parts[i], north.parts[k]
		from, to := max(a.From, b.From), min(a.To, b.To)
		if from < to && slices.ContainsFunc([]float64{0.5, 0.01, 0.99}, func(f float64) bool { return s.isOpen(from+f*(to-from), south, north) }) {
			s.join(south.first+i, north.first+k)
		}
		if a.To < b.To {
			i++
		} else {
			k++
		}
	}
}

// isOpen reports whether the meridian at a fraction of the width lies wholly on remaining ground between two rows.
func (s *survey) isOpen(fraction float64, south, north row) bool {
	const rounding = 1e-4 // metres
	line := orb.LineString{s.at(fraction, south.latitude), s.at(fraction, north.latitude)}
	open := s.leftOf(line)
	return len(open) == 1 && open[0].To-open[0].From >= Length(line)-rounding
}

// pieces adds up the stretches that are connected. A piece's point is that of its largest stretch.
func (s *survey) pieces() (pieces []Piece) {
	roots := flat.Components(len(s.stretches), len(s.joins), func(i int) (u, v int32) { return s.joins[i][0], s.joins[i][1] })
	sizes := make([]float64, len(roots))
	for i, root := range roots {
		if sizes[root] += s.stretches[i].Size; s.stretches[i].Size > s.stretches[root].Size {
			s.stretches[root] = s.stretches[i]
		}
	}
	for root, size := range sizes {
		if size > 0 {
			pieces = append(pieces, Piece{size, s.stretches[root].Inside})
		}
	}
	return pieces
}
