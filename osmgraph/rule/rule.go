// Package rule decides by their tags which OSM objects are roads, sites and exclusions.
package rule

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/shape"
)

// A Set of rules says which objects of a source are roads, sites and exclusions.
type Set struct {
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
	osmgraph.Limits
	// Main lists the highway values of the main roads, to which the distance can be limited.
	Main []string
	// Haul, unless nil, measures how far the demand is from each candidate.
	Haul *Haul
	// Surroundings stores two more things with each graph: a base map, and the objects that are needed to
	// measure the clearances of its centers.
	Surroundings bool
	// AnyRelation lets a region's boundary find areas that are not tagged as boundaries, at some cost in memory.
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
	// PlotOnly makes an exclusion apply to plots alone. It then removes no road by itself.
	PlotOnly bool
	// Optional turns off the warning that the rule matches nothing. Use it for a default rule about
	// places, such as aerodromes, that many sources do not contain.
	Optional bool
}

// A Feature is a site or an exclusion that does not come from the source. If its Sensitivity is 0 or its
// Setback is nil, it takes the rule's.
type Feature struct {
	Name        string
	Sensitivity float64
	Setback     *float64
	Geometry    orb.Geometry
}

// Haul says where the waste comes from.
type Haul struct {
	// File is the name that messages use for the file that Demand came from. If it is "", the homes are the demand.
	File   string
	Demand []Demand
	// WholeSource makes the demand outside a region count for it too.
	WholeSource bool
	// MinServed is the smallest share of the demand that must be able to drive to a candidate.
	MinServed float64
}

// Demand is an amount of waste. An area or a line counts as one point on it. The points of a MultiPoint share
// the amount.
type Demand struct {
	Geometry orb.Geometry
	Amount   float64
}

// SetbackOf returns the setback of one of the rule's features.
func (r *Rule) SetbackOf(f Feature) float64 {
	if f.Setback != nil {
		return *f.Setback
	}
	return r.Setback
}

// HomeRule returns the rule whose sensitivity and setback a presumed home has. That is the one named home, or
// else the first that takes a house.
func (r *Set) HomeRule() Rule {
	for _, isHome := range []func(Rule) bool{
		func(site Rule) bool { return site.Name == osmgraph.HomeClass },
		func(site Rule) bool { return Takes(&site, osm.Tags{{Key: "building", Value: "house"}}) },
	} {
		if i := slices.IndexFunc(r.Sites, isHome); i >= 0 {
			return r.Sites[i]
		}
	}
	return Rule{Sensitivity: 1, Setback: 250}
}

// The reasons why a road as a whole holds no candidate, in the order that they are tried.
const (
	ByClass     = "road_class"
	ByYard      = "yard"
	ByTags      = "road_tags"
	ByStructure = "bridge_or_tunnel"
)

// The reason for road that a rule removes is one of these prefixes, followed by the rule's name.
const (
	ByExclusion = "exclude:"
	BySetback   = "setback:"
)

// Takes reports whether a rule selects an object.
func Takes(r *Rule, tags osm.Tags) bool {
	return r.Tags.match(tags) && !r.Except.matchWhole(tags)
}

// Describe puts into words what a rule selects.
func Describe(r *Rule) string {
	if r.File != "" {
		return "file " + filepath.Base(r.File)
	}
	text := r.Tags.describe()
	if len(r.Except) > 0 {
		text += "; except " + r.Except.describe()
	}
	if len(r.ExceptInside) > 0 {
		text += "; except " + r.ExceptInside.describe() + " inside " + r.InsideAreas.describe()
	}
	return text
}

// EmptyFiles returns a remark for a message, in brackets and after a space, that names the rules' files
// which gave no feature. It returns "" if there are none.
func EmptyFiles(rules []Rule) string {
	var names []string
	for _, r := range rules {
		if r.File != "" && len(r.Features) == 0 {
			names = append(names, filepath.Base(r.File))
		}
	}
	if names == nil {
		return ""
	}
	return " (no feature with a position is in " + strings.Join(names, " or ") + ")"
}

// MayDrop reports whether an object has the tags of the rule's except_inside. The rule then drops it if it
// lies in an area that [DropsInside] accepts.
func MayDrop(r *Rule, tags osm.Tags) bool {
	return len(r.ExceptInside) > 0 && r.ExceptInside.matchWhole(tags)
}

// DropsInside reports whether an object is one of the areas in which a rule drops some objects.
func DropsInside(r *Rule, tags osm.Tags) bool {
	return len(r.InsideAreas) > 0 && r.InsideAreas.match(tags)
}

// MayConcern returns a quick test of whether an object has a key by which some of the rules take objects, or
// find the areas in which they drop some. It spares most objects the test of every rule.
func MayConcern(rules []Rule) func(osm.Tags) bool {
	used := map[string]bool{}
	for _, r := range rules {
		for _, tags := range []Tags{r.Tags, r.InsideAreas} {
			for key := range tags {
				used[key] = true
			}
		}
	}
	return func(tags osm.Tags) bool {
		return slices.ContainsFunc(tags, func(tag osm.Tag) bool { return used[tag.Key] })
	}
}

// selector returns a test of whether any site or exclusion rule, or the base map, needs an object.
func (r *Set) selector() func(osm.Tags) bool {
	all := slices.Concat(r.Sites, r.Exclude)
	mayConcern := MayConcern(all)
	return func(tags osm.Tags) bool {
		if mayConcern(tags) {
			for i := range all {
				if Takes(&all[i], tags) || DropsInside(&all[i], tags) {
					return true
				}
			}
		}
		return r.Surroundings && Backdrop(tags) != ""
	}
}

// Encloses reports whether a closed way or a multipolygon that the rule takes counts as an area, and not
// only as its outline. A roundabout, a fence or a moat is only a line. A fenced school is an area, since
// the rule takes it as a school. A coastline is always a line, since what it encloses is not the sea.
func Encloses(r *Rule, tags osm.Tags) bool {
	area := tags.Find("area")
	for i, tag := range tags {
		if one := tags[i : i+1]; r.Tags.match(one) && !isCoast(one) {
			if shape.IsAreaRelation(tags) || area != "no" && (area != "" || !shape.IsLinear(tag) && tag.Key != "addr:interpolation") {
				return true
			}
		}
	}
	return false
}

func isCoast(tags osm.Tags) bool { return tags.Find("natural") == "coastline" }

// Filter tells the reader which objects and tags the rules need.
func Filter(r *Set) extract.Filter {
	needed := []string{"highway", "area", "bridge", "tunnel", "name", "ref", "type", "boundary", "admin_level", "name:en"}
	needed = slices.Concat(needed, accessKeys, []string{"natural"})
	needed = slices.AppendSeq(needed, maps.Keys(r.Except))
	for _, rule := range slices.Concat(r.Sites, r.Exclude) {
		for _, tags := range []Tags{rule.Tags, rule.Except, rule.ExceptInside, rule.InsideAreas} {
			needed = slices.AppendSeq(needed, maps.Keys(tags))
		}
	}
	if r.Surroundings {
		needed = append(needed, backdropKeys...)
	}
	if r.Truck != nil {
		needed = append(needed, truckKeys()...)
	}
	if r.CountsHomes() {
		needed = append(needed, dwellingKeys...)
	}
	slices.Sort(needed)
	selects := r.selector()
	return extract.Filter{
		Keys: slices.Compact(needed),
		Node: func(tags osm.Tags) bool { return selects(tags) || r.Truck != nil && mayStopTrucks(tags) },
		Way:  func(tags osm.Tags) bool { return IsRoad(r, tags) || selects(tags) || isCoast(tags) },
		Relation: func(tags osm.Tags) bool {
			return tags.Find("boundary") != "" || shape.IsAreaRelation(tags) && (r.AnyRelation || IsRoad(r, tags)) || selects(tags)
		},
	}
}
