package travel

import (
	"context"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// Demand is an amount of waste that arises at one point.
type Demand struct {
	Position orb.Point
	Amount   float64
	Joint
}

// A Joint says that demand joins the truck roads at Point, from Gap metres away. The edge is -1 if there is no such road.
type Joint struct {
	osmgraph.Point
	Gap float64
}

// NoJoint is the Joint of demand that joins no road.
var NoJoint = Joint{Point: osmgraph.Point{Edge: -1}}

// Join links each point of demand to the truck roads that lead out, and writes the results to joints. On entry, each
// joint must be [NoJoint], or lead to the nearest road that a site could join. If demand may join that road too, the
// joint is kept and needs no search.
func (n *Service) Join(ctx context.Context, points []orb.Point, joints []Joint) error {
	const row = 0.01                       // degrees of latitude
	rest := make([]uint64, 0, len(joints)) // a point's row in the upper 32 bits, and its number in the lower
	for i, j := range joints {
		if j.Edge < 0 || !n.Usable(j.Edge) {
			rest = append(rest, uint64((points[i].Lat()+90)/row)<<32|uint64(i))
		}
	}
	// An index of all roads would raise the peak of an ingest's memory, so the points are handled in bands of latitude.
	// Each band indexes only the roads within a margin of it. The margin grows for the points that find no road.
	const bands, leastBand, firstMargin, aroundEarth, shortestDegree = 4, 1 << 16, 20e3, 4e7, 110e3
	islands := islandsOf(n.graph)
	for band := range slices.Chunk(flat.RadixSort(rest, 32), max(len(rest)/bands+1, leastBand)) {
		for margin := firstMargin; len(band) > 0 && margin < 8*aroundEarth; margin *= 8 {
			south, north := points[int32(band[0])].Lat()-row, points[int32(band[len(band)-1])].Lat()+row
			nearest := n.joiner(islands, func(e *osmgraph.Edge) bool {
				return max(south-e.Line[0].Lat(), e.Line[0].Lat()-north)*shortestDegree <= margin+e.Length
			})
			if err := work.For(ctx, len(band), func(k int) {
				i := int32(band[k])
				joints[i] = NoJoint
				if hit, ok := nearest(points[i]); ok && hit.Distance < margin {
					joints[i] = Joint{osmgraph.Point{Edge: int32(hit.Shape), Offset: hit.Offset}, hit.Distance}
				}
			}); err != nil {
				return err
			}
			band = slices.DeleteFunc(band, func(key uint64) bool { return joints[int32(key)].Edge >= 0 })
		}
	}
	return nil
}

// joiner returns a function that finds where a point joins the usable roads. It looks only at the edges that counts
// accepts. The point joins the nearest usable road on the same island as its nearest road. If that island has no usable
// road, it joins the nearest usable road anywhere. The function is safe for concurrent use.
func (n *Service) joiner(islands []int32, counts func(*osmgraph.Edge) bool) func(orb.Point) (geo.Hit, bool) {
	s := n.graph
	index := func(keep func(e int32) bool) *geo.Index {
		x, _ := s.Index(func(e int32) bool { return keep(e) && counts(&s.Edges[e]) })
		return x
	}
	usable, others := index(n.Usable), index(func(e int32) bool { return s.Edges[e].Road.Joinable && !n.Usable(e) })
	usableOn := map[int32]func() *geo.Index{}
	for e, island := range islands {
		if usableOn[island] == nil && n.Usable(int32(e)) {
			usableOn[island] = sync.OnceValue(func() *geo.Index {
				return index(func(e int32) bool { return islands[e] == island && n.Usable(e) })
			})
		}
	}
	return func(p orb.Point) (geo.Hit, bool) {
		hit, ok := usable.Nearest(p)
		if !ok || len(usableOn) == 1 || !others.Any(p, hit.Distance*1.01) { // over thousands of kilometres, Any is not exact
			return hit, ok
		}
		if other, found := others.Nearest(p); found && other.Distance < hit.Distance {
			if island := islands[other.Shape]; island != islands[hit.Shape] && usableOn[island] != nil {
				return usableOn[island]().Nearest(p)
			}
		}
		return hit, true
	}
}
