package task

import (
	"cmp"
	"context"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
)

// The files solve*.go find the centers of one stored region, and write them to a folder of results.

// Solve finds, certifies and exports the centers of one region.
type Solve struct {
	// ID is the region's region_id.
	Name, ID string
	// Graph is the folder of the region's stored graph.
	Graph    string
	Settings job.Settings
	// Scenarios has further settings to solve on the same graph, by the keys of their outcomes.
	Scenarios map[string]job.Settings `json:",omitempty"`
	// SkipsBase says that only the Scenarios are wanted.
	SkipsBase bool `json:",omitempty"`
}

// Run solves the region, given its stored graph. It writes the result, the layers and the map into a folder.
func (t *Solve) Run(ctx context.Context, g *osmgraph.Graph, dir string) (err error) {
	q := decide.NewSearcher(g)
	var s *result.Solution
	var warnings []words.Warning
	if !t.SkipsBase {
		if s, warnings, err = t.solve(ctx, q, g); err != nil {
			return err
		}
	}
	if len(t.Scenarios) > 0 {
		found := Outcomes{}
		for _, key := range slices.Sorted(maps.Keys(t.Scenarios)) {
			if found[key] = outcome(ctx, q, g, t.Scenarios[key]); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		if err := checked.WriteJSON(filepath.Join(dir, outcomesFile), found); err != nil {
			return err
		}
	}
	if t.SkipsBase {
		return nil
	}
	return save(dir, s, warnings) // last, so that it can use the memory that the searcher held
}

// solve returns the solution and its warnings.
func (t *Solve) solve(ctx context.Context, q *decide.Searcher, g *osmgraph.Graph) (*result.Solution, []words.Warning, error) {
	found, err := q.Search(ctx, t.Settings.Goal())
	if err != nil {
		return nil, nil, err
	}
	s := newSolution(g, t.Settings, t.ID, found)
	s.Backdrop, s.Sites = g.Backdrop(), slices.DeleteFunc(slices.Clone(g.Sites), unguarded)
	return s, append(g.WarningsAt(spots(found)), warnings(s.Answer, s.Places)...), nil
}

// newSolution describes what a search has found, without the sites and the backdrop that only a map needs.
func newSolution(g *osmgraph.Graph, settings job.Settings, regionID string, found *decide.Outcome) *result.Solution {
	s := &result.Solution{Boundary: g.Boundary, Stretches: found.Stretches, Answer: &result.Answer{
		RegionID: regionID, Centers: []result.Center{}, Settings: settings, Graph: g.Info, Solver: found.Solver,
		Candidates: found.Candidates, Removed: found.Removed, LeastMean: found.LeastMean, LeastMinutes: found.LeastMinutes,
		HasBoundary: len(g.Boundary) > 0,
	}}
	s.SetMeanLimit(found.MeanLimit)
	s.Graph.Warnings, s.Graph.NoCandidate, s.Graph.MaxMainRoad = nil, found.NoCandidate, cmp.Or(settings.MaxMainRoad, g.Info.MaxMainRoad)
	s.Places, s.TradeoffPlaces, s.AssessedCount = found.Centers, found.Tradeoff, len(found.Assessed)
	for i, c := range found.Centers {
		center := s.NewCenter(i+1, c.Score, c.Place)
		for _, clearance := range c.Clearances {
			center.Clearances = append(center.Clearances, result.NewClearance(clearance))
		}
		s.Centers = append(s.Centers, center)
	}
	if found.Plan != nil {
		s.SetPlan(found.Plan)
		s.Allocation = found.Plan.Allocation
	}
	s.Assessed = make([]result.Assessed, len(found.Assessed))
	for i, a := range found.Assessed {
		s.Assessed[i] = result.NewAssessed(g.Info.Name, a)
	}
	for i, c := range found.Tradeoff {
		point := s.NewCenter(i+1, c.Score, c.Place)
		point.HaulLimit = &measure.Reach{Value: c.HaulLimit, Minutes: s.ByTime()}
		s.Tradeoff = append(s.Tradeoff, point)
	}
	matchBestScore(s)
	return s
}

// unguarded reports whether a site only marks a data edge that has no guard.
func unguarded(s osmgraph.Site) bool { return s.Sensitivity == 0 }

// matchBestScore finds the spans whose score differs from the best center's only by rounding, and gives
// them exactly the center's score. The two were summed in different orders, and a difference in the last
// digits would keep a GIS from matching them.
func matchBestScore(s *result.Solution) {
	const rounding = 1e-9 // the certificate's tolerance
	best := 0.0
	for _, c := range s.Centers {
		best = max(best, c.Score)
	}
	for i := range s.Stretches {
		if math.Abs(s.Stretches[i].Score-best) <= rounding*best {
			s.Stretches[i].Score = best
		}
	}
}
