// Package scenario reads an extract into what all of its regions share: its roads, sites and obstacles.
package scenario

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
	"outskirts/solver"
)

// A Source is an extract with the rules applied: what all of its regions share.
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

	// Faults are the objects that could not be given their whole shape.
	Faults []osmgraph.Fault
	// Unreadable are the limits on trucks that could not be read.
	Unreadable []UnreadableLimit

	// Coverage returns the area that the source seems to cover, or nil.
	Coverage func() *shape.Area

	// TruckRoads returns the network as a truck sees it, under the same edge numbers.
	TruckRoads func() *solver.Graph

	// buildings lists the reasons of the rules whose objects can be a parcel's own.
	buildings []string

	links     []osmgraph.Link // sorted by edge
	firstLink []int32         // by edge
	// empty is what EmptyStreets returns, or nil until that is known. Homes are presumed along these lengths.
	empty        []float64
	findingEmpty *sync.Mutex
}

// Open reads an extract, builds and embeds its road graph, and attaches the sites. It calls
// progress, unless that is nil, with the fraction done.
func Open(ctx context.Context, path string, rules *rule.Set, progress func(fraction float64)) (*Source, error) {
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
	if progress == nil {
		progress = func(float64) {}
	}
	s := &Source{Path: path, Rules: rules, buildings: buildingReasons(rules), findingEmpty: new(sync.Mutex)}
	s.TruckRoads = sync.OnceValue(s.truckRoads)
	s.Coverage = sync.OnceValue(func() *shape.Area { return s.Boundaries.Coverage(s.Blocks, s.landmarks()) })
	roads, picked, err := s.read(ctx, func(f float64) { progress(0.6 * f) })
	if err != nil {
		return nil, err
	}
	progress(0.65)
	if s.Network == nil {
		if err := s.buildNetwork(ctx, roads); err != nil {
			return nil, err
		}
	}
	progress(0.75)
	err = work.TogetherIfRoom(ctx, int64(len(s.Edges))*embeddingBytes, func() error {
		if rules.Roads.Crossings == rule.Join { // buildNetwork has done it
			return nil
		}
		return s.embedRoads(ctx, s.Network, false)
	}, func() error { return s.joinSites(ctx, picked) })
	if err != nil {
		return nil, err
	}
	progress(1)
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

// read takes the roads, the boundaries and what the rules select. The extract's own lists end with it,
// before the edges and the indexes need their memory. If there is memory to spare, it builds the network too.
func (s *Source) read(ctx context.Context, progress func(float64)) (roads *roadPlan, picked *selection, err error) {
	data, err := extract.Read(ctx, s.Path, rule.Filter(s.Rules), progress)
	if err != nil {
		return nil, nil, err
	}
	s.Info = osmgraph.Info{Source: filepath.Base(s.Path), OSM: true, Date: data.Timestamp, Joined: s.Rules.Roads.Crossings == rule.Join}
	for _, warning := range data.Warnings { // a stored graph must not depend on the source's folder
		s.Info.Warn(words.Warning{Code: "extract_may_be_cut", Text: strings.Replace(warning, s.Path, s.Info.Source, 1)})
	}
	areas := shape.NewAreas(data)
	err = work.Together(func() error {
		picked = selectObjects(areas, s.Rules)
		s.indexSelection(picked)
		return nil
	}, func() error {
		trucks := &truckCheck{truck: s.Rules.Truck}
		roads = planRoads(data, s.Rules, trucks)
		if s.Unreadable, s.Info.Counts.UnreadableLimits = trucks.unreadable, len(trucks.unreadable); work.CanSpare(ctx, int64(len(data.Coords))*nodeBytes) {
			return s.buildNetwork(ctx, roads)
		}
		return nil
	}, func() error {
		s.Boundaries = shape.FindBoundaries(s.Path, areas)
		return nil
	})
	return roads, picked, err
}

// buildNetwork fills in the kept roads. It empties the plan.
func (s *Source) buildNetwork(ctx context.Context, plan *roadPlan) error {
	n, cut := plan.network(), plan.cut
	if *plan = (roadPlan{}); len(n.Edges) == 0 {
		if cut > 0 {
			return fmt.Errorf("%s: no roads, since the nodes of all %d are missing; make the extract again with the ways' nodes", s.Path, cut)
		}
		return fmt.Errorf("%s: no roads: no way has a highway value from roads.highway; check the extract and that list", s.Path)
	}
	s.Info.Counts.CutRoads = cut
	if s.Rules.Roads.Crossings == rule.Join { // joined crossings change the networks, so they come first
		if err := s.embedRoads(ctx, n, true); err != nil {
			return err
		}
	}
	s.Network, s.Info.Counts.DroppedNetworks = n, n.DropSmallNetworks(s.Rules.Roads.MinNetwork, func(e *osmgraph.Edge) {
		if s.Rules.PlotArea > 0 && !e.Road.Tunnel {
			s.StrayRoads = append(s.StrayRoads, e.Line)
		}
	})
	s.MarkJunctions()
	return nil
}

func (s *Source) embedRoads(ctx context.Context, n *osmgraph.Network, join bool) error {
	if err := n.Embed(ctx, join); err != nil {
		return fmt.Errorf("%s: %w", s.Path, err)
	}
	return nil
}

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
	s.Sites, s.Backdrop = picked.sites, picked.backdrop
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
