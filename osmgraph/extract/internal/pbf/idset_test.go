package pbf

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNumberingAgainstSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, shift := range []int{0, 30, 50, 63} { // from ids over all of int64 down to two
		var numbering Numbering
		var lists [][]int64
		var ranks [][]int32
		for _, size := range append(random.Perm(400), chunkSize+1, 1) {
			ids := make([]int64, size)
			for i := range ids {
				ids[i] = int64(random.Uint64()) >> shift
			}
			lists, ranks = append(lists, ids), append(ranks, numbering.Add(ids))
		}
		got, err := numbering.Finish(t.Context())
		want := slices.Concat(lists...)
		slices.Sort(want)
		if err != nil || !slices.Equal(got, slices.Compact(want)) {
			t.Fatalf("shift %d: wrong ids (%v)", shift, err)
		}
		for k, ids := range lists {
			if !slices.EqualFunc(ranks[k], ids, func(rank int32, id int64) bool { return got[rank] == id }) {
				t.Fatalf("shift %d: list %d has wrong ranks", shift, k)
			}
		}
	}
}

func TestCursorAgainstBinarySearch(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var ids []int64
	for next := int64(-50); len(ids) < 60; next += 1 + random.Int64N(3) {
		cursor := newCursor(ids)
		for range 500 {
			id := random.Int64N(200) - 60
			got, found := cursor.Find(id)
			if want, present := slices.BinarySearch(ids, id); got != want || found != present {
				t.Fatalf("Find(%d) in %v = %d, %v", id, ids, got, found)
			}
		}
		ids = append(ids, next)
	}
}
