package travel

import (
	"context"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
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

// Join links each point of demand to the truck roads that lead out.
func (n *Service) Join(ctx context.Context, points []orb.Point) ([]Joint, error) {
	nearest := n.joiner()
	joints := make([]Joint, len(points))
	return joints, work.For(ctx, len(points), func(i int) {
		joints[i].Edge = -1
		if hit, ok := nearest(points[i]); ok {
			joints[i] = Joint{osmgraph.Point{Edge: int32(hit.Shape), Offset: hit.Offset}, hit.Distance}
		}
	})
}

// joiner returns a function that finds where a point joins the usable roads. That is the nearest one on the island
// of the point's nearest road, or else the nearest of all. The function is safe for concurrent use.
func (n *Service) joiner() func(orb.Point) (geo.Hit, bool) {
	s := n.graph
	usable, _ := s.Index(n.Usable)
	others, _ := s.Index(func(e int32) bool { return s.Edges[e].Road.Joinable && !n.Usable(e) })
	usableOn := map[int32]func() *geo.Index{}
	for e, island := range n.island {
		if usableOn[island] == nil && n.Usable(int32(e)) {
			usableOn[island] = sync.OnceValue(func() *geo.Index {
				index, _ := s.Index(func(e int32) bool { return n.island[e] == island && n.Usable(e) })
				return index
			})
		}
	}
	return func(p orb.Point) (geo.Hit, bool) {
		hit, ok := usable.Nearest(p)
		if !ok || len(usableOn) == 1 || !others.Any(p, hit.Distance*1.01) { // over thousands of kilometres, Any is not exact
			return hit, ok
		}
		if other, found := others.Nearest(p); found && other.Distance < hit.Distance {
			if island := n.island[other.Shape]; island != n.island[hit.Shape] && usableOn[island] != nil {
				return usableOn[island]().Nearest(p)
			}
		}
		return hit, true
	}
}
