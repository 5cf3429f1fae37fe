package fetch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	attempts    = 5
	firstWait   = time.Second // doubled after each attempt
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
	for attempt := 1; ; attempt++ {
		err := try()
		failure, again := errors.AsType[transient](err)
		switch {
		case err != nil && ctx.Err() != nil:
			return ctx.Err()
		case !again:
			return err
		case attempt == attempts:
			return fmt.Errorf("after %d attempts, %s; check the network and the URL, or try again later", attempts, failure.cause)
		}
		if err := c.sleep(ctx, max(firstWait<<(attempt-1), failure.wait)); err != nil {
			return err
		}
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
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
