package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/shape"
)

// This file counts the homes that are mapped one by one, as buildings and addresses.

// locate finds a site's position and its owner, and marks the land that it makes inhabited.
func (c *census) locate(site int32) {
	p := shape.PointOn(c.Sites.Shape(site))
	if c.homes[site].Position = p; int(site) >= len(c.mapped) {
		return
	}
	own, owner := &c.mapped[site], site
	if own.IsBuilding() || own.Form == osmgraph.Address {
		c.eachNear(p, touching, func(other int32, d *osmgraph.Dwelling) {
			switch {
			case other == site:
			case d.IsBuilding():
				if !c.mapped[owner].IsBuilding() || c.isLarger(other, owner) {
					owner = other
				}
			case own.IsHome && (d.Form == osmgraph.Land || own.IsBuilding()): // a lot may bear the address of its house
				c.inhabited[other].Store(true)
			}
		})
	}
	if own.Form == osmgraph.Address && owner == site {
		owner = c.buildingBeside(site)
	}
	c.owner[site] = owner
}

// isLarger reports whether site a covers more ground than site b. On a tie, the lower number counts as the larger.
func (c *census) isLarger(a, b int32) bool {
	return cmp.Or(cmp.Compare(groundArea(c.Sites.Shape(a)), groundArea(c.Sites.Shape(b))), cmp.Compare(b, a)) > 0
}

// groundArea returns the square metres that a shape covers. The members of a collection may be a building's
// outline and its parts, so only the largest counts.
func groundArea(g orb.Geometry) (area float64) {
	if members, ok := g.(orb.Collection); ok {
		for _, member := range members {
			area = max(area, groundArea(member))
		}
	} else if g.Dimensions() == 2 {
		area = geo.NewArea(geom.Polygons(g)).Size()
	}
	return area
}

// buildingBeside returns the building that an address outside all buildings belongs to, or else the address.
func (c *census) buildingBeside(address int32) int32 {
	own, p := &c.mapped[address], c.homes[address].Position
	anyBuilding := false
	same := c.firstNear(p, sameLot, func(_ int32, d *osmgraph.Dwelling) bool {
		anyBuilding = anyBuilding || d.IsBuilding()
		return d.IsBuilding() && d.Door == own.Door && (d.Street == own.Street || d.Street == 0 || own.Street == 0)
	})
	if same >= 0 {
		return same
	}
	for _, radius := range []float64{doorstep, frontGarden / 3, frontGarden} { // the nearer ones first
		if !anyBuilding {
			break
		}
		if site := c.firstNear(p, radius, func(_ int32, d *osmgraph.Dwelling) bool {
			return d.IsBuilding() && (radius == doorstep || d.Door == 0)
		}); site >= 0 {
			return site
		}
	}
	return address
}

// countAlone counts the homes of one building, one address, or one site that does not come from the map. It leaves out
// the sites that a building owns, which countShared deals with.
func (c *census) countAlone(site int32) {
	h := &c.homes[site]
	if int(site) >= len(c.mapped) {
		if isHomeClass(c.Rules.Sites, c.Sites.Class(site)) {
			h.Amount = 1
		}
		return
	}
	switch d := &c.mapped[site]; {
	case !d.IsHome, d.Form == osmgraph.Land, d.Form == osmgraph.AddressLine, d.Form == osmgraph.Address && c.isRepeated(site):
	case d.Flats >= 0:
		h.Amount = float64(d.Flats)
	case d.Floors > 0:
		h.Amount = max(1, math.Round(groundArea(c.Sites.Shape(site))*float64(d.Floors)/flatArea))
	default:
		h.Amount = 1
	}
}

// isRepeated reports whether an address that has no building is counted elsewhere: by a building on its
// area, or by an equal address nearby.
func (c *census) isRepeated(address int32) bool {
	if c.owner[address] != address {
		return false
	}
	own, radius := &c.mapped[address], float64(sameLot)
	if own.Street == 0 { // the number alone may be that of another street
		radius = doorstep
	}
	return c.inhabited[address].Load() || c.firstNear(c.homes[address].Position, radius, func(other int32, d *osmgraph.Dwelling) bool {
		return d.Form == osmgraph.Address && d.IsHome && d.Door == own.Door && d.Street == own.Street && (other < address || c.owner[other] != other)
	}) >= 0
}

// countShared gives each building the homes of all the sites that it owns, and leaves those sites with none.
func (c *census) countShared() {
	var members []int32
	for site, owner := range c.owner {
		if owner != int32(site) {
			for owner != c.owner[owner] {
				owner = c.owner[owner]
			}
			c.owner[site], members = owner, append(members, int32(site))
		}
	}
	slices.SortFunc(members, func(a, b int32) int {
		return cmp.Or(cmp.Compare(c.owner[a], c.owner[b]), cmp.Compare(c.mapped[a].Door, c.mapped[b].Door))
	})
	for from, to := 0, 0; from < len(members); from = to {
		building := c.owner[members[from]]
		for to < len(members) && c.owner[members[to]] == building {
			to++
		}
		c.homes[building].Amount = c.homesIn(building, members[from:to])
	}
	for _, site := range members {
		c.homes[site].Amount = 0
	}
}

// homesIn counts the homes of a building and its members, which are sorted by door. If the tags state a number of
// flats, it returns that. Otherwise it returns the greater of the estimate and the number of different addresses.
func (c *census) homesIn(building int32, members []int32) float64 {
	own, estimate := &c.mapped[building], c.homes[building].Amount
	if own.Flats >= 0 || !own.IsHome {
		return estimate
	}
	var flatsOfParts, flatsOfAddresses, doors float64
	var lastDoor uint32
	for _, site := range members {
		switch d, amount := &c.mapped[site], c.homes[site].Amount; {
		case !d.IsHome || d.Business:
			continue
		case d.Flats < 0:
			estimate = max(estimate, amount)
		case d.IsBuilding():
			flatsOfParts += amount
		default:
			flatsOfAddresses += amount
		}
		if door := c.mapped[site].Door; door != lastDoor && own.Form == osmgraph.SharedBuilding {
			doors, lastDoor = doors+1, door
		}
	}
	return cmp.Or(max(flatsOfParts, flatsOfAddresses), max(estimate, doors))
}
