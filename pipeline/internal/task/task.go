// Package task runs one unit of work: the ingest of a source, or the solve of a region.
//
// A task is plain data with absolute paths, so any process that sees the files can run it. It leaves
// its outcome in a folder named after its content, which appears whole or not at all. Running a task
// twice, even at once, therefore does no harm.
package task

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/dustin/go-humanize"

	"outskirts/internal/work"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/folder"
	"outskirts/solver/locate"
)

// A Task has exactly one of Ingest and Solve.
type Task struct {
	// Work is the folder for staged files.
	Work string
	// Key is a hash of everything that the outcome depends on.
	Key    string
	Ingest *Ingest `json:",omitempty"`
	Solve  *Solve  `json:",omitempty"`
	// GraphFiles names the files of the graph to solve, whose sizes tell how much memory that takes.
	GraphFiles []string `json:",omitempty"`
}

// Env holds what a task needs from the process that runs it.
type Env struct {
	// Jobs bounds the regions that one task works on at once.
	Jobs int
	// Memory is shared by all tasks of the process.
	Memory *Budget
	// Hasher remembers the inputs that the run has hashed. A worker's Hasher starts empty, so it must read each input
	// to check it.
	Hasher *fetch.Hasher
	// Fresh is nil unless this process both makes the graphs and solves them.
	Fresh *Fresh
	// Stage makes the folder of a task's outcome. It is the function [folder.Stage] or the method
	// [folder.Folder.Stage].
	Stage func(dir string, fill func(temp string) error) error
	// Start is called when a long step begins, such as a download or an ingest. It returns a function, which is then
	// called with the fraction done. Note is called with remarks for the user, and Warn with those that the user must
	// not miss.
	Start      func(title string) func(fraction float64)
	Note, Warn func(line string)
	// Changes is called with the lines that compare a solve with the run before it. material says that at least one of the
	// changes is material.
	Changes func(lines []string, material bool)
	// Gap is called during a long search for a plan, with the region's name and the search's optimality gap. It is
	// called with a gap of 0 when the search ends.
	Gap func(region string, gap float64)
}

// ErrNoRoom marks a task that failed because the disk is full. That fails the whole run, not just one
// region.
var ErrNoRoom = errors.New("no room on the disk")

// Dir is the folder of the task's outcome.
func (t Task) Dir() string { return filepath.Join(t.Work, t.Key) }

// Title names the task in messages.
func (t Task) Title() string {
	if t.Ingest != nil {
		return "ingest " + t.Ingest.Name
	}
	return "solve " + t.Solve.Name
}

// subject names what takes the task's memory.
func (t Task) subject() string {
	if t.Ingest != nil {
		return "the roads and sites of " + t.Ingest.Name
	}
	return "solving the region with " + t.Solve.Settings.Algorithm
}

// Run does the task once there is memory for it, unless its outcome is there already.
func (t Task) Run(ctx context.Context, env Env) error {
	if (t.Ingest == nil) == (t.Solve == nil) {
		return errors.New("the task is neither an ingest nor a solve")
	}
	need := t.memory()
	if need > env.Memory.Total() {
		env.Note(fmt.Sprintf("%s may need %s, which is more than the memory budget; it runs alone", t.Title(), humanize.Bytes(uint64(need))))
	}
	err := env.Memory.Run(ctx, need, t.subject(), func(ctx context.Context) error {
		return env.Stage(t.Dir(), func(dir string) error {
			return work.Guard(func() error {
				if t.Solve != nil {
					g, err := env.Fresh.take(t.Solve.Graph)
					if err != nil {
						return err
					}
					return t.Solve.Run(locate.Watch(ctx, func(gap float64) { env.Gap(t.Solve.Name, gap) }), g, dir)
				}
				progress := env.Start(t.Title())
				defer progress(1)
				if len(t.Ingest.Variants) > 0 { // kept graphs would add to the memory of every variant
					env.Fresh = nil
				}
				return t.Ingest.Run(ctx, dir, max(1, env.Jobs), env.Hasher, progress, env.Fresh.keeper(t.Dir(), need))
			})
		})
	})
	if folder.IsFull(err) {
		return fmt.Errorf("%w: %w", ErrNoRoom, err)
	}
	return err
}

// A Runner runs tasks, either in this process or on a queue's workers. It calls done once for each task,
// from any goroutine, with that task's error. An error that the Runner itself returns fails the whole run.
type Runner func(ctx context.Context, tasks []Task, env Env, done func(i int, err error)) error

// RunHere is the Runner that uses this process.
func RunHere(ctx context.Context, tasks []Task, env Env, done func(int, error)) error {
	return work.Each(ctx, len(tasks), env.Jobs, func(i int) error {
		share := env
		share.Jobs /= min(env.Jobs, len(tasks))
		err := tasks[i].Run(ctx, share)
		if errors.Is(err, ErrNoRoom) {
			return err
		}
		if ctx.Err() == nil {
			done(i, err)
		}
		return ctx.Err()
	})
}
