//go:build !cgo

package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"
)

// A country is a grid of copies of an extract, filled row by row. A motorway joins each copy to
// its western and its southern neighbour.
type country struct {
	*extract
	copies, columns          int
	step                     orb.Point // from one copy to the next, in degrees
	box                      orb.Bound // of all roads of all copies
	west, east, south, north *osm.Node // the outermost nodes of the main network
	ids                      map[osm.Type]*numbering
}

func newCountry(e *extract, copies int) (*country, error) {
	c := &country{extract: e, copies: copies, columns: int(math.Ceil(math.Sqrt(float64(copies)))), ids: number(e)}
	network := e.mainNetwork()
	byLon := func(a, b *osm.Node) int { return cmp.Compare(a.Lon, b.Lon) }
	byLat := func(a, b *osm.Node) int { return cmp.Compare(a.Lat, b.Lat) }
	c.west, c.east = slices.MinFunc(network, byLon), slices.MaxFunc(network, byLon)
	c.south, c.north = slices.MinFunc(network, byLat), slices.MaxFunc(network, byLat)

	roads := c.west.Point().Bound()
	for _, w := range e.roads {
		for _, n := range w.Nodes {
			roads = roads.Extend(e.node[n.ID].Point())
		}
	}
	// The margin keeps apart the boundaries, which reach out to sea.
	roads = roads.Pad(0.06 * max(roads.Right()-roads.Left(), roads.Top()-roads.Bottom()))
	c.step = orb.Point{math.Ceil(100*(roads.Right()-roads.Left())) / 100, math.Ceil(100*(roads.Top()-roads.Bottom())) / 100}
	c.box = roads
	for k := range copies {
		c.box = c.box.Extend(c.shift(roads.Min, k)).Extend(c.shift(roads.Max, k))
	}
	if max(-c.box.Left(), c.box.Right()) > 175 || max(-c.box.Bottom(), c.box.Top()) > 80 {
		return nil, fmt.Errorf("%d copies come too near a pole or the antimeridian; ask for fewer", copies)
	}
	return c, nil
}

// shift moves a point into copy k. The rows are centred on the extract's latitude, so that on average lengths are the
// same as in the extract.
func (c *country) shift(p orb.Point, k int) orb.Point {
	middle := (c.copies - 1) / c.columns / 2
	return orb.Point{p[0] + float64(k%c.columns)*c.step[0], p[1] + float64(k/c.columns-middle)*c.step[1]}
}

// links returns the node ids at the ends of each joining road.
func (c *country) links() (ends [][2]int64) {
	id := func(n *osm.Node, k int) int64 { return c.ids[osm.TypeNode].of(int64(n.ID), k) }
	for k := range c.copies {
		if k%c.columns > 0 {
			ends = append(ends, [2]int64{id(c.east, k-1), id(c.west, k)})
		}
		if k >= c.columns {
			ends = append(ends, [2]int64{id(c.north, k-c.columns), id(c.south, k)})
		}
	}
	return ends
}

// maxGap bounds the step between successive ids. Ids stay sparse, as real ones are, and those of
// a hundred copies still fit the range that OSM has in use.
const maxGap = 500

// A numbering gives the objects of one type an id in each copy, and keeps their order.
type numbering struct {
	first  map[int64]int64 // the id in copy 0
	stride int64
}

func (n *numbering) of(id int64, k int) int64 { return n.first[id] + int64(k)*n.stride }

// number makes a numbering for each type of object. It includes the ids that are only referred to, so an object that is
// missing from the extract is missing from each copy too.
func number(e *extract) map[osm.Type]*numbering {
	used := map[osm.Type][]int64{osm.TypeNode: nil, osm.TypeWay: nil, osm.TypeRelation: nil}
	use := func(t osm.Type, id int64) { used[t] = append(used[t], id) }
	for _, n := range e.Nodes {
		use(osm.TypeNode, int64(n.ID))
	}
	for _, w := range e.Ways {
		use(osm.TypeWay, int64(w.ID))
		for _, n := range w.Nodes {
			use(osm.TypeNode, int64(n.ID))
		}
	}
	for _, r := range e.Relations {
		use(osm.TypeRelation, int64(r.ID))
		for _, m := range r.Members {
			use(m.Type, m.Ref)
		}
	}
	all := map[osm.Type]*numbering{}
	for t, ids := range used {
		slices.Sort(ids)
		n, last := &numbering{first: map[int64]int64{}}, int64(math.MinInt64/2)
		for _, id := range slices.Compact(ids) {
			n.stride += min(id-last, maxGap)
			n.first[id], last = n.stride, id
		}
		all[t] = n
	}
	return all
}
