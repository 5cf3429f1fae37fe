package locate

import "context"

// watchSteps is the work before and between reports of the gap. It takes about a second.
const watchSteps = 1_000_000_000

type watchKey struct{}

// Watch returns a context under which a long call of Solve reports its gap: the share of the best total
// so far by which a plan could still be better. It reports once every billion steps, on Solve's goroutine. A call that
// has reported at all ends with a report of 0, whether or not it succeeds.
func Watch(ctx context.Context, report func(gap float64)) context.Context {
	return context.WithValue(ctx, watchKey{}, watcher{report: report, every: watchSteps})
}

// A watcher reports the gap of one call of Solve. The zero value reports nothing.
type watcher struct {
	report   func(gap float64)
	every    int64
	due      int64   // the steps that are left when the next report is due
	least    float64 // the part of every total that the search does not see
	reported bool
}

// newWatcher returns the watcher for a call that has not yet spent any work.
func newWatcher(work *budget) watcher {
	w, _ := work.ctx.Value(watchKey{}).(watcher)
	w.due = work.steps - w.every
	return w
}

// see reports the gap between a total and its lower bound, if a report is due. The argument steps is the work that is
// left.
func (w *watcher) see(steps int64, total, bound float64) {
	if w.report != nil && steps <= w.due && bound < total {
		w.due, w.reported = steps-w.every, true
		w.report((total - bound) / (w.least + total))
	}
}

func (w *watcher) end() {
	if w.reported {
		w.report(0)
	}
}
