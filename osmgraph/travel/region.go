package travel

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/internal/flat"
	"outskirts/osmgraph"
)

// A Region holds all that the haul to one region's candidates depends on. It is safe for concurrent use.
type Region struct {
	graph     *osmgraph.Graph
	hierarchy *Hierarchy
	// edgeU and edgeV hold the hierarchy's vertices at the ends of each edge, or -1 where haul is not measured.
	edgeU, edgeV []int32
	demand       demandTable

	allWanted func() []int32 // what a pass must want to find the distances of all vertices
	passes    sync.Pool
}

// A demandTable has a row for each demand point. docs/formats.md describes its columns.
type demandTable struct {
	u, v, edge, network   []int32
	toU, toV, gap, amount []float64
	shapes                []orb.Geometry
}

func newRegion(g *osmgraph.Graph, h *Hierarchy, demand int) *Region {
	none := func(n int) []int32 { return slices.Repeat([]int32{-1}, n) }
	zeros := func() []float64 { return make([]float64, demand) }
	r := &Region{graph: g, hierarchy: h, edgeU: none(len(g.Edges)), edgeV: none(len(g.Edges)), demand: demandTable{
		none(demand), none(demand), none(demand), none(demand), zeros(), zeros(), zeros(), zeros(), make([]orb.Geometry, demand),
	}}
	r.passes.New = func() any { return h.newPass() }
	r.allWanted = sync.OnceValue(func() []int32 {
		all := make([]int32, h.core)
		for i := range all {
			all[i] = h.core - 1 - int32(i)
		}
		return all
	})
	return r
}

const demandName, verticesName, arcsName = "demand", "haul_vertices", "haul_arcs"

// columns maps the name of each stored column of the demand table to the slice that holds it.
func (r *Region) columns() (ints map[string]*[]int32, floats map[string]*[]float64) {
	t := &r.demand
	return map[string]*[]int32{"haul_u": &t.u, "haul_v": &t.v, "edge": &t.edge, "network": &t.network},
		map[string]*[]float64{"to_u": &t.toU, "to_v": &t.toV, "gap": &t.gap, "amount": &t.amount}
}

// Store adds the region's haul to its graph's tables.
func (r *Region) Store() {
	h, edges, demand := r.hierarchy, r.graph.Table(osmgraph.EdgeTable), r.graph.Table(demandName)
	edges.Ints["haul_u"], edges.Ints["haul_v"], demand.Shapes = r.edgeU, r.edgeV, r.demand.shapes
	ints, floats := r.columns()
	for name, list := range ints {
		demand.Ints[name] = *list
	}
	for name, list := range floats {
		demand.Floats[name] = *list
	}
	counts, inCore := make([]int32, h.size()), make([]int32, h.size())
	for v := range int32(h.size()) {
		if counts[v] = int32(len(h.arcsOf(v))); v >= h.core {
			inCore[v] = 1
		}
	}
	to, lengths := make([]int32, len(h.arcs)), make([]float64, len(h.arcs))
	for i, a := range h.arcs {
		to[i], lengths[i] = a.to, a.length
	}
	vertices, arcs := r.graph.Table(verticesName), r.graph.Table(arcsName)
	vertices.Ints["arcs"], vertices.Ints["in_core"], arcs.Ints["to"], arcs.Floats["length"] = counts, inCore, to, lengths
}

var errDamaged = errors.New("the stored tables of haul do not fit together; run ingest on the source again")

// Open returns the haul that is stored with a graph, or nil if it has none.
func Open(g *osmgraph.Graph) (*Region, error) {
	demand, edges, vertices, arcs := g.Optional[demandName], g.Optional[osmgraph.EdgeTable], g.Optional[verticesName], g.Optional[arcsName]
	if g.Info.Demand == nil {
		return nil, nil
	}
	if demand == nil || edges == nil || vertices == nil || arcs == nil {
		return nil, errDamaged
	}
	h, err := openHierarchy(vertices, arcs)
	if err != nil {
		return nil, err
	}
	r := newRegion(g, h, 0)
	r.edgeU, r.edgeV, r.demand.shapes = edges.Ints["haul_u"], edges.Ints["haul_v"], demand.Shapes
	rows := len(demand.Shapes)
	ints, floats := r.columns()
	fits := h.areEnds(r.edgeU, r.edgeV, len(g.Edges))
	for name, list := range ints {
		*list = demand.Ints[name]
		fits = fits && len(*list) == rows
	}
	for name, list := range floats {
		*list = demand.Floats[name]
		fits = fits && len(*list) == rows && areLengths(*list)
	}
	fits = fits && h.areEnds(r.demand.u, r.demand.v, rows) &&
		!slices.ContainsFunc(demand.Shapes, func(s orb.Geometry) bool { _, isPoint := s.(orb.Point); return !isPoint })
	if !fits {
		return nil, errDamaged
	}
	return r, nil
}

func openHierarchy(vertices, arcs *osmgraph.Columns) (*Hierarchy, error) {
	counts, inCore, to, lengths := vertices.Ints["arcs"], vertices.Ints["in_core"], arcs.Ints["to"], arcs.Floats["length"]
	if len(counts) != len(inCore) || len(to) != len(lengths) || !slices.IsSorted(inCore) || !areLengths(lengths) {
		return nil, errDamaged
	}
	core, _ := slices.BinarySearch(inCore, 1)
	h := &Hierarchy{first: make([]int32, 1, len(counts)+1), arcs: make([]arc, 0, len(to)), core: int32(core)}
	for v, count := range counts {
		for range count {
			i := len(h.arcs)
			if i == len(to) || int(to[i]) < min(v+1, core) || int(to[i]) >= len(counts) {
				return nil, errDamaged
			}
			h.arcs = append(h.arcs, arc{to[i], lengths[i]})
		}
		h.first = append(h.first, int32(len(h.arcs)))
	}
	return h, nil
}

func areLengths(list []float64) bool {
	return !slices.ContainsFunc(list, func(x float64) bool { return !(x >= 0 && x <= math.MaxFloat64) })
}

// areEnds reports whether each row has two vertices of the hierarchy, or -1 twice.
func (h *Hierarchy) areEnds(u, v []int32, rows int) bool {
	if len(u) != rows || len(v) != rows {
		return false
	}
	for i := range u {
		if (u[i] != -1 || v[i] != -1) && (min(u[i], v[i]) < 0 || int(max(u[i], v[i])) >= h.size()) {
			return false
		}
	}
	return true
}

// Figures describe the haul to one point. Mean and Longest are +Inf if no demand can reach it.
type Figures struct {
	Mean, Longest float64
	// Served is the share of the demand that can reach the point.
	Served float64

	farthest int // the row of the demand with the longest haul
}

func unserved() Figures { return Figures{Mean: math.Inf(1), Longest: math.Inf(1)} }

// Measure finds the exact haul to a point, by a pass from that point to all of the demand.
func (r *Region) Measure(at osmgraph.Point) Figures {
	if r.edgeU[at.Edge] < 0 {
		return unserved()
	}
	p := r.passes.Get().(*pass)
	defer r.passes.Put(p)
	p.run(r.allWanted(), arc{r.edgeU[at.Edge], at.Offset}, arc{r.edgeV[at.Edge], max(0, r.graph.Edges[at.Edge].Length-at.Offset)})
	t := &r.demand
	var f Figures
	var total, served, sum float64
	for i, amount := range t.amount {
		if total += amount; t.u[i] < 0 {
			continue
		}
		distance := min(p.distance[t.u[i]]+t.toU[i], p.distance[t.v[i]]+t.toV[i])
		if t.edge[i] == at.Edge {
			distance = min(distance, math.Abs(at.Offset-t.toU[i]))
		}
		if distance += t.gap[i]; !math.IsInf(distance, 1) {
			served, sum = served+amount, sum+amount*distance
			if distance >= f.Longest {
				f.Longest, f.farthest = distance, i
			}
		}
	}
	if served == 0 {
		return unserved()
	}
	f.Mean, f.Served = sum/served, served/total
	return f
}

// A tent is the distance from one demand point, as a function of the offset along part of an edge. It has
// the given values at the two ends, and rises from each by one metre per metre until the two slopes meet.
type tent struct {
	from, to     float64
	atFrom, atTo float64
}

// tents returns the distance from the demand in a row to the points of an edge. p must have been run from
// that demand. The result is one tent, or two if the demand joins this very edge, or none if no road leads
// there. It leaves out the demand's gap, and is stored in scratch.
func (r *Region) tents(p *pass, row int, edge int32, scratch *[2]tent) []tent {
	whole := tent{0, r.graph.Edges[edge].Length, p.distance[r.edgeU[edge]], p.distance[r.edgeV[edge]]}
	switch {
	case math.IsInf(whole.atFrom, 1):
		return nil
	case r.demand.edge[row] != edge:
		scratch[0] = whole
		return scratch[:1]
	}
	joins := min(r.demand.toU[row], whole.to)
	*scratch = [2]tent{{0, joins, whole.atFrom, 0}, {joins, whole.to, 0, whole.atTo}}
	return scratch[:]
}

// passFrom runs a pass from the demand in a row.
func (r *Region) passFrom(p *pass, row int, wanted []int32) {
	p.run(wanted, arc{r.demand.u[row], r.demand.toU[row]}, arc{r.demand.v[row], r.demand.toV[row]})
}

// descentTo returns the wanted vertices for a pass that is to find the distances along some edges.
func (r *Region) descentTo(edges []int32) []int32 {
	ends := flat.NewSet(r.hierarchy.size())
	for _, e := range edges {
		ends.Add(r.edgeU[e])
		ends.Add(r.edgeV[e])
	}
	return r.hierarchy.descent(ends)
}

// measuredAmong returns the edges that have a candidate among the spans, and on which haul is measured.
// The spans must be sorted by edge.
func (r *Region) measuredAmong(spans []osmgraph.Span) (edges []int32) {
	for _, s := range spans {
		if s.RemovedBy == "" && r.edgeU[s.Edge] >= 0 {
			edges = append(edges, s.Edge)
		}
	}
	return slices.Compact(edges)
}

// arriving returns the rows of the demand that can reach some candidate.
func (r *Region) arriving() (rows []int) {
	for i, u := range r.demand.u {
		if u >= 0 && r.demand.amount[i] > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}
