package osmgraph

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
)

// blockSize is the number of consecutive edges that share a box. Edges are in the order of a
// space-filling curve, so the boxes are small, and most questions are settled for a whole block.
const blockSize = 64

// Blocks divide a network's edges into runs of blockSize.
type Blocks struct {
	edges []Edge
	// Boxes holds the bounds of each block.
	Boxes   []orb.Bound
	lengths []float64
}

// NewBlocks finds each block's box and length.
func NewBlocks(edges []Edge) *Blocks {
	count := (len(edges) + blockSize - 1) / blockSize
	s := &Blocks{edges, make([]orb.Bound, count), make([]float64, count)}
	for b := range count {
		block := s.EdgesOf(b)
		box, length := block[0].Bound(), 0.0
		for i := range block {
			box, length = geom.Union(box, block[i].Bound()), length+block[i].Length
		}
		s.Boxes[b], s.lengths[b] = box, length
	}
	return s
}

// EdgesOf returns the edges of a block.
func (s *Blocks) EdgesOf(block int) []Edge {
	return s.edges[block*blockSize : min((block+1)*blockSize, len(s.edges))]
}

// Edge returns an edge.
func (s *Blocks) Edge(id int32) *Edge { return &s.edges[id] }

// FirstOf returns the first edge of a block.
func FirstOf(block int) int32 { return int32(block) * blockSize }

// BlockOf returns the block of an edge.
func BlockOf(edge int32) int32 { return edge / blockSize }

// Length returns the length of all the edges.
func (s *Blocks) Length() (total float64) {
	for _, length := range s.lengths {
		total += length
	}
	return total
}

// Bound returns a box that holds the edge.
func (e *Edge) Bound() orb.Bound { return geom.LineBox(e.Line) }

// Padded returns a box that holds every point within the given number of metres of a box.
func Padded(box orb.Bound, metres float64) orb.Bound {
	if metres == 0 {
		return box
	}
	lat := metres / ShortestDegree
	box.Min[1], box.Max[1] = max(-90, box.Min[1]-lat), min(90, box.Max[1]+lat)
	lon := lat / math.Cos(max(-box.Min[1], box.Max[1])*math.Pi/180)
	if box.Min[0], box.Max[0] = box.Min[0]-lon, box.Max[0]+lon; box.Min[0] < -180 || box.Max[0] > 180 {
		box.Min[0], box.Max[0] = -180, 180
	}
	return box
}

// ShortestDegree is a lower bound, in metres, on a degree of latitude, and on a degree of longitude at the
// equator.
const ShortestDegree = 110_000

// A Zone is an area, prepared so that it can quickly tell which edges of a source lie inside it. A nil
// zone holds every edge.
type Zone struct {
	Shape orb.MultiPolygon // set only for a region's boundary
	Area  *geo.Area
	side  []int8 // by block: +1 wholly inside, -1 wholly outside, else 0
}

// ZoneOf returns the zone of an area, which may be nil. A block counts as wholly inside or outside only if
// everything within margin metres of it is on that side too.
func (s *Blocks) ZoneOf(area *geo.Area, margin float64) *Zone {
	if area == nil {
		return nil
	}
	z := &Zone{Area: area, side: slices.Repeat([]int8{-1}, len(s.Boxes))}
	boxes := area.Bounds()
	for i := range boxes {
		boxes[i] = Padded(boxes[i], margin)
	}
	for b, box := range s.Boxes {
		if meetsAny(&box, boxes) {
			z.side[b] = int8(area.Side(Padded(box, margin)))
		}
	}
	return z
}

func meetsAny(b *orb.Bound, boxes []orb.Bound) bool {
	for i := range boxes {
		if c := &boxes[i]; b.Min[0] <= c.Max[0] && c.Min[0] <= b.Max[0] && b.Min[1] <= c.Max[1] && c.Min[1] <= b.Max[1] {
			return true
		}
	}
	return false
}

// EdgesNear returns, in order, the edges that may lie at least partly in a zone.
func (s *Blocks) EdgesNear(z *Zone) []int32 {
	blocks := len(s.Boxes)
	if z != nil {
		for _, side := range z.side {
			blocks += int(min(side, 0))
		}
	}
	near := make([]int32, 0, blocks*blockSize)
	for b := range s.Boxes {
		if z == nil || z.side[b] >= 0 {
			for e := b * blockSize; e < min((b+1)*blockSize, len(s.edges)); e++ {
				near = append(near, int32(e))
			}
		}
	}
	return near
}

// Inside returns the parts of an edge that lie in a zone. The result may share memory with scratch.
func (s *Blocks) Inside(z *Zone, id int32, scratch *[1]geo.Interval) []geo.Interval {
	e, side := &s.edges[id], 1
	if z != nil {
		if side = int(z.side[id/blockSize]); side == 0 {
			side = z.Area.Side(e.Bound())
		}
	}
	switch side {
	case 0:
		return z.Area.Inside(e.Line)
	case 1:
		scratch[0] = geo.Interval{To: e.Length}
		return scratch[:]
	}
	return nil
}

// Holds reports whether an area holds at least this length of road. For a length of 0 it reports whether the area holds
// any road.
func (s *Blocks) Holds(area *geo.Area, length float64) bool {
	boxes, possible := area.Bounds(), 0.0
	for b, box := range s.Boxes {
		if meetsAny(&box, boxes) {
			possible += s.lengths[b]
		}
	}
	if possible*(1+1e-9) < length { // most boundaries are too small to be worth a closer look
		return false
	}
	z, inside := s.ZoneOf(area, 0), 0.0
	var scratch [1]geo.Interval
	for _, e := range s.EdgesNear(z) {
		if inside += Length(s.Inside(z, e, &scratch)); inside > length {
			break
		}
	}
	return inside >= length && inside > 0
}

// Outside returns the parts of the edges that lie outside a zone.
func (s *Blocks) Outside(z *Zone) (spans []Span) {
	for e := range int32(len(s.edges)) {
		if !z.HoldsAllOf(e) {
			spans = s.appendOutside(spans, z, Span{Edge: e, To: s.edges[e].Length})
		}
	}
	return spans
}

// Without returns the parts of some spans that lie outside an area. If the area is far from all of them, it returns the
// given slice and not a copy.
func (s *Blocks) Without(spans []Span, area *geo.Area) []Span {
	z := s.ZoneOf(area, 0)
	if !slices.ContainsFunc(spans, func(span Span) bool { return z.side[BlockOf(span.Edge)] >= 0 }) {
		return spans
	}
	rest := make([]Span, 0, len(spans))
	for _, span := range spans {
		rest = s.appendOutside(rest, z, span)
	}
	return rest
}

func (s *Blocks) appendOutside(spans []Span, z *Zone, span Span) []Span {
	inside := s.Inside(z, span.Edge, new([1]geo.Interval))
	if len(inside) == 0 {
		return append(spans, span)
	}
	for _, part := range geo.Subtract([]geo.Interval{{From: span.From, To: span.To}}, inside) {
		spans = append(spans, Span{Edge: span.Edge, From: part.From, To: part.To})
	}
	return spans
}

// HoldsAllOf is a quick test of whether a whole edge lies in the zone. A result of true is certain, but it may return
// false for an edge that does lie wholly inside.
func (z *Zone) HoldsAllOf(edge int32) bool { return z == nil || z.side[BlockOf(edge)] > 0 }
