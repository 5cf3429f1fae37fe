// Package queue has tasks done by workers on other machines, through River on PostgreSQL.
//
// River stores the jobs, hands them out in order and retries them. This package adds leases, which distinguish a dead
// worker from a slow task. Only tasks and messages pass through the database: inputs and outcomes are on a file system
// that all machines share.
//
// River's defaults for cleaning up apply: it deletes a job a day after it ended, or a week after if it ran out of
// attempts.
package queue

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/job"
)

const (
	// exchangeTimeout bounds one exchange with the database, and the attempts at a first connection.
	exchangeTimeout = 10 * time.Second
	// connections is the size of a process's connection pool. A worker opens one more to listen for notifications.
	connections = 4
	// setupLock is the advisory lock under which the tables are made: "outskirt" in ASCII.
	setupLock = 0x6f7574736b697274
)

// ErrDatabase marks a failure of the queue's database, and not of the work.
var ErrDatabase = errors.New("the queue's database")

// silent discards River's log, whose errors quote parts of the address.
var silent = slog.New(slog.DiscardHandler)

// A Queue is one process's link to the database. It connects when it is first needed.
type Queue struct {
	config  *pgxpool.Config
	version string
	warn    func(line string)
	pool    *pgxpool.Pool
	// troubled says that the last exchange failed, and lastTrouble is when one last did.
	troubled    bool
	lastTrouble time.Time
}

// New checks the database's address, which is a URL or key=value pairs, and does not connect yet. Only processes of the
// same version exchange work. warn is called with anything that holds up the work. No warning or error quotes any of
// the address, since a typing mistake can put the password in any of its parts.
func New(address, version string, warn func(line string)) (*Queue, error) {
	config, err := pgxpool.ParseConfig(address)
	if err != nil || misread(config.ConnConfig) {
		return nil, job.Usagef("the queue's address cannot be read, or names a file that cannot; " +
			"write it as postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any of @ : / ? # %% in the password percent-encoded")
	}
	config.MaxConns = connections
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = exchangeTimeout
	}
	return &Queue{config: config, version: version, warn: warn}, nil
}

// misread reports whether a piece of the password seems to have been parsed as the host, the user or the database.
func misread(c *pgx.ConnConfig) bool {
	return strings.LastIndex(c.Host, "@") > 0 || strings.Contains(c.Database, "@") ||
		slices.ContainsFunc([]string{c.Host, c.User, c.Database}, func(part string) bool { return strings.Contains(part, "password=") })
}

// Close drops the connections.
func (q *Queue) Close() {
	if q.pool != nil {
		q.pool.Close()
	}
}

// name returns the name of the River queue for this version of the program. A worker of another version never fetches
// from that queue, so it cannot use up a job's attempts or delay the job.
func (q *Queue) name() string { return "outskirts-" + checked.Key(q.version) }

// connect connects to the database and creates its tables, unless it has done so already.
func (q *Queue) connect(ctx context.Context) error {
	if q.pool != nil {
		return nil
	}
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), q.config)
	if err != nil {
		return databaseError(err)
	}
	for start := time.Now(); ; {
		if err = setUp(ctx, pool); err == nil {
			q.pool = pool
			return nil
		}
		if lasting(err) || time.Since(start) > exchangeTimeout || !pause(ctx, time.Second/2) {
			pool.Close()
			return databaseError(err)
		}
	}
}

// setUp makes the tables that are missing, one process at a time.
func setUp(ctx context.Context, pool *pgxpool.Pool) error {
	pooled, err := pool.Acquire(ctx)
	if err != nil {
		return err
	}
	// The lock is released when its connection closes, even if this process crashes.
	conn := pooled.Hijack()
	defer func() { _ = conn.Close(ctx) }()
	if _, err := conn.Exec(ctx, `SELECT pg_advisory_lock($1)`, int64(setupLock)); err != nil {
		return err
	}
	migrator, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Logger: silent})
	if err != nil {
		return err
	}
	if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return err
	}
	// IF NOT EXISTS would need the right to create tables even when there is nothing to create.
	var made bool
	if err := conn.QueryRow(ctx, `SELECT to_regclass('outskirts_worker') IS NOT NULL`).Scan(&made); err != nil || made {
		return err
	}
	_, err = conn.Exec(ctx, workerTable)
	return err
}

// exchange calls f, which talks to the database, with a deadline. During an outage it warns once and returns nil, so
// that the caller tries again. It returns an error only if waiting will not help. It is not safe for concurrent use.
func (q *Queue) exchange(ctx context.Context, limit time.Duration, f func(context.Context) error) error {
	bounded, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := f(bounded)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err == nil:
		if q.troubled {
			q.warn("the queue's database is back")
		}
		q.troubled = false
		return nil
	}
	q.lastTrouble = time.Now()
	if lasting(err) {
		return databaseError(err)
	}
	if !q.troubled {
		q.warn(fmt.Sprintf("%v %s; waiting for it", ErrDatabase, describe(err).cause))
	}
	q.troubled = true
	return nil
}

// pause waits, and reports whether ctx is still alive.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
