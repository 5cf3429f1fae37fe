package checked

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
)

func TestRelayKeepsTheOrderAcrossBuffers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{0, 1, relayBytes, 3*relayBytes + 5} {
		want := make([]byte, size)
		for i := range want {
			want[i] = byte(random.Uint32())
		}
		var first, second bytes.Buffer
		err := relay(func(w io.Writer) (err error) {
			for rest, n := want, 0; len(rest) > 0 && err == nil; rest = rest[n:] {
				n, err = w.Write(rest[:1+random.IntN(min(len(rest), 2*relayBytes))])
			}
			return err
		}, &first, &second)
		if err != nil || !bytes.Equal(first.Bytes(), want) || !bytes.Equal(second.Bytes(), want) {
			t.Errorf("%d bytes arrive changed: %v", size, err)
		}
	}
}

func TestRelayReportsAFailureThatTheContentIgnores(t *testing.T) {
	reader, closed := io.Pipe()
	_ = reader.Close()
	for _, size := range []int{1, 3 * relayBytes} {
		err := relay(func(w io.Writer) error {
			_, _ = w.Write(make([]byte, size))
			return nil
		}, io.Discard, closed)
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%d bytes: got %v", size, err)
		}
	}
}
