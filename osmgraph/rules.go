package osmgraph

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/shape"
)

// Rules say which objects of a source are roads, sites and exclusions.
type Rules struct {
	// Highway lists the highway values of roads, and Candidates those of the roads that may hold a center.
	Highway, Candidates []string
	// Except takes the roads that have one of these tags out of the candidates.
	Except Tags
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

func (t Tags) match(tags osm.Tags) bool {
	for _, tag := range tags {
		for _, want := range t[tag.Key] {
			if want == "*" || hasValue(tag.Value, want) {
				return true
			}
		}
	}
	return false
}

// hasValue reports whether a tag's value is want, or a list such as "school;kindergarten" that holds it.
func hasValue(value, want string) bool {
	if value == want {
		return true
	}
	if len(value) <= len(want) || strings.IndexByte(value, ';') < 0 {
		return false
	}
	for part := range strings.SplitSeq(value, ";") {
		if strings.TrimSpace(part) == want {
			return true
		}
	}
	return false
}

func (t Tags) describe() string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(t)) {
		parts = append(parts, key+"="+strings.Join(t[key], "|"))
	}
	return strings.Join(parts, ", ")
}

func (r *Rule) match(tags osm.Tags) bool {
	return r.Tags.match(tags) && !r.Except.match(tags)
}

func (r *Rule) describe() string {
	switch {
	case r.File != "":
		return "file " + filepath.Base(r.File)
	case len(r.Except) > 0:
		return r.Tags.describe() + "; except " + r.Except.describe()
	}
	return r.Tags.describe()
}

// selects reports whether any site or exclusion rule takes an object.
func (r *Rules) selects(tags osm.Tags) bool {
	for _, list := range [][]Rule{r.Sites, r.Exclude} {
		for i := range list {
			if list[i].match(tags) {
				return true
			}
		}
	}
	return false
}

func (r *Rules) isRoad(tags osm.Tags) bool {
	highway := tags.Find("highway")
	return highway != "" && slices.Contains(r.Highway, highway) && tags.Find("area") != "yes"
}

// road applies the tag policy to a way that is a road.
func (r *Rules) road(w *extract.Way) *road {
	rd := &road{way: w.ID, name: w.Tags.Find("name"), highway: w.Tags.Find("highway")}
	if rd.name == "" {
		rd.name = w.Tags.Find("ref")
	}
	structure := isSet(w.Tags.Find("bridge")) || isSet(w.Tags.Find("tunnel"))
	rd.joinable = !structure && rd.highway != "motorway" && rd.highway != "motorway_link"
	switch {
	case !slices.Contains(r.Candidates, rd.highway):
		rd.barred = byClass
	case r.Except.match(w.Tags):
		rd.barred = byTags
	case structure:
		rd.barred = byStructure
	}
	return rd
}

func isSet(value string) bool { return value != "" && value != "no" }

// isStreet reports whether a road's class says that people live along it.
func (r *road) isStreet() bool { return r.highway == "residential" || r.highway == "living_street" }

// encloses reports whether a closed way that the rule takes is an area. A roundabout, a fence or a
// moat is only a line; but a fenced school is an area, since the rule takes it for its other tag.
func (r *Rule) encloses(tags osm.Tags) bool {
	if area := tags.Find("area"); area != "" {
		return area != "no"
	}
	for i, tag := range tags {
		if r.Tags.match(tags[i:i+1]) && !shape.IsLinear(tag) {
			return true
		}
	}
	return false
}

// filter tells the reader which objects and tags the rules need.
func (r *Rules) filter() extract.Filter {
	keys := []string{"highway", "area", "bridge", "tunnel", "name", "ref", "type", "boundary", "admin_level", "name:en"}
	keys = slices.AppendSeq(keys, maps.Keys(r.Except))
	for _, rule := range slices.Concat(r.Sites, r.Exclude) {
		keys = slices.AppendSeq(keys, maps.Keys(rule.Tags))
		keys = slices.AppendSeq(keys, maps.Keys(rule.Except))
	}
	slices.Sort(keys)
	return extract.Filter{
		Keys: slices.Compact(keys),
		Node: r.selects,
		Way:  func(tags osm.Tags) bool { return r.isRoad(tags) || r.selects(tags) },
		Relation: func(tags osm.Tags) bool {
			return tags.Find("boundary") != "" || r.AnyRelation && shape.IsAreaRelation(tags) || r.selects(tags)
		},
	}
}
