package cli

import (
	"runtime/debug"
	"testing"
)

func TestTheHeapsLimitFollowsTheBudget(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	const ownLimit = 5 << 30
	for _, c := range []struct {
		variable     string
		budget, want int64
	}{{"", 16 << 30, 15 << 30}, {"", 1 << 20, 240 << 20}, {"5GiB", 16 << 30, ownLimit}} {
		t.Setenv("GOMEMLIMIT", c.variable)
		debug.SetMemoryLimit(ownLimit)
		if limitHeap(c.budget); debug.SetMemoryLimit(-1) != c.want {
			t.Errorf("%+v: the limit is %d", c, debug.SetMemoryLimit(-1))
		}
	}
}
