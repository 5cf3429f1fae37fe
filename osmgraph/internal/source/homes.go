package source

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/rule"
	"outskirts/osmgraph/internal/shape"
)

// Homes are so many homes at one position.
type Homes struct {
	Position orb.Point
	Amount   float64
}

// These are in metres, and flatArea in square metres.
const (
	touching    = 0.05 // a node on a wall is this near to it, for all the rounding of positions
	doorstep    = 2    // an address this near to a building belongs to it
	frontGarden = 15   // so does one this near, if the building has no address of its own
	sameLot     = 50   // two equal addresses this near are one
	narrowest   = 5    // the least frontage of a house on an address line
	flatArea    = 100  // the floor area of one flat, with its share of the walls and stairs
)

// CountHomes returns the source's homes, each counted once however often it is mapped. They are the sites of
// the class home and the presumed ones, or all sites if no rule is named home. The rules must be such that
// [rule.Set.CountsHomes] is true. It costs about one search of the site index for each site.
func (s *Source) CountHomes(ctx context.Context) ([]Homes, error) {
	mapped := s.Sites.Dwellings
	c := &census{
		Source: s, mapped: mapped, homes: make([]Homes, s.Sites.Len()),
		owner: make([]int32, len(mapped)), inhabited: make([]atomic.Bool, len(mapped)),
	}
	for _, step := range []func(site int32){c.locate, c.countAlone} {
		if err := parallel.For(ctx, len(c.homes), func(i int) { step(int32(i)) }); err != nil {
			return nil, err
		}
	}
	c.countShared()
	c.countLines()
	if err := c.countStreets(ctx); err != nil {
		return nil, err
	}
	c.countLand()
	return slices.DeleteFunc(c.homes, func(h Homes) bool { return h.Amount == 0 }), ctx.Err()
}

// isHomeClass reports whether the sites of a class count as homes.
func isHomeClass(rules []rule.Rule, class string) bool {
	return class == graph.HomeClass || class == graph.PresumedHomeClass ||
		!slices.ContainsFunc(rules, func(r rule.Rule) bool { return r.Name == graph.HomeClass })
}

// A census is a count of homes in progress.
type census struct {
	*Source
	mapped []graph.Dwelling // by site; the mapped sites come first
	homes  []Homes          // by site, and then those of address lines and streets
	// owner is the building that a mapped site is part of, or the site itself.
	owner []int32
	// inhabited marks the land that holds a home.
	inhabited []atomic.Bool
}

// eachNear visits the mapped sites within a distance of p, some perhaps more than once.
func (c *census) eachNear(p orb.Point, radius float64, visit func(site int32, d *graph.Dwelling)) {
	c.SiteIndex.near(p, radius, func(site int32) {
		if int(site) < len(c.mapped) {
			visit(site, &c.mapped[site])
		}
	})
}

// firstNear returns the lowest mapped site within a distance of p that passes a test, or -1.
func (c *census) firstNear(p orb.Point, radius float64, test func(site int32, d *graph.Dwelling) bool) int32 {
	first := int32(-1)
	c.eachNear(p, radius, func(site int32, d *graph.Dwelling) {
		if (first < 0 || site < first) && test(site, d) {
			first = site
		}
	})
	return first
}

func isBuilding(_ int32, d *graph.Dwelling) bool { return d.IsBuilding() }

// locate finds a site's position and its owner, and marks the land that it makes inhabited.
func (c *census) locate(site int32) {
	p := shape.PointOn(c.Sites.Shape(site))
	if c.homes[site].Position = p; int(site) >= len(c.mapped) {
		return
	}
	own, owner := &c.mapped[site], site
	if own.IsBuilding() || own.Form == graph.Address {
		c.eachNear(p, touching, func(other int32, d *graph.Dwelling) {
			switch {
			case other == site:
			case d.IsBuilding():
				if !c.mapped[owner].IsBuilding() || c.isLarger(other, owner) {
					owner = other
				}
			case own.IsHome && (d.Form == graph.Land || own.IsBuilding()): // a lot may bear the address of its house
				c.inhabited[other].Store(true)
			}
		})
	}
	if own.Form == graph.Address && owner == site {
		owner = c.buildingBeside(site)
	}
	c.owner[site] = owner
}

// isLarger orders sites by their area. Of two equal ones the first is the larger.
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
	same := c.firstNear(p, sameLot, func(_ int32, d *graph.Dwelling) bool {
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
		if site := c.firstNear(p, radius, func(_ int32, d *graph.Dwelling) bool {
			return d.IsBuilding() && (radius == doorstep || d.Door == 0)
		}); site >= 0 {
			return site
		}
	}
	return address
}

// countAlone counts the homes of a building, an address or a site that is not mapped, apart from what it owns.
func (c *census) countAlone(site int32) {
	h := &c.homes[site]
	if int(site) >= len(c.mapped) {
		if isHomeClass(c.Rules.Sites, c.Sites.Class(site)) {
			h.Amount = 1
		}
		return
	}
	switch d := &c.mapped[site]; {
	case !d.IsHome, d.Form == graph.Land, d.Form == graph.AddressLine, d.Form == graph.Address && c.isRepeated(site):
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
	return c.inhabited[address].Load() || c.firstNear(c.homes[address].Position, radius, func(other int32, d *graph.Dwelling) bool {
		return d.Form == graph.Address && d.IsHome && d.Door == own.Door && d.Street == own.Street && (other < address || c.owner[other] != other)
	}) >= 0
}

// countShared moves the homes of all that a building owns to that building.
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

// homesIn counts the homes of a building and its members, which are sorted by door. Stated flats come first.
// Without them it takes the greater of the estimate and the number of different addresses.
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
		if door := c.mapped[site].Door; door != lastDoor && own.Form == graph.SharedBuilding {
			doors, lastDoor = doors+1, door
		}
	}
	return cmp.Or(max(flatsOfParts, flatsOfAddresses), max(estimate, doors))
}

// countLines adds the houses that the address lines stand for. A line with no address on it is one home, unless
// a building stands beside it.
func (c *census) countLines() {
	for site, d := range c.mapped {
		if d.Form != graph.AddressLine || !d.IsHome {
			continue
		}
		houses := []orb.Point{c.homes[site].Position}
		if between, numbered := c.housesAlong(c.Sites.Shape(int32(site)), d.Number); numbered {
			houses = between
		}
		for _, p := range houses {
			isAddress := func(_ int32, d *graph.Dwelling) bool { return d.Form == graph.Address }
			if c.firstNear(p, frontGarden, isBuilding) < 0 && c.firstNear(p, narrowest-1, isAddress) < 0 {
				c.homes = append(c.homes, Homes{p, 1})
				c.inhabit(p, touching)
			}
		}
	}
}

// housesAlong spreads evenly the numbers that lie between the addresses on a line's nodes. It also reports
// whether any node has an address.
func (c *census) housesAlong(g orb.Geometry, step int32) (houses []orb.Point, numbered bool) {
	for line := range geom.Lines(g) {
		from, fromNumber := 0, int32(0)
		for i, p := range line {
			address := c.firstNear(p, touching, func(_ int32, d *graph.Dwelling) bool { return d.Form == graph.Address })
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

// countStreets adds the homes that would be presumed, were it not for land or a settlement nearby. Without them
// a suburb that is drawn as one area would be a single home, and count for less than its bare streets.
func (c *census) countStreets(ctx context.Context) error {
	if !c.Rules.PresumeHomes {
		return nil
	}
	isBuilt := func(site int32) bool { return int(site) < len(c.mapped) && c.mapped[site].Form != graph.Land }
	middles, _, err := c.streetParts(ctx, func(at graph.Point) bool {
		land, built := false, c.isNearLink(at, isBuilt)
		if !built {
			c.eachNear(c.positionOf(at), EmptyRadius, func(site int32, d *graph.Dwelling) {
				land, built = land || d.IsHome, built || isBuilt(site)
			})
		}
		return land && !built
	})
	for _, at := range middles {
		p := c.positionOf(at)
		c.homes = append(c.homes, Homes{p, 1})
		c.inhabit(p, EmptyRadius)
	}
	return err
}

// inhabit marks the land within a distance of a home.
func (c *census) inhabit(p orb.Point, radius float64) {
	c.eachNear(p, radius, func(site int32, _ *graph.Dwelling) { c.inhabited[site].Store(true) })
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
		if site := int32(i); d.Form == graph.Land && d.IsHome && !c.inhabited[i].Load() {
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
		holdsHomes := func(site int32, d *graph.Dwelling) bool {
			return d.IsHome && (d.Form != graph.Land || math.IsInf(l.size, 1) && c.homes[site].Amount > 0)
		}
		if !c.inhabited[l.site].Load() && c.firstNear(h.Position, l.reach, holdsHomes) < 0 {
			h.Amount = 1
			c.inhabit(h.Position, touching)
		}
	}
}
