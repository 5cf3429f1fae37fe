package work_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"outskirts/internal/work"
)

var errFailed = errors.New("failed")

func TestForVisitsEachItemOnce(t *testing.T) {
	for _, n := range []int{0, 1, 511, 512, 513, 10_000} {
		visits := make([]int, n)
		if err := work.For(t.Context(), n, func(i int) { visits[i]++ }); err != nil || !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d items: got %v, and the visits %v", n, err, visits)
		}
	}
}

func TestEachRunsAsManyAtOnceAsItsLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // on a fake clock
		start := time.Now()
		err := work.Each(t.Context(), 10, 3, func(int) error { time.Sleep(time.Second); return nil })
		if rounds := time.Since(start).Seconds(); err != nil || rounds != 4 {
			t.Errorf("ten calls, three at a time, took %g rounds: %v", rounds, err)
		}
	})
}

func TestEachStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, c := range []struct {
		call func() error
		want error
	}{
		{func() error { return errFailed }, errFailed},
		{func() error { cancel(); return nil }, context.Canceled},
	} {
		var calls atomic.Int32
		err := work.Each(ctx, 1000, 1, func(int) error { calls.Add(1); return c.call() })
		if !errors.Is(err, c.want) || calls.Load() != 1 {
			t.Errorf("got %v after %d calls, want %v", err, calls.Load(), c.want)
		}
	}
}

func TestEachReturnsTheErrorOfTheLowestCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		err := work.Each(t.Context(), 10, 4, func(i int) error {
			if time.Sleep(time.Duration(10-i) * time.Second); i == 0 { // so later calls fail sooner
				return nil
			}
			return fmt.Errorf("call %d", i)
		})
		if err == nil || err.Error() != "call 1" {
			t.Errorf("got %v", err)
		}
	})
}

func outOfRange(i int) { _ = make([]int, i)[i] }

func TestAPanicBecomesOneLineThatSaysWhere(t *testing.T) {
	for _, err := range []error{
		work.For(t.Context(), 3, outOfRange),
		work.Together(func() error { outOfRange(1); return nil }),
	} {
		if err == nil || !strings.Contains(err.Error(), "outOfRange, line") ||
			!strings.Contains(err.Error(), "index out of range") || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v", err)
		}
	}
}

func TestSpreadVisitsEachItemOnce(t *testing.T) {
	for _, n := range []int{0, 1, 1024, 1025, 10_000} {
		visits := make([]int, n)
		work.Spread(n, func(from, to int) {
			for i := from; i < to; i++ {
				visits[i]++
			}
		})
		if !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d items: some were not visited once", n)
		}
	}
	err := work.Guard(func() error {
		work.Spread(10_000, func(from, _ int) { outOfRange(from) })
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "outOfRange") {
		t.Errorf("got %v for a panic", err)
	}
}
