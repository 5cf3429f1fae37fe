package decide

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/region"
	"outskirts/solver"
)

// A Goal says what [Search] looks for.
type Goal struct {
	Solver solver.Options
	// Centers is the most centers to rank, and Spacing the least straight-line distance between two of them.
	Centers int
	Spacing float64
	// VerticesOnly allows only junctions and road ends.
	VerticesOnly bool
	osmgraph.Bounds

	// The rest needs a graph that was made with haul.

	// LeastHaul ranks the centers by mean haul, and not by score.
	LeastHaul bool
	// Tradeoff is the number of limits on the mean for which to find the best candidate. It is ignored
	// for a graph without haul.
	Tradeoff int
}

// An Outcome is what [Search] finds. Every center has passed its certificate.
type Outcome struct {
	// Centers is in order of rank.
	Centers []Center
	// Tradeoff is in order of rising haul and rising score.
	Tradeoff []Center
	// LeastMean is the least mean haul of any candidate, and MeanLimit the limit on the mean that was in
	// force. Each is 0 if there is none.
	LeastMean, MeanLimit float64
	// Assessed has an entry for each parcel that the region was made with.
	Assessed []measure.Assessment
	// Stretches are all the region's roads, and Candidates and Removed their lengths as in [osmgraph.Graph.Removals].
	Stretches  []Stretch
	Candidates float64
	Removed    []osmgraph.Removal
	// NoCandidate is set if the region has no candidate. If changes to the job were found that give a center, it
	// names them, and ends in their --set flags.
	NoCandidate string
	Solver      solver.Stats
}

// A Center is a place that the solver found.
type Center struct {
	Place
	Score float64
	// HaulLimit is, for a point of the trade-off, the limit on the mean haul under which it is the best.
	HaulLimit float64
	// Clearances has an entry for each rule with an object within [osmgraph.ClearanceRange]. Nearby has every object
	// whose setback comes within 1 km, and a few more. Both are empty for a point of the trade-off, and
	// unless the graph was made with its surroundings.
	Clearances []osmgraph.Clearance
	Nearby     []osmgraph.Object
}

// ErrNoHaul says that a goal has a limit on haul, or ranks by it, but the graph was made without haul.
var ErrNoHaul = errors.New("the graph was made without haul, so haul can be neither limited nor ranked by; add the key haul, and run the job on its source")

// Search applies a goal's limits to the region, and finds its centers.
func Search(ctx context.Context, g *osmgraph.Graph, goal Goal) (*Outcome, error) {
	hasHaul := g.Info.Demand != nil
	if !hasHaul && (goal.LeastHaul || goal.MaxMean > 0 || goal.MaxLongest > 0 || goal.MaxRatio > 0) {
		return nil, ErrNoHaul
	}
	p := measure.Pose(new(*g), goal.VerticesOnly) // a copy, since the limits replace its spans
	stored, err := measure.Open(p.Region)
	if err != nil {
		return nil, err
	}
	index, err := solver.NewIndex(p.Graph)
	if err != nil {
		return nil, err
	}
	f := &Finder{Algorithm: goal.Solver.Algorithm, Search: &measure.Search{
		Region: stored, Problem: p, NeedsMeans: hasHaul && goal.Tradeoff > 0, ByHaul: goal.LeastHaul,
		Bounds: goal.Bounds,
	}}
	unlimited := p.Spans // the limits replace them while the solver is being built
	var x *Explainer
	var ranked []solver.Center
	var steps []Step
	var stretches []Stretch
	var assessed []measure.Assessment
	field := sync.OnceValues(func() (*solver.Field, error) { return index.Field(ctx) })
	// The search goes on while the roads are scored. Only limits make it wait for that.
	narrows := f.Bounds != osmgraph.Bounds{} || f.NeedsMeans || f.ByHaul
	scored := sync.OnceValue(func() (err error) {
		if f.Scores, err = field(); err != nil {
			return err
		}
		if x = newExplainer(p, f.Scores, stored); narrows {
			return f.Narrow(ctx)
		}
		return nil
	})
	err = work.Together(func() (err error) {
		if err = scored(); err != nil {
			return err
		}
		stretches = x.Stretches()
		assessed, err = region.Assessments(ctx, f.Search)
		return err
	}, func() (err error) {
		if len(unlimited) == 0 {
			return nil
		}
		if f.Engine, err = NewEngine(ctx, p.Graph, index, unlimited, field, goal.Solver); err != nil {
			return err
		}
		if narrows {
			if err := scored(); err != nil {
				return err
			}
		}
		if ranked, err = f.Rank(ctx, goal.Centers, goal.Spacing); err == nil {
			steps, err = f.Tradeoff(ctx, goal.Tradeoff)
		}
		if err != nil {
			return err
		}
		return f.Wait(ctx)
	})
	if err != nil {
		return nil, err
	}
	o, err := x.outcome(f, ranked, steps)
	if err != nil {
		return nil, err
	}
	if len(ranked) == 0 && (goal.Centers > 0 || len(p.Spans) == 0) {
		given := searchKeys{Bounds: goal.Bounds, VerticesOnly: goal.VerticesOnly, ByHaul: goal.LeastHaul}
		if o.NoCandidate, err = Advise(ctx, g, given); err != nil {
			return nil, err
		}
	}
	o.Stretches = stretches
	o.Assessed = assessed
	return o, nil
}

func (x *Explainer) outcome(f *Finder, ranked []solver.Center, steps []Step) (*Outcome, error) {
	o := &Outcome{}
	o.Candidates, o.Removed = f.Removals()
	if f.Engine != nil {
		o.Solver = f.Engine.Stats()
	}
	if f.Hauls != nil {
		finite := func(x float64) float64 {
			if math.IsInf(x, 1) {
				return 0
			}
			return x
		}
		o.LeastMean, o.MeanLimit = finite(f.Hauls.Least), finite(f.Hauls.Limit)
	}
	for _, c := range slices.Backward(ranked) {
		steps = slices.Insert(steps, 0, Step{Center: c})
	}
	centers := make([]Center, len(steps))
	objects, err := osmgraph.OpenObjects(f.Graph)
	if err != nil {
		return nil, err
	}
	err = work.All(len(steps), func(i int) (err error) {
		c := &centers[i]
		c.Score, c.HaulLimit = steps[i].Score, steps[i].Limit
		if c.Place, err = x.Place(steps[i].Center); err == nil && i < len(ranked) {
			disc := cmp.Or(c.Plot, &osmgraph.Plot{Middle: c.Point})
			c.Clearances, c.Nearby = objects.Around(disc.Middle, disc.Radius)
		}
		return err
	})
	o.Centers, o.Tradeoff = centers[:len(ranked):len(ranked)], centers[len(ranked):]
	return o, err
}
