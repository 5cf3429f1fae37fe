package scenario

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// This file counts the homes that an address line, land or a settlement stands for.

// countLines adds the houses that the address lines stand for. A line with no address on it is one home, unless
// a building stands beside it.
func (c *census) countLines() {
	for site, d := range c.mapped {
		if d.Form != osmgraph.AddressLine || !d.IsHome {
			continue
		}
		houses := []orb.Point{c.homes[site].Position}
		if between, numbered := c.housesAlong(c.Sites.Shape(int32(site)), d.Number); numbered {
			houses = between
		}
		for _, p := range houses {
			isAddress := func(_ int32, d *osmgraph.Dwelling) bool { return d.Form == osmgraph.Address }
			if c.firstNear(p, frontGarden, isBuilding) < 0 && c.firstNear(p, narrowest-1, isAddress) < 0 {
				c.further = append(c.further, Homes{Position: p, Amount: 1})
				c.inhabit(p, touching)
			}
		}
	}
}

// housesAlong returns a position for each house number that lies between the addresses on a line's nodes, spread evenly
// along the line. It also reports whether any node has an address.
func (c *census) housesAlong(g orb.Geometry, step int32) (houses []orb.Point, numbered bool) {
	for line := range geom.Lines(g) {
		from, fromNumber := 0, int32(0)
		for i, p := range line {
			address := c.firstNear(p, touching, func(_ int32, d *osmgraph.Dwelling) bool { return d.Form == osmgraph.Address })
			if address < 0 {
				continue
			}
			number := c.mapped[address].Number
			if step > 0 && fromNumber > 0 && number > 0 {
				part := line[from : i+1]
				length := geo.Length(part)
				gaps := min(max(number-fromNumber, fromNumber-number)/step, int32(length/narrowest))
				for k := int32(1); k < gaps; k++ {
					houses = append(houses, geo.Along(part, length*float64(k)/float64(gaps)))
				}
			}
			from, fromNumber, numbered = i, number, true
		}
	}
	return houses, numbered
}

// countStreets adds homes along the streets where none is presumed only because residential land or a settlement is
// mapped nearby. Without them a suburb that is drawn as one area would be a single home, and would count for less than
// the same streets with nothing mapped.
func (c *census) countStreets(ctx context.Context) error {
	if !c.Rules.PresumeHomes {
		return nil
	}
	isBuilt := func(site int32) bool {
		return int(site) < len(c.mapped) && c.isMappedHome(site) && c.mapped[site].Form != osmgraph.Land
	}
	land := &geo.List{}
	for site, d := range c.mapped {
		if d.IsHome && d.Form == osmgraph.Land && c.isMappedHome(int32(site)) {
			land.Add(c.Sites.Shape(int32(site)))
		}
	}
	index := land.Index()
	middles, _, err := c.streetParts(ctx, func(at osmgraph.Point) bool {
		const rounding = 1e-9
		if allPresumed := c.empty.lengths[at.Edge] > c.Edges[at.Edge].Length*(1-rounding); allPresumed || c.isNearLink(at, isBuilt) {
			return false
		}
		p := c.positionOf(at)
		return index.Any(p, EmptyRadius) && !c.MappedSites().holdsOne(p, EmptyRadius, isBuilt)
	})
	if err != nil {
		return err
	}
	added := make([]Homes, len(middles))
	err = work.For(ctx, len(added), func(i int) {
		at := middles[i]
		if added[i] = (Homes{Position: c.positionOf(at), Amount: 1}); c.Edges[at.Edge].Road.Joinable {
			added[i].Link = &osmgraph.Link{Site: -1, Edge: at.Edge, From: at.Offset, To: at.Offset}
		}
		c.inhabit(added[i].Position, EmptyRadius)
	})
	c.further = append(c.further, added...)
	return err
}

// inhabit marks the land within a distance of a home.
func (c *census) inhabit(p orb.Point, radius float64) {
	c.eachNear(p, radius, func(site int32, _ *osmgraph.Dwelling) { c.inhabited[site].Store(true) })
}

// countLand gives one home to each area and settlement that has none. The smaller areas come first and the
// points last, so that of several which stand for the same homes only the most exact one counts.
func (c *census) countLand() {
	type land struct {
		site        int32
		size, reach float64
	}
	var empty []land
	for i, d := range c.mapped {
		if site := int32(i); d.Form == osmgraph.Land && d.IsHome && !c.inhabited[i].Load() {
			if size := groundArea(c.Sites.Shape(site)); size > 0 {
				empty = append(empty, land{site, size, touching})
			} else {
				empty = append(empty, land{site, math.Inf(1), max(touching, float64(d.Reach))})
			}
		}
	}
	slices.SortStableFunc(empty, func(a, b land) int { return cmp.Or(cmp.Compare(a.size, b.size), cmp.Compare(a.reach, b.reach)) })
	for _, l := range empty {
		h := &c.homes[l.site]
		holdsHomes := func(site int32, d *osmgraph.Dwelling) bool {
			return d.IsHome && (d.Form != osmgraph.Land || math.IsInf(l.size, 1) && c.homes[site].Amount > 0)
		}
		if !c.inhabited[l.site].Load() && c.firstNear(h.Position, l.reach, holdsHomes) < 0 {
			h.Amount = 1
			c.inhabit(h.Position, touching)
		}
	}
}
