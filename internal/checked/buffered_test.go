package checked

import (
	"errors"
	"io"
	"testing"
)

func TestAFailureThatTheContentIgnoresIsReported(t *testing.T) {
	reader, closed := io.Pipe()
	_ = reader.Close()
	for _, size := range []int{1, 1 << 20} {
		err := buffered(closed, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, size))
			return nil
		})
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%d bytes: got %v", size, err)
		}
	}
}
