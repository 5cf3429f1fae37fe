package fetch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
)

const (
	attempts    = 5
	longestWait = 5 * time.Minute
)

// A transient is a failure that may be over at the next attempt.
type transient struct {
	cause string
	// wait is what the server asks for, or zero.
	wait time.Duration
}

func (t transient) Error() string { return t.cause }

// retry calls try until its error is not transient, or the attempts are spent. Its own error is
// never transient, so one retry within another does not multiply the attempts.
func (c *client) retry(ctx context.Context, try func() error) error {
	waits := &waits{BackOff: &backoff.ExponentialBackOff{InitialInterval: c.firstWait, Multiplier: 2, MaxInterval: longestWait}}
	err := repeat(ctx, attempts, waits, try, func(err error) (again bool) {
		waits.last, again = errors.AsType[transient](err)
		return again
	})
	if failure, spent := errors.AsType[transient](err); spent {
		return fmt.Errorf("after %d attempts, %s; check the network and the URL, or try again later", attempts, failure.cause)
	}
	return err
}

// waits is a backoff that the server can lengthen with Retry-After. The library's own RetryAfterError is not used,
// because it would also let the server shorten a wait.
type waits struct {
	backoff.BackOff
	last transient
}

func (w *waits) NextBackOff() time.Duration { return max(w.BackOff.NextBackOff(), w.last.wait) }

// repeat calls try until again returns false for its error, but no more than the given number of times.
func repeat(ctx context.Context, times uint, waits backoff.BackOff, try func() error, again func(error) bool) error {
	_, err := backoff.Retry(ctx, func() (_ struct{}, err error) {
		if err = try(); !again(err) {
			err = backoff.Permanent(err)
		}
		return struct{}{}, err
	}, backoff.WithBackOff(waits), backoff.WithMaxTries(times), backoff.WithMaxElapsedTime(0))
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// retryAfter returns the wait that an answer asks for, between zero and longestWait. A date counts
// from the answer's own Date if it has one, so the two clocks need not agree.
func retryAfter(header http.Header, now time.Time) time.Duration {
	value := strings.TrimSpace(header.Get("Retry-After"))
	if seconds, err := strconv.ParseUint(value, 10, 64); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(min(seconds, uint64(longestWait/time.Second))) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if date, err := http.ParseTime(header.Get("Date")); err == nil {
		now = date
	}
	return min(max(until.Sub(now), 0), longestWait)
}
