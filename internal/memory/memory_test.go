package memory

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
)

const megabyte = 1 << 20

func limited(t *testing.T, work func(context.Context) error) error {
	t.Helper()
	runtime.GC()
	return Limit(t.Context(), InUse(), 32*megabyte, "the task", work)
}

func TestCheck(t *testing.T) {
	if err := Check(t.Context(), 1<<60, "anything"); err != nil {
		t.Errorf("without a limit: %v", err)
	}
	err := limited(t, func(ctx context.Context) error {
		if err := Check(ctx, 20*megabyte, "the first table"); err != nil {
			return err
		}
		table := make([]byte, 20*megabyte)
		defer runtime.KeepAlive(table)
		runtime.GC()
		return Check(ctx, 20*megabyte, "the second table")
	})
	if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "for the second table: that needs 42 MB or more, and the limit is 34 MB") {
		t.Errorf("got %v", err)
	}
}

func TestWorkThatOutgrowsItsLimitIsStopped(t *testing.T) {
	err := limited(t, func(ctx context.Context) error {
		kept := make([]byte, 64*megabyte)
		defer runtime.KeepAlive(kept)
		runtime.GC()
		<-ctx.Done()
		return ctx.Err()
	})
	if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "for the task") {
		t.Errorf("got %v", err)
	}
}
