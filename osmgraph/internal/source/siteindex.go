package source

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/internal/graph"
)

// A SiteIndex finds sites by straight-line distance. It is in parts so that it can borrow the index of
// a rule's setback: most sites are homes, and a second index of them would add a quarter to an ingest's memory.
type SiteIndex []sitePart

type sitePart struct {
	shapes *geo.Index
	sites  []int32 // by shape
}

// newSiteIndex indexes the sites that the borrowed part, which may be zero, lacks.
func newSiteIndex(sites []graph.Site, borrowed sitePart) SiteIndex {
	held := graph.NewSet(len(sites))
	for _, i := range borrowed.sites {
		held.Add(i)
	}
	count := len(sites) - len(borrowed.sites)
	rest, shapes := make([]int32, 0, count), make([]orb.Geometry, 0, count)
	for i := range int32(len(sites)) {
		if !held.Has(i) {
			rest, shapes = append(rest, i), append(shapes, sites[i].Shape)
		}
	}
	return slices.DeleteFunc(SiteIndex{borrowed, {geo.NewIndex(shapes), rest}}, func(p sitePart) bool { return len(p.sites) == 0 })
}

// HoldsAny reports whether some site is within radius of p.
func (x SiteIndex) HoldsAny(p orb.Point, radius float64) bool {
	return slices.ContainsFunc(x, func(part sitePart) bool { return part.shapes.Any(p, radius) })
}

// mayReach reports false only if no site is within radius of any point of a box.
func (x SiteIndex) mayReach(box orb.Bound, radius float64) bool {
	return slices.ContainsFunc(x, func(part sitePart) bool { return part.shapes.MayReach(box, radius) })
}

// Nearest visits the site nearest to p, and all that are at most margin farther, some more than once.
func (x SiteIndex) Nearest(p orb.Point, margin float64, visit func(site int32)) {
	least, best := math.Inf(1), int32(-1)
	for _, part := range x {
		if best >= 0 && !part.shapes.Any(p, least) {
			continue
		}
		if hit, ok := part.shapes.Nearest(p); ok && hit.Distance < least {
			least, best = hit.Distance, part.sites[hit.Shape]
		}
	}
	if best < 0 {
		return
	}
	visit(best)
	for _, part := range x {
		part.shapes.Near(p, least+margin, func(shape int) { visit(part.sites[shape]) })
	}
}
