package checked

import (
	"cmp"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"
)

// relay gives write a buffered writer, and passes each full buffer on to the given writers from other
// goroutines. So one core can make a file's content while others hash and store it.
func relay(write func(io.Writer) error, to ...io.Writer) (err error) {
	r := &relayer{to: to}
	defer func() { err = cmp.Or(err, r.passing.Wait()) }()
	if err := write(r); err != nil {
		return err
	}
	return r.pass()
}

type relayer struct {
	to             []io.Writer
	filling, spare []byte
	passing        errgroup.Group
}

const relayBytes = 1 << 18

func (r *relayer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n := min(len(rest), relayBytes-len(r.filling))
		if len(r.filling)+n > 4096 { // the file is not small
			r.filling = slices.Grow(r.filling, relayBytes-len(r.filling))
		}
		if r.filling, rest = append(r.filling, rest[:n]...), rest[n:]; len(r.filling) == relayBytes {
			if err := r.pass(); err != nil {
				return len(p) - len(rest), err
			}
		}
	}
	return len(p), nil
}

// pass waits until the last buffer is written, and starts on the next.
func (r *relayer) pass() error {
	if err := r.passing.Wait(); err != nil {
		return err
	}
	r.filling, r.spare = r.spare[:0], r.filling
	for _, w := range r.to {
		r.passing.Go(func() error {
			_, err := w.Write(r.spare)
			return err
		})
	}
	return nil
}
