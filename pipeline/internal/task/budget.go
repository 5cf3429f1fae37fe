package task

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"golang.org/x/sync/semaphore"

	"outskirts/internal/work"
)

// This file delays work until its estimated memory fits beside that of the work that is already
// running.

// A Budget is an amount of memory that goroutines share, first come first served.
type Budget struct {
	total int64
	free  *semaphore.Weighted
	// heapBefore is the size of the heap before any work began. That memory may belong to a calling
	// program.
	heapBefore       int64
	started, running atomic.Int64
}

// DefaultMemory returns three quarters of the smallest of these: the machine's memory, the container's limit and the
// process's limit.
func DefaultMemory() int64 {
	least := uint64(math.MaxInt64)
	for _, find := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup, addressSpace} {
		if limit, err := find(); err == nil && limit > 0 {
			least = min(least, limit)
		}
	}
	return int64(least / 4 * 3)
}

// NewBudget returns a budget of the given number of bytes, which must be positive.
func NewBudget(bytes int64) *Budget {
	return &Budget{total: bytes, free: semaphore.NewWeighted(bytes), heapBefore: work.MemoryInUse()}
}

// Total returns the whole budget. Work that needs more runs alone.
func (b *Budget) Total() int64 { return b.total }

// leastLimit is the memory that work may always use. A smaller budget makes work run alone, but the work is stopped
// only when it outgrows leastLimit.
const leastLimit = 256 << 20

// Run waits until the estimated bytes are free, and reserves them while it calls do. If the heap
// outgrows the whole budget, work is stopped. It is then tried again alone, in case other work took the
// memory. If it still does not fit, Run returns [work.ErrTooLarge]. The argument what names the work in
// that error.
func (b *Budget) Run(ctx context.Context, estimate int64, what string, do func(context.Context) error) error {
	for bytes := min(estimate, b.total); ; bytes = b.total {
		if err := b.free.Acquire(ctx, bytes); err != nil {
			return err
		}
		started := b.started.Add(1)
		alone := b.running.Add(1) == 1
		err := work.MemoryLimit(ctx, b.heapBefore, max(b.total, leastLimit), what, do)
		alone = alone && b.started.Load() == started
		b.running.Add(-1)
		b.free.Release(bytes)
		if alone || bytes == b.total || !errors.Is(err, work.ErrTooLarge) {
			return err
		}
	}
}
