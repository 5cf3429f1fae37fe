package osmgraph

import (
	"outskirts/osmgraph/internal/rule"
)

// Rules say which objects of a source are roads, sites and exclusions.
type Rules struct {
	// Highway lists the values of the highway tag that make a way a road. Candidates lists the values of
	// the roads that may hold a center.
	Highway, Candidates []string
	// Except takes the roads that have one of these tags out of the candidates.
	Except Tags
	// CheckAccess also takes a road out of the candidates if its most specific access tag closes it to
	// trucks.
	CheckAccess bool
	// Join makes every crossing a junction.
	Join bool
	// MinNetwork is a length in metres. Networks of roads that are shorter are dropped, except the longest
	// one.
	MinNetwork float64
	// DataEdge is the sensitivity of the guards: the sites that are assumed where the data ends, since
	// homes may lie just beyond. With 0 there is no guard.
	DataEdge       float64
	Sites, Exclude []Rule
	// PresumeHomes puts a site of the class presumed_home every 100 m along the residential streets that
	// have no site nearby. It takes the sensitivity and setback of the rule named home.
	PresumeHomes bool
	Limits
	// Main lists the highway values of the main roads, to which [Limits] can limit the distance.
	Main []string
	// Haul, unless nil, measures how far the demand is from each candidate.
	Haul *Haul
	// Surroundings stores two more things with each graph: a base map, and the objects that are needed to
	// measure the clearances of its centers.
	Surroundings bool
	// AnyRelation lets Source.Relation find areas that are not tagged as boundaries, at some cost in memory.
	AnyRelation bool
}

// A Rule chooses sites or exclusions. It either selects objects of the source by their tags, or lists the
// features of a user's file.
type Rule struct {
	Name         string
	Tags, Except Tags
	// An object that matches ExceptInside is dropped where it lies in an area that matches InsideAreas.
	ExceptInside, InsideAreas Tags
	// File is the name that messages use for the file that Features came from.
	File        string
	Features    []Feature
	Sensitivity float64
	Setback     float64
	// PlotOnly makes an exclusion apply to plots alone. It then removes no road by itself, and rules out
	// no parcel.
	PlotOnly bool
	// Optional turns off the warning that the rule matches nothing. Use it for a default rule about
	// places, such as aerodromes, that many sources do not contain.
	Optional bool
}

type (
	// A Feature is a site or an exclusion that does not come from the source. It has a Name and a Geometry.
	// If its Sensitivity is 0 or its Setback is nil, it takes the rule's.
	Feature rule.Feature
	// Haul says where the waste comes from. File is the name that messages use for the file that its Demand
	// came from. If that is "", every home is demand with an amount of 1. WholeSource makes the demand outside
	// a region count for it too. MinServed is the smallest share of the demand that must be able to drive to a
	// road point for it to remain a candidate.
	Haul = rule.Haul
	// Demand is an Amount of waste at a Geometry. An area or a line counts as one point on it. The points of a
	// MultiPoint share the amount.
	Demand = rule.Demand
)

// Tags maps OSM keys to lists of values. An object matches if it has any one of the keys with one of that
// key's values. The value "*" matches any value.
type Tags map[string][]string

func (r *Rules) inner() *rule.Set {
	one := func(r Rule) rule.Rule {
		return rule.Rule{
			Name: r.Name, Tags: rule.Tags(r.Tags), Except: rule.Tags(r.Except), File: r.File,
			ExceptInside: rule.Tags(r.ExceptInside), InsideAreas: rule.Tags(r.InsideAreas),
			Sensitivity: r.Sensitivity, Setback: r.Setback, PlotOnly: r.PlotOnly, Optional: r.Optional,
			Features: convert(r.Features, func(f Feature) rule.Feature { return rule.Feature(f) }),
		}
	}
	var haul *Haul
	if r.Haul != nil {
		haul = new(*r.Haul) // the caller may change its rules for another source
	}
	return &rule.Set{
		PresumeHomes: r.PresumeHomes, Limits: r.Limits, Main: r.Main, Surroundings: r.Surroundings, Haul: haul,
		Highway: r.Highway, Candidates: r.Candidates, Except: rule.Tags(r.Except), CheckAccess: r.CheckAccess, Join: r.Join, MinNetwork: r.MinNetwork,
		DataEdge: r.DataEdge, Sites: convert(r.Sites, one), Exclude: convert(r.Exclude, one), AnyRelation: r.AnyRelation,
	}
}
