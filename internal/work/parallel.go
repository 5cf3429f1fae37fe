// Package work spreads work over the cores so that the result does not depend on their number,
// and so that a panic in a goroutine becomes an error.
//
// For a few large tasks there are [Together] for a list of them, [All] for numbered ones, and [Each] for
// numbered ones under a limit and a context. For many small items there are [For], and [Spread] when a
// goroutine should take a whole range. [InOrder] is for work whose last step must be taken in order, and
// [Join] uses it to write a text in parts.
package work

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// chunk is the number of items between two checks for cancellation.
const chunk = 512

// Guard calls f, and turns a panic into an error of one line that says where it happened.
func Guard(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error in %s: %v; please report this fault in Outskirts", origin(), cause)
		}
	}()
	return f()
}

// origin names the function that panicked, when called from the deferred function that recovers.
func origin() string {
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("%s, line %d", frame.Function, frame.Line)
		}
	}
}

// Each calls f for every i below n, at most limit at a time, until ctx ends or a call fails. A failure prevents only
// the calls with a higher i, so the error does not depend on timing: it is that of the lowest i that fails, or else
// ctx's.
func Each(ctx context.Context, n, limit int, f func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(max(limit, 1))
	var lock sync.Mutex
	var failure error
	end := n // the lowest i that has failed
	due := func(i int) bool {
		lock.Lock()
		defer lock.Unlock()
		return i < end && ctx.Err() == nil
	}
	for i := 0; due(i); i++ {
		group.Go(func() (err error) {
			if due(i) { // check again, because group.Go may have waited for a free goroutine
				err = Guard(func() error { return f(i) })
			}
			lock.Lock()
			defer lock.Unlock()
			if err != nil && i < end {
				end, failure = i, err
			}
			return err
		})
	}
	if group.Wait() != nil {
		return failure
	}
	return ctx.Err()
}

// All calls f for every i below n, on all cores, and returns the error of the lowest i that has one.
func All(n int, f func(i int) error) error {
	faults := make([]error, n)
	err := Each(context.Background(), n, runtime.GOMAXPROCS(0), func(i int) error {
		faults[i] = f(i)
		return nil
	})
	return cmp.Or(append(faults, err)...)
}

// Together is All for a list of tasks. Each one runs to its end, so the error does not depend on timing.
func Together(tasks ...func() error) error {
	return All(len(tasks), func(i int) error { return tasks[i]() })
}

// For calls f for every i below n, on all cores. It suits many small items.
func For(ctx context.Context, n int, f func(i int)) error {
	return Each(ctx, (n+chunk-1)/chunk, runtime.GOMAXPROCS(0), func(c int) error {
		for i := c * chunk; i < min(n, (c+1)*chunk); i++ {
			f(i)
		}
		return nil
	})
}

// Spread calls f for ranges that make up [0, n), on all cores. It suits work that is too short to need cancellation. If
// f panics, Spread panics in the calling goroutine.
func Spread(n int, f func(from, to int)) {
	const share = 2 * chunk
	if n <= share {
		f(0, n)
		return
	}
	err := All((n+share-1)/share, func(i int) error {
		f(i*share, min((i+1)*share, n))
		return nil
	})
	if err != nil {
		panic(err)
	}
}

// InOrder calls prepare and then finish for every i below n, on at most limit goroutines. The calls of finish come one
// at a time and in order. A State carries an item from prepare to finish, and is then reused for another item. The
// error is that of the lowest i that has one, or else ctx's.
func InOrder[State any](ctx context.Context, n, limit int, prepare, finish func(i int, own *State) error) error {
	// An item can be finished once two things have happened: it is prepared, and the previous item is finished. The
	// goroutine that completes the later of the two finishes it. So no goroutine waits for its turn, as long as a spare
	// State is left.
	items := make([]struct {
		own  *State
		err  error
		done atomic.Int32
	}, n+1)
	items[0].done.Add(1)
	spare := make(chan *State, limit+limit/2)
	for range cap(spare) {
		spare <- new(State)
	}
	var taken atomic.Int64
	var failure error // only the goroutine that finishes an item may use it
	stopped := Each(ctx, min(n, limit), limit, func(int) error {
		for {
			own := <-spare
			i := int(taken.Add(1)) - 1
			if i >= n {
				return nil
			}
			items[i].own, items[i].err = own, Guard(func() error { return prepare(i, own) })
			for ; items[i].done.Add(1) == 2; i++ {
				if failure = cmp.Or(failure, items[i].err, ctx.Err()); failure == nil {
					failure = Guard(func() error { return finish(i, items[i].own) })
				}
				if spare <- items[i].own; failure != nil {
					taken.Store(int64(n))
				}
			}
		}
	})
	return cmp.Or(failure, stopped)
}

// Join makes the n parts of a text on all cores, and writes them in order. Only a few parts are held at a time.
func Join(w io.Writer, n int, makePart func(i int, part *bytes.Buffer) error) error {
	return InOrder(context.Background(), n, runtime.GOMAXPROCS(0), makePart, func(_ int, part *bytes.Buffer) error {
		_, err := part.WriteTo(w) // which also empties it
		return err
	})
}
