package scenario

import (
	"context"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// EmptyRadius is in metres. A part of a residential street is empty if no mapped home lies that near to its middle.
const EmptyRadius = 200

// EmptyStreets returns, for each edge, the length that is a residential street with no mapped home nearby. It computes
// the lengths once, and later calls return the same slice.
func (s *Source) EmptyStreets(ctx context.Context) ([]float64, error) {
	s.empty.Lock()
	defer s.empty.Unlock()
	if s.empty.lengths == nil {
		_, lengths, err := s.streetParts(ctx, s.isEmpty)
		if err != nil {
			return nil, err
		}
		s.empty.lengths = lengths
	}
	return s.empty.lengths, nil
}

// emptyStreets holds what EmptyStreets returns, or nil until that is known. Homes are presumed along these lengths.
type emptyStreets struct {
	sync.Mutex
	lengths []float64
}

func (s *Source) isEmpty(at osmgraph.Point) bool {
	return !s.isNearLink(at, s.isMappedHome) && !s.SiteIndex.holdsOne(s.positionOf(at), EmptyRadius, s.isMappedHome)
}

func (s *Source) isMappedHome(site int32) bool {
	return int(site) < len(s.mappedHomes) && s.mappedHomes[site]
}

// isNearLink is a quick test that looks only at the sites that join a point's edge. It reports whether one that counts
// accepts lies within EmptyRadius of the point. It always returns false until the source's links have been set.
func (s *Source) isNearLink(at osmgraph.Point, counts func(site int32) bool) bool {
	const rounding = 1 // metres
	for l := range s.links.on(at.Edge) {
		if l.Gap+max(0, l.From-at.Offset, at.Offset-l.To) < EmptyRadius-rounding && counts(l.Site) {
			return true
		}
	}
	return false
}

// presumeHomes puts a site at the middle of each empty part of street, with the sensitivity of a home.
// It returns the links of those sites.
func (s *Source) presumeHomes(ctx context.Context, roads *geo.Index) (links []osmgraph.Link, err error) {
	var samples []osmgraph.Point
	if samples, s.empty.lengths, err = s.streetParts(ctx, s.isEmpty); err != nil || len(samples) == 0 {
		return nil, err
	}
	home, objects := s.Rules.HomeRule(), Objects{Shapes: &geo.List{}}
	links, positions := make([]osmgraph.Link, len(samples)), make([]orb.Point, len(samples))
	err = work.For(ctx, len(samples), func(i int) {
		at := samples[i]
		hit := geo.Hit{Shape: int(at.Edge), Offset: at.Offset}
		if positions[i] = s.positionOf(at); !s.Edges[at.Edge].Road.Joinable {
			hit, _ = roads.Nearest(positions[i])
		}
		links[i] = osmgraph.LinkTo(s.Sites.Len()+int32(i), hit)
	})
	if err != nil {
		return nil, err
	}
	for i, p := range positions {
		objects.add(p, links[i].Site, "")
	}
	s.Sites = s.Sites.Ending(osmgraph.PresumedHomeClass, home.Sensitivity, objects.Shapes)
	s.presumed, s.SiteIndex = objects, append(s.SiteIndex, sitePart{sync.OnceValue(objects.Shapes.Index), objects.Sites})
	return links, nil
}
