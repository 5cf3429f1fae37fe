package scenario

import (
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
)

// takesBuildings reports whether a rule takes the map's homes, or its ordinary buildings. Only those can be a
// parcel's own: a school, or a well from the user's file, counts wherever it lies.
func takesBuildings(r rule.Rule, isSite bool) bool {
	takes := func(kind string) bool { return rule.Takes(&r, osm.Tags{{Key: "building", Value: kind}}) }
	return r.File == "" && (isSite && r.Name == osmgraph.HomeClass || takes("yes") || takes("house"))
}

// buildingReasons lists the reasons of the rules that take buildings.
func buildingReasons(rules *rule.Set) (reasons []string) {
	for _, r := range rules.Sites {
		if takesBuildings(r, true) {
			reasons = append(reasons, rule.BySetback+r.Name)
		}
	}
	for _, r := range rules.Exclude {
		if takesBuildings(r, false) {
			reasons = append(reasons, rule.ByExclusion+r.Name)
		}
	}
	return reasons
}

func (s *Source) isBuildingClass(class string) bool {
	return slices.ContainsFunc(s.buildings, func(reason string) bool {
		name, isSite := strings.CutPrefix(reason, rule.BySetback)
		return isSite && name == class
	})
}

// IsOwn reports whether a site is one of a parcel's own homes or buildings.
func (s *Source) IsOwn(site osmgraph.Site, p *osmgraph.Parcel) bool {
	return s.isBuildingClass(site.Class) && p.Encloses(site.Shape)
}

// WithoutOwn returns an obstacle without a parcel's own homes and buildings, and the numbers of the objects that it set
// aside as such. If it sets any aside, the returned obstacle holds only the objects that can reach the parcel.
func (s *Source) WithoutOwn(o Obstacle, p *osmgraph.Parcel) (rest Obstacle, own []int) {
	if p.Area == nil || !slices.Contains(s.buildings, o.Reason) {
		return o, nil
	}
	own = slices.DeleteFunc(o.Near(p.Position, p.Radius), func(i int) bool {
		return o.Sites[i] >= 0 && !s.isBuildingClass(s.Sites.Class(o.Sites[i])) || !p.Encloses(o.Shapes.At(i))
	})
	if len(own) == 0 {
		return o, nil
	}
	others := Objects{Shapes: &geo.List{}, setbacks: o.setbacks} // a rule on tags has one setback
	for _, i := range o.Near(p.Position, p.Radius+o.Greatest()) {
		if _, isOwn := slices.BinarySearch(own, i); !isOwn {
			others.add(o.Shapes.At(i), o.Sites[i], "")
		}
	}
	return newObstacle(o.Reason, others), own
}

// Near returns the numbers of the objects within a radius of a point, in rising order.
func (o *Obstacle) Near(p orb.Point, radius float64) (objects []int) {
	o.Index().Near(p, radius, func(i int) { objects = append(objects, i) })
	slices.Sort(objects)
	return slices.Compact(objects)
}

// Covers is a quick test that reports true only if all of a parcel lies within some object's setback.
func (o *Obstacle) Covers(p *osmgraph.Parcel) bool {
	return p.Radius <= o.least && o.Index().Any(p.Position, o.least-p.Radius)
}
