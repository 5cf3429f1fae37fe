package flat

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSetAgainstAList(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int32{0, 1, 63, 64, 65, 1000} {
		s := NewSet(int(size))
		var want []int32
		for i := range size {
			if add := []func(int32){s.Add, s.Share, nil}[r.IntN(3)]; add != nil {
				add(i)
				want = append(want, i)
			}
		}
		if got := s.Number(); !slices.Equal(got, want) {
			t.Fatalf("got the members %v, want %v", got, want)
		}
		for i := range size {
			if rank, has := slices.BinarySearch(want, i); s.Has(i) != has || s.Rank(i) != int32(rank) {
				t.Fatalf("%d of %d: got %v and rank %d, want %v and %d", i, size, s.Has(i), s.Rank(i), has, rank)
			}
		}
	}
}
