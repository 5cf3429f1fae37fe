package tables

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSetFindsNeighbors(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var s set
	for _, size := range []int32{300_000, 1, 63, 64, 65, 4095, 4096, 5000} {
		s.reset(int(size))
		sorted := []int32{-1, math.MaxInt32}
		for range 2000 {
			x := r.Int32N(size)
			if len(sorted) > 2+r.IntN(30) {
				x = sorted[1+r.IntN(len(sorted)-2)]
			}
			if i, has := slices.BinarySearch(sorted, x); has {
				s.remove(x)
				sorted = slices.Delete(sorted, i, i+1)
			} else {
				s.add(x)
				sorted = slices.Insert(sorted, i, x)
			}
			for _, x := range []int32{0, x, x + 1, r.Int32N(size), size} {
				i, _ := slices.BinarySearch(sorted, x)
				if before, from := s.before(x), s.from(x); before != sorted[i-1] || from != sorted[i] {
					t.Fatalf("size %d: around %d got %d and %d, want %v", size, x, before, from, sorted[i-1:i+1])
				}
			}
		}
	}
}
