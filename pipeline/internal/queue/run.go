package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivertype"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/task"
)

// unfinished lists the states of a job that has not ended. A task is not enqueued again while it has a job
// in one of them.
var unfinished = []rivertype.JobState{
	rivertype.JobStateAvailable, rivertype.JobStatePending, rivertype.JobStateRetryable, rivertype.JobStateRunning, rivertype.JobStateScheduled,
}

// A batch holds the tasks of one call of Run. They all have the same Work folder, and each has its own Key.
type batch struct {
	*Queue
	client     *river.Client[pgx.Tx]
	env        task.Env
	work, mark string
	// due holds the tasks that have no job yet. open holds the others, by the id of their job.
	due  []*ticket
	open map[int64]*ticket
	// halt is set to an error that ends the whole run, and not just one task.
	halt error

	swept, noWorker bool
	lastCheck       time.Time
	said            throttle
}

// A ticket follows one task.
type ticket struct {
	task  task.Task
	order order
	done  func(error)
	// progress is nil unless an ingest's progress bar is showing. faults counts the failed attempts that have been
	// reported to the user.
	progress func(float64)
	faults   int
}

// Run has workers do the tasks, in the given order, and calls done once for each with its index and its error. Tasks
// whose outcome is staged already do not need the database. If Run ends early, it withdraws the tasks that have not
// begun. Those that have begun keep running, and the next run can use their outcomes. Only env.Start and env.Note are
// used.
func (q *Queue) Run(ctx context.Context, tasks []task.Task, env task.Env, done func(i int, err error)) error {
	if len(tasks) == 0 {
		return nil
	}
	b := &batch{Queue: q, env: env, work: tasks[0].Work, open: map[int64]*ticket{}}
	there, mark, err := survey(b.work)
	if err != nil {
		return fmt.Errorf("%s: cannot write to the output folder: %w; check its permissions and free space", outputFolder(tasks[0]), words.WithoutPath(err))
	}
	b.mark = mark
	for i, task := range tasks {
		if there[task.Key] {
			done(i, nil)
		} else if o, err := newOrder(task, mark); err != nil {
			done(i, err)
		} else {
			b.due = append(b.due, &ticket{task: task, order: o, done: func(err error) { done(i, err) }})
		}
	}
	if len(b.due) == 0 {
		return nil
	}
	if err := q.connect(ctx); err != nil {
		return err
	}
	if b.client, err = river.NewClient(riverpgxv5.New(q.pool), &river.Config{Logger: silent, FetchCooldown: river.FetchCooldownMin}); err != nil {
		return err
	}
	if err = b.wait(ctx); err != nil {
		// The command allows a stopped run one second to exit. Jobs that are not withdrawn by then are
		// cleared away by the next run.
		bounded, cancel := context.WithTimeout(context.WithoutCancel(ctx), 800*time.Millisecond)
		defer cancel()
		_ = b.withdraw(bounded, []string{})
	}
	for _, t := range b.open {
		t.hideProgress()
	}
	return err
}

// wait polls the jobs until all have ended. It polls often while jobs are ending, and less often when
// nothing happens or when there are so many jobs that a poll takes long.
func (b *batch) wait(ctx context.Context) error {
	const soonest, idle, latest = 20 * time.Millisecond, 500 * time.Millisecond, 3 * time.Second
	for changed := time.Now(); ; {
		var ended []func()
		start := time.Now()
		err := b.exchange(ctx, exchangeTimeout, func(ctx context.Context) (err error) {
			if err = b.enqueue(ctx); err == nil {
				start = time.Now()
				ended, err = b.poll(ctx)
			}
			return err
		})
		took := time.Since(start)
		for _, finish := range ended {
			finish()
			changed = time.Now()
		}
		if err == nil && len(b.open) > 0 && time.Since(b.lastCheck) > time.Second {
			err = b.exchange(ctx, exchangeTimeout, b.checkWorkers)
		}
		switch {
		case b.halt != nil:
			return b.halt
		case err != nil || len(b.due)+len(b.open) == 0:
			return err
		case !pause(ctx, max(soonest, min(idle, time.Since(changed)/10), min(latest, 5*took))):
			return ctx.Err()
		}
	}
}

// enqueue gives the due tasks a job each, up to a limit for one call. A task that still has an unfinished job from an
// earlier run gets that job and not a new one.
func (b *batch) enqueue(ctx context.Context) error {
	const most = 500 // in one exchange
	if len(b.due) == 0 {
		return nil
	}
	if !b.swept {
		if err := b.sweep(ctx); err != nil {
			return err
		}
		b.swept = true
	}
	metadata, err := json.Marshal(map[string]string{"version": b.version})
	if err != nil {
		return err
	}
	options := &river.InsertOpts{
		Queue: b.name(), MaxAttempts: attempts, Metadata: metadata, UniqueOpts: river.UniqueOpts{ByArgs: true, ByState: unfinished},
	}
	jobs := make([]river.InsertManyParams, min(most, len(b.due)))
	for i := range jobs {
		jobs[i] = river.InsertManyParams{Args: b.due[i].order, InsertOpts: options}
	}
	results, err := b.client.InsertMany(ctx, jobs)
	if err != nil {
		return err
	}
	rejoined := 0
	for i, r := range results {
		if b.open[r.Job.ID] = b.due[i]; r.UniqueSkippedAsDuplicate {
			rejoined++
		}
	}
	if b.due = b.due[len(results):]; rejoined > 0 {
		b.env.Note(fmt.Sprintf("rejoining the queue, which has %d of the tasks already", rejoined))
	}
	return nil
}

// sweep removes the jobs that earlier runs on this folder left in the queue, unless this run needs them.
// Those runs must be dead, since this one holds the folder's lock.
func (b *batch) sweep(ctx context.Context) error {
	var keys []string
	for _, t := range b.due {
		keys = append(keys, t.task.Key)
	}
	if err := b.withdraw(ctx, keys); err != nil {
		return err
	}
	rows, _ := b.pool.Query(ctx, `SELECT id FROM river_job WHERE state = 'running' AND kind = $1 AND args->>'work' = $2 AND args->>'mark' <> $3`,
		order{}.Kind(), b.work, b.mark)
	doomed, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	for _, id := range doomed {
		if _, err := b.client.JobCancel(ctx, id); err != nil && !errors.Is(err, river.ErrNotFound) {
			return err
		}
	}
	return err
}

// withdraw deletes this folder's jobs that are waiting for a worker, except those of this run whose key is
// in keep.
func (b *batch) withdraw(ctx context.Context, keep []string) error {
	_, err := b.pool.Exec(ctx, `
		DELETE FROM river_job WHERE state IN ('available', 'retryable', 'scheduled') AND kind = $1 AND args->>'work' = $2
			AND NOT (args->>'mark' = $3 AND args->>'key' = ANY($4))`, order{}.Kind(), b.work, b.mark, keep)
	return err
}

// checkWorkers reclaims the tasks of dead workers, and warns if no worker can do this run's tasks.
func (b *batch) checkWorkers(ctx context.Context) error {
	b.lastCheck = time.Now()
	if err := b.reclaim(ctx); err != nil {
		return err
	}
	workers, err := b.workers(ctx)
	if err != nil {
		return err
	}
	noWorker := true
	for _, w := range workers {
		if w.Version == b.version {
			noWorker = false
		} else {
			b.said.say(b.warn, fmt.Sprintf("worker %s is version %s and refuses this work, which is of %s; install one version on all machines",
				w.ID, w.Version, b.version))
		}
	}
	// Just after an outage, the workers have not had time to renew their leases, so they would all seem dead.
	if time.Since(b.lastTrouble) < 3*time.Second {
		return nil
	}
	if noWorker && !b.noWorker {
		b.warn("waiting for a worker; start `worker --queue` of version " + b.version + " on a machine that shares the files")
	}
	b.noWorker = noWorker
	return nil
}
