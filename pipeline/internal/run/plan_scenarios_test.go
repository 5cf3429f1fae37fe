package run

import (
	"context"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

func TestScenariosThatRunOutOfMemoryLeaveTheBaseWhole(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	flags := job.Flags{Input: fixture.Town{Blocks: 4}.Write(t, t.TempDir(), "town.osm"), Out: t.TempDir(), Vary: []string{"centers=1", "sites.home.setback=10"}}
	j, err := flags.Job()
	check(err)
	out, err := folder.Open(t.Context(), flags.Out, func() {})
	check(err)
	defer func() { check(out.Close()) }()
	p := &Planner{Flags: flags, Job: j, Out: out, Old: new(Manifest), Env: task.Env{
		Jobs: 1, Memory: task.NewBudget(1 << 30), Hasher: new(fetch.Hasher), Stage: out.Stage,
		Start: func(string) func(float64) { return func(float64) {} }, Note: func(string) {},
	}}
	p.Run = func(ctx context.Context, tasks []task.Task, env task.Env, done func(int, error)) error {
		for i, next := range tasks {
			if next.Ingest != nil && len(next.Ingest.Variants) > 0 || next.Solve != nil && len(next.Solve.Scenarios) > 0 {
				done(i, work.ErrTooLarge)
			} else {
				done(i, next.Run(ctx, env))
			}
		}
		return nil
	}
	plan, err := p.Ingest(t.Context())
	check(err)
	check(p.Solve(t.Context(), &plan))
	p.SettleScenarios(&plan)
	if r := plan.Regions[0]; r.Status() != result.Solved || len(plan.outcomes) != 2 {
		t.Fatalf("the base is %s (%s), with %d outcomes", r.Status(), r.Failure(), len(plan.outcomes))
	}
	for _, o := range plan.outcomes {
		if !lackedMemory(o.Error) {
			t.Errorf("%s has the error %q", o.Scenario, o.Error)
		}
	}
}
