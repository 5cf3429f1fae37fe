package shape

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/osmgraph/extract"
)

// A loop is a ring of an area that may be partly guessed. It may cross itself.
type loop struct {
	ring  orb.Ring
	inner bool
	// samples are a few points spread along the part that is not guessed.
	samples []orb.Point
	// size is the diagonal of its bound, and gap the widest of its gaps, both in the extent's plane.
	size, gap float64
}

// A closer turns chains into an area.
type closer struct {
	*extent
	data *extract.Data
	// cut says that the gaps come from the edge of the extract. Otherwise they are mapping mistakes,
	// and a straight line mends them.
	cut bool
}

// closeArea returns the area that some chains most likely enclose, which may be empty.
func (a *Areas) closeArea(chains []chain, cut bool) orb.MultiPolygon {
	if len(chains) == 0 {
		return nil
	}
	c := closer{a.extent(), a.Data, cut}
	var loops []loop
	for _, inner := range []bool{false, true} {
		var open [][]orb.LineString
		for _, ch := range chains {
			switch {
			case ch.inner != inner:
			case ch.closed:
				loops = append(loops, c.loopOf(c.partsOf(ch), inner))
			default:
				open = append(open, c.partsOf(ch))
			}
		}
		for _, parts := range c.link(open) {
			loops = append(loops, c.loopOf(parts, inner))
		}
	}
	return c.choose(slices.DeleteFunc(loops, func(l loop) bool { return len(l.ring) < 4 }))
}

// partsOf returns the stretches of a chain that are present.
func (c *closer) partsOf(ch chain) []orb.LineString {
	present, _ := Present(c.data, ch.nodes)
	parts := make([]orb.LineString, len(present))
	for i, nodes := range present {
		parts[i] = pointsOf(c.data, nodes)
	}
	return parts
}

// link groups the parts of open chains into rings, and turns them to run one way round.
func (c *closer) link(open [][]orb.LineString) (linked [][]orb.LineString) {
	if len(open) == 0 {
		return nil
	}
	var ends []orb.Point
	for _, parts := range open {
		last := parts[len(parts)-1]
		ends = append(ends, c.project(parts[0][0]), c.project(last[len(last)-1]))
	}
	partner, used := pairEnds(ends), make([]bool, len(open))
	for first := range open {
		var ring []orb.LineString
		for end := 2 * first; !used[end/2]; end = partner[end^1] {
			parts := open[end/2]
			if end%2 == 1 {
				slices.Reverse(parts)
				for _, part := range parts {
					part.Reverse()
				}
			}
			ring, used[end/2] = append(ring, parts...), true
		}
		if ring != nil {
			linked = append(linked, ring)
		}
	}
	return linked
}

// loopOf joins some parts into a loop, by filling the gap after each part.
func (c *closer) loopOf(parts []orb.LineString, inner bool) loop {
	l := loop{inner: inner}
	for i, part := range parts {
		l.ring = append(l.ring, part...)
		from, to := c.project(part[len(part)-1]), c.project(parts[(i+1)%len(parts)][0])
		l.gap = max(l.gap, planar.Distance(from, to))
		if c.cut {
			for _, p := range c.detours.Between(from, to) {
				l.ring = append(l.ring, c.unproject(p))
			}
		}
	}
	l.ring = slices.Compact(append(l.ring, l.ring[0]))
	bound := c.project(l.ring[0]).Bound()
	for _, p := range l.ring {
		bound = bound.Extend(c.project(p))
	}
	l.size = planar.Distance(bound.Min, bound.Max)
	const samples = 5
	known := slices.Concat(parts...)
	for k := range samples {
		l.samples = append(l.samples, known[(2*k+1)*len(known)/(2*samples)])
	}
	return l
}

// choose decides which side of the loops the area lies on. It takes the inside, unless the holes show
// otherwise, or the area would then take in most of the extract (see swallows).
func (c *closer) choose(loops []loop) orb.MultiPolygon {
	area, holes, strayHoles := nest(loops)
	if !c.cut {
		return area
	}
	if strayHoles > holes && len(c.places) > 0 && slices.ContainsFunc(loops, c.isHoleInExtract) {
		around := loop{ring: c.frame(), size: frameSize}
		if other, _, _ := nest(append(slices.Clone(loops), around)); 2*c.placesIn(other) < len(c.places) {
			return other
		}
	}
	if holes > strayHoles {
		return area
	}
	if kept := slices.DeleteFunc(slices.Clone(loops), c.swallows); len(kept) < len(loops) {
		area, _, _ = nest(kept)
	}
	return area
}

func (c *closer) isHoleInExtract(l loop) bool {
	return l.inner && slices.ContainsFunc(l.samples, func(p orb.Point) bool { return c.bound.Contains(c.project(p)) })
}

// swallows reports whether a loop has a wide guessed gap, spans the extract, and holds most of its
// buildings. The real area then more likely lies around the extract, as a marine reserve does.
func (c *closer) swallows(l loop) bool {
	const (
		fewPlaces = 10   // fewer places than this are no evidence
		wideGap   = 0.25 // of the loop's size
		most      = 0.75 // of the extract's size, and of its places
	)
	return len(c.places) >= fewPlaces && l.gap > wideGap*l.size && l.size > most*planar.Distance(c.bound.Min, c.bound.Max) &&
		float64(c.placesIn(orb.MultiPolygon{{l.ring}})) > most*float64(len(c.places))
}
