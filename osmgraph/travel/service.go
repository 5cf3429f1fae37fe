package travel

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/solver"
)

// Demand is an amount of waste that arises at one point.
type Demand struct {
	Position orb.Point
	Amount   float64
	// The demand joins the truck roads at Point, from Gap metres away. The edge is -1 if there is no such road.
	osmgraph.Point
	Gap float64
}

// Join links each point of demand to the truck roads that lead out.
func (n *Service) Join(ctx context.Context, demand []Demand) error {
	nearest := n.joiner()
	return work.For(ctx, len(demand), func(i int) {
		d := &demand[i]
		d.Edge = -1
		if hit, ok := nearest(d.Position); ok {
			d.Point, d.Gap = osmgraph.Point{Edge: int32(hit.Shape), Offset: hit.Offset}, hit.Distance
		}
	})
}

// ToNearest returns a function that gives the distance by truck from the two ends of an edge to the nearest of some
// edges. It is +Inf where there is no way.
func (n *Service) ToNearest(ctx context.Context, isTarget func(edge int32) bool) (func(edge int32) (u, v float64), error) {
	g := *n.roads
	for i, e := range g.Edges {
		if isTarget(int32(i)) {
			g.Sites = append(g.Sites, solver.Site{Vertex: e.U, Sensitivity: 1}, solver.Site{Vertex: e.V, Sensitivity: 1})
		}
	}
	distance, err := osmgraph.DistancesToSites(ctx, &g)
	return func(edge int32) (u, v float64) {
		e := n.roads.Edges[edge]
		return min(distance[e.U], distance[e.V]+e.Length), min(distance[e.V], distance[e.U]+e.Length)
	}, err
}

// A Router holds the distances along a source's truck roads, and gives each region its part of them.
type Router struct {
	*Service
	hierarchy *Hierarchy
	number    []int32 // by vertex of roads: its number in the hierarchy
}

// Router contracts the truck roads.
func (n *Service) Router(ctx context.Context) (*Router, error) {
	hierarchy, number, err := contract(ctx, n.roads)
	return &Router{n, hierarchy, number}, err
}

// DemandIn returns the demand that lies in an area.
func DemandIn(all []Demand, area *geo.Area) (demand []Demand) {
	boxes := area.Bounds()
	for _, d := range all {
		if slices.ContainsFunc(boxes, func(b orb.Bound) bool { return b.Contains(d.Position) }) && area.Contains(d.Position) {
			demand = append(demand, d)
		}
	}
	return demand
}

// Region cuts out the part of the hierarchy that gives the haul from the demand to the measured edges of a
// region's graph. Edge i of that graph is edge sourceEdges[i] of the source, and sourceEdges is sorted.
func (h *Router) Region(g *osmgraph.Graph, sourceEdges []int32, measured *flat.Set, demand []Demand) *Region {
	vertices, networks := flat.NewSet(h.roads.Vertices), flat.NewSet(h.roads.Vertices)
	ends := func(edge int32) (u, v int32) { return h.number[h.roads.Edges[edge].U], h.number[h.roads.Edges[edge].V] }
	add := func(edge int32) {
		u, v := ends(edge)
		vertices.Add(u)
		vertices.Add(v)
	}
	for i, edge := range sourceEdges {
		if measured.Has(int32(i)) {
			add(edge)
			networks.Add(h.NetworkOf(edge))
		}
	}
	arrives := func(d Demand) bool { return d.Edge >= 0 && networks.Has(h.NetworkOf(d.Edge)) }
	for _, d := range demand {
		if arrives(d) {
			add(d.Edge)
		}
	}
	r := newRegion(g, h.hierarchy.restrict(vertices), len(demand))
	for i, edge := range sourceEdges {
		if u, v := ends(edge); measured.Has(int32(i)) {
			r.edgeU[i], r.edgeV[i] = vertices.Rank(u), vertices.Rank(v)
		}
	}
	for i, d := range demand {
		t := &r.demand
		t.shapes[i], t.amount[i], t.gap[i] = d.Position, d.Amount, d.Gap
		if arrives(d) {
			u, v := ends(d.Edge)
			t.u[i], t.v[i], t.network[i] = vertices.Rank(u), vertices.Rank(v), h.NetworkOf(d.Edge)
			t.toU[i], t.toV[i] = d.Offset, max(0, h.roads.Edges[d.Edge].Length-d.Offset)
			if at, found := slices.BinarySearch(sourceEdges, d.Edge); found {
				t.edge[i] = int32(at)
			}
		}
	}
	return r
}
