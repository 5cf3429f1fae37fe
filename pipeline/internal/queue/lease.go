package queue

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// River rescues a stuck job by its age, which cannot tell a long task from a dead worker. So we turn off
// its timeout and its rescue, and use leases instead. A worker keeps updating attempted_at on the jobs
// that it is running. If those updates stop, any process may put the job back in the queue. All times are
// by the database's clock.

// unknownLease is the lease that is assumed for a worker which has no row in the table of workers.
const unknownLease = 30 * time.Second

const workerTable = `
CREATE TABLE outskirts_worker (
	id      text PRIMARY KEY,
	version text NOT NULL,
	lease   interval NOT NULL,
	seen_at timestamptz NOT NULL
)`

// holder is an SQL expression for the worker that last fetched the job j.
const holder = `j.attempted_by[cardinality(j.attempted_by)]`

// renew records that a worker is alive, renews its lease on the given jobs, and stores the progress of each.
func (q *Queue) renew(ctx context.Context, worker string, lease time.Duration, jobs []int64, progress []float64) error {
	_, err := q.pool.Exec(ctx, `
		WITH alive AS (
			INSERT INTO outskirts_worker VALUES ($1, $2, $3, now()) ON CONFLICT (id) DO UPDATE SET seen_at = now()
		)
		UPDATE river_job j SET attempted_at = now(), metadata = j.metadata || jsonb_build_object('progress', held.progress)
		FROM unnest($4::bigint[], $5::float8[]) AS held(id, progress)
		WHERE j.id = held.id AND j.state = 'running' AND `+holder+` = $1`,
		worker, q.version, lease, jobs, progress)
	return err
}

// leave removes a worker from the table of workers, along with those that died over a day ago.
func (q *Queue) leave(ctx context.Context, worker string) error {
	_, err := q.pool.Exec(ctx, `DELETE FROM outskirts_worker WHERE id = $1 OR seen_at + lease < now() - interval '1 day'`, worker)
	return err
}

// reclaim puts back the jobs whose lease has run out, or ends those that have no attempt left. No worker
// can renew a lease while the database is down, so every lease starts afresh after an outage.
func (q *Queue) reclaim(ctx context.Context) error {
	const ages = 365 * 24 * time.Hour
	_, err := q.pool.Exec(ctx, `
		WITH expired AS (
			SELECT j.id, j.attempt >= j.max_attempts OR j.metadata ? 'cancel_attempted_at' AS spent,
				format('worker %s was lost', `+holder+`) AS message
			FROM river_job j LEFT JOIN outskirts_worker w ON w.id = `+holder+`
			WHERE j.state = 'running' AND j.queue = $1
				AND greatest(j.attempted_at, pg_postmaster_start_time(), now() - $2::interval) + coalesce(w.lease, $3) < now()
			FOR UPDATE OF j SKIP LOCKED
		)
		UPDATE river_job j SET
			state = (CASE WHEN spent THEN 'discarded' ELSE 'available' END)::river_job_state,
			finalized_at = CASE WHEN spent THEN now() END,
			errors = array_append(j.errors, jsonb_build_object('at', now(), 'attempt', j.attempt, 'error', message)),
			metadata = j.metadata || jsonb_build_object('output',
				jsonb_build_object('verdict', $4::text, 'message', encode(convert_to(message, 'UTF8'), 'base64')))
		FROM expired WHERE j.id = expired.id`,
		q.name(), min(ages, time.Since(q.lastTrouble)), unknownLease, string(lost))
	return err
}

// A liveWorker is a worker whose lease has not run out.
type liveWorker struct{ ID, Version string }

func (q *Queue) workers(ctx context.Context) ([]liveWorker, error) {
	rows, _ := q.pool.Query(ctx, `SELECT id, version FROM outskirts_worker WHERE seen_at + lease > now() ORDER BY id`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[liveWorker])
}

// otherVersions lists the versions whose tasks wait in the queue, besides ours.
func (q *Queue) otherVersions(ctx context.Context) ([]string, error) {
	rows, _ := q.pool.Query(ctx, `
		SELECT DISTINCT coalesce(metadata->>'version', 'unknown') FROM river_job
		WHERE state = 'available' AND kind = $1 AND queue <> $2`, order{}.Kind(), q.name())
	return pgx.CollectRows(rows, pgx.RowTo[string])
}
