package shape

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"outskirts/geo"
	"outskirts/osmgraph"
)

// coverageShare is the part of a source's roads that a boundary must hold to be its coverage.
const coverageShare = 0.8

// fringe is the width, in metres, of the strip that an extract may have around the area it was made for.
const fringe = 3000

// Coverage returns the area in which a source seems to be complete, or nil. It starts from the largest
// complete administrative boundary that holds 80% of the roads. It adds the complete districts and islands
// that lie outside that, and clips the result to the box in the file's header. If there is no such
// boundary, it returns that box. Without a box, it looks for the signs of a cut in the roads themselves.
//
// landmarks are the positions of things that an extract has only where it is complete, such as buildings.
// A boundary or a box is rejected if many of them lie outside it.
//
// The coverage of several files is the union of what each one covers.
func (s *Catalog) Coverage(roads *osmgraph.Blocks, landmarks []orb.Point) *Area {
	if len(s.files) > 1 {
		return s.united(roads, landmarks)
	}
	box := s.headerBox(roads, landmarks)
	if box == nil {
		return s.orDense(s.outline(roads, landmarks, nil), roads)
	}
	return cmp.Or(s.outline(roads, landmarks, box), box)
}

// largestAround returns the largest complete administrative boundary that holds most of the roads, or nil.
func (s *Catalog) largestAround(roads *osmgraph.Blocks) (main *Area) {
	largest := 0.0
	for _, b := range s.boundaries {
		if b.level == 0 || b.fault != nil {
			continue
		}
		if area := geo.NewArea(b.Shape); roads.Holds(area, coverageShare*roads.Length()) && area.Size() > largest {
			main, largest = &b.Area, area.Size()
		}
	}
	return main
}

// outline returns the coverage that the boundaries give, clipped to a box unless the box is nil. It returns nil if no
// boundary fits the roads and the landmarks.
func (s *Catalog) outline(roads *osmgraph.Blocks, landmarks []orb.Point, box *Area) *Area {
	main := s.largestAround(roads)
	if main == nil {
		return nil
	}
	coverage := s.withLandBeside(main, roads, box)
	if box != nil && !fitsIn(coverage.Shape, box) {
		coverage = &Area{Name: coverage.Name, Origin: coverage.Origin + ", within " + box.Origin, Shape: clipTo(coverage.Shape, box)}
	}
	if leavesOutLand(coverage, landmarks) {
		return nil
	}
	return coverage
}

// headerBox returns the box in the file's header, or nil if it is not credible. Some tools write a box of zeros, or
// keep a box that does not match the data.
func (s *Catalog) headerBox(roads *osmgraph.Blocks, landmarks []orb.Point) *Area {
	if s.box == nil {
		return nil
	}
	box := Box(s.box.Min[0], s.box.Min[1], s.box.Max[0], s.box.Max[1])
	box.Origin = "the box in the file's header"
	if !roads.Holds(geo.NewArea(box.Shape), roads.Length()/100) || leavesOutLand(box, landmarks) {
		return nil
	}
	return box
}

// leavesOutLand reports whether over one landmark in a hundred lies beyond an area's fringe.
func leavesOutLand(area *Area, landmarks []orb.Point) bool {
	const samples = 5000
	index := geo.NewIndex([]orb.Geometry{area.Shape})
	tried, beyond := 0, 0
	for i := 0; i < len(landmarks); i += len(landmarks)/samples + 1 {
		if tried++; !index.Any(landmarks[i], fringe) {
			beyond++
		}
	}
	return 100*beyond > tried
}

// withLandBeside adds to a boundary the complete districts and islands whose roads lie mostly outside it.
// It skips any that juts out of the header's box, because the extract has only the outline of such a
// neighbour, and not its content.
func (s *Catalog) withLandBeside(main *Area, roads *osmgraph.Blocks, box *Area) *Area {
	var others []orb.MultiPolygon
	for _, b := range s.boundaries {
		if b.level > 0 && b.fault == nil {
			others = append(others, b.Shape)
		}
	}
	for _, island := range s.islands {
		others = append(others, orb.MultiPolygon{{island}})
	}
	whole := slices.Clone(main.Shape)
	outside := roads.Outside(roads.ZoneOf(geo.NewArea(whole), 0))
	for _, shape := range others {
		if len(outside) == 0 || box != nil && !fitsIn(shape, box) {
			continue
		}
		area := geo.NewArea(shape)
		rest := roads.Without(outside, area)
		if gained := osmgraph.SpanLength(outside) - osmgraph.SpanLength(rest); gained > 1e-3 && !roads.Holds(area, 2*gained) {
			whole = append(whole, shape...)
			outside = rest
		}
	}
	if len(whole) == len(main.Shape) {
		return main
	}
	return &Area{Name: main.Name, Origin: fmt.Sprintf("%s, with the islands and districts beside it", main.Origin), Shape: whole}
}

// fitsIn reports whether all points of a shape lie in a box, give or take the rounding of a header.
func fitsIn(shape orb.MultiPolygon, box *Area) bool {
	const rounding = 1e-5
	var halves []orb.Bound
	for _, half := range box.Shape {
		halves = append(halves, half.Bound().Pad(rounding))
	}
	for _, polygon := range shape {
		for _, p := range polygon[0] {
			if !slices.ContainsFunc(halves, func(half orb.Bound) bool { return half.Contains(p) }) {
				return false
			}
		}
	}
	return true
}

// clipTo returns the part of a shape that lies in a box. Either may span 180°.
func clipTo(shape orb.MultiPolygon, box *Area) (clipped orb.MultiPolygon) {
	for _, polygon := range shape {
		shifts := []float64{0}
		if b := polygon.Bound(); b.Max[0]-b.Min[0] > 180 {
			shifts = []float64{-360, 360} // move one side of 180° over to the other, and then the reverse
		}
		for _, half := range box.Shape {
			for _, shift := range shifts {
				moved := polygon.Clone()
				for _, ring := range moved {
					for i := range ring {
						if ring[i][0]*shift < 0 {
							ring[i][0] += shift
						}
					}
				}
				if part := clip.Polygon(half.Bound(), moved); len(part) > 0 && len(part[0]) > 3 {
					clipped = append(clipped, part)
				}
			}
		}
	}
	return clipped
}
