package decide

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// A Goal says what [Searcher.Search] looks for.
type Goal struct {
	Solver solver.Options
	// Centers is the most centers to rank, and Spacing the least straight-line distance between two of them.
	Centers int
	Spacing float64
	// VerticesOnly allows only junctions and road ends.
	VerticesOnly bool
	// All holds the limits on measures.
	measure.All
	// Objective is one of [measure.Objectives], or "" to rank the centers by score.
	Objective string
	// Tradeoff is the number of limits on the mean for which to find the best candidate. It is ignored
	// for a graph without haul.
	Tradeoff int
	// Plan, unless nil, asks for several facilities that are chosen together. Centers and Spacing then do not apply.
	Plan *Planning
}

// An Outcome is what [Searcher.Search] finds. Every center has passed its certificate.
type Outcome struct {
	// Centers is in order of rank.
	Centers []Center
	// Tradeoff is in order of rising haul. Each point is better than the one before it, by the field that
	// [measure.Traded] names.
	Tradeoff []Center
	// Plan is nil unless the goal asks for a plan and one was found. With a plan, Tradeoff is empty, and each center's
	// haul figures cover only the demand that goes to that center.
	Plan *Plan
	// LeastMean and LeastMinutes are the mean haul, in metres and in minutes, of the candidate with the least mean
	// haul. The graph's haul.by says which unit decides that. MeanLimit is the limit on the mean that was in force, in
	// the unit of haul.by. Each is 0 if there is none.
	LeastMean, LeastMinutes, MeanLimit float64
	// Assessed has an entry for each parcel that the region was made with.
	Assessed []Assessment
	// Stretches are all the region's roads. Candidates is the length of the candidate road, and Removed has the length
	// that each rule or limit removed. See [osmgraph.Graph.Removals].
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
	// HaulLimit is, for a point of the trade-off, the limit on the mean haul under which it is the best. It is in
	// the unit of the graph's haul.by.
	HaulLimit float64
	// Clearances has an entry for each rule that has an object within [osmgraph.ClearanceRange]. Nearby has every
	// object whose setback comes within 1 km, and a few more. Both are empty for a point of the trade-off. They are
	// also empty if the graph was made without its surroundings.
	Clearances []osmgraph.Clearance
	Nearby     []osmgraph.Object
}

// Check returns an error if the goal limits or ranks by a field that a graph was made without.
func (goal Goal) Check(info *osmgraph.Info) error {
	has := append(measure.CenterFields(info), measure.Score, measure.Field{})
	lacks := func(key string, field measure.Field) error {
		if slices.Contains(has, field) {
			return nil
		} else if !info.OSM {
			return fmt.Errorf("%s needs %s, which a DIMACS graph cannot have; leave it out, or use an OSM extract", key, field.Name)
		}
		return fmt.Errorf("%s needs %s, which the graph was made without; give %[1]s with the job file or the extract instead", key, field.Name)
	}
	err := lacks("objective "+goal.Objective, measure.Objectives(info)[goal.Objective])
	for _, l := range measure.Limits(goal.All, info) {
		if l.Misfit != "" && info.Demand != nil {
			err = cmp.Or(err, errors.New(l.Key+" "+l.Misfit))
		}
		err = cmp.Or(err, lacks(l.Key, l.Field))
	}
	if err == nil {
		err = goal.checkPlan(info)
	}
	if cutAt := info.MaxMainRoad; cutAt > 0 && goal.MaxMainRoad > cutAt {
		return fmt.Errorf("max_main_road cannot be raised, since an earlier release cut the graph at %g m; run the job on its source again", cutAt)
	}
	return err
}

func (goal Goal) checkPlan(info *osmgraph.Info) error {
	const again = "; run the job on its source again"
	switch plan, demand := goal.Plan, info.Demand; {
	case plan == nil && demand != nil && demand.MinServed > 0:
		return errors.New("the graph was made for facilities, so haul.min_served has not been applied to its roads" + again)
	case plan == nil:
		return nil
	case demand == nil:
		return errors.New("facilities needs haul, which the graph was made without; give haul with the job file or the extract instead")
	case demand.By == "":
		return errors.New("facilities needs a graph of format 3" + again)
	case plan.Within.Value > 0 && plan.Within.Minutes != (measure.MeanOf(info) == measure.MeanMinutes):
		return fmt.Errorf("facilities.within is %s, but the graph was made with haul.by: %s; give it in that unit, or change haul.by and run the job on its source", plan.Within, demand.By)
	}
	return nil
}

func (x *Explainer) outcome(f *finder, ranked []solver.Center, steps []step) (*Outcome, error) {
	o := &Outcome{}
	o.Candidates, o.Removed = f.Removals()
	if f.Engine != nil {
		o.Solver = f.Engine.Stats()
		o.Solver.CoveringTests -= f.earlierTests
	}
	if haul := f.cutOf(measure.MeanOf(&f.Info)); haul != nil {
		if !math.IsInf(haul.limit, 1) {
			o.MeanLimit = haul.limit
		}
		if m, _ := f.measureOf(haul.Field); !math.IsInf(haul.least, 1) {
			values := m.At(measure.Point{Point: haul.leastAt})
			o.LeastMean, o.LeastMinutes = values[slices.Index(m.Fields, measure.MeanHaul)], values[slices.Index(m.Fields, measure.MeanMinutes)]
			if slices.Contains(m.Omitted, measure.MeanMinutes) {
				o.LeastMinutes = 0
			}
		}
	}
	for _, c := range slices.Backward(ranked) {
		steps = slices.Insert(steps, 0, step{Center: c})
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
	if err != nil {
		return nil, err
	}
	o.Tradeoff = distinctPoints(o.Tradeoff, steps[len(ranked):])
	return o, nil
}
