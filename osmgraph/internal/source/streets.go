package source

import (
	"context"
	"math"
	"runtime"
	"slices"

	"outskirts/geo"
	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/rule"
)

// A residential street is empty where no mapped site lies within EmptyRadius. That is sampled every
// emptyStep metres or less.
const (
	EmptyRadius = 200
	emptyStep   = 100
)

// EmptyStreets returns, for each edge, the length that is a residential street with no mapped site nearby.
// It finds them once.
func (s *Source) EmptyStreets(ctx context.Context) ([]float64, error) {
	s.findingEmpty.Lock()
	defer s.findingEmpty.Unlock()
	if s.empty == nil {
		empty, err := s.findEmptyStreets(ctx, func(graph.Point) {})
		if err != nil {
			return nil, err
		}
		s.empty = empty
	}
	return s.empty, nil
}

// findEmptyStreets is like EmptyStreets, and also visits the middle of each empty piece. One goroutine visits
// all those of a block of edges, in order.
func (s *Source) findEmptyStreets(ctx context.Context, visit func(graph.Point)) ([]float64, error) {
	const blocksPerTask = 16
	empty, blocks := make([]float64, len(s.Edges)), len(s.Blocks.Boxes)
	return empty, parallel.Each(ctx, blocks/blocksPerTask+1, runtime.GOMAXPROCS(0), func(task int) error {
		var nearBlock, nearEdge SiteIndex
		for b := task * blocksPerTask; b < min((task+1)*blocksPerTask, blocks); b++ {
			nearBlock = s.SiteIndex.around(s.Blocks.Boxes[b], EmptyRadius, nearBlock[:0])
			for i := range s.Blocks.EdgesOf(b) {
				id := graph.FirstOf(b) + int32(i)
				e, near := &s.Edges[id], nearBlock
				if !e.Road.IsStreet() || e.Length == 0 {
					continue
				}
				steps := max(1, math.Ceil(e.Length/emptyStep))
				if steps > 2 && len(near) > 0 {
					nearEdge = near.around(e.Bound(), EmptyRadius, nearEdge[:0])
					near = nearEdge
				}
				for k := 0.5; k < steps; k++ {
					if at := e.Length * k / steps; len(near) == 0 || !s.isNearLink(id, at) && !near.HoldsAny(geo.Along(e.Line, at), EmptyRadius) {
						empty[id] += e.Length / steps
						visit(graph.Point{Edge: id, Offset: at})
					}
				}
			}
		}
		return nil
	})
}

// isNearLink is a quick test of whether a site that joins an edge is near a point of it. It finds none until the
// links are sorted.
func (s *Source) isNearLink(edge int32, offset float64) bool {
	const rounding = 1 // metres
	return s.firstLink != nil && slices.ContainsFunc(s.links[s.firstLink[edge]:s.firstLink[edge+1]], func(l graph.Link) bool {
		return l.Gap+max(0, l.From-offset, offset-l.To) < EmptyRadius-rounding
	})
}

// presumeHomes puts a site at the middle of each empty piece of street, with the sensitivity and setback of
// a home. It returns the links of those sites.
func (s *Source) presumeHomes(ctx context.Context, roads *geo.Index) (links []graph.Link, err error) {
	byBlock := make([][]graph.Point, len(s.Blocks.Boxes))
	s.empty, err = s.findEmptyStreets(ctx, func(at graph.Point) {
		byBlock[graph.BlockOf(at.Edge)] = append(byBlock[graph.BlockOf(at.Edge)], at)
	})
	if err != nil {
		return nil, err
	}
	samples := slices.Concat(byBlock...)
	home := rule.Rule{Sensitivity: 1, Setback: 250}
	if i := slices.IndexFunc(s.Rules.Sites, func(r rule.Rule) bool { return r.Name == graph.HomeClass }); i >= 0 {
		home = s.Rules.Sites[i]
	}
	s.Info.Rules = append(s.Info.Rules, graph.RuleInfo{
		Name: graph.PresumedHomeClass, Selects: "every 100 m of residential street that has no mapped site within 200 m",
		Sensitivity: home.Sensitivity, Setback: home.Setback, Matches: len(samples),
	})
	if len(samples) == 0 {
		return nil, nil
	}
	s.Info.MaxSensitivity = max(s.Info.MaxSensitivity, home.Sensitivity)
	objects := Objects{Shapes: &geo.List{}, setbacks: []float64{home.Setback}}
	s.Sites.Grow(len(samples))
	links = make([]graph.Link, len(samples))
	for i, at := range samples {
		e, site := &s.Edges[at.Edge], s.Sites.Len()
		position, hit := geo.Along(e.Line, at.Offset), geo.Hit{Shape: int(at.Edge), Offset: at.Offset}
		objects.add(position, site, "")
		s.Sites.AddFrom(graph.Site{Class: graph.PresumedHomeClass, Sensitivity: home.Sensitivity}, objects.Shapes)
		if !e.Road.Joinable {
			hit, _ = roads.Nearest(position)
		}
		links[i] = graph.LinkTo(site, hit)
	}
	o := newObstacle(rule.BySetback+graph.PresumedHomeClass, objects)
	s.Obstacles, s.SiteIndex = append(s.Obstacles, o), append(s.SiteIndex, sitePart{o.Index, o.Sites})
	return links, nil
}
