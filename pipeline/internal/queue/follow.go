package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river/rivertype"

	"outskirts/pipeline/internal/task"
)

// A jobStatus is what one poll shows of a job that has begun, ended or been deleted. A deleted job has no
// State.
type jobStatus struct {
	ID       int64
	State    string
	Faults   int
	Fault    string // the message of the latest failed attempt
	Progress float64
	Output   []byte
}

func (s jobStatus) reply() (r reply) {
	_ = json.Unmarshal(s.Output, &r) // there is none before the first attempt ends
	return r
}

// poll looks at the open jobs and shows their progress. For each job that has ended, it returns a function
// that finishes its task. Those functions read files, so the caller runs them outside the database's time
// limit.
func (b *batch) poll(ctx context.Context) (ended []func(), err error) {
	ids := slices.Collect(maps.Keys(b.open))
	rows, _ := b.pool.Query(ctx, `
		SELECT id, coalesce(state::text, ''), coalesce(cardinality(errors), 0), coalesce(errors[cardinality(errors)]->>'error', ''),
			CASE WHEN jsonb_typeof(metadata->'progress') = 'number' THEN (metadata->'progress')::float8 ELSE 0 END, metadata->'output'
		FROM unnest($1::bigint[]) AS wanted(id) LEFT JOIN river_job USING (id)
		WHERE state IS DISTINCT FROM 'available' OR attempt > 0 ORDER BY id`, ids)
	statuses, err := pgx.CollectRows(rows, pgx.RowToStructByPos[jobStatus])
	for _, s := range statuses {
		if t := b.open[s.ID]; slices.Contains(unfinished, rivertype.JobState(s.State)) {
			b.show(t, s)
		} else {
			ended = append(ended, func() { b.finish(t, s) })
			delete(b.open, s.ID)
		}
	}
	return ended, err
}

// tellOfRetry warns of the latest failed attempt, unless it has been reported already.
func (b *batch) tellOfRetry(t *ticket, s jobStatus) {
	if s.Faults <= t.faults {
		return
	}
	t.faults = s.Faults
	if plain, err := strconv.Unquote(s.Fault); err == nil { // record quotes the message
		s.Fault = plain
	}
	b.warn(fmt.Sprintf("%s: %s; trying again (attempt %d of %d)", t.task.Title(), s.Fault, s.Faults+1, attempts))
}

// show reports on a task that is under way.
func (b *batch) show(t *ticket, s jobStatus) {
	b.tellOfRetry(t, s)
	if t.task.Ingest != nil && s.State == string(rivertype.JobStateRunning) && s.Progress > 0 {
		if t.progress == nil {
			t.progress = b.env.Start(t.task.Title())
		}
		t.progress(min(s.Progress, 0.99)) // 1 would end the bar
	}
}

func (t *ticket) hideProgress() {
	if t.progress != nil {
		t.progress(1)
	}
	t.progress = nil
}

// finish handles a job that has ended: it reports the task's result, or has the task enqueued again. It trusts the file
// system over the database, so the task has succeeded if and only if its outcome is staged.
func (b *batch) finish(t *ticket, s jobStatus) {
	t.hideProgress()
	if s.State == string(rivertype.JobStateCompleted) {
		b.tellOfRetry(t, s) // a short retry may begin and end between two polls
	}
	r := s.reply()
	switch {
	case staged(t.task):
		if t.task.Ingest != nil {
			b.env.Note(t.task.Title() + ": done")
		}
		t.done(nil)
	case s.State == "" || s.State == string(rivertype.JobStateCompleted):
		b.requeue(t, r)
	case r.Verdict == noRoom:
		b.halt = noRoomError(r.Message)
	case r.Verdict == failed:
		t.done(errors.New(string(r.Message)))
	case r.Verdict == lost:
		t.done(fmt.Errorf("%s: %s, in the last of %d attempts; if it ran out of memory, lower its --jobs or use a larger machine",
			t.task.Title(), r.Message, attempts))
	default:
		t.done(fmt.Errorf("%s: its job %d was %s in the queue; see the table river_job, and run again", t.task.Title(), s.ID, s.State))
	}
}

// requeue has a task enqueued again. If this process cannot see the task's files either, the task fails
// instead. If all staged work has gone, the whole run fails.
func (b *batch) requeue(t *ticket, r reply) {
	if err := tryOpen(filepath.Join(b.work, b.mark)); err != nil {
		b.halt = fmt.Errorf("%s: its staged work has gone during the run (%w); run again", outputFolder(t.task), err)
		return
	}
	if err := checkVisible(t.task, b.mark); err != nil {
		t.done(fmt.Errorf("%w any longer; put it back and run again", err))
		return
	}
	if r.Verdict == unseen {
		b.said.say(b.warn, string(r.Message))
	}
	t.faults, b.due = 0, append(b.due, t)
}

// A noRoomError is a task.ErrNoRoom from a worker, with the worker's message.
type noRoomError string

func (e noRoomError) Error() string      { return string(e) }
func (noRoomError) Is(target error) bool { return target == task.ErrNoRoom }
