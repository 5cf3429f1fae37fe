// Package region makes the graph of one region, which can be solved without its source.
package region

import (
	"context"
	"slices"
	"sync"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
)

// A Maker cuts regions out of one source. Its methods are safe for concurrent use.
type Maker struct {
	*scenario.Model
	limits   []prepared
	measures []measure.Storer
	paths    sitePaths
	assessor func() *assessor
	// eased holds the makers that advice has needed so far.
	eased       map[waived]*Maker
	makingEased sync.Mutex

	// inputs and stages are kept for the makers that are derived from this one.
	inputs *measure.Inputs
	stages stages
}

// Region cuts out the graph of one region. A nil area takes the whole source.
//
// The graph holds the roads inside the boundary and, from each end of an edge with candidates, the
// shortest path to every site that could limit a score there. Leaving out the rest lengthens no
// path that matters, so every score equals the one on the whole source.
func (m *Maker) Region(ctx context.Context, name string, area *shape.Area, parcels []osmgraph.Parcel) (*osmgraph.Graph, error) {
	return m.cut(ctx, name, area, parcels, true)
}

// ForSearch is Region without the objects and the base map around the candidates, and without advice. Its graph gives
// the same centers, plan and verdicts, but cannot explain them, so it is not for storing.
func (m *Maker) ForSearch(ctx context.Context, name string, area *shape.Area, parcels []osmgraph.Parcel) (*osmgraph.Graph, error) {
	return m.cut(ctx, name, area, parcels, false)
}

func (m *Maker) cut(ctx context.Context, name string, area *shape.Area, parcels []osmgraph.Parcel, explained bool) (*osmgraph.Graph, error) {
	g := &osmgraph.Graph{Info: m.Info}
	g.Info.Name, g.Info.Warnings = name, slices.Clone(m.Info.Warnings)
	var zone *osmgraph.Zone
	if area != nil {
		g.Boundary, zone = area.Shape, m.Blocks.ZoneOf(geo.NewArea(area.Shape), 0)
		zone.Shape = area.Shape
	}
	g.Info.Warn(m.UnreadableIn(zone))
	g.Info.Warn(m.Mountains(zone))
	g.AddFaults(m.Faults)
	cutters, err := m.Cutters(ctx, zone)
	if err != nil {
		return nil, err
	}
	if g.Spans, err = spans(ctx, m.Model, zone, m.Blocks.EdgesNear(zone), cutters); err != nil {
		return nil, err
	}
	if len(g.Spans) == 0 && area != nil {
		if shape.FitsSwapped(m.Blocks, area) {
			return nil, m.Misplaced("boundary", area)
		}
		g.Info.Warn(words.Warnf("boundary_without_road", "the boundary from %s holds none of the kept roads of %s; check that it belongs to this source", area.Origin, m.Info.Source))
	}

	if explained && len(g.Spans) > 0 && !slices.ContainsFunc(g.Spans, func(s osmgraph.Span) bool { return s.RemovedBy == "" }) {
		if err := m.advise(ctx, g, zone); err != nil {
			return nil, err
		}
	}
	sourceSites, err := m.fill(ctx, g, zone, cutters, parcels)
	if err == nil && explained {
		err = storeSurroundings(g, m.Source, sourceSites)
	}
	return g, err
}

// fill completes a graph that has its spans, by adding everything else that a search needs. It returns the source's
// number for each site of the graph.
func (m *Maker) fill(ctx context.Context, g *osmgraph.Graph, zone *osmgraph.Zone, cutters []Cutter, parcels []osmgraph.Parcel) (sourceSites []int32, err error) {
	edges, sites := m.neededEdges(g.Spans), flat.NewSet(m.SiteCount())
	for _, s := range m.measures {
		if s.Keep != nil {
			s.Keep(zone, g.Spans, edges)
		}
	}
	var verdicts *verdicts
	if len(parcels) > 0 {
		if verdicts, err = m.assessor().Judge(ctx, parcels, cutters); err != nil {
			return nil, err
		}
		verdicts.Keep(edges, sites)
	}
	sourceEdges, sourceSites, err := m.copyInto(ctx, g, edges, sites)
	if err != nil {
		return nil, err
	}
	if verdicts != nil {
		g.Parcels = verdicts.Renumbered(sourceEdges, sourceSites)
	}
	for _, c := range cutters {
		if c.Store != nil && err == nil {
			err = c.Store(g, sourceEdges)
		}
	}
	for _, s := range m.measures {
		if s.Store != nil {
			s.Store(g, zone, sourceEdges)
		}
	}
	g.StoreParcels()
	return sourceSites, err
}

// Cutters returns each limit's Cutter for the region with this boundary.
func (m *Maker) Cutters(ctx context.Context, zone *osmgraph.Zone) ([]Cutter, error) {
	cutters := make([]Cutter, len(m.limits))
	return cutters, work.All(len(cutters), func(i int) (err error) {
		cutters[i], err = m.limits[i](ctx, zone)
		if c := &cutters[i]; c.Cut == nil && c.CutUnder != nil {
			c.Cut = c.CutUnder(nil)
		}
		return err
	})
}

// copyInto copies some of the source's edges and sites into a graph, adds the other sites that the graph needs, and
// renumbers the edges of its spans. It returns the source's number for each edge and for each site of the graph.
func (m *Maker) copyInto(ctx context.Context, g *osmgraph.Graph, edges, sites *flat.Set) (kept, numbers []int32, err error) {
	kept = edges.Number()
	g.Network = *m.Subgraph(kept)
	if err := m.addNeededSites(ctx, sites, kept, g.Spans); err != nil {
		return nil, nil, err
	}
	numbers = sites.Number()
	g.Sites = make([]osmgraph.Site, len(numbers))
	for i, old := range numbers {
		g.Sites[i] = m.Site(old)
	}
	links := 0
	for _, old := range kept {
		for range m.LinksOn(old) {
			links++
		}
	}
	g.Links = slices.Grow(g.Links, links)
	for i, old := range kept {
		for l := range m.LinksOn(old) {
			l.Site, l.Edge = sites.Rank(l.Site), int32(i)
			g.Links = append(g.Links, l)
		}
	}
	for i := range g.Spans {
		g.Spans[i].Edge = edges.Rank(g.Spans[i].Edge)
	}
	g.Count()
	return kept, numbers, nil
}

// neededEdges picks the edges of the spans, and the paths from their candidates to the sites.
func (m *Maker) neededEdges(spans []osmgraph.Span) *flat.Set {
	edges, ends := flat.NewSet(len(m.Edges)), flat.NewSet(len(m.Vertices))
	for _, st := range spans {
		edges.Add(st.Edge)
		if st.RemovedBy == "" {
			ends.Add(m.Edges[st.Edge].U)
			ends.Add(m.Edges[st.Edge].V)
		}
	}
	paths, sites := m.paths.from(ends.Number())
	for _, e := range paths {
		edges.Add(e)
	}
	for _, i := range sites {
		edges.Add(m.paths.edgeOf[i])
	}
	return edges
}

// addNeededSites adds the sites that join the given edges, and those that may be the nearest in a
// straight line to some candidate or its plot.
func (m *Maker) addNeededSites(ctx context.Context, sites *flat.Set, edges []int32, spans []osmgraph.Span) error {
	missing := m.Sites.Len() // counts the sites not yet in the set; too high if the set starts with some
	for _, e := range edges {
		for l := range m.LinksOn(e) {
			if l.Site < m.Sites.Len() && !sites.Has(l.Site) {
				missing--
			}
			sites.Add(l.Site)
		}
	}
	if missing == 0 {
		for i := m.Sites.Len(); int(i) < m.SiteCount() && m.Rules.DataEdge > 0; i++ {
			sites.Add(i)
		}
		return nil
	}
	const cell = 0.015 // degrees
	circles := osmgraph.CirclesAround(m.Edges, spans, cell)
	for i := 0; i < len(circles) && m.Rules.PlotArea > 0; i++ {
		circles[i].Radius += osmgraph.PlotRadius(m.Rules.PlotArea) + osmgraph.Verge
	}
	return m.NearestSites(ctx, circles, sites.Share)
}
