// Package source reads an extract into what all of its regions share: its roads, sites and obstacles.
package source

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/boundary"
	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/rule"
	"outskirts/solver"
)

// A Source is an extract with the rules applied: what all of its regions share.
type Source struct {
	Path  string
	Info  graph.Info
	Rules *rule.Set

	*graph.Network
	Blocks     *graph.Blocks
	Boundaries *boundary.Catalog
	Sites      []graph.Site
	SiteIndex  SiteIndex
	Backdrop   []MapFeature
	// Obstacles has one entry for each rule that takes something: the exclusions, then the sites.
	Obstacles []Obstacle
	// PlotObstacles are those of the exclusions that only plots must keep clear of.
	PlotObstacles []Obstacle

	// Coverage returns the area that the source seems to cover, or nil.
	Coverage func() *boundary.Area

	// TruckRoads returns the network as a truck sees it, under the same edge numbers.
	TruckRoads func() *solver.Graph

	links []graph.Link
	// presumedAt holds the places of the presumed homes. It is nil unless the rules presume them.
	presumedAt []StreetSample
}

// Open reads an extract, builds and embeds its road graph, and attaches the sites. It calls
// progress, unless that is nil, with the fraction done.
func Open(ctx context.Context, path string, rules *rule.Set, progress func(fraction float64)) (*Source, error) {
	if slices.ContainsFunc(rules.Sites, func(r rule.Rule) bool { return r.Name == graph.DataEdgeClass }) {
		return nil, fmt.Errorf("%q is the class of the sites assumed beyond the data; give the site rule another name", graph.DataEdgeClass)
	}
	if rules.PresumeHomes && slices.ContainsFunc(rules.Sites, func(r rule.Rule) bool { return r.Name == graph.PresumedHomeClass }) {
		return nil, fmt.Errorf("%q is the class of the presumed homes; give the site rule another name", graph.PresumedHomeClass)
	}
	if progress == nil {
		progress = func(float64) {}
	}
	s := &Source{Path: path, Rules: rules}
	s.TruckRoads = sync.OnceValue(s.truckRoads)
	s.Coverage = sync.OnceValue(func() *boundary.Area { return s.Boundaries.Coverage(s.Blocks, s.landmarks()) })
	picked, err := s.read(ctx, rules, func(f float64) { progress(0.6 * f) })
	if err != nil {
		return nil, err
	}
	progress(0.7)
	err = parallel.Together(func() error {
		if rules.Join { // buildNetwork has done it
			return nil
		}
		return s.embedRoads(ctx, s.Network, false)
	}, func() error {
		return s.joinSites(ctx, picked, rules, func() { progress(0.85) })
	})
	if err != nil {
		return nil, err
	}
	progress(1)
	return s, nil
}

// read takes the roads, the boundaries and what the rules select. The extract's own lists end with it,
// before the indexes need their memory.
func (s *Source) read(ctx context.Context, rules *rule.Set, progress func(float64)) (picked *selection, err error) {
	data, err := extract.Read(ctx, s.Path, rule.Filter(rules), progress)
	if err != nil {
		return nil, err
	}
	s.Info = graph.Info{Source: filepath.Base(s.Path), OSM: true, Date: data.Timestamp, Joined: rules.Join}
	for _, warning := range data.Warnings { // a stored graph must not depend on the source's folder
		graph.Warn(&s.Info, strings.Replace(warning, s.Path, s.Info.Source, 1))
	}
	err = parallel.Together(func() error {
		return s.buildNetwork(ctx, data, rules)
	}, func() error {
		picked = selectObjects(data, rules)
		s.Boundaries = boundary.Find(s.Path, data)
		return nil
	})
	return picked, err
}

// buildNetwork fills in the kept roads.
func (s *Source) buildNetwork(ctx context.Context, data *extract.Data, rules *rule.Set) error {
	trucks := &truckCheck{truck: rules.Truck}
	n, cut := buildRoads(data, rules, trucks)
	trucks.report(&s.Info)
	if len(n.Edges) == 0 {
		if cut > 0 {
			return fmt.Errorf("%s: no roads, since the nodes of all %d are missing; make the extract again with the ways' nodes", s.Path, cut)
		}
		return fmt.Errorf("%s: no roads: no way has a highway value from roads.highway; check the extract and that list", s.Path)
	}
	s.Info.Counts.CutRoads = cut
	if rules.Join { // joined crossings change the networks, so they come first
		if err := s.embedRoads(ctx, n, true); err != nil {
			return err
		}
	}
	s.Network, s.Info.Counts.DroppedNetworks = n, n.DropSmallNetworks(rules.MinNetwork)
	s.MarkJunctions()
	return nil
}

func (s *Source) embedRoads(ctx context.Context, n *graph.Network, join bool) error {
	if err := n.Embed(ctx, join); err != nil {
		return fmt.Errorf("%s: %w", s.Path, err)
	}
	return nil
}

// joinSites builds the indexes, calls indexed, and links the sites to the roads.
func (s *Source) joinSites(ctx context.Context, picked *selection, rules *rule.Set, indexed func()) (err error) {
	s.Blocks = graph.NewBlocks(s.Edges)
	roads, found := s.Index(func(e int32) bool { return s.Edges[e].Road.Joinable })
	if !found {
		return fmt.Errorf("%s: no roads that a site can join, only motorways, bridges and tunnels; add more classes to roads.highway", s.Path)
	}
	s.indexSelection(picked, rules)
	indexed()
	if err := s.review(picked, rules, roads); err != nil {
		return err
	}
	if s.links, err = s.Attach(ctx, roads, s.Sites); err == nil && rules.PresumeHomes {
		err = s.presumeHomes(ctx, roads)
	}
	if err == nil && len(s.Sites) == 0 {
		return fmt.Errorf("%s: no sites: nothing matches a rule under sites%s, so no point has a score; widen the rules, or add a file with --set sites.NAME.file=FILE",
			s.Path, rule.EmptyFiles(rules.Sites))
	}
	return err
}

func (s *Source) indexSelection(picked *selection, rules *rule.Set) {
	s.Sites, s.Backdrop = picked.sites, picked.backdrop
	var largest sitePart
	for i, r := range slices.Concat(rules.Exclude, rules.Sites) {
		reason, objects := rule.BySetback+r.Name, picked.objects[i]
		if i < len(rules.Exclude) {
			reason = rule.ByExclusion + r.Name
		}
		if len(objects.Shapes) == 0 {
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

// landmarks returns an even sample of the positions of the junctions and of the sites that are nodes or small ways. An
// extract completes the ways and relations that leave it, but has few such things out there.
func (s *Source) landmarks() (points []orb.Point) {
	const samples = 10_000
	step := (len(s.Vertices)+len(s.Sites))/samples + 1
	degree := make([]int32, len(s.Vertices))
	for i := range s.Edges {
		for _, v := range []int32{s.Edges[i].U, s.Edges[i].V} {
			if degree[v]++; degree[v] == 3 && int(v)%step == 0 {
				points = append(points, s.Vertices[v].Point)
			}
		}
	}
	const small = 0.01 // degrees
	for i := 0; i < len(s.Sites); i += step {
		if kind := s.Sites[i].OSMType; kind == "node" || kind == "way" {
			if box := s.Sites[i].Shape.Bound(); box.Max[0]-box.Min[0] < small && box.Max[1]-box.Min[1] < small {
				points = append(points, box.Center())
			}
		}
	}
	return points
}
