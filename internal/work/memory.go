package work

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
)

// This file stops work that will not fit, with an error that names the cause. Without it the runtime
// or the system would end the whole process.

// ErrTooLarge marks work that needs more memory than its limit.
var ErrTooLarge = errors.New("not enough memory")

// A limit bounds the live heap of the process, beyond what it held when the work was set up.
type limit struct {
	bytes, before int64
	// cause comes from the latest large request to CheckMemory, and so is the likeliest reason why the heap has grown.
	cause atomic.Pointer[string]
}

type limitKey struct{}

// MemoryInUse returns the size of the live heap at the last garbage collection.
func MemoryInUse() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// MemoryLimit calls work with a context that is cancelled if the live heap grows beyond before + bytes. It then
// returns [ErrTooLarge]. That error names the cause of the latest large request to [CheckMemory], or the cause
// given here if there was none.
//
// It checks the heap 50 times a second, so work can exceed the limit for a moment, as when it reads one huge shape
// whole. The process also needs about 30 MB in addition to its heap.
func MemoryLimit(ctx context.Context, before, bytes int64, cause string, work func(context.Context) error) error {
	l := &limit{bytes: bytes, before: before}
	l.cause.Store(&cause)
	ctx, cancel := context.WithCancelCause(context.WithValue(ctx, limitKey{}, l))
	defer cancel(nil)
	go func() {
		ticks := time.NewTicker(20 * time.Millisecond)
		defer ticks.Stop()
		for {
			if err := l.check(0, *l.cause.Load()); err != nil {
				cancel(err)
			}
			select {
			case <-ticks.C:
			case <-ctx.Done():
				return
			}
		}
	}()
	err := work(ctx)
	if stopped := context.Cause(ctx); err != nil && errors.Is(stopped, ErrTooLarge) && !errors.Is(err, ErrTooLarge) {
		return stopped
	}
	return err
}

// CheckMemory returns ErrTooLarge if the given number of additional bytes would not fit under the context's limit. It
// takes about a microsecond. The cause says what needs them, such as "the 17,000,000 points of wells.geojson".
func CheckMemory(ctx context.Context, bytes int64, cause string) error {
	l, limited := ctx.Value(limitKey{}).(*limit)
	if !limited {
		return nil
	}
	if bytes > l.bytes/16 { // a small request is unlikely to be the cause of later growth
		l.cause.Store(&cause)
	}
	return l.check(bytes, cause)
}

// CanSpare reports whether the given number of bytes is at most a sixteenth of the context's limit. It returns true if
// there is no limit.
func CanSpare(ctx context.Context, bytes int64) bool {
	l, limited := ctx.Value(limitKey{}).(*limit)
	return !limited || bytes <= l.bytes/16
}

// TogetherIfRoom is like [Together], for tasks that need more memory in parallel than one after another. The argument
// bytes says how much more. Unless [CanSpare] allows that, it runs the tasks one after another.
func TogetherIfRoom(ctx context.Context, bytes int64, tasks ...func() error) error {
	if CanSpare(ctx, bytes) {
		return Together(tasks...)
	}
	for _, task := range tasks {
		if err := Guard(task); err != nil {
			return err
		}
	}
	return nil
}

func (l *limit) check(bytes int64, cause string) error {
	if MemoryInUse()-l.before+bytes <= l.bytes {
		return nil
	}
	if bytes <= l.bytes {
		runtime.GC() // much may have become garbage since the last collection
	}
	need := max(0, MemoryInUse()-l.before) + bytes
	if need <= l.bytes {
		return nil
	}
	return fmt.Errorf("%w for %s: that needs %s or more, and the limit is %s; raise --memory if the machine has more, or use a smaller input",
		ErrTooLarge, cause, humanize.Bytes(uint64(need)), humanize.Bytes(uint64(l.bytes)))
}
