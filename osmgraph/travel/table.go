package travel

import (
	"context"
	"math"
	"runtime"
	"slices"

	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// Table returns the haul between each group of demand and each of some points, as table[group][point], in the unit that
// the routes minimise. It is +Inf where there is no way. It costs one pass from each group, unless an earlier call has
// covered that group and the points' edges.
func (r *Region) Table(ctx context.Context, groups []Group, points []osmgraph.Point) ([][]float64, error) {
	var edges []int32
	stops, arcs := make([]stop, len(points)), make([][]arc, len(points))
	for i, at := range points {
		if stops[i] = r.stopAt(at); stops[i].u >= 0 {
			edges, arcs[i] = append(edges, at.Edge), r.endsOf(&stops[i])
		}
	}
	ends, err := r.endCostsOf(ctx, groups, edges)
	if err != nil {
		return nil, err
	}
	for _, both := range arcs {
		for k := range both {
			both[k].to = ends.set.Rank(both[k].to)
		}
	}
	table := make([][]float64, len(groups))
	return table, work.Each(ctx, len(groups), runtime.GOMAXPROCS(0), func(k int) error {
		table[k] = slices.Repeat([]float64{math.Inf(1)}, len(points))
		from, gap, byRank := r.stopOf(groups[k].Row), r.over(groups[k].Gap, gapPace).first, ends.byRow[groups[k].Row]
		for i := range stops {
			if from.u < 0 || stops[i].u < 0 {
				continue
			}
			u, v := &arcs[i][0], &arcs[i][1]
			out := min(byRank[u.to].there+u.cost[back].first, byRank[v.to].there+v.cost[back].first)
			home := min(byRank[u.to].back+u.cost[there].first, byRank[v.to].back+v.cost[there].first)
			if from.edge == stops[i].edge {
				directOut, directHome := r.along(&from, stops[i].toU-from.toU)
				out, home = min(out, directOut.first), min(home, directHome.first)
			}
			table[k][i] = (out+home)/2 + gap
		}
		return nil
	})
}

// endCosts holds the first costs, there and back, between some rows of the demand and the ends of some edges. A plan
// asks for dozens of tables on parts of the same edges, and the passes are nearly all of the work.
type endCosts struct {
	set      *flat.Set
	vertices []int32    // the members of the set
	byRow    [][]firsts // by row, then by a vertex's rank in set; nil for a row that has had no pass
}

// endCostsOf returns costs that cover some groups and edges. If the cached costs cover the edges, it adds only the
// missing groups to them.
func (r *Region) endCostsOf(ctx context.Context, groups []Group, edges []int32) (*endCosts, error) {
	r.findingEnds.Lock()
	defer r.findingEnds.Unlock()
	c := r.ends
	if c == nil || slices.ContainsFunc(edges, func(e int32) bool { return !c.set.Has(r.edges.u[e]) || !c.set.Has(r.edges.v[e]) }) {
		c = &endCosts{set: flat.NewSet(r.hierarchy.size()), byRow: make([][]firsts, len(r.demand.u))}
		for _, e := range edges {
			c.set.Add(r.edges.u[e])
			c.set.Add(r.edges.v[e])
		}
		c.vertices, r.ends = c.set.Number(), c
	}
	missing := flat.NewSet(len(c.byRow))
	for _, g := range groups {
		if c.byRow[g.Row] == nil && r.demand.u[g.Row] >= 0 {
			missing.Add(int32(g.Row))
		}
	}
	rows, wanted := missing.Number(), r.hierarchy.descent(c.vertices)
	return c, work.Each(ctx, len(rows), runtime.GOMAXPROCS(0), func(k int) error {
		p, costs := r.passes.Get(), make([]firsts, len(c.vertices))
		defer r.passes.Put(p)
		r.passFrom(p, r.stopOf(int(rows[k])), wanted)
		for i, v := range c.vertices {
			costs[i] = p.firstAt(v)
		}
		c.byRow[rows[k]] = costs
		return nil
	})
}
