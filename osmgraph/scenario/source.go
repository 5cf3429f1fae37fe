// Package scenario applies one set of rules to a base. That gives what all regions share: roads, sites and obstacles.
package scenario

import (
	"context"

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
	// Ferries is empty unless haul.ferries is set.
	Ferries []osmgraph.Ferry

	// Faults are the objects that could not be given their whole shape.
	Faults []osmgraph.Fault
	// Unreadable are the limits on trucks that could not be read.
	Unreadable []UnreadableLimit

	// Coverage returns the area that the source seems to cover, or nil.
	Coverage func() *shape.Area

	heights []base.Height
	// dropped has the edges of the small networks.
	dropped *osmgraph.Blocks

	// withoutTruck is the traffic that the source would have with no truck.
	withoutTruck traffic

	// buildings lists the reasons of the rules whose objects can be a parcel's own.
	buildings []string

	// mappedHomes says, for each site that is not presumed, whether it shows that the homes around it are mapped.
	mappedHomes []bool

	links    linkList
	empty    *emptyStreets
	presumed Objects

	// Joined is the source as it is under the rules of [rule.Set.ForJoining]: it has its roads and sites, but no
	// obstacles. Work that depends only on those can be reused by every source that has the same Joined.
	Joined *Source
	stages stages
	picked *selection
}

// indexBytes is the memory that the obstacles' indexes take for each object.
const indexBytes = 100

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

// landmarks returns an even sample of the positions of the junctions, and of the sites that are nodes or small ways.
// They show where the data is complete: an extract includes the whole of the ways and relations that leave it, but has
// few junctions or small sites beyond its edge.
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
