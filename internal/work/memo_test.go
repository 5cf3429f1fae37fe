package work

import (
	"errors"
	"runtime"
	"testing"
	"weak"
)

func TestAMemoRunsItsStepOnlyForANewInput(t *testing.T) {
	runs := 0
	first := func(list []int) (int, error) {
		if runs++; len(list) == 0 {
			return 0, errors.New("empty")
		}
		return list[0], nil
	}
	var parent Memo[[]int, int]
	_, _ = parent.Get([]int{7}, first)
	child := parent
	for i, c := range []struct {
		memo       *Memo[[]int, int]
		input      []int
		want, runs int
	}{{&child, []int{7}, 7, 1}, {&child, []int{8}, 8, 2}, {&parent, []int{7}, 7, 2}, {&parent, nil, 0, 3}, {&parent, nil, 0, 4}} {
		if got, err := c.memo.Get(c.input, first); got != c.want || runs != c.runs || (err != nil) != (c.input == nil) {
			t.Errorf("call %d: got %d and %v after %d runs", i, got, err, runs)
		}
	}
}

func TestAPoolLendsItemsAndDoesNotKeepItsOwner(t *testing.T) {
	pool := &Pool[*int]{New: func() *int { return new(int) }}
	a, b := pool.Get(), pool.Get()
	if pool.Put(a); a == b || pool.Get() != a || pool.Get() == a {
		t.Error("an item was lent twice, or was not used again")
	}
	owner := weak.Make(pool)
	if runtime.GC(); owner.Value() != nil {
		t.Error("the pool outlives a collection")
	}
}
