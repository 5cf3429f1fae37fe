package work

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const megabyte = 1 << 20

func limited(t *testing.T, work func(context.Context) error) error {
	t.Helper()
	runtime.GC()
	return MemoryLimit(t.Context(), MemoryInUse(), 32*megabyte, "the task", work)
}

func TestCheck(t *testing.T) {
	if err := CheckMemory(t.Context(), 1<<60, "anything"); err != nil {
		t.Errorf("without a limit: %v", err)
	}
	err := limited(t, func(ctx context.Context) error {
		if err := CheckMemory(ctx, 20*megabyte, "the first table"); err != nil {
			return err
		}
		table := make([]byte, 20*megabyte)
		defer runtime.KeepAlive(table)
		runtime.GC()
		return CheckMemory(ctx, 20*megabyte, "the second table")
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

func TestTogetherTakesTurnsWhenMemoryIsShort(t *testing.T) {
	err := limited(t, func(ctx context.Context) error {
		var order []int // the race detector would report tasks that ran side by side
		step := func(n int) func() error { return func() error { order = append(order, n); return nil } }
		if err := TogetherIfRoom(ctx, 8*megabyte, step(1), step(2), step(3)); err != nil || !slices.Equal(order, []int{1, 2, 3}) {
			t.Errorf("large tasks ran in the order %v (%v)", order, err)
		}
		meet := make(chan struct{}) // these two can only end if they run side by side
		return TogetherIfRoom(ctx, megabyte, func() error { meet <- struct{}{}; return nil }, func() error { <-meet; return nil })
	})
	if err != nil {
		t.Error(err)
	}
}
