package run

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"outskirts/internal/work"
	"outskirts/pipeline/internal/task"
)

// Solve gives a result or an error to each region of the plan that has a graph.
func (p *Planner) Solve(ctx context.Context, plan *Plan) error {
	plan.Solved = true
	var due []*Region
	for i, r := range plan.Regions {
		if r.Graph != nil {
			due = append(due, &plan.Regions[i])
		}
	}
	err := work.Each(ctx, len(due), p.Env.Jobs, func(i int) error {
		due[i].take(p.reusableResult(due[i]))
		return nil
	})
	if due = slices.DeleteFunc(due, func(r *Region) bool { return r.Result != nil }); err != nil || len(due) == 0 {
		return err
	}
	// The largest go first, so that none of them is left to run alone at the end.
	slices.SortStableFunc(due, func(a, b *Region) int { return cmp.Compare(b.Graph.Info.Counts.Edges, a.Graph.Info.Counts.Edges) })
	tasks := make([]task.Task, len(due))
	for i, r := range due {
		tasks[i] = task.Task{
			Work: p.Out.Work(), Key: "solve-" + r.ResultKey, GraphFiles: r.Graph.Names,
			Solve: &task.Solve{Name: r.Name, ID: r.ID, Graph: r.Graph.Dir, Settings: plan.Settings.ForSolving()},
		}
	}
	title := fmt.Sprintf("solve %d regions", len(due))
	if len(due) == 1 {
		title = tasks[0].Title()
	}
	step := p.Env.Start(title)
	defer step(1)
	var ended atomic.Int64
	return p.Run(ctx, tasks, p.Env, func(i int, err error) {
		r := due[i]
		if err == nil {
			var found *Result
			found, err = openResult(Files{Dir: tasks[i].Dir(), Stamp: Stamp{Key: r.ResultKey}})
			r.take(found)
		}
		if err != nil {
			r.SolveError = err.Error()
		}
		n := ended.Add(1)
		p.Env.Note(fmt.Sprintf("%s: %s (%d of %d)", r.Name, r.Status(), n, len(due)))
		step(float64(n) / float64(len(due)))
	})
}

// take gives the region a result of its graph, unless that is nil. Only then does a renamed region leave
// the subfolder that holds its last good result.
func (r *Region) take(found *Result) {
	if found != nil {
		found.Provenance = r.Graph.Provenance
		r.Result, r.Folder = found, r.home
	}
}

// reusableResult returns the result in the region's folder if that is whole and up to date, or else nil.
func (p *Planner) reusableResult(r *Region) *Result {
	if p.Force || r.Previous.Result.Key != r.ResultKey {
		return nil
	}
	found, err := openResult(Files{Dir: p.subfolder(r.Folder), Stamp: r.Previous.Result, Reused: true})
	if err != nil || found.Stale {
		return nil
	}
	return found
}
