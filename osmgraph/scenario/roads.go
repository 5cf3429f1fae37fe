package scenario

import (
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
)

// judgeRoads makes the source's network: the base's, with what the rules say of each road and barrier, and without
// the small networks.
func (s *Source) judgeRoads(ctx context.Context, roads *base.Roads) error {
	all, err := roads.Network(ctx)
	if err != nil {
		return err
	}
	s.Network = &osmgraph.Network{Vertices: slices.Clone(all.Vertices), Edges: slices.Clone(all.Edges), Embedding: all.Embedding}
	trucks := &truckCheck{truck: s.Rules.Truck, oneway: s.Rules.Roads.Oneway}
	passages, roadOf := trucks.onWays(roads.Ways), placeRoads(len(roads.Ways), all.WayOf)
	for i, way := range roads.Ways {
		road, passage := roadOf(int32(i)), passages[i].Best()
		*road = rule.Road(s.Rules, way.ID, way.Tags)
		road.NoTrucks, road.Unfit, road.Oneway = passage != rule.Open, passage == rule.Unfit, passages[i].Oneway()
	}
	for i, way := range all.WayOf {
		s.Edges[i].Road = roadOf(way)
	}
	for edge, twins := range all.Twins {
		for _, twin := range twins {
			s.Edges[edge].Road = eitherCopy(s.Edges[edge].Road, roadOf(twin.Way))
		}
	}
	for _, barrier := range roads.Barriers {
		if passage := trucks.atBarrier(barrier); passage != rule.Open {
			v := &s.Vertices[barrier.Vertex]
			v.Barrier, v.TooTight = true, passage == rule.Unfit
		}
	}

	var stray []osmgraph.Edge
	kept, dropped := s.DropSmallNetworks(s.Rules.Roads.MinNetwork, func(e *osmgraph.Edge) { stray = append(stray, *e) })
	s.Info.Counts.DroppedNetworks = dropped
	if !slices.ContainsFunc(s.Edges, func(e osmgraph.Edge) bool { return e.Road.Joinable }) {
		return fmt.Errorf("%s: no roads that a site can join, only motorways, bridges and tunnels; add more classes to roads.highway", s.Path)
	}
	s.MarkJunctions()
	s.Blocks, s.dropped = osmgraph.NewBlocks(s.Edges), osmgraph.NewBlocks(stray)

	s.follow(s.trafficOf(trucks, passages, roads.Ferries, all, kept))
	anyTruck := &truckCheck{oneway: trucks.oneway}
	s.withoutTruck = s.trafficOf(anyTruck, anyTruck.onWays(roads.Ways), roads.Ferries, all, kept)
	s.Unreadable = trucks.unreadable
	return nil
}

// SurfaceRoads indexes all roads except tunnels, including the roads of the dropped networks. If area is not nil, it
// may leave out the roads that are more than a metre outside it.
func (s *Source) SurfaceRoads(area *geo.Area) *geo.Index {
	var lines []orb.LineString
	for _, blocks := range []*osmgraph.Blocks{s.dropped, s.Blocks} {
		zone := blocks.ZoneOf(area, 1)
		near := blocks.EdgesNear(zone)
		lines = slices.Grow(lines, len(near))
		for _, id := range near {
			if e := blocks.Edge(id); !e.Road.Tunnel && (zone.HoldsAllOf(id) || area.Side(osmgraph.Padded(e.Bound(), 1)) >= 0) {
				lines = append(lines, e.Line)
			}
		}
	}
	return geo.IndexLines(func(yield func(int32, orb.LineString) bool) {
		for i, line := range lines {
			if !yield(int32(i), line) {
				return
			}
		}
	})
}

// placeRoads returns a function that gives each way an empty Road of its own. The Roads lie in memory in the order of
// their first edges, so that a pass over the edges finds them in the CPU's cache.
func placeRoads(ways int, wayOf []int32) (roadOf func(way int32) *osmgraph.Road) {
	roads, place, placed := make([]osmgraph.Road, ways), make([]int32, ways), int32(0)
	roadOf = func(way int32) *osmgraph.Road {
		if place[way] == 0 {
			placed++
			place[way] = placed
		}
		return &roads[place[way]-1]
	}
	for _, way := range wayOf {
		roadOf(way)
	}
	return roadOf
}

// eitherCopy returns the road of a segment that is drawn twice. That is the more useful copy, but with the other's
// speed if the other is faster and open to the truck. So a main road is not slowed where the outline of a square runs
// along it.
func eitherCopy(kept, other *osmgraph.Road) *osmgraph.Road {
	if usefulness(other) > usefulness(kept) {
		kept, other = other, kept
	}
	if other.Speed <= kept.Speed || other.NoTrucks {
		return kept
	}
	faster := *kept
	faster.Speed = other.Speed
	return &faster
}

// usefulness ranks the copies of a segment. Being open to the truck counts most, since keeping a closed copy would cut
// the truck's network.
func usefulness(r *osmgraph.Road) (rank int) {
	for _, good := range []bool{!r.NoTrucks, !r.Barred, r.Joinable, r.IsStreet(), !r.Closed} {
		if rank *= 2; good {
			rank++
		}
	}
	return rank
}
