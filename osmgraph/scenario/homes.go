package scenario

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
)

// Homes is a number of homes at one position.
type Homes struct {
	Position orb.Point
	Amount   float64
	// Link leads from the position to the nearest road that a site can join. It is nil where that is not known.
	Link *osmgraph.Link
}

// These distances are in metres. flatArea is in square metres.
const (
	touching    = 0.05 // a node on a wall is still this near to it after positions are rounded
	doorstep    = 2    // an address this near to a building belongs to it
	frontGarden = 15   // so does one this near, if the building has no address of its own
	sameLot     = 50   // two equal addresses this near count as one
	narrowest   = 5    // the least frontage of a house on an address line
	flatArea    = 100  // the floor area of one flat, with its share of the walls and stairs
)

// CountHomes returns the source's homes, each counted once however often it is mapped. They are the sites of
// the class home and the presumed ones, or all sites if no rule is named home. The rules must be such that
// [rule.Set.CountsHomes] is true. It costs about one search of the site index for each site.
func (s *Source) CountHomes(ctx context.Context) ([]Homes, error) {
	mapped := s.Sites.Dwellings()
	c := &census{
		Source: s, mapped: mapped, homes: make([]Homes, s.Sites.Len()),
		owner: make([]int32, len(mapped)), inhabited: make([]atomic.Bool, len(mapped)),
	}
	for _, step := range []func(site int32){c.locate, c.countAlone} {
		if err := work.For(ctx, len(c.homes), func(i int) { step(int32(i)) }); err != nil {
			return nil, err
		}
	}
	c.countShared()
	for l := range s.links.all() {
		if int(l.Site) >= len(c.homes)-len(s.presumed.Sites) { // the presumed homes come last
			c.homes[l.Site].Link = new(l)
		}
	}
	c.countLines()
	if err := c.countStreets(ctx); err != nil {
		return nil, err
	}
	c.countLand()
	return append(slices.DeleteFunc(c.homes, func(h Homes) bool { return h.Amount == 0 }), c.further...), ctx.Err()
}

// isHomeClass reports whether the sites of a class count as homes.
func isHomeClass(rules []rule.Rule, class string) bool {
	return class == osmgraph.HomeClass || class == osmgraph.PresumedHomeClass ||
		!slices.ContainsFunc(rules, func(r rule.Rule) bool { return r.Name == osmgraph.HomeClass })
}

// A census is a count of homes in progress.
type census struct {
	*Source
	mapped  []osmgraph.Dwelling // by site; the mapped sites come first
	homes   []Homes             // by site
	further []Homes             // those of address lines and streets
	// owner is the building that a mapped site is part of, or the site itself.
	owner []int32
	// inhabited marks the land that holds a home.
	inhabited []atomic.Bool
}

// eachNear visits the mapped sites within a distance of p, some perhaps more than once.
func (c *census) eachNear(p orb.Point, radius float64, visit func(site int32, d *osmgraph.Dwelling)) {
	c.MappedSites().Near(p, radius, func(site int32) {
		if int(site) < len(c.mapped) {
			visit(site, &c.mapped[site])
		}
	})
}

// firstNear returns the lowest-numbered mapped site within a distance of p that passes a test, or -1.
func (c *census) firstNear(p orb.Point, radius float64, test func(site int32, d *osmgraph.Dwelling) bool) int32 {
	first := int32(-1)
	c.eachNear(p, radius, func(site int32, d *osmgraph.Dwelling) {
		if (first < 0 || site < first) && test(site, d) {
			first = site
		}
	})
	return first
}

func isBuilding(_ int32, d *osmgraph.Dwelling) bool { return d.IsBuilding() }
