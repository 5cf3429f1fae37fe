package scenario

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"outskirts/geo"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
)

// stages holds the steps that made a source, for the sources that are derived from it.
type stages struct {
	// facts is the base without its roads and objects.
	facts   *base.Base
	roads   work.Memo[*rule.Set, *Source]
	objects work.Memo[*rule.Set, *selection]
	joined  work.Memo[joining, *Source]
	// land is the terrain without the sea floor. The coastline does not depend on the rules, so it is not part of the
	// key.
	land work.Memo[*osmgraph.Terrain, *osmgraph.Terrain]
	// obstacles holds the obstacles by their reason. They remember answers by edge, so they are valid only for these
	// roads.
	obstacles map[string]work.Memo[Objects, Obstacle]
}

// joining is the input of the stage that links the sites to the roads. It holds the selected sites themselves rather
// than the rules that selected them, because a change to an exclusion can change the sites, but seldom does.
type joining struct {
	rules   *rule.Set
	objects []Objects // by site rule
	sites   *osmgraph.SiteList
	homes   []bool
}

// nodeBytes is the memory that an extract's own lists take for each node.
const nodeBytes = 40

// Derive applies rules to a base: it judges the roads, selects the sites and obstacles, and attaches the sites. The
// result is the same whichever other rules the base was read for. Several calls may share a base at once.
//
// The source does not refer to the base. If memory is short and the caller does not hold the base either, the extract's
// lists can be freed before the edges and the indexes are allocated.
//
// Derive reuses each stage of the parent whose input is unchanged, which does not change the result. The parent may be
// nil, or any source of the same base. Several calls may share a parent at once. The base may be nil unless
// [Source.NeedsBase] says otherwise.
//
// A source keeps the slices and maps of its rules, to compare them with later rules. So a caller that wants other rules
// must replace those slices and maps, and not change them in place.
func Derive(ctx context.Context, parent *Source, b *base.Base, rules *rule.Set) (*Source, error) {
	if err := checkNames(rules); err != nil {
		return nil, err
	}
	if b == nil {
		if parent.NeedsBase(rules) {
			return nil, errors.New("these rules need the extract, which is no longer in memory; please report this fault in Outskirts")
		}
		b = parent.stages.facts
	}
	rules = rules.Clone() // the caller may change its own for another source
	made := stages{facts: &base.Base{Path: b.Path, Info: b.Info, Boundaries: b.Boundaries, Heights: b.Heights}}
	var earlier *selection
	if parent != nil && parent.Boundaries == b.Boundaries {
		made, earlier = parent.stages, parent.picked
	}
	blank, info, roads := Source{Path: b.Path, Boundaries: b.Boundaries, heights: b.Heights}, b.Info, b.Roads
	var picked *selection
	var judged *Source
	err := work.TogetherIfRoom(ctx, int64(b.Nodes)*nodeBytes, func() (err error) {
		picked, err = made.objects.Get(rules.ForObjects(), func(rules *rule.Set) (*selection, error) {
			objects, err := b.ObjectsFor(rules)
			if b = nil; err != nil { // this is the last use of the extract's lists
				return nil, err
			}
			return selectObjects(objects, rules, earlier), nil
		})
		return err
	}, func() (err error) {
		judged, err = made.roads.Get(rules.ForRoads(), func(rules *rule.Set) (*Source, error) {
			s := new(blank)
			s.Rules, made.obstacles = rules, nil
			return s, s.judgeRoads(ctx, roads)
		})
		return err
	})
	if err != nil {
		return nil, err
	}
	joinable := sync.OnceValue(func() *geo.Index {
		index, _ := judged.Index(func(e int32) bool { return judged.Edges[e].Road.Joinable })
		return index
	})
	if info, err = review(info, picked, rules, joinable); err != nil {
		return nil, err
	}
	first := len(rules.Exclude)
	joined, err := made.joined.Get(joining{rules.ForJoining(), picked.objects[first:], picked.sites, picked.homes}, func(in joining) (*Source, error) {
		return judged.join(ctx, in, picked.indexes[first:], joinable())
	})
	if err != nil {
		return nil, err
	}
	s := new(*joined)
	s.Rules, s.Info, s.stages, s.picked, s.buildings = rules, info, made, picked, buildingReasons(rules)
	s.Info.Counts.DroppedNetworks, s.Info.Counts.UnreadableLimits = judged.Info.Counts.DroppedNetworks, len(s.Unreadable)
	s.Backdrop, s.Faults = picked.backdrop, picked.faultsUnder(rules)
	if t := rules.Terrain; t != nil {
		t.Slopes, _ = s.stages.land.Get(t.Slopes, func(all *osmgraph.Terrain) (*osmgraph.Terrain, error) { return all.WithCoast(s.ToCoast()), nil })
	}
	s.addObstacles()
	return s, nil
}

// NeedsBase reports whether deriving some rules from the source needs the base, because objects must be selected or
// roads judged again. The source may be nil.
func (s *Source) NeedsBase(rules *rule.Set) bool {
	return s == nil || !s.stages.objects.Has(rules.ForObjects()) || !s.stages.roads.Has(rules.ForRoads())
}

func checkNames(rules *rule.Set) error {
	if slices.ContainsFunc(rules.Sites, func(r rule.Rule) bool { return r.Name == osmgraph.DataEdgeClass }) {
		return fmt.Errorf("%q is the class of the sites assumed beyond the data; give the site rule another name", osmgraph.DataEdgeClass)
	}
	if rules.PresumeHomes && slices.ContainsFunc(rules.Sites, func(r rule.Rule) bool { return r.Name == osmgraph.PresumedHomeClass }) {
		return fmt.Errorf("%q is the class of the presumed homes; give the site rule another name", osmgraph.PresumedHomeClass)
	}
	return nil
}

// join returns a copy of the source, whose roads have been judged, with the sites linked to those roads. indexes holds
// the index of each site rule's objects.
func (s *Source) join(ctx context.Context, in joining, indexes []func() *geo.Index, roads *geo.Index) (*Source, error) {
	s = new(*s)
	s.Joined, s.Rules, s.Sites, s.mappedHomes, s.empty = s, in.rules, new(*in.sites), in.homes, &emptyStreets{}
	s.Coverage = sync.OnceValue(func() *shape.Area { return s.Boundaries.Coverage(s.Blocks, s.landmarks()) })
	var largest sitePart
	for i, o := range in.objects {
		if len(o.Sites) > len(largest.sites) && !slices.Contains(o.Sites, -1) {
			largest = sitePart{indexes[i], o.Sites}
		}
	}
	s.SiteIndex = newSiteIndex(s.Sites, largest)
	links, err := s.Attach(ctx, roads, s.Sites)
	if err != nil {
		return nil, err
	}
	if s.Rules.PresumeHomes {
		presumed, err := s.presumeHomes(ctx, roads)
		if err != nil {
			return nil, err
		}
		links = append(links, presumed)
	}
	if s.Sites.Len() == 0 {
		return nil, fmt.Errorf("%s: no sites: nothing matches a rule under sites%s, so no point has a score; widen the rules, or add a file with --set sites.NAME.file=FILE",
			s.Path, rule.EmptyFiles(s.Rules.Sites))
	}
	s.links = newLinkList(len(s.Edges), links...)
	return s, nil
}

// addObstacles gives the selected objects and the presumed homes their setbacks.
func (s *Source) addObstacles() {
	earlier := s.stages.obstacles
	s.stages.obstacles = map[string]work.Memo[Objects, Obstacle]{}
	obstacle := func(reason string, objects Objects, index func() *geo.Index) Obstacle {
		memo := earlier[reason]
		o, _ := memo.Get(objects, func(objects Objects) (Obstacle, error) {
			o := newObstacle(reason, objects)
			o.Index, o.known, o.margin = index, make([]atomic.Uint32, len(s.Edges)/edgesInAWord+1), new(atomic.Uint64)
			return o, nil
		})
		s.stages.obstacles[reason] = memo
		return o
	}
	for i, r := range slices.Concat(s.Rules.Exclude, s.Rules.Sites) {
		reason, objects := rule.BySetback+r.Name, s.picked.objects[i]
		if i < len(s.Rules.Exclude) {
			reason = rule.ByExclusion + r.Name
		}
		if objects.Count() == 0 {
			continue
		}
		if o := obstacle(reason, objects.under(r), s.picked.indexes[i]); r.PlotOnly {
			s.PlotObstacles = append(s.PlotObstacles, o)
		} else {
			s.Obstacles = append(s.Obstacles, o)
		}
	}
	if !s.Rules.PresumeHomes {
		return
	}
	home := s.Rules.HomeRule()
	s.Info.Rules = append(s.Info.Rules, osmgraph.RuleInfo{
		Name: osmgraph.PresumedHomeClass, Selects: "every 100 m of residential street that has no mapped home within 200 m",
		Sensitivity: home.Sensitivity, Setback: home.Setback, Matches: len(s.presumed.Sites),
	})
	if len(s.presumed.Sites) > 0 {
		s.Info.MaxSensitivity = max(s.Info.MaxSensitivity, home.Sensitivity)
		index := s.SiteIndex[len(s.SiteIndex)-1].shapes
		s.Obstacles = append(s.Obstacles, obstacle(rule.BySetback+osmgraph.PresumedHomeClass, s.presumed.under(rule.Rule{Setback: home.Setback}), index))
	}
}

// ForMeasures returns the model without all that [rule.Set.ForMeasures] leaves out.
func (m *Model) ForMeasures() *Model {
	bare := *m
	bare.Source = new(*m.Joined)
	bare.Rules = m.Rules.ForMeasures()
	bare.Info = osmgraph.Info{Source: m.Info.Source, OSM: m.Info.OSM, Limits: bare.Rules.Limits}
	return &bare
}
