package cli

import (
	"cmp"
	"os"
	"runtime/debug"
	"sync"
	"time"

	"outskirts/internal/work"
	"outskirts/pipeline"
)

// tuneHeap has the garbage collector work harder as the heap nears the memory budget, unless
// GOMEMLIMIT says otherwise. Call ready before heavy work; a run with nothing to do is faster without.
func tuneHeap(budget int64) (ready func()) {
	const (
		least = 256 << 20 // a lower limit would only waste time
		huge  = 256 << 20 // more would slow the start of a small run
	)
	budget = max(least, cmp.Or(budget, pipeline.DefaultMemory()))
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(budget - budget/16) // the heap overshoots this a little
	}
	size := min(huge, budget/2, debug.SetMemoryLimit(-1)/2)
	// Until ready is called the heap is a few megabytes, and hardly worth collecting.
	usual := debug.SetGCPercent(400)
	if os.Getenv("GOGC") != "" {
		debug.SetGCPercent(usual)
	}
	return sync.OnceFunc(func() {
		useHugePages(int(size))
		debug.SetGCPercent(usual)
		if os.Getenv("GOGC") == "" {
			pacing.Do(func() { go paceCollector() })
		}
	})
}

var pacing sync.Once

// paceCollector lets the heap grow by two thirds between collections, and by 72 MB at least. Go's own rule
// of doubling collects a small heap too often, and lets a larger one take more than it must. A small heap may
// also grow back to the size that it has had before, since that adds nothing to its peak.
//
// The percentage must follow the live heap closely, so the function watches it until the process ends. A
// cleanup after each collection would run too late while all cores are busy.
func paceCollector() {
	const leastGrowth, leastPercent, mostPercent = 72 << 20, 66, 2000
	const mostReused = 400 << 20
	var current, highest int64
	for ticks := time.Tick(10 * time.Millisecond); ; <-ticks {
		live := max(work.MemoryInUse(), 1)
		highest = min(max(highest, live+max(leastGrowth, live*leastPercent/100)), mostReused)
		if percent := min(max(leastPercent, 100*max(leastGrowth, highest-live)/live), mostPercent); percent != current {
			current = percent
			debug.SetGCPercent(int(percent))
		}
	}
}
