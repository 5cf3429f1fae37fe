package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync/atomic"

	"outskirts/internal/checked"
	"outskirts/internal/parallel"
	"outskirts/pipeline/internal/answer"
	"outskirts/pipeline/internal/stage"
)

// solve gives each region that has a graph its result or its error.
func (r *run) solve(ctx context.Context) error {
	settings := r.job.Settings
	due := slices.DeleteFunc(slices.Clone(r.regions), func(g *region) bool { return g.graphDir == "" })
	err := parallel.Each(ctx, len(due), r.Jobs, func(i int) error {
		g := due[i]
		g.Result.Key = stage.Key([]string{Version(), g.Graph.Sum, stage.Key(settings), g.Folder})
		if was := g.previous.Result; !r.Force && was.Key == g.Result.Key {
			g.resultReused = g.takeResult(r.dirOf(g.previous), was.Sum) == nil
		}
		return nil
	})
	if due = slices.DeleteFunc(due, func(g *region) bool { return g.resultReused }); err != nil || len(due) == 0 {
		return err
	}
	// The largest go first, so that none of them is left to run alone at the end.
	slices.SortStableFunc(due, func(a, b *region) int { return cmp.Compare(b.info.Counts.Edges, a.info.Counts.Edges) })
	tasks := make([]stage.Task, len(due))
	for i, g := range due {
		tasks[i] = stage.Task{
			Work: r.out.Work(), Key: "solve-" + g.Result.Key,
			Solve: &answer.Solve{Name: g.Name, Graph: g.graphDir, Settings: settings},
		}
	}
	title := fmt.Sprintf("solve %d regions", len(due))
	if len(due) == 1 {
		title = tasks[0].Title()
	}
	step := r.Progress.Start(title)
	defer step(1)
	var ended atomic.Int64
	return r.runner.Run(ctx, tasks, func(i int, err error) {
		g := due[i]
		if err == nil {
			err = g.takeResult(tasks[i].Dir(), "")
		}
		if err != nil {
			g.SolveError = err.Error()
		}
		n := ended.Add(1)
		r.Progress.Note(fmt.Sprintf("%s: %s (%d of %d)", g.Name, r.status(g), n, len(due)))
		step(float64(n) / float64(len(due)))
	})
}

// takeResult gives a region the result in a folder, if that is whole. Its main file must have the
// given checksum, unless that is "".
func (g *region) takeResult(dir, want string) error {
	path := filepath.Join(dir, answer.ResultFile)
	sum, err := checked.Sum(path)
	if err != nil {
		return err
	}
	if want != "" && sum != want {
		return errors.New(path + ": its checksum does not match")
	}
	stored, err := answer.ReadResult(dir)
	if err == nil {
		err = stored.Verify(dir)
	}
	if err == nil {
		g.resultDir, g.Result.Sum, g.stored = dir, sum, stored
	}
	return err
}
