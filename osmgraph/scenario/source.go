// Package scenario applies one set of rules to a base. That gives what all regions share: roads, sites and obstacles.
package scenario

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
)

// A Source is a base with the rules applied: what all of its regions share.
type Source struct {
	Path  string
	Info  osmgraph.Info
	Rules *rule.Set

	*osmgraph.Network
	Blocks     *osmgraph.Blocks
	Boundaries *shape.Catalog
	Sites      *osmgraph.SiteList
	SiteIndex  SiteIndex
	Backdrop   []MapFeature
	// Obstacles has one entry for each rule that takes something: the exclusions, then the sites.
	Obstacles []Obstacle
	// PlotObstacles are those of the exclusions that only plots must keep clear of.
	PlotObstacles []Obstacle
	// StrayRoads are the lines of the dropped networks' roads, other than tunnels. Only a job with plots has them.
	StrayRoads []orb.Geometry
	// Ferries is empty unless haul.ferries is set.
	Ferries []osmgraph.Ferry

	// Faults are the objects that could not be given their whole shape.
	Faults []osmgraph.Fault
	// Unreadable are the limits on trucks that could not be read.
	Unreadable []UnreadableLimit

	// Coverage returns the area that the source seems to cover, or nil.
	Coverage func() *shape.Area

	heights []base.Height

	// withoutTruck is the traffic that the source would have with no truck.
	withoutTruck traffic

	// buildings lists the reasons of the rules whose objects can be a parcel's own.
	buildings []string

	// mappedHomes says, for each site that is not presumed, whether it shows that the homes around it are mapped.
	mappedHomes []bool

	links     []osmgraph.Link // sorted by edge
	firstLink []int32         // by edge
	// empty is what EmptyStreets returns, or nil until that is known. Homes are presumed along these lengths.
	empty        []float64
	findingEmpty *sync.Mutex
}

// New applies rules to a base: it judges the roads, selects the sites and obstacles, and attaches the sites. The
// result is the same whichever other rules the base was read for. Several calls may share a base at once.
//
// The source does not refer to the base. If memory is short and the caller does not hold the base either, the
// extract's lists are let go before the edges and the indexes take their memory.
func New(ctx context.Context, b *base.Base, rules *rule.Set) (*Source, error) {
	if slices.ContainsFunc(rules.Sites, func(r rule.Rule) bool { return r.Name == osmgraph.DataEdgeClass }) {
		return nil, fmt.Errorf("%q is the class of the sites assumed beyond the data; give the site rule another name", osmgraph.DataEdgeClass)
	}
	if rules.PresumeHomes && slices.ContainsFunc(rules.Sites, func(r rule.Rule) bool { return r.Name == osmgraph.PresumedHomeClass }) {
		return nil, fmt.Errorf("%q is the class of the presumed homes; give the site rule another name", osmgraph.PresumedHomeClass)
	}
	rules = new(*rules) // the caller may change its own for another source
	if rules.Haul != nil {
		rules.Haul = new(*rules.Haul)
	}
	rules.Sites, rules.Exclude = slices.Clone(rules.Sites), slices.Clone(rules.Exclude)
	s := &Source{Path: b.Path, Info: b.Info, Rules: rules, Boundaries: b.Boundaries, heights: b.Heights, buildings: buildingReasons(rules), findingEmpty: new(sync.Mutex)}
	s.Info.Warnings = slices.Clone(s.Info.Warnings)
	s.Coverage = sync.OnceValue(func() *shape.Area { return s.Boundaries.Coverage(s.Blocks, s.landmarks()) })
	roads := b.Roads
	objects, err := b.ObjectsFor(rules)
	if err != nil {
		return nil, err
	}
	var picked *selection
	var kept []int32
	err = work.TogetherIfRoom(ctx, int64(len(objects.Coords))*nodeBytes, func() error {
		picked, objects = selectObjects(objects, rules), nil // this was the last use of the extract's lists
		s.indexSelection(picked)
		return nil
	}, func() (err error) {
		kept, err = s.judgeRoads(ctx, roads)
		return err
	})
	if err != nil {
		return nil, err
	}
	err = work.TogetherIfRoom(ctx, int64(len(s.Edges))*embeddingBytes, func() error {
		all, err := roads.Embedded(ctx)
		if roads = nil; err == nil {
			s.Embedding = all.Embedding.Subgraph(kept)
		}
		return err
	}, func() error { return s.joinSites(ctx, picked) })
	if err != nil {
		return nil, err
	}
	return s, nil
}

const (
	// embeddingBytes is the working memory that the embedding takes for each edge.
	embeddingBytes = 160
	// nodeBytes is the memory that an extract's own lists take for each node.
	nodeBytes = 40
	// indexBytes is the memory that the obstacles' indexes take for each object.
	indexBytes = 100
)

// joinSites links the sites to the roads.
func (s *Source) joinSites(ctx context.Context, picked *selection) error {
	s.Blocks = osmgraph.NewBlocks(s.Edges)
	roads, found := s.Index(func(e int32) bool { return s.Edges[e].Road.Joinable })
	if !found {
		return fmt.Errorf("%s: no roads that a site can join, only motorways, bridges and tunnels; add more classes to roads.highway", s.Path)
	}
	if err := s.review(picked, s.Rules, roads); err != nil {
		return err
	}
	links, err := s.Attach(ctx, roads, s.Sites)
	if err != nil {
		return err
	}
	if s.Rules.PresumeHomes {
		presumed, err := s.presumeHomes(ctx, roads)
		if err != nil {
			return err
		}
		links = append(links, presumed)
	}
	if s.Sites.Len() == 0 {
		return fmt.Errorf("%s: no sites: nothing matches a rule under sites%s, so no point has a score; widen the rules, or add a file with --set sites.NAME.file=FILE",
			s.Path, rule.EmptyFiles(s.Rules.Sites))
	}
	s.links, s.firstLink = osmgraph.SortLinks(len(s.Edges), links...)
	return nil
}

func (s *Source) indexSelection(picked *selection) {
	rules := s.Rules
	s.Sites, s.mappedHomes, s.Backdrop = picked.sites, picked.homes, picked.backdrop
	var largest sitePart
	for i, r := range slices.Concat(rules.Exclude, rules.Sites) {
		reason, objects := rule.BySetback+r.Name, picked.objects[i]
		if i < len(rules.Exclude) {
			reason = rule.ByExclusion + r.Name
		}
		if objects.Count() == 0 {
			continue
		}
		o := newObstacle(reason, objects)
		if r.PlotOnly {
			s.PlotObstacles = append(s.PlotObstacles, o)
			continue
		}
		if s.Obstacles = append(s.Obstacles, o); len(o.Sites) > len(largest.sites) && !slices.Contains(o.Sites, -1) {
			largest = sitePart{o.Index, o.Sites}
		}
	}
	s.SiteIndex = newSiteIndex(s.Sites, largest)
}

// WorkAhead does work that any coverage will need, if there is memory to spare: it builds the obstacles'
// indexes and finds the empty streets. Otherwise each is done on its first use.
func (s *Source) WorkAhead(ctx context.Context) error {
	objects := 0
	for _, o := range s.Obstacles {
		objects += o.Shapes.Len()
	}
	if !work.CanSpare(ctx, int64(objects)*indexBytes) {
		return nil
	}
	for _, o := range s.Obstacles {
		o.Index()
	}
	_, err := s.EmptyStreets(ctx)
	return err
}

// landmarks returns an even sample of the positions of the junctions and of the sites that are nodes or small ways. An
// extract completes the ways and relations that leave it, but has few such things out there.
func (s *Source) landmarks() (points []orb.Point) {
	const samples = 10_000
	step := (len(s.Vertices)+int(s.Sites.Len()))/samples + 1
	degree := make([]int32, len(s.Vertices))
	for i := range s.Edges {
		for _, v := range []int32{s.Edges[i].U, s.Edges[i].V} {
			if degree[v]++; degree[v] == 3 && int(v)%step == 0 {
				points = append(points, s.Vertices[v].Point)
			}
		}
	}
	const small = 0.01 // degrees
	for i := 0; i < int(s.Sites.Len()); i += step {
		if site := s.Sites.At(int32(i)); site.OSMType == "node" || site.OSMType == "way" {
			if box := geom.Bound(site.Shape); box.Max[0]-box.Min[0] < small && box.Max[1]-box.Min[1] < small {
				points = append(points, box.Center())
			}
		}
	}
	return points
}
