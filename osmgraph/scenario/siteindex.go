package scenario

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// A SiteIndex finds sites by straight-line distance. It is in parts so that it can borrow the index of
// a rule's setback: most sites are homes, and a second index of them would add a quarter to an ingest's memory.
type SiteIndex []sitePart

type sitePart struct {
	shapes func() *geo.Index
	sites  []int32 // by shape
}

// newSiteIndex returns an index of all the sites. It uses the borrowed part, which may be zero, and adds a part for the
// sites that the borrowed one lacks.
func newSiteIndex(sites *osmgraph.SiteList, borrowed sitePart) SiteIndex {
	held := flat.NewSet(int(sites.Len()))
	for _, i := range borrowed.sites {
		held.Add(i)
	}
	rest, shapes := make([]int32, 0, int(sites.Len())-len(borrowed.sites)), &geo.List{}
	for i := range sites.Len() {
		if !held.Has(i) {
			rest = append(rest, i)
			shapes.Add(sites.Shape(i))
		}
	}
	return slices.DeleteFunc(SiteIndex{borrowed, {sync.OnceValue(shapes.Index), rest}}, func(p sitePart) bool { return len(p.sites) == 0 })
}

// with returns an index that also holds some further sites, which are numbered from first.
func (x SiteIndex) with(sites []osmgraph.Site, first int32) SiteIndex {
	numbers, shapes := make([]int32, len(sites)), &geo.List{}
	for i, s := range sites {
		numbers[i] = first + int32(i)
		shapes.Add(s.Shape)
	}
	return append(slices.Clip(x), sitePart{sync.OnceValue(shapes.Index), numbers})
}

// HoldsAny reports whether some site is within radius of p.
func (x SiteIndex) HoldsAny(p orb.Point, radius float64) bool {
	return slices.ContainsFunc(x, func(part sitePart) bool { return part.shapes().Any(p, radius) })
}

// holdsOne reports whether a site that counts is within radius of p.
func (x SiteIndex) holdsOne(p orb.Point, radius float64, counts func(site int32) bool) bool {
	return slices.ContainsFunc(x, func(part sitePart) bool {
		return part.shapes().AnyOf(p, radius, func(shape int) bool { return counts(part.sites[shape]) })
	})
}

// Near visits every site within radius of p, some perhaps more than once.
func (x SiteIndex) Near(p orb.Point, radius float64, visit func(site int32)) {
	for _, part := range x {
		part.shapes().Near(p, radius, func(shape int) { visit(part.sites[shape]) })
	}
}

// MappedSites returns the index of the source's sites without the presumed homes.
func (s *Source) MappedSites() SiteIndex {
	if len(s.presumed.Sites) > 0 {
		return s.SiteIndex[:len(s.SiteIndex)-1]
	}
	return s.SiteIndex
}

// NearestSites visits every site of the source that is the nearest one to some point of a circle. If the data edge is
// guarded, it also visits the assumed sites that are nearer still. It may visit other sites too, may visit a site more
// than once, and calls visit from several goroutines.
func (m *Model) NearestSites(ctx context.Context, circles []osmgraph.Circle, visit func(site int32)) error {
	// Let d be the distance from a circle's center to its nearest site, and r the radius. Every point of the circle has
	// a site within d + r, so its nearest site lies within d + 2r of the center.
	wider := slices.Clone(circles)
	err := work.For(ctx, len(wider), func(i int) {
		c := &wider[i]
		c.Radius = m.SiteIndex.distanceAtMost(c.Center, max(c.Radius/4, 50)) + 2*c.Radius
	})
	if err != nil {
		return err
	}
	wider = mergeWide(wider)
	return work.For(ctx, len(wider), func(i int) { m.guarded.Near(wider[i].Center, wider[i].Radius, visit) })
}

const aroundEarth = 4e7 // metres

// distanceAtMost returns an upper bound on the distance from p to the nearest site. The bound may be too high by step,
// and by a further 1%. Unlike a search for that site, it need not compare the many sites that may be about as near.
func (x SiteIndex) distanceAtMost(p orb.Point, step float64) float64 {
	low, high := 0.0, step
	for high < aroundEarth && !x.HoldsAny(p, high) {
		low, high = high, 2*high
	}
	for high-low > step {
		if middle := (low + high) / 2; x.HoldsAny(p, middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high * 1.01 // over thousands of kilometres, the index's distances are not exact
}

// mergeWide replaces wide circles that nearly coincide by one that holds them. Otherwise each part of an
// empty land would visit all the sites of the same town.
func mergeWide(circles []osmgraph.Circle) (merged []osmgraph.Circle) {
	const wide, metresPerDegree = 8000, 111e3
	type cell struct{ size, x, y float64 }
	first := map[cell]int{}
	slices.SortFunc(circles, func(a, b osmgraph.Circle) int { return slices.Compare(a.Center[:], b.Center[:]) }) // for the same result each time
	for _, c := range circles {
		if c.Radius > wide {
			size := math.Exp2(math.Floor(math.Log2(c.Radius / 2 / metresPerDegree)))
			key := cell{size, math.Floor(c.Center[0] / size), math.Floor(c.Center[1] / size)}
			if i, ok := first[key]; ok {
				merged[i].Radius = max(merged[i].Radius, geo.Distance(merged[i].Center, c.Center)+c.Radius)
				continue
			}
			first[key] = len(merged)
		}
		merged = append(merged, c)
	}
	return merged
}
