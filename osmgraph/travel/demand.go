package travel

import (
	"context"
	"math"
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

// DemandFinder returns a function that gives the demand in an area, in its order. It looks only at the demand near
// the area, and is safe for concurrent use.
func DemandFinder(all []Demand) func(*geo.Area) []Demand {
	const cellsPerDegree = 100
	cellOf := func(p orb.Point) (row, column int32) {
		return int32(math.Floor(p[1] * cellsPerDegree)), int32(math.Floor(p[0] * cellsPerDegree))
	}
	cells := map[int32]map[int32][]int32{}
	for i, d := range all {
		row, column := cellOf(d.Position)
		if cells[row] == nil {
			cells[row] = map[int32][]int32{}
		}
		cells[row][column] = append(cells[row][column], int32(i))
	}
	return func(area *geo.Area) (demand []Demand) {
		var near []int32
		for _, box := range area.Bounds() {
			south, west := cellOf(box.Min)
			north, east := cellOf(box.Max)
			for row := south; row <= north; row++ {
				for column, inRow := west, cells[row]; column <= east && inRow != nil; column++ {
					near = append(near, inRow[column]...)
				}
			}
		}
		inside, contains := flat.NewSet(len(all)), area.ManyPoints()
		for _, i := range near {
			if contains(all[i].Position) {
				inside.Add(i)
			}
		}
		rows := inside.Number()
		demand = slices.Grow(demand, len(rows))
		for _, i := range rows {
			demand = append(demand, all[i])
		}
		return demand
	}
}
