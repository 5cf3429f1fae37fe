package decide

import (
	"context"
	"errors"
	"slices"
	"sync"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// A Searcher searches one graph for many goals. The searches share the solver's problem, the scores, the solver's
// tables and the hauls from the demand, but no outcome depends on the searches before it. A Searcher serves one
// goroutine at a time.
type Searcher struct {
	graph  *osmgraph.Graph
	posed  work.Memo[bool, *posed] // by VerticesOnly
	demand work.Memo[struct{}, planDemand]
	table  work.Memo[tableInput, *table]
}

// posed holds what the goals with one placement share. Its region is never narrowed.
type posed struct {
	region *Region
	index  *solver.Index
	field  work.Memo[struct{}, *solver.Field]
	engine work.Memo[solver.Options, *engine]
}

// NewSearcher returns the searcher of a graph.
func NewSearcher(g *osmgraph.Graph) *Searcher { return &Searcher{graph: g} }

// Search applies a goal's limits to the region, and finds its centers.
func (s *Searcher) Search(ctx context.Context, goal Goal) (*Outcome, error) {
	return s.search(ctx, goal, false)
}

// Brief is Search without the stretches, the trade-off, the steps of a plan, and advice.
func (s *Searcher) Brief(ctx context.Context, goal Goal) (*Outcome, error) {
	goal.Tradeoff = 0
	return s.search(ctx, goal, true)
}

func (s *Searcher) pose(verticesOnly bool) (p *posed, err error) {
	p = &posed{}
	if p.region, err = newRegion(s.graph, verticesOnly); err == nil {
		p.index, err = solver.NewIndex(p.region.Problem.Graph)
	}
	return p, err
}

func (s *Searcher) search(ctx context.Context, goal Goal, brief bool) (*Outcome, error) {
	g, whole := s.graph, goal
	if err := goal.Check(&g.Info); err != nil {
		return nil, err
	}
	if goal.Plan != nil {
		goal = goal.forOnePlace()
		unserved := slices.ContainsFunc(g.Spans, func(s osmgraph.Span) bool { return s.RemovedBy == osmgraph.ByUnserved })
		if unserved && g.Info.Demand.CutOffAmount > 0 {
			return nil, errors.New("the graph was made without facilities, and lacks the candidates on its smaller road networks; give facilities with the job file or the extract instead")
		}
	}
	shared, err := s.posed.Get(goal.VerticesOnly, s.pose)
	if err != nil {
		return nil, err
	}
	r, unlimited := shared.region.fork(), shared.region.Problem
	f := &finder{Region: r, Objective: measure.Objectives(&g.Info)[goal.Objective], Algorithm: goal.Solver.Algorithm}
	limits, followed := measure.Limits(goal.All, &g.Info), []measure.Field(nil)
	if goal.Tradeoff > 0 && g.Info.Demand != nil {
		followed = append(followed, measure.MeanOf(&g.Info))
	}
	var x *Explainer
	var ranked []solver.Center
	var steps []step
	var stretches []Stretch
	var assessed []Assessment
	field := sync.OnceValues(func() (*solver.Field, error) {
		return shared.field.Get(struct{}{}, func(struct{}) (*solver.Field, error) { return shared.index.Field(ctx) })
	})
	// The solver searches while the roads are being scored. It waits for the scores only if a limit, an objective or a
	// trade-off must narrow the candidates first.
	narrows := len(limits)+len(followed) > 0 || goal.Objective != ""
	scored := sync.OnceValue(func() (err error) {
		if f.Scores, err = field(); err != nil {
			return err
		}
		x = NewExplainer(r)
		return f.Narrow(ctx, limits, f.Objective, followed...)
	})
	err = work.Together(func() (err error) {
		if err = scored(); err != nil {
			return err
		}
		if !brief {
			stretches = x.Stretches()
		}
		assessed, err = r.assess(ctx, limits)
		return err
	}, func() (err error) {
		if len(unlimited.Spans) == 0 {
			return nil
		}
		f.Engine, err = shared.engine.Get(goal.Solver, func(o solver.Options) (*engine, error) {
			return newEngine(ctx, unlimited.Graph, shared.index, unlimited.Spans, field, o)
		})
		if err != nil {
			return err
		}
		if f.earlierTests = f.Engine.Stats().CoveringTests; narrows {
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
	o.Stretches, o.Assessed = stretches, assessed
	switch {
	case whole.Plan != nil && (len(ranked) > 0 || whole.Plan.New == 0):
		var p *planner
		if p, err = s.newPlanner(f, whole, append(ranked, solver.Center{})[0].Score); err == nil {
			p.brief = brief
			err = p.plan(ctx, x, o)
		}
	case len(ranked) > 0 || goal.Centers == 0 && len(r.Problem.Spans) > 0:
	case brief:
		o.NoCandidate = noCandidate(g, goal)
	default:
		o.NoCandidate, err = advise(ctx, g, goal)
	}
	if err != nil {
		return nil, err
	}
	return o, nil
}
