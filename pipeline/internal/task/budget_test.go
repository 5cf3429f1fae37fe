package task

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"outskirts/internal/work"
)

func TestWorkInHandStaysWithinTheBudget(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := NewBudget(100)
		var mu sync.Mutex
		var held, running, mostRunning, ended int64
		var group sync.WaitGroup
		for _, size := range []int64{60, 30, 30, 500, 10, 10, 100, 45, 45} {
			group.Go(func() {
				err := b.Run(t.Context(), size, "the work", func(context.Context) error {
					mu.Lock()
					held, running = held+size, running+1
					if mostRunning = max(mostRunning, running); held > 100 && running > 1 {
						t.Errorf("%d tasks hold %d", running, held)
					}
					mu.Unlock()
					time.Sleep(time.Second) // of the bubble's clock
					mu.Lock()
					held, running, ended = held-size, running-1, ended+1
					mu.Unlock()
					return nil
				})
				if err != nil {
					t.Error(err)
				}
			})
			synctest.Wait()
		}
		group.Wait()
		if ended != 9 || mostRunning < 2 {
			t.Errorf("%d ended, at most %d at once", ended, mostRunning)
		}
	})
}

func TestWorkThatRanOutOfMemoryBesideOtherWorkIsTriedAlone(t *testing.T) {
	b := NewBudget(100)
	started, failed := make(chan struct{}), make(chan struct{})
	var group sync.WaitGroup
	group.Go(func() {
		_ = b.Run(t.Context(), 10, "other work", func(context.Context) error { close(started); <-failed; return nil })
	})
	<-started
	tries := 0
	err := b.Run(t.Context(), 10, "the work", func(context.Context) error {
		if tries++; tries == 1 {
			close(failed)
		} else if b.running.Load() != 1 {
			t.Error("the second try was not alone")
		}
		return work.ErrTooLarge
	})
	if group.Wait(); tries != 2 || !errors.Is(err, work.ErrTooLarge) {
		t.Errorf("%d tries ended with %v", tries, err)
	}
}
