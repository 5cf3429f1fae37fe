package work_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"outskirts/internal/work"
)

func TestInOrderFinishesEachItemInTurnUpToTheFirstFault(t *testing.T) {
	for seed := range uint64(60) {
		synctest.Test(t, func(t *testing.T) { // on a fake clock, which also finds a deadlock
			r := rand.New(rand.NewPCG(seed, 1))
			n, limit, bad := r.IntN(40), 1+r.IntN(6), r.IntN(80)
			delays, states := r.Perm(n), map[*int]bool{}
			var got, want []int
			err := work.InOrder(t.Context(), n, limit, func(i int, own *int) error {
				time.Sleep(time.Duration(delays[i]) * time.Second)
				if *own = i * i; i >= bad {
					return fmt.Errorf("item %d", i)
				}
				return nil
			}, func(_ int, own *int) error {
				time.Sleep(time.Second)
				got, states[own] = append(got, *own), true
				return nil
			})
			for i := range min(n, bad) {
				want = append(want, i*i)
			}
			if !slices.Equal(got, want) || (err != nil) != (bad < n) || err != nil && err.Error() != fmt.Sprint("item ", bad) {
				t.Errorf("seed %d: finished %v of %d items with %v, and the first fault is at %d", seed, got, n, err, bad)
			}
			if len(states) > 2*limit {
				t.Errorf("seed %d: %d goroutines used %d states", seed, limit, len(states))
			}
		})
	}
}

func TestInOrderFinishesNothingOnceItsContextHasEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := -1
	err := work.InOrder(ctx, 100, 4, func(int, *int) error { return nil }, func(i int, _ *int) error {
		if last = i; i == 10 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) || last != 10 {
		t.Errorf("finished up to item %d, with %v", last, err)
	}
}
