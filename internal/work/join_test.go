package work

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestJoinWritesThePartsInOrderUpToTheFirstFault(t *testing.T) {
	full := errors.New("full")
	for _, c := range []struct {
		fault func() error
		want  string
	}{{nil, "<nil>"}, {func() error { return full }, "full"}, {func() error { panic("broken") }, "broken"}} {
		var got, want strings.Builder
		err := Join(&got, 300, func(i int, part *bytes.Buffer) error {
			if fmt.Fprintln(part, strings.Repeat("x", i%7*1000), i); c.fault != nil && i >= 200 {
				return c.fault()
			}
			return nil
		})
		for i := 0; i < 200 || c.fault == nil && i < 300; i++ {
			fmt.Fprintln(&want, strings.Repeat("x", i%7*1000), i)
		}
		if !strings.Contains(fmt.Sprint(err), c.want) || got.String() != want.String() {
			t.Errorf("want %s: got %v, and %d of %d bytes", c.want, err, got.Len(), want.Len())
		}
	}
}
