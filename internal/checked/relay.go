package checked

import (
	"bytes"
	"cmp"
	"io"
	"sync"

	"golang.org/x/sync/errgroup"
)

// relay gives write a buffered writer, and passes each full buffer on to the given writers from other
// goroutines. So one core can make a file's content while others hash and store it.
func relay(write func(io.Writer) error, to ...io.Writer) (err error) {
	r := &relayer{to: to, filling: buffers.Get().(*bytes.Buffer), spare: buffers.Get().(*bytes.Buffer)}
	r.filling.Reset()
	defer func() {
		err = cmp.Or(err, r.passing.Wait())
		buffers.Put(r.filling)
		buffers.Put(r.spare)
	}()
	if err := write(r); err != nil {
		return err
	}
	return r.pass()
}

type relayer struct {
	to             []io.Writer
	filling, spare *bytes.Buffer
	passing        errgroup.Group
}

const relayBytes = 1 << 18

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func (r *relayer) Write(p []byte) (int, error) {
	if len(p) >= relayBytes { // too large to be worth a copy
		if err := cmp.Or(r.pass(), r.passing.Wait()); err != nil {
			return 0, err
		}
		r.start(p)
		return len(p), r.passing.Wait()
	}
	for rest := p; len(rest) > 0; {
		n, _ := r.filling.Write(rest[:min(len(rest), relayBytes-r.filling.Len())]) // never fails
		if rest = rest[n:]; r.filling.Len() == relayBytes {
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
	r.filling, r.spare = r.spare, r.filling
	r.filling.Reset()
	r.start(r.spare.Bytes())
	return nil
}

func (r *relayer) start(p []byte) {
	for _, w := range r.to {
		r.passing.Go(func() error {
			_, err := w.Write(p)
			return err
		})
	}
}
