// Package answer solves one stored region into a folder of results.
package answer

import (
	"context"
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

// Run solves the region, and writes its result, its layers and its map into a folder.
func (t *Solve) Run(ctx context.Context, dir string) error {
	s, warnings, err := t.solve(ctx)
	if err != nil {
		return err
	}
	return save(dir, s, warnings)
}

// solve returns the solution and its warnings.
func (t *Solve) solve(ctx context.Context) (*result.Solution, []string, error) {
	g, err := osmgraph.Read(t.Graph)
	if err != nil {
		return nil, nil, err
	}
	s := &result.Solution{Answer: &result.Answer{Centers: []result.Center{}, Settings: t.Settings, Graph: g.Info}, Boundary: g.Boundary}
	s.Graph.Warnings = nil
	s.Candidates, s.Removed = g.Removals()
	problem := g.Problem(t.Settings.Placement == "vertices")
	var centers []solver.Center
	var explainer *osmgraph.Explainer
	err = parallel.Do(ctx, func(ctx context.Context) (err error) {
		explainer, err = problem.Explainer(ctx)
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
		return nil, nil, err
	}
	for i, center := range centers {
		place, err := explainer.Place(center)
		if err != nil {
			return nil, nil, err
		}
		s.Centers, s.Places = append(s.Centers, s.NewCenter(i+1, center.Score, place)), append(s.Places, place)
	}
	s.Stretches, s.Sites = explainer.Stretches(), g.Sites()
	matchBestScore(s)
	return s, append(g.Info.Warnings, warnings(s.Answer, s.Places)...), nil
}

// matchBestScore gives the best spans the very score of rank 1. Theirs was summed in another order, and the
// last digits would keep a GIS from matching the two.
func matchBestScore(s *result.Solution) {
	const rounding = 1e-9 // the certificate's tolerance
	for i := 0; i < len(s.Stretches) && len(s.Centers) > 0; i++ {
		if best := s.Centers[0].Score; math.Abs(s.Stretches[i].Score-best) <= rounding*best {
			s.Stretches[i].Score = best
		}
	}
}
