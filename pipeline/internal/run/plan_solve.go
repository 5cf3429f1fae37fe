package run

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/job"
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
	if err == nil {
		err = p.runSolves(ctx, plan, due, true)
	}
	// If a task with scenarios has failed, the base and the scenarios are tried apart. A base that ran out of memory is
	// solved again alone, since it may fit without them. Then the scenarios get a task of their own.
	due = slices.DeleteFunc(due, func(r *Region) bool { return r.SolveError == "" || len(p.sharedGoals(plan, r)) == 0 })
	for _, r := range due {
		if lackedMemory(r.SolveError) {
			r.SolveError = ""
		}
	}
	if err == nil {
		err = p.runSolves(ctx, plan, due, false)
	}
	if err != nil {
		return err
	}
	return p.runSolves(ctx, plan, due, true)
}

// lackedMemory reports whether a task ran out of memory. It looks at the message, since that is all that a worker
// passes back.
func lackedMemory(failure string) bool { return strings.Contains(failure, work.ErrTooLarge.Error()) }

// runSolves runs a task for each of the regions that has neither a result nor an error, or that lacks the
// outcome of a scenario on its graph.
func (p *Planner) runSolves(ctx context.Context, plan *Plan, regions []*Region, withScenarios bool) error {
	goals := func(r *Region) map[string]job.Settings {
		if !withScenarios {
			return nil
		}
		return p.sharedGoals(plan, r)
	}
	settled := func(r *Region) bool { return r.Result != nil || r.SolveError != "" }
	due := slices.DeleteFunc(slices.Clone(regions), func(r *Region) bool { return settled(r) && len(goals(r)) == 0 })
	if len(due) == 0 {
		return nil
	}
	// The largest go first, so that none of them is left to run alone at the end.
	slices.SortStableFunc(due, func(a, b *Region) int { return cmp.Compare(b.Graph.Info.Counts.Edges, a.Graph.Info.Counts.Edges) })
	tasks := make([]task.Task, len(due))
	for i, r := range due {
		solve := &task.Solve{Name: r.Name, ID: r.ID, Graph: r.Graph.Dir, Settings: plan.termsFor(r.entry).Settings.ForSolving(), Scenarios: goals(r), SkipsBase: settled(r)}
		tasks[i] = task.Task{Work: p.Out.Work(), Key: "solve-" + r.ResultKey, GraphFiles: r.Graph.Names, Solve: solve}
		if len(solve.Scenarios) > 0 {
			tasks[i].Key += fmt.Sprintf("-%t-%s", solve.SkipsBase, checked.Key(solve.Scenarios))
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
		r, solve := due[i], tasks[i].Solve
		if p.takeOutcomes(tasks[i], err, slices.Collect(maps.Keys(solve.Scenarios))); err == nil && !solve.SkipsBase {
			var found *Result
			found, err = openResult(Files{Dir: tasks[i].Dir(), Stamp: Stamp{Key: r.ResultKey}})
			r.take(found)
		}
		if err != nil && !solve.SkipsBase {
			r.SolveError = err.Error()
		}
		n := ended.Add(1)
		p.Env.Note(fmt.Sprintf("%s: %s (%d of %d)", r.Name, r.Status(), n, len(due)))
		step(float64(n) / float64(len(due)))
	})
}

// take gives the region a result that was found on its graph, and does nothing if found is nil. A renamed region moves
// to its new subfolder only here, so that until then it stays with its last good result.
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
