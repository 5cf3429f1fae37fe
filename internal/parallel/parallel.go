// Package parallel spreads work over the cores so that the result does not depend on their number,
// and so that a panic in a goroutine becomes an error.
//
// For a few large tasks there are [Together] for a list of them, [All] for numbered ones, and [Each] for
// numbered ones under a limit and a context. For many small items there are [For], and [Spread] when a
// goroutine should take a whole range. [Join] writes a text in parts.
package parallel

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
)

// chunk is the number of items between two looks at the context.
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

// Each calls f for every i below n, at most limit at a time, until ctx ends or a call fails.
func Each(ctx context.Context, n, limit int, f func(i int) error) error {
	// Each worker takes one call after another, and the caller is a worker too. A goroutine for each call
	// would have to be woken and to grow its stack, which takes longer than many calls do.
	var taken atomic.Int64
	var failure atomic.Pointer[error]
	work := func() {
		err := Guard(func() (err error) {
			for err == nil && failure.Load() == nil && ctx.Err() == nil {
				i := int(taken.Add(1)) - 1
				if i >= n {
					break
				}
				err = f(i)
			}
			return err
		})
		if err != nil {
			failure.CompareAndSwap(nil, &err)
		}
	}
	var workers sync.WaitGroup
	for range min(n, limit) - 1 {
		workers.Go(work)
	}
	work()
	if workers.Wait(); failure.Load() != nil {
		return *failure.Load()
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

// Spread calls f for ranges that make up [0, n), on all cores. It suits work too short to be worth
// stopping. A panic comes back to the caller.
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

// Join makes the n parts of a text on all cores, and writes them in order. Each core holds one part at a time.
func Join(w io.Writer, n int, makePart func(i int, part *bytes.Buffer) error) error {
	turns := make([]chan struct{}, n+1)
	for i := range turns {
		turns[i] = make(chan struct{})
	}
	close(turns[0])
	parts := sync.Pool{New: func() any { return new(bytes.Buffer) }}
	var failure error // only the part whose turn it is may use it
	_ = Each(context.Background(), n, runtime.GOMAXPROCS(0), func(i int) error {
		part := parts.Get().(*bytes.Buffer)
		defer parts.Put(part)
		part.Reset()
		err := Guard(func() error { return makePart(i, part) })
		<-turns[i]
		defer close(turns[i+1])
		if failure = cmp.Or(failure, err); failure == nil {
			failure = Guard(func() (err error) { _, err = part.WriteTo(w); return err })
		}
		return failure
	})
	return failure
}
