// Package answer solves one stored region into a folder of results.
package answer

import (
	"context"
	"errors"
	"fmt"
	"math"

	"outskirts/internal/parallel"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
	"outskirts/solver"
)

// Solve finds, certifies and exports the centers of one region.
type Solve struct {
	Name string
	// Graph is the folder of the region's stored graph.
	Graph    string
	Settings job.Settings
}

// leastSpacing keeps two ranks off one point when a job's spacing is 0.
const leastSpacing = 1

// A solution is a region's answer, with what its layers are drawn from.
type solution struct {
	result.Answer
	warnings  []string
	places    []osmgraph.Place
	graph     *osmgraph.Graph
	explainer *osmgraph.Explainer
}

// Run solves the region, and writes its result, its layers and its map into a folder.
func (t *Solve) Run(ctx context.Context, dir string) error {
	s, err := t.solve(ctx)
	if err != nil {
		return err
	}
	return s.export(ctx, dir)
}

func (t *Solve) solve(ctx context.Context) (*solution, error) {
	g, err := osmgraph.Read(t.Graph)
	if err != nil {
		return nil, err
	}
	s := &solution{Answer: result.Answer{Centers: []result.Center{}, Settings: t.Settings, Graph: g.Info}, graph: g}
	s.warnings, s.Graph.Warnings = g.Info.Warnings, nil
	s.Candidates, s.Removed = g.Removals()
	problem := g.Problem(t.Settings.Placement == "vertices")
	var centers []solver.Center
	err = parallel.Do(ctx, func(ctx context.Context) (err error) {
		s.explainer, err = problem.Explainer(ctx)
		return err
	}, func(ctx context.Context) error {
		if len(problem.Spans) == 0 {
			return nil
		}
		o := solver.Options{Algorithm: solver.Algorithm(t.Settings.Algorithm), Tables: solver.Tables(t.Settings.Tables)}
		engine, err := solver.New(ctx, problem.Graph, o)
		if err == nil {
			centers, err = t.rank(ctx, problem, engine)
			s.Solver = engine.Stats()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, center := range centers {
		place, err := s.explainer.Place(center)
		if err != nil {
			return nil, err
		}
		s.add(center.Score, place)
	}
	s.warnings = append(s.warnings, warnings(&s.Answer, s.places)...)
	return s, nil
}

// rank finds the centers one by one, with one solver, which keeps its tables between them. Each is
// certified while the next is sought.
func (t *Solve) rank(ctx context.Context, p *osmgraph.Problem, engine *solver.Solver) ([]solver.Center, error) {
	var centers []solver.Center
	certify := func(context.Context) error { return nil }
	spans := p.Spans
	for rank := 1; rank <= t.Settings.Centers; rank++ {
		err := parallel.Do(ctx, certify, func(ctx context.Context) error {
			if rank > 1 {
				spans = p.Away(spans, centers[rank-2], max(t.Settings.Spacing, leastSpacing))
			}
			center, err := engine.Solve(ctx, spans)
			if err == nil {
				centers = append(centers, center)
			} else if errors.Is(err, solver.ErrNoCandidate) {
				return nil
			}
			return err
		})
		if err != nil || len(centers) < rank {
			return centers, err
		}
		certify = t.certifier(p.Graph, spans, centers[rank-1], rank)
	}
	return centers, certify(ctx)
}

// certifier returns the check of one center.
func (t *Solve) certifier(g *solver.Graph, spans []solver.Span, center solver.Center, rank int) func(context.Context) error {
	return func(ctx context.Context) error {
		if err := solver.Certify(ctx, g, spans, center); err != nil {
			return fmt.Errorf("center %d from %s failed its certificate: %w; try another --algorithm, and please report this fault in Outskirts",
				rank, t.Settings.Algorithm, err)
		}
		return nil
	}
}

// add appends a center. It counts as verified, since one that fails its certificate fails the task.
func (s *solution) add(score float64, place osmgraph.Place) {
	c := result.Center{Lon: result.Degrees(place.Point[0]), Lat: result.Degrees(place.Point[1])}
	c.Properties = result.Properties{
		Region: s.Graph.Name, Rank: len(s.Centers) + 1, Score: result.Real(score), Algorithm: s.Settings.Algorithm, Verified: true,
	}
	if s.Graph.OSM {
		c.Reasons = &result.Reasons{
			Way: place.Road.Way, RoadName: place.Road.Name, Highway: place.Road.Highway,
			Site: result.SiteOf(place.Limits[0]), Straight: result.Real(place.Straight), NearDataEdge: place.NearDataEdge,
			BareStreets: result.Real(place.BareStreets), ThinMap: place.ThinMap,
		}
	} else {
		c.Position = &result.Position{FromNode: place.Nodes[0], ToNode: place.Nodes[1], Offset: result.Real(place.Offset)}
	}
	s.Centers, s.places = append(s.Centers, c), append(s.places, place)
}

// level gives the best spans the very score of rank 1. Theirs was summed in another order, and the
// last digits would keep a GIS from matching the two.
func (s *solution) level(stretches []osmgraph.Stretch) []osmgraph.Stretch {
	const rounding = 1e-9 // the certificate's tolerance
	for i := 0; i < len(stretches) && len(s.Centers) > 0; i++ {
		if best := float64(s.Centers[0].Score); math.Abs(stretches[i].Score-best) <= rounding*best {
			stretches[i].Score = best
		}
	}
	return stretches
}
