package scenario

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/osmgraph"
	"outskirts/osmgraph/shape"
)

// A Model is a source together with its coverage, and with the sites that are assumed where its data ends.
type Model struct {
	*Source
	Info osmgraph.Info
	// Covered is the area that the source covers, or nil. Coverage is the zone of that area. It is nil unless the data
	// edge is guarded, since only then must the candidates lie inside it.
	Covered  *shape.Area
	Coverage *osmgraph.Zone

	// Outside holds the road that lies outside the covered area.
	Outside []osmgraph.Span

	// Exits are the links of the assumed sites.
	Exits []osmgraph.Link
	// Component holds, for each vertex, the lowest vertex of its network. Served marks that lowest vertex for each
	// network that a site joins.
	Component []int32
	Served    *flat.Set

	assumed []osmgraph.Site // one for each exit, numbered after the source's
	// guarded indexes the source's sites, and the assumed ones if the data edge is guarded.
	guarded SiteIndex
	// withExits holds all the links of each edge that has an exit, and hasExit those edges.
	withExits map[int32][]osmgraph.Link
	hasExit   *flat.Set
}

// Cover returns the model of the source for a coverage, which may be nil. It assumes a site wherever a road leaves the
// coverage or is cut by a missing node.
func (s *Source) Cover(ctx context.Context, coverage *shape.Area) (*Model, error) {
	m := &Model{Source: s, Info: s.Info}
	m.Info.Warnings = slices.Clone(s.Info.Warnings)
	var area *osmgraph.Zone
	if coverage != nil {
		area = s.Blocks.ZoneOf(geo.NewArea(coverage.Shape), 0)
		if !s.Blocks.Holds(area.Area, 0) {
			return nil, s.Misplaced("coverage", coverage)
		}
		m.Outside = s.Blocks.Outside(area)
		m.Info.Counts.OutsideCoverage = osmgraph.SpanLength(m.Outside)
		m.Info.Coverage, m.Covered = coverage.Origin, coverage
		if coverage.Name != "" {
			m.Info.Coverage = fmt.Sprintf("%s (%s)", coverage.Name, coverage.Origin)
		}
	}
	if s.Rules.DataEdge > 0 {
		m.Coverage = area
	}
	exits := s.exits(m.Outside, area)
	for i, exit := range exits {
		exits[i].Site = s.Sites.Len() + int32(i)
		at := geo.Along(s.Edges[exit.Edge].Line, exit.From)
		m.assumed = append(m.assumed, osmgraph.Site{Class: osmgraph.DataEdgeClass, Sensitivity: s.Rules.DataEdge, Shape: at})
	}
	if m.guarded = s.SiteIndex; s.Rules.DataEdge > 0 {
		m.guarded = s.SiteIndex.with(m.assumed, s.Sites.Len())
	}
	m.addExits(exits)
	m.Component, m.Served = s.Components(), flat.NewSet(len(s.Vertices))
	for _, links := range []iter.Seq[osmgraph.Link]{s.links.all(), slices.Values(exits)} {
		for l := range links {
			if network := m.Component[s.Edges[l.Edge].U]; !m.Served.Has(network) && m.Sensitivity(l.Site) > 0 {
				m.Served.Add(network)
			}
		}
	}
	return m, ctx.Err()
}

// addExits keeps the exits apart from the source's links, which are too many to copy.
func (m *Model) addExits(exits []osmgraph.Link) {
	m.Exits, m.withExits, m.hasExit = exits, map[int32][]osmgraph.Link{}, flat.NewSet(len(m.Edges))
	for _, exit := range exits {
		m.withExits[exit.Edge] = append(slices.Collect(m.LinksOn(exit.Edge)), exit)
		m.hasExit.Add(exit.Edge)
	}
	for _, links := range m.withExits {
		osmgraph.SortAlong(links)
	}
}

// Misplaced returns the error for an area that holds no road. role says what the area is, such as "boundary".
func (s *Source) Misplaced(role string, area *shape.Area) error {
	if shape.FitsSwapped(s.Blocks, area) {
		return fmt.Errorf("%s: the %s from %s holds no road, but does with lon and lat swapped; check the order of the coordinates", s.Path, role, area.Origin)
	}
	return fmt.Errorf("%s: the %s from %s holds no road; check that it belongs to this source", s.Path, role, area.Origin)
}

// exits returns the places where the data ends, as links that have no site yet. If the data edge is not guarded, a
// center may lie outside the coverage, so all the road outside counts as such a place.
func (s *Source) exits(outside []osmgraph.Span, coverage *osmgraph.Zone) (exits []osmgraph.Link) {
	for i, span := range outside {
		if s.Rules.DataEdge == 0 {
			exits = append(exits, osmgraph.Link{Edge: span.Edge, From: span.From, To: span.To})
			continue
		}
		if i > 0 && outside[i-1].Edge == span.Edge {
			continue
		}
		for _, part := range s.Blocks.Inside(coverage, span.Edge, new([1]geo.Interval)) {
			if part.From > 0 {
				exits = append(exits, osmgraph.Link{Edge: span.Edge, From: part.From, To: part.From})
			}
			if part.To < s.Edges[span.Edge].Length && (part.From < part.To || part.From == 0) {
				exits = append(exits, osmgraph.Link{Edge: span.Edge, From: part.To, To: part.To})
			}
		}
	}
	if s.Info.Counts.CutRoads > 0 {
		for v, l := range s.LinksAtVertices() {
			if s.Vertices[v].Clipped {
				exits = append(exits, l)
			}
		}
	}
	return exits
}

// SiteCount returns the number of sites, including the assumed ones.
func (m *Model) SiteCount() int { return int(m.Sites.Len()) + len(m.assumed) }

// Site returns a site of the source, or one that is assumed.
func (m *Model) Site(i int32) osmgraph.Site {
	if i >= m.Sites.Len() {
		return m.assumed[i-m.Sites.Len()]
	}
	return m.Sites.At(i)
}

// Sensitivity is a quicker Site(i).Sensitivity.
func (m *Model) Sensitivity(i int32) float64 {
	if i >= m.Sites.Len() {
		return m.Rules.DataEdge
	}
	return m.Sites.Sensitivity(i)
}

// WideLinksOn returns the links of the wide areas to an edge, including those that [osmgraph.Network.Attach] left out.
func (m *Model) WideLinksOn(edge int32) (links []osmgraph.Link) {
	e := &m.Edges[edge]
	var near []int32
	m.SiteIndex.Near(geo.Along(e.Line, e.Length/2), e.Length/2+1, func(site int32) { near = append(near, site) })
	slices.Sort(near)
	for _, site := range slices.Compact(near) {
		if shape := m.Sites.Shape(site); osmgraph.IsWide(shape) {
			links = append(links, m.AreaLinks(site, shape, edge)...)
		}
	}
	return links
}

// LinksOn yields the links to an edge, those of the assumed sites too.
func (m *Model) LinksOn(edge int32) iter.Seq[osmgraph.Link] {
	return func(yield func(osmgraph.Link) bool) {
		if m.hasExit.Has(edge) {
			slices.Values(m.withExits[edge])(yield)
		} else {
			m.links.on(edge)(yield)
		}
	}
}

// Districts returns the complete administrative boundaries of one level, sorted by name. The
// warning, unless empty, names those of that level which belong to the source but cannot be used.
func (s *Source) Districts(level int) (areas []*shape.Area, warning string, err error) {
	return s.Boundaries.Districts(level, s.Coverage())
}

// BrokenDistricts returns the boundaries of one level that [Source.Districts] cannot use.
func (s *Source) BrokenDistricts(level int) []shape.BrokenDistrict {
	return s.Boundaries.BrokenDistricts(level, s.Coverage())
}
