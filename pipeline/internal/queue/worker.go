package queue

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"sync"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/task"
)

// A worker does the jobs that River hands to this process.
type worker struct {
	river.WorkerDefaults[order]
	queue *Queue
	id    string
	lease time.Duration
	env   task.Env
	said  throttle

	mu sync.Mutex
	// held maps each job that this worker is running to the fraction of it that is done.
	held map[*river.Job[order]]float64
}

// Work runs tasks from the queue, env.Jobs at a time, until ctx ends. It then finishes those that it has begun.
func (q *Queue) Work(ctx context.Context, env task.Env, lease time.Duration) error {
	if err := q.connect(ctx); err != nil {
		return err
	}
	host, _ := os.Hostname()
	w := &worker{
		queue: q, lease: lease, env: env, held: map[*river.Job[order]]float64{},
		id: fmt.Sprintf("%.60s:%d:%.4s", host, os.Getpid(), rand.Text()),
	}
	workers := river.NewWorkers()
	river.AddWorker(workers, w)
	client, err := river.NewClient(riverpgxv5.New(q.pool), &river.Config{
		ID: w.id, Logger: silent, Workers: workers, JobTimeout: -1, FetchCooldown: 2 * time.Millisecond,
		Queues: map[string]river.QueueConfig{q.name(): {MaxWorkers: min(env.Jobs, river.QueueNumWorkersMax)}},
	})
	if err != nil {
		return err
	}
	// The tasks and their leases outlive ctx.
	alive, abort := context.WithCancel(context.WithoutCancel(ctx))
	defer abort()
	if err := q.exchange(ctx, exchangeTimeout, w.beat); err != nil {
		return err
	}
	if err := client.Start(alive); err != nil {
		return databaseError(err)
	}
	env.Note(fmt.Sprintf("worker %s of version %s is ready", w.id, q.version))
	defer context.AfterFunc(ctx, func() {
		env.Note("stopping once the tasks in hand are done; a second signal stops at once")
		_ = client.Stop(alive) // it fails only if alive ends, which stops the client too
	})()
	for beats := time.Tick(min(lease/5, time.Second)); ; {
		select {
		case <-beats:
			if err := q.exchange(alive, min(lease/2, exchangeTimeout), w.beat); err != nil {
				abort()
				<-client.Stopped()
				return err
			}
		case <-client.Stopped():
			bounded, cancel := context.WithTimeout(alive, time.Second)
			defer cancel()
			_ = q.leave(bounded, w.id) // if this fails, the worker counts as gone once its lease runs out
			return nil
		}
	}
}

// beat renews this worker's leases, reclaims the jobs of dead workers, and warns of waiting tasks that belong to
// another version.
func (w *worker) beat(ctx context.Context) error {
	var jobs []int64
	var progress []float64
	w.mu.Lock()
	for job, fraction := range w.held {
		jobs, progress = append(jobs, job.ID), append(progress, fraction)
	}
	w.mu.Unlock()
	if err := w.queue.renew(ctx, w.id, w.lease, jobs, progress); err != nil {
		return err
	}
	if err := w.queue.reclaim(ctx); err != nil {
		return err
	}
	versions, err := w.queue.otherVersions(ctx)
	for _, version := range versions {
		w.said.say(w.queue.warn, fmt.Sprintf("refusing the tasks of version %s, since this worker is %s; install one version on all machines",
			version, w.queue.version))
	}
	return err
}

// NextRetry waits 1, 2 and 4 seconds.
func (w *worker) NextRetry(job *river.Job[order]) time.Time {
	return time.Now().Add(time.Second << min(max(job.Attempt-1, 0), 2))
}

// Work makes one attempt at a job, and tells River whether to make another.
func (w *worker) Work(ctx context.Context, job *river.Job[order]) error {
	t, err := job.Args.task()
	if err != nil {
		err = fmt.Errorf("job %d is rejected: %w; find out who writes to the queue's database", job.ID, err)
		w.queue.warn(err.Error())
		return river.JobCancel(record(ctx, failed, err))
	}
	if err := checkVisible(t, job.Args.Mark); err != nil {
		return w.handBack(ctx, job, err)
	}
	w.env.Note(t.Title() + ": started")
	if err = w.run(ctx, job, t); err == nil {
		w.env.Note(t.Title() + ": done")
		return river.RecordOutput(ctx, reply{})
	}
	if ctx.Err() != nil {
		w.env.Note(t.Title() + ": called off")
		return ctx.Err()
	}
	if gone := checkVisible(t, job.Args.Mark); gone != nil {
		return w.handBack(ctx, job, gone)
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		return w.handBack(ctx, job, fmt.Errorf("cannot use the output folder %s (%w)", outputFolder(t), words.WithoutPath(err)))
	}
	w.queue.warn(fmt.Sprintf("%s: %v", t.Title(), err))
	switch {
	case errors.Is(err, task.ErrNoRoom):
		return river.JobCancel(record(ctx, noRoom, err))
	case isTransient(err):
		return record(ctx, failed, err)
	}
	return river.JobCancel(record(ctx, failed, err))
}

// run does a task under a lease.
func (w *worker) run(ctx context.Context, job *river.Job[order], t task.Task) error {
	hold := func(fraction float64) (inHand int) {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.held[job] = fraction
		return len(w.held)
	}
	defer func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.held, job)
	}()
	env := w.env
	env.Jobs /= hold(0)
	env.Start = func(string) func(float64) { return func(fraction float64) { hold(fraction) } }
	if err := t.Run(ctx, env); err != nil || t.Ingest == nil || job.Attempt >= job.MaxAttempts {
		return err
	}
	// An ingest that could not read one entry's file still succeeds, and records the error in its listings. If that
	// error is transient, the outcome is deleted and the attempt fails, so that the task is tried again.
	listings, err := task.Listings(t.Dir())
	for _, l := range listings {
		messages := []string{l.Error}
		for _, r := range l.Regions {
			messages = append(messages, r.Error)
		}
		for _, message := range messages {
			if mentionsTransient(message) {
				return cmp.Or(os.RemoveAll(t.Dir()), errors.New(message))
			}
		}
	}
	return err
}

// handBack completes a job without doing it, because this worker cannot use its files. A run that is still waiting for
// the task then enqueues it again. This worker pauses meanwhile, so that one which has the files gets the next try.
func (w *worker) handBack(ctx context.Context, job *river.Job[order], cause error) error {
	cause = fmt.Errorf("worker %s %w; share it under the same path on all machines, with one user", w.id, cause)
	w.said.say(w.queue.warn, cause.Error())
	_ = record(ctx, unseen, cause)
	// Complete the job before the pause. If this fails, River completes it after the pause instead.
	_ = pgx.BeginFunc(ctx, w.queue.pool, func(tx pgx.Tx) error {
		_, err := river.JobCompleteTx[*riverpgxv5.Driver](ctx, tx, job)
		return err
	})
	pause(ctx, time.Second)
	return nil
}

// record stores an error in the job's metadata for the run to read, byte for byte. It returns the error
// quoted, so that jsonb accepts it.
func record(ctx context.Context, v verdict, cause error) error {
	return cmp.Or(river.RecordOutput(ctx, reply{v, []byte(cause.Error())}), errors.New(strconv.Quote(cause.Error())))
}

// A throttle keeps a repeated warning from filling the log: it lets each line through once an hour.
type throttle struct {
	mu   sync.Mutex
	last map[string]time.Time
}

func (o *throttle) say(to func(string), line string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.last == nil {
		o.last = map[string]time.Time{}
	}
	if time.Since(o.last[line]) > time.Hour {
		o.last[line] = time.Now()
		to(line)
	}
}
