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

// NoJoint is the joint with no road.
var NoJoint = Joint{Point: osmgraph.Point{Edge: -1}}

// Join links each point of demand to the truck roads that lead out. Each joint must start as [NoJoint], or as that with
// the nearest road that a site could join. If demand may join that road, it needs no search.
func (n *Service) Join(ctx context.Context, points []orb.Point, joints []Joint) error {
	nearest := sync.OnceValue(n.joiner)
	return work.For(ctx, len(points), func(i int) {
		if joints[i].Edge >= 0 && n.Usable(joints[i].Edge) {
			return
		}
		joints[i] = NoJoint
		if hit, ok := nearest()(points[i]); ok {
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
