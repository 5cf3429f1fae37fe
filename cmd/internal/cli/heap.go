package cli

import (
	"cmp"
	"os"
	"runtime/debug"

	"outskirts/pipeline"
)

// limitHeap has the garbage collector work harder as the heap nears the memory budget, unless GOMEMLIMIT
// says otherwise. A budget of zero means the default.
func limitHeap(budget int64) {
	const least = 256 << 20 // a lower limit would only waste time
	if os.Getenv("GOMEMLIMIT") == "" {
		budget = max(least, cmp.Or(budget, pipeline.DefaultMemory()))
		debug.SetMemoryLimit(budget - budget/16) // the heap overshoots this a little
	}
}
