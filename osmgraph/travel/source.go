package travel

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
	"outskirts/solver"
)

// A Source holds the truck roads of a whole source, and all its demand.
type Source struct {
	Demand []Demand

	roads     *solver.Graph
	networks  *scenario.TruckNetworks
	hierarchy *Hierarchy
	number    []int32 // by vertex of roads: its number in the hierarchy
}

// Demand is an amount of waste that arises at one point.
type Demand struct {
	Position orb.Point
	Amount   float64
	// The demand joins the truck roads at Point, from Gap metres away. The edge is -1 if there is no such road.
	osmgraph.Point
	Gap float64
}

// NewSource joins a source's demand to its truck roads.
func NewSource(ctx context.Context, s *scenario.Source) (*Source, error) {
	demand, err := demandOf(ctx, s)
	if err != nil {
		return nil, err
	}
	h := &Source{roads: s.TruckRoads(), Demand: demand}
	return h, work.Together(func() (err error) {
		h.hierarchy, h.number, err = contract(ctx, h.roads)
		return err
	}, func() error { return h.join(ctx, s) })
}

// demandOf returns the features of the job's file. Without a file it returns the homes.
func demandOf(ctx context.Context, s *scenario.Source) (demand []Demand, err error) {
	if s.Rules.Haul.From.File != "" {
		for _, d := range s.Rules.Haul.Demand {
			points, several := d.Geometry.(orb.MultiPoint)
			if !several {
				points = orb.MultiPoint{shape.PointOn(d.Geometry)}
			}
			for _, p := range points {
				demand = append(demand, Demand{Position: p, Amount: d.Amount / float64(len(points))})
			}
		}
		return slices.DeleteFunc(demand, func(d Demand) bool { return !(d.Amount > 0) }), nil
	}
	homes, err := s.CountHomes(ctx)
	demand = make([]Demand, len(homes))
	for i, h := range homes {
		demand[i] = Demand{Position: h.Position, Amount: h.Amount}
	}
	return demand, err
}

// join links the demand to the truck roads that lead out.
func (h *Source) join(ctx context.Context, s *scenario.Source) error {
	h.networks = s.TruckNetworks()
	nearest := h.networks.Joiner()
	return work.For(ctx, len(h.Demand), func(i int) {
		d := &h.Demand[i]
		d.Edge = -1
		if hit, ok := nearest(d.Position); ok {
			d.Point, d.Gap = osmgraph.Point{Edge: int32(hit.Shape), Offset: hit.Offset}, hit.Distance
		}
	})
}

// NetworkOf returns the number of an edge's truck network. Two edges have the same number if a truck can
// drive from one to the other.
func (h *Source) NetworkOf(edge int32) int32 { return h.networks.Of(edge) }

// DemandIn returns the demand that lies in an area, or all of it for nil.
func (h *Source) DemandIn(area *geo.Area) (demand []Demand) {
	if area == nil {
		return h.Demand
	}
	boxes := area.Bounds()
	for _, d := range h.Demand {
		if slices.ContainsFunc(boxes, func(b orb.Bound) bool { return b.Contains(d.Position) }) && area.Contains(d.Position) {
			demand = append(demand, d)
		}
	}
	return demand
}

// Region cuts out the part of the hierarchy that gives the haul from the demand to the measured edges of a
// region's graph. Edge i of that graph is edge sourceEdges[i] of the source, and sourceEdges is sorted.
func (h *Source) Region(g *osmgraph.Graph, sourceEdges []int32, measured *flat.Set, demand []Demand) *Region {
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
