package osmgraph

import (
	"github.com/paulmach/orb"

	"outskirts/osmgraph/internal/rule"
)

// Rules say which objects of a source are roads, sites and exclusions.
type Rules struct {
	// Highway lists the highway values of roads, and Candidates those of the roads that may hold a center.
	Highway, Candidates []string
	// Except takes the roads that have one of these tags out of the candidates.
	Except Tags
	// CheckAccess also takes out the roads that their most specific access tag closes to trucks.
	CheckAccess bool
	// Join makes every crossing a junction.
	Join bool
	// MinNetwork is the least length of a network that is kept.
	MinNetwork float64
	// DataEdge is the sensitivity of the sites assumed where the data ends; 0 turns that guard off.
	DataEdge       float64
	Sites, Exclude []Rule
	// AnyRelation lets Source.Relation find areas that are not tagged as boundaries, at some cost in memory.
	AnyRelation bool
}

// A Rule selects objects of the source by their tags, or brings the features of a user's file.
type Rule struct {
	Name         string
	Tags, Except Tags
	// File names the origin of Features in messages.
	File        string
	Features    []Feature
	Sensitivity float64
	Setback     float64
	// Optional spares the warning when nothing matches. It suits a default rule for places, such as
	// aerodromes, that many sources rightly lack.
	Optional bool
}

// A Feature is a site or an exclusion that does not come from the source.
type Feature struct {
	Name        string
	Sensitivity float64  // 0 takes the rule's
	Setback     *float64 // nil takes the rule's
	Geometry    orb.Geometry
}

// Tags maps keys to values. An object matches when it has any one of the pairs; "*" is any value.
type Tags map[string][]string

func (r *Rules) inner() *rule.Set {
	one := func(r Rule) rule.Rule {
		return rule.Rule{
			Name: r.Name, Tags: rule.Tags(r.Tags), Except: rule.Tags(r.Except), File: r.File,
			Sensitivity: r.Sensitivity, Setback: r.Setback, Optional: r.Optional,
			Features: convert(r.Features, func(f Feature) rule.Feature { return rule.Feature(f) }),
		}
	}
	return &rule.Set{
		Highway: r.Highway, Candidates: r.Candidates, Except: rule.Tags(r.Except), CheckAccess: r.CheckAccess, Join: r.Join, MinNetwork: r.MinNetwork,
		DataEdge: r.DataEdge, Sites: convert(r.Sites, one), Exclude: convert(r.Exclude, one), AnyRelation: r.AnyRelation,
	}
}
