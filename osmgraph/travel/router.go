package travel

import (
	"context"
	"slices"

	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// A Router holds the routes along a source's truck roads, and gives each region its part of them.
type Router struct {
	*Service
	routes Routes
	number []int32 // by vertex of the roads: its number in the hierarchy
	whole  *whole
	passes work.Pool[*pass] // over its core
}

// Router contracts the truck roads.
func (n *Service) Router(ctx context.Context, routes Routes) (*Router, error) {
	h, number, err := contract(ctx, n.vertices, n.roads.all(), func(road int) cost {
		if edges := n.graph.Edges; road < len(edges) {
			return routes.over(edges[road].Length, paceOf(edges[road].Road))
		}
		ferry := &n.ferries[road-len(n.graph.Edges)]
		return routes.costOf(Trip{ferry.Length, ferry.Minutes})
	})
	if err != nil {
		return nil, err
	}
	return &Router{Service: n, routes: routes, number: number, whole: h, passes: work.Pool[*pass]{New: h.core.newPass}}, nil
}

// Region cuts out the part of the hierarchy that gives the haul between the demand and the measured edges of a
// region's graph. Edge i of that graph is edge sourceEdges[i] of the source, and sourceEdges is sorted.
func (h *Router) Region(g *osmgraph.Graph, sourceEdges []int32, measured *flat.Set, demand []Demand) *Region {
	var ends [][]int32 // by network
	placeOf := map[int32]int{}
	add := func(edge int32) {
		e := h.roads.at(edge)
		ends[placeOf[e.network]] = append(ends[placeOf[e.network]], h.number[e.u], h.number[e.v])
	}
	isMeasured := func(i int) bool { return measured.Has(int32(i)) && h.NetworkOf(sourceEdges[i]) != noNetwork }
	for i, edge := range sourceEdges {
		if !isMeasured(i) {
			continue
		}
		if _, known := placeOf[h.NetworkOf(edge)]; !known {
			placeOf[h.NetworkOf(edge)], ends = len(ends), append(ends, nil)
		}
		add(edge)
	}
	arrives := func(d Demand) (found bool) {
		if d.Edge >= 0 {
			_, found = placeOf[h.NetworkOf(d.Edge)]
		}
		return found
	}
	for _, d := range demand {
		if arrives(d) {
			add(d.Edge)
		}
	}
	p := h.passes.Get()
	defer h.passes.Put(p)
	part, vertices := h.whole.restrict(p, ends)
	r := newRegion(g, part, h.routes)
	set := func(t *roadTable, row int, edge int32, used bool) {
		if t.oneway[row] = 0; used {
			e := h.roads.at(edge)
			t.u[row], t.v[row] = vertices.Rank(h.number[e.u]), vertices.Rank(h.number[e.v])
			t.oneway[row], t.pace[row] = int32(e.oneway), paceOf(h.graph.Edges[edge].Road)
		}
	}
	r.edges.columns().Make(len(sourceEdges))
	for i, edge := range sourceEdges {
		set(&r.edges, i, edge, isMeasured(i))
	}
	t := &r.demand
	t.columns().Make(len(demand))
	t.shapes = slices.Grow(t.shapes, len(demand))
	for i, d := range demand {
		t.shapes, t.amount[i], t.gap[i] = append(t.shapes, d.Position), d.Amount, d.Gap
		if set(&t.roadTable, i, d.Edge, arrives(d)); arrives(d) {
			t.network[i], t.toU[i], t.toV[i] = h.NetworkOf(d.Edge), d.Offset, max(0, h.graph.Edges[d.Edge].Length-d.Offset)
			if at, found := slices.BinarySearch(sourceEdges, d.Edge); found {
				t.edge[i] = int32(at)
			}
		}
	}
	return r
}
