package scenario

import (
	"math"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph"
)

// ClearanceOf returns the straight distance from a parcel to the nearest site that is not its own, or +Inf if there is
// none. It is 0 if such a site lies in the parcel. The sites that are assumed at a guarded data edge count.
func (m *Model) ClearanceOf(p *osmgraph.Parcel) float64 {
	least, isOwn := math.Inf(1), false
	for _, part := range m.guarded {
		if hit, found := part.shapes().Nearest(p.Shape); found && hit.Distance < least {
			least, isOwn = hit.Distance, m.IsOwn(m.Site(part.sites[hit.Shape]), p)
		}
	}
	if p.Area == nil {
		return least
	}
	others := func(beyond float64) (shapes []orb.Geometry) {
		m.guarded.Near(p.Position, p.Radius+beyond, func(i int32) {
			if site := m.Site(i); !m.IsOwn(site, p) {
				shapes = append(shapes, site.Shape)
			}
		})
		return shapes
	}
	for _, shape := range others(0) {
		for line := range geom.Lines(shape) {
			if p.Area.Contains(line[0]) {
				return 0
			}
		}
	}
	if !isOwn {
		return least
	}
	for beyond := max(2*least, 100); beyond < aroundEarth; beyond *= 2 {
		if hit, found := geo.NewIndex(others(beyond)).Nearest(p.Shape); found && hit.Distance <= beyond {
			return hit.Distance
		}
	}
	return math.Inf(1)
}
