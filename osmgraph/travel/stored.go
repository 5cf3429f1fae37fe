package travel

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/flat"
	"outskirts/osmgraph"
)

const demandName, verticesName, arcsName = "demand", "haul_vertices", "haul_arcs"

func (t *roadTable) columns() osmgraph.Binding {
	return osmgraph.Binding{
		Ints:   map[string]*[]int32{"haul_u": &t.u, "haul_v": &t.v, "oneway": &t.oneway},
		Floats: map[string]*[]float64{"pace": &t.pace},
	}
}

func (t *demandTable) columns() osmgraph.Binding {
	c := t.roadTable.columns()
	c.Ints["edge"], c.Ints["network"] = &t.edge, &t.network
	c.Floats["to_u"], c.Floats["to_v"], c.Floats["gap"], c.Floats["amount"] = &t.toU, &t.toV, &t.gap, &t.amount
	return c
}

// An arcTable lists each arc once, at its lower end.
type arcTable struct {
	to              []int32
	metres, minutes [2][]float64 // there and back
}

func (t *arcTable) columns() osmgraph.Binding {
	return osmgraph.Binding{Ints: map[string]*[]int32{"to": &t.to}, Floats: map[string]*[]float64{
		"length": &t.metres[there], "length_back": &t.metres[back], "minutes": &t.minutes[there], "minutes_back": &t.minutes[back],
	}}
}

// load takes a binding's columns from a table. It reports whether each has the given number of rows, and whether every
// float lies between 0 and most.
func load(b osmgraph.Binding, table *osmgraph.Columns, rows int, most float64) bool {
	fits := b.Load(table, rows)
	for _, list := range b.Floats {
		fits = fits && !slices.ContainsFunc(*list, func(x float64) bool { return !(x >= 0 && x <= most) })
	}
	return fits
}

// Store adds the region's haul to its graph's tables.
func (r *Region) Store() {
	g, h := r.graph, r.hierarchy
	r.edges.columns().Store(g.Table(osmgraph.EdgeTable))
	r.demand.columns().Store(g.Table(demandName))
	g.Table(demandName).Shapes = r.demand.shapes
	var arcs arcTable
	inner := int(h.first[h.core]) // the arcs of the core are in two lists each
	arcs.columns().Make(inner + (len(h.arcs)-inner)/2)
	row := 0
	counts, inCore := make([]int32, h.size()), make([]int32, h.size())
	for v := range int32(h.size()) {
		if v >= h.core {
			inCore[v] = 1
		}
		for _, a := range h.arcsOf(v) {
			if a.to < v {
				continue
			}
			counts[v], arcs.to[row] = counts[v]+1, a.to
			for direction, c := range a.cost {
				trip := r.tripOf(c)
				arcs.metres[direction][row], arcs.minutes[direction][row] = trip.Metres, trip.Minutes
			}
			row++
		}
	}
	arcs.columns().Store(g.Table(arcsName))
	g.Table(verticesName).Ints["arcs"], g.Table(verticesName).Ints["in_core"] = counts, inCore
}

var errDamaged = errors.New("the stored tables of haul do not fit together; run ingest on the source again")

// Open returns the haul that is stored with a graph, which was made for these routes.
func Open(g *osmgraph.Graph, routes Routes) (*Region, error) {
	demand, edges, vertices, arcs := g.Optional[demandName], g.Optional[osmgraph.EdgeTable], g.Optional[verticesName], g.Optional[arcsName]
	if demand == nil || vertices == nil || arcs == nil {
		return nil, errDamaged
	}
	h, err := openHierarchy(vertices, arcs, routes)
	if err != nil {
		return nil, err
	}
	r := newRegion(g, h, routes)
	r.demand.shapes = demand.Shapes
	fits := load(r.edges.columns(), edges, len(g.Edges), math.MaxFloat64) && load(r.demand.columns(), demand, len(demand.Shapes), math.MaxFloat64) &&
		h.hasEnds(&r.edges) && h.hasEnds(&r.demand.roadTable) &&
		!slices.ContainsFunc(demand.Shapes, func(s orb.Geometry) bool { _, isPoint := s.(orb.Point); return !isPoint })
	if !fits {
		return nil, errDamaged
	}
	return r, nil
}

func openHierarchy(vertices, table *osmgraph.Columns, routes Routes) (*hierarchy, error) {
	var t arcTable
	counts, inCore := vertices.Ints["arcs"], vertices.Ints["in_core"]
	if len(counts) != len(inCore) || !slices.IsSorted(inCore) || !load(t.columns(), table, len(table.Ints["to"]), math.Inf(1)) {
		return nil, errDamaged
	}
	core, _ := slices.BinarySearch(inCore, 1)
	from := make([]int32, 0, len(t.to))
	for v, count := range counts {
		for range count {
			i := len(from)
			if i == len(t.to) || int(t.to[i]) < min(v+1, core) || int(t.to[i]) >= len(counts) {
				return nil, errDamaged
			}
			from = append(from, int32(v))
		}
	}
	h := &hierarchy{core: int32(core)}
	h.arcs, h.first = flat.Group(len(counts), func(lists *flat.Groups[arc]) {
		for i, v := range from {
			a := arc{to: t.to[i]}
			for direction := range a.cost {
				a.cost[direction] = routes.costOf(Trip{t.metres[direction][i], t.minutes[direction][i]})
			}
			if lists.Add(v, a); v >= h.core {
				lists.Add(a.to, a.reversed(v))
			}
		}
	})
	return h, nil
}

// hasEnds reports whether each row has two vertices of the hierarchy, or -1 twice. An edge has -1 if it has
// no candidate or entrance, or lies in no truck network. A point of demand has -1 if it can reach neither.
func (h *hierarchy) hasEnds(t *roadTable) bool {
	for i, u := range t.u {
		if v := t.v[i]; (u != -1 || v != -1) && (min(u, v) < 0 || int(max(u, v)) >= h.size()) {
			return false
		}
	}
	return true
}
