package source

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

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

// A StreetSample is the middle of a piece of empty street.
type StreetSample struct {
	graph.Point
	Length float64
}

// EmptyStreets samples the residential streets that have no mapped site nearby, in the order of the edges.
func (s *Source) EmptyStreets(ctx context.Context) ([]StreetSample, error) {
	if s.presumedAt != nil {
		return s.presumedAt, nil
	}
	return parallel.Collect(ctx, len(s.Edges), func(samples []StreetSample, i int) []StreetSample {
		e := &s.Edges[i]
		if !e.Road.IsStreet() || e.Length == 0 {
			return samples
		}
		steps := max(1, math.Ceil(e.Length/emptyStep))
		allEmpty := steps > 1 && !s.SiteIndex.mayReach(e.Bound(), EmptyRadius)
		for k := 0.5; k < steps; k++ {
			if at := e.Length * k / steps; allEmpty || !s.SiteIndex.HoldsAny(geo.Along(e.Line, at), EmptyRadius) {
				samples = append(samples, StreetSample{graph.Point{Edge: int32(i), Offset: at}, e.Length / steps})
			}
		}
		return samples
	})
}

// presumeHomes puts a site at each sample of empty street, with the sensitivity and setback of a home.
func (s *Source) presumeHomes(ctx context.Context, roads *geo.Index) error {
	samples, err := s.EmptyStreets(ctx)
	if err != nil {
		return err
	}
	s.presumedAt = append([]StreetSample{}, samples...)
	home := rule.Rule{Sensitivity: 1, Setback: 250}
	if i := slices.IndexFunc(s.Rules.Sites, func(r rule.Rule) bool { return r.Name == graph.HomeClass }); i >= 0 {
		home = s.Rules.Sites[i]
	}
	s.Info.Rules = append(s.Info.Rules, graph.RuleInfo{
		Name: graph.PresumedHomeClass, Selects: "every 100 m of residential street that has no mapped site within 200 m",
		Sensitivity: home.Sensitivity, Setback: home.Setback, Matches: len(samples),
	})
	if len(samples) == 0 {
		return nil
	}
	s.Info.MaxSensitivity = max(s.Info.MaxSensitivity, home.Sensitivity)
	shapes, numbers := make([]orb.Geometry, len(samples)), make([]int32, len(samples))
	s.Sites, s.links = slices.Grow(s.Sites, len(samples)), slices.Grow(s.links, len(samples))
	for i, at := range samples {
		e := &s.Edges[at.Edge]
		shapes[i], numbers[i] = geo.Along(e.Line, at.Offset), int32(len(s.Sites))
		s.Sites = append(s.Sites, graph.Site{Class: graph.PresumedHomeClass, Sensitivity: home.Sensitivity, Shape: shapes[i]})
		hit := geo.Hit{Shape: int(at.Edge), Offset: at.Offset}
		if !e.Road.Joinable {
			hit, _ = roads.Nearest(shapes[i])
		}
		s.links = append(s.links, graph.Link{Site: numbers[i], Edge: int32(hit.Shape), From: hit.Offset, To: hit.Offset, Gap: hit.Distance})
	}
	o := newObstacle(rule.BySetback+graph.PresumedHomeClass, Objects{Shapes: shapes, Sites: numbers, setbacks: []float64{home.Setback}})
	s.Obstacles, s.SiteIndex = append(s.Obstacles, o), append(s.SiteIndex, sitePart{o.Index, numbers})
	return nil
}
