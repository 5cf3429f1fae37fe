package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/rule"
	"outskirts/osmgraph/internal/shape"
)

// A selection holds what the site and exclusion rules take from a source and the users' files.
type selection struct {
	sites []graph.Site
	// shapes holds the geometry that each rule takes: exclusions first, then sites.
	shapes [][]orb.Geometry
	// siteOf holds, by rule, the numbers of those of its OSM objects that are sites.
	siteOf [][]int32
	// faults names the objects that could not be given their whole shape, with the causes.
	faults []string
}

// An object is a node, way or relation. Its shape is built only when a rule takes it.
type object struct {
	kind  string
	id    int64
	tags  osm.Tags
	shape func(enclosed bool) (orb.Geometry, error)
}

func selectObjects(data *extract.Data, rules *rule.Set) *selection {
	all := slices.Concat(rules.Exclude, rules.Sites)
	s := &selection{shapes: make([][]orb.Geometry, len(all)), siteOf: make([][]int32, len(all))}
	for i := range data.Nodes {
		n := &data.Nodes[i]
		s.offer(all, len(rules.Exclude), object{"node", n.ID, n.Tags, func(bool) (orb.Geometry, error) { return n.Point, nil }})
	}
	for i := range data.Ways {
		w := &data.Ways[i]
		s.offer(all, len(rules.Exclude), object{"way", w.ID, w.Tags, func(enclosed bool) (orb.Geometry, error) {
			return shape.Way(data, w, enclosed)
		}})
	}
	for i := range data.Relations {
		r := &data.Relations[i]
		s.offer(all, len(rules.Exclude), object{"relation", r.ID, r.Tags, func(bool) (orb.Geometry, error) {
			return shape.Relation(data, r)
		}})
	}
	for i, r := range all {
		for _, f := range r.Features {
			s.shapes[i] = append(s.shapes[i], f.Geometry)
			if i >= len(rules.Exclude) {
				s.addSites(graph.Site{Class: r.Name, Name: f.Name, Sensitivity: cmp.Or(f.Sensitivity, r.Sensitivity)}, f.Geometry)
			}
		}
	}
	return s
}

// addSites adds a user's feature. Each point of a MultiPoint and each member of a collection is a
// site of its own; as one site, only the point nearest to a road would count.
func (s *selection) addSites(st graph.Site, shape orb.Geometry) {
	switch shape := shape.(type) {
	case orb.MultiPoint:
		for _, p := range shape {
			s.addSites(st, p)
		}
	case orb.Collection:
		for _, member := range shape {
			s.addSites(st, member)
		}
	default:
		st.Shape = shape
		s.sites = append(s.sites, st)
	}
}

// offer gives an object to every rule that takes it. The rules from firstSite on are site rules;
// the object becomes one site, of the most sensitive among them.
func (s *selection) offer(rules []rule.Rule, firstSite int, o object) {
	taken := make([]int, 0, 8)
	enclosed := false
	for i := range rules {
		if rule.Takes(&rules[i], o.tags) {
			taken = append(taken, i)
			enclosed = enclosed || rule.Encloses(&rules[i], o.tags)
		}
	}
	if len(taken) == 0 {
		return
	}
	shape, err := o.shape(enclosed)
	if err != nil {
		s.faults = append(s.faults, fmt.Sprintf("%s %d: %v", o.kind, o.id, err))
	}
	if shape == nil {
		return
	}
	st := graph.Site{Name: o.tags.Find("name"), OSMType: o.kind, OSMID: o.id, Shape: shape}
	for _, i := range taken {
		s.shapes[i] = append(s.shapes[i], shape)
		if i >= firstSite && rules[i].Sensitivity > st.Sensitivity {
			st.Class, st.Sensitivity = rules[i].Name, rules[i].Sensitivity
		}
	}
	if st.Sensitivity > 0 {
		for _, i := range taken {
			s.siteOf[i] = append(s.siteOf[i], int32(len(s.sites)))
		}
		s.sites = append(s.sites, st)
	}
}

// faultWarning reports the objects that are broken.
func (s *selection) faultWarning() string {
	const shown = 3
	examples := strings.Join(s.faults[:min(shown, len(s.faults))], "; ")
	if len(s.faults) > shown {
		examples += "; ..."
	}
	return fmt.Sprintf("broken or incomplete areas and lines among the source's sites and exclusions: %d (%s); "+
		"each counts by the parts that are there, so the inside of an open area is not protected", len(s.faults), examples)
}
