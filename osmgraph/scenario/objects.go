package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
)

// A selection holds what the site and exclusion rules take from a source and the users' files.
type selection struct {
	sites *osmgraph.SiteList
	// A site such as a house shows that the homes around it are mapped, so that none need be presumed there. showsHomes
	// says for each site rule whether its sites show that, and homes says it for each site.
	showsHomes, homes []bool
	// objects holds what each rule takes: exclusions first, then sites.
	objects []Objects
	// indexes has the index of each rule's objects, and indexed keeps them by the rule's name.
	indexes     []func() *geo.Index
	indexed     map[ruleName]work.Memo[*geo.List, func() *geo.Index]
	backdrop    []MapFeature
	countsHomes bool
	dropAreas   []*geo.Index
	// faults are the objects that could not be given their whole shape.
	faults     []fault
	mayConcern func(osm.Tags) bool
	last       verdict
}

type ruleName struct {
	name   string
	isSite bool
}

// A fault is an [osmgraph.Fault] with the rules that take its object. Its Setback is not set, because rules with other
// setbacks share the selection. faultsUnder fills it in.
type fault struct {
	osmgraph.Fault
	takers []taker
}

// An object is a node, way or relation. Its shape is built only when a rule takes it.
type object struct {
	kind string
	id   int64
	tags osm.Tags
	// index is the object's position among the nodes, the ways or the relations of data.
	data  *shape.Areas
	index int
}

func (o *object) shape(enclosed bool) (orb.Geometry, error) {
	switch o.kind {
	case "node":
		return o.data.Nodes[o.index].At.Point(), nil
	case "way":
		return o.data.Way(o.index, enclosed)
	}
	geometry, err := o.data.Relation(o.index)
	if !enclosed && shape.IsAreaRelation(o.tags) {
		geometry = outline(geometry)
	}
	return geometry, err
}

// selectObjects finds the objects that each rule takes. If a rule took the same shapes in the earlier selection, which
// may be nil, the two selections share its index.
func selectObjects(data *shape.Areas, rules *rule.Set, earlier *selection) *selection {
	all := slices.Concat(rules.Exclude, rules.Sites)
	s := &selection{
		objects: make([]Objects, len(all)), sites: &osmgraph.SiteList{}, mayConcern: rule.MayConcern(all),
		countsHomes: rules.CountsHomes(), showsHomes: rules.ShowsHomes(), indexed: map[ruleName]work.Memo[*geo.List, func() *geo.Index]{},
	}
	for i := range s.objects {
		s.objects[i].Shapes = &geo.List{}
	}
	s.sites.Grow(likelySites(data.Data, rules))
	s.dropAreas = findDropAreas(data, all)
	eachObject(data, func(o object) { s.offer(all, len(rules.Exclude), o) })
	s.last, s.dropAreas = verdict{}, nil // last would keep the extract's tags in memory
	for i, r := range all {
		objects := &s.objects[i]
		for _, f := range r.Features {
			site := s.sites.Len()
			if i >= len(rules.Exclude) {
				s.addSites(osmgraph.Site{Class: r.Name, Name: f.Name, Sensitivity: cmp.Or(f.Sensitivity, r.Sensitivity)}, f.Geometry)
				for len(s.homes) < int(s.sites.Len()) {
					s.homes = append(s.homes, s.showsHomes[i-len(rules.Exclude)])
				}
			}
			if site != s.sites.Len()-1 {
				site = -1
			}
			objects.add(f.Geometry, site, f.Name)
		}
		name := ruleName{r.Name, i >= len(rules.Exclude)}
		memo := cmp.Or(earlier, s).indexed[name]
		index, _ := memo.Get(objects.Shapes, func(shapes *geo.List) (func() *geo.Index, error) { return sync.OnceValue(shapes.Index), nil })
		s.indexes, s.indexed[name] = append(s.indexes, index), memo
	}
	return s
}

// faultsUnder returns the faults, each with the greatest setback of the rules that take it.
func (s *selection) faultsUnder(rules *rule.Set) (faults []osmgraph.Fault) {
	all := slices.Concat(rules.Exclude, rules.Sites)
	for _, f := range s.faults {
		for _, t := range f.takers {
			f.Setback = max(f.Setback, all[t.rule].Setback)
		}
		faults = append(faults, f.Fault)
	}
	return faults
}

// likelySites guesses the number of sites, so that their long list need not be copied as it grows.
func likelySites(data *extract.Data, rules *rule.Set) int {
	count := len(data.Nodes) + len(data.Relations)
	for i := range data.Ways {
		if tags := data.Ways[i].Tags; tags != nil && !tags.HasTag("highway") {
			count++
		}
	}
	for _, r := range rules.Sites {
		count += len(r.Features)
	}
	return count
}

func eachObject(data *shape.Areas, visit func(object)) {
	for i, n := range data.Nodes {
		visit(object{"node", n.ID, n.Tags, data, i})
	}
	for i, w := range data.Ways {
		visit(object{"way", w.ID, w.Tags, data, i})
	}
	for i, r := range data.Relations {
		visit(object{"relation", r.ID, r.Tags, data, i})
	}
}

// findDropAreas indexes, for each rule, the areas inside which it drops some objects. It gives nil for a
// rule that has none.
func findDropAreas(data *shape.Areas, rules []rule.Rule) []*geo.Index {
	indexes := make([]*geo.Index, len(rules))
	for i := range rules {
		if rules[i].ExceptInside == nil {
			continue
		}
		var areas []orb.Geometry
		eachObject(data, func(o object) {
			if rule.DropsInside(&rules[i], o.tags) {
				// Only a whole area is trusted: a guess must not take away a home.
				if area, err := o.shape(true); err == nil && area.Dimensions() == 2 {
					areas = append(areas, area)
				}
			}
		})
		indexes[i] = geo.NewIndex(areas)
	}
	return indexes
}

// addSites adds a user's feature. Each point of a MultiPoint and each member of a collection is a
// site of its own; as one site, only the point nearest to a road would count.
func (s *selection) addSites(st osmgraph.Site, shape orb.Geometry) {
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
		s.sites.Add(st)
	}
}

// offer gives an object to every rule that takes it. The rules from firstSite on are site rules;
// the object becomes one site, of the most sensitive among them.
func (s *selection) offer(rules []rule.Rule, firstSite int, o object) {
	takers, kind := s.takersOf(rules, o.tags)
	if len(takers) == 0 && kind == "" {
		return
	}
	// One rule may take an island as an area, while another takes its coast as a line.
	enclosed := kind == rule.Water || slices.ContainsFunc(takers, func(t taker) bool { return t.encloses })
	geometry, err := o.shape(enclosed)
	if err != nil && len(takers) > 0 {
		s.faults = append(s.faults, newFault(o, rules, takers, geometry, err))
	}
	if geometry == nil {
		return
	}
	s.addToBackdrop(kind, o, geometry)
	takers = slices.DeleteFunc(append(make([]taker, 0, 8), takers...), func(t taker) bool {
		return s.dropAreas[t.rule] != nil && rule.MayDrop(&rules[t.rule], o.tags) && s.dropAreas[t.rule].Any(shape.PointOn(geometry), 0)
	})
	if len(takers) > 0 && takers[len(takers)-1].rule >= firstSite { // plots keep clear of every site anyway
		takers = slices.DeleteFunc(takers, func(t taker) bool {
			left := rules[t.rule].PlotOnly && rules[t.rule].Setback == 0
			if objects := &s.objects[t.rule]; left {
				objects.leave(s.sites.Len())
			}
			return left
		})
	}
	st, dimensions := osmgraph.Site{Name: o.tags.Find("name"), OSMType: o.kind, OSMID: o.id}, make([]int, 0, 8)
	var holder *geo.List // of the site's shape
	var isHome, takenAsHome bool
	for _, t := range takers {
		own, r := geometry, &rules[t.rule]
		if enclosed && !t.encloses {
			own = outline(geometry)
		}
		s.objects[t.rule].add(own, -1, st.Name)
		dimensions = append(dimensions, own.Dimensions())
		if t.rule >= firstSite && r.Sensitivity > st.Sensitivity {
			st.Class, st.Sensitivity, isHome = r.Name, r.Sensitivity, s.showsHomes[t.rule-firstSite]
		}
		takenAsHome = takenAsHome || t.rule >= firstSite && s.showsHomes[t.rule-firstSite]
		if t.rule >= firstSite && (st.Shape == nil || own.Dimensions() > st.Shape.Dimensions()) {
			st.Shape, holder = own, s.objects[t.rule].Shapes
		}
	}
	if st.Sensitivity > 0 {
		for i, t := range takers {
			if sites := s.objects[t.rule].Sites; dimensions[i] == st.Shape.Dimensions() {
				sites[len(sites)-1] = s.sites.Len()
			}
		}
		// A block of flats keeps its homes when a kindergarten in it decides its class.
		s.homes = append(s.homes, isHome || takenAsHome && hasFlats(rule.Dwelling(o.tags)))
		if s.sites.AddFrom(st, holder); s.countsHomes {
			d := rule.Dwelling(o.tags)
			d.IsHome = isHomeClass(rules[firstSite:], st.Class) ||
				hasFlats(d) && slices.ContainsFunc(takers, func(t taker) bool { return t.rule >= firstSite && rules[t.rule].Name == osmgraph.HomeClass })
			s.sites.Describe(d)
		}
	}
}

func hasFlats(d osmgraph.Dwelling) bool { return d.Floors > 0 || d.Flats > 0 }

// newFault describes an object whose shape is not whole. If an area could not be closed at all, it is assumed to cover
// its whole bounding box.
func newFault(o object, rules []rule.Rule, takers []taker, geometry orb.Geometry, cause error) fault {
	name, id, first := o.tags.Find("name"), fmt.Sprint(o.kind, " ", o.id), strings.ReplaceAll(rules[takers[0].rule].Name, "_", " ")
	f := osmgraph.Fault{
		Label:  fmt.Sprintf("%.40s (%.20s)", cmp.Or(name, id), first),
		Detail: fmt.Sprintf("%s, rule %s: %v", strings.TrimPrefix(name+", "+id, ", "), first, cause),
		Shape:  geometry,
	}
	for _, t := range takers {
		f.Sensitivity = max(f.Sensitivity, rules[t.rule].Sensitivity)
		if t.encloses && geometry != nil && geometry.Dimensions() < 2 {
			f.Shape = geometry.Bound().ToPolygon()
		}
	}
	if f.Shape != nil {
		f.Box = geom.Bound(f.Shape)
	}
	return fault{f, slices.Clone(takers)}
}

// A taker is a rule that takes an object. encloses says whether the rule takes a closed way as an area.
type taker struct {
	rule     int
	encloses bool
}

// A verdict holds, for some tags, the rules that take an object with those tags, and its kind on the base map.
type verdict struct {
	tags   osm.Tags
	takers []taker
	kind   string
}

// takersOf returns the rules that take an object, and its kind on the base map. It remembers the last
// answer, since long series of buildings have the same tags. The result is valid until the next call.
func (s *selection) takersOf(rules []rule.Rule, tags osm.Tags) ([]taker, string) {
	if v := &s.last; !slices.Equal(v.tags, tags) {
		*v = verdict{tags: tags, takers: v.takers[:0], kind: rule.Backdrop(tags)}
		if !s.mayConcern(tags) {
			rules = nil
		}
		for i := range rules {
			if rule.Takes(&rules[i], tags) {
				v.takers = append(v.takers, taker{i, rule.Encloses(&rules[i], tags)})
			}
		}
	}
	return s.last.takers, s.last.kind
}

// A MapFeature is one thing on a base map, with the box around it.
type MapFeature struct {
	Kind, Name string
	Population int32
	Shape      orb.Geometry
	Box        orb.Bound
}

func (s *selection) addToBackdrop(kind string, o object, geometry orb.Geometry) {
	f := MapFeature{Kind: kind}
	switch {
	case kind == "", kind == rule.Coast && o.kind != "way", rule.IsSettlement(kind) != (o.kind == "node"):
		return
	case rule.IsSettlement(kind):
		f.Name, f.Population = o.tags.Find("name"), rule.Population(o.tags)
	case kind != rule.Water:
		geometry = outline(geometry)
	case geometry.Dimensions() == 2:
		geometry = geom.Polygons(geometry)
	}
	f.Shape, f.Box = geometry, geom.Bound(geometry)
	s.backdrop = append(s.backdrop, f)
}

// outline returns a shape with the rings of its areas as lines.
func outline(g orb.Geometry) orb.Geometry {
	var lines orb.Collection
	switch g := g.(type) {
	case orb.Polygon:
		for _, ring := range g {
			lines = append(lines, orb.LineString(ring))
		}
	case orb.MultiPolygon:
		for _, polygon := range g {
			lines = append(lines, outline(polygon))
		}
	case orb.Collection:
		for _, member := range g {
			lines = append(lines, outline(member))
		}
	default:
		return g
	}
	return lines
}
