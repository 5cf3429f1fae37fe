package rule

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/shape"
)

// Needs say which objects and tags of an extract some sets of rules read. They do not depend on any threshold.
type Needs struct {
	highway []string
	// takers are the rules that select objects by their tags. The areas of an except_inside count as a rule of their
	// own.
	takers []Rule
	keys   []string // sorted
}

// These keys are kept whatever the rules are.
var (
	roadKeys     = []string{"highway", "area", "bridge", "tunnel", "name", "ref", "type"}
	boundaryKeys = []string{"boundary", "admin_level", "name:en", "natural"}
	// Buildings show how far an extract has data.
	commonKeys = slices.Concat(roadKeys, speedKeys, ferryKeys, accessKeys, truckKeys(), boundaryKeys, backdropKeys, []string{"building"})
)

// NeedsOf returns all that any of the sets needs.
func NeedsOf(sets ...*Set) Needs {
	n := Needs{keys: slices.Clone(commonKeys)}
	for _, set := range sets {
		n.highway = append(n.highway, set.Roads.Highway...)
		n.keys = slices.AppendSeq(n.keys, maps.Keys(set.Roads.Except))
		for _, r := range slices.Concat(set.Sites, set.Exclude) {
			inside := cmp.Or(r.ExceptInside, &Inside{})
			for _, tags := range []Tags{r.Tags, r.Except, inside.Tags, inside.Areas} {
				n.keys = slices.AppendSeq(n.keys, maps.Keys(tags))
			}
			for _, taker := range []Rule{{Name: r.Name, Tags: r.Tags, Except: r.Except}, {Name: r.Name, Tags: inside.Areas}} {
				if n.missing(taker) != "" {
					n.takers = append(n.takers, taker)
				}
			}
		}
		if set.CountsHomes() {
			n.keys = append(n.keys, dwellingKeys...)
		}
	}
	slices.Sort(n.keys)
	n.keys = slices.Compact(n.keys)
	return n
}

// Lacks describes some objects or tags that other needs, and that an extract read for n may lack. It returns "" if
// there are none. It does not compare the classes of road.
func (n Needs) Lacks(other Needs) string {
	for _, r := range other.takers {
		if tag := n.missing(r); tag != "" {
			return fmt.Sprintf("the objects with %s that rule %q needs", tag, r.Name)
		}
	}
	for _, key := range other.keys {
		if _, found := slices.BinarySearch(n.keys, key); !found {
			return fmt.Sprintf("the tags with the key %s", key)
		}
	}
	return ""
}

// missing returns a tag, as key=value, by which r may select an object that none of n.takers selects. It returns "" if
// there is no such tag.
func (n Needs) missing(r Rule) string {
	for _, key := range slices.Sorted(maps.Keys(r.Tags)) {
		for _, value := range r.Tags[key] {
			if !slices.ContainsFunc(n.takers, func(t Rule) bool { return t.Tags.lists(key, value) && r.Except.listsAll(t.Except) }) {
				return key + "=" + value
			}
		}
	}
	return ""
}

// IsRoad reports whether an object has one of the highway values that count as roads. An area relation with such a
// value is a yard.
func (n Needs) IsRoad(tags osm.Tags) bool {
	highway := tags.Find("highway")
	return highway != "" && slices.Contains(n.highway, highway)
}

// Filter tells the reader what to keep: the roads and what may stop a truck on them, the ferries, the boundaries, the
// base map, and the objects that the rules select. With anyRelation it keeps every area relation too.
func (n Needs) Filter(anyRelation bool) extract.Filter {
	mayConcern := MayConcern(n.takers)
	selects := func(tags osm.Tags) bool {
		if mayConcern(tags) {
			for i := range n.takers {
				if Takes(&n.takers[i], tags) {
					return true
				}
			}
		}
		return Backdrop(tags) != ""
	}
	return extract.Filter{
		Keys: n.keys,
		Node: func(tags osm.Tags) bool { return selects(tags) || HasBarrierOrMaximum(tags) },
		Way:  func(tags osm.Tags) bool { return n.IsRoad(tags) || selects(tags) || IsCarFerry(tags) },
		Relation: func(tags osm.Tags) bool {
			return tags.Find("boundary") != "" || shape.IsAreaRelation(tags) && (anyRelation || n.IsRoad(tags)) || selects(tags)
		},
	}
}
