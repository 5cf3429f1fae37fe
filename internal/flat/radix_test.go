package flat

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortAgainstTheLibrary(t *testing.T) {
	const skipped = 13
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, few, few + 1, 5000} {
		for spread := range 64 - skipped + 1 {
			keys, base := make([]uint64, n), r.Uint64()
			for i := range keys {
				keys[i] = (base+r.Uint64N(1<<spread))<<skipped | uint64(i)
			}
			want := slices.Sorted(slices.Values(keys))
			if !slices.Equal(RadixSort(keys, skipped), want) {
				t.Fatalf("%d keys spread over %d bits are not sorted", n, spread)
			}
		}
	}
}

func TestGroupAgainstAppending(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for keys := range 20 {
		want, keyOf := make([][]int, keys), make([]int32, r.IntN(3*keys+1))
		for item := range keyOf {
			keyOf[item] = r.Int32N(int32(keys))
			want[keyOf[item]] = append(want[keyOf[item]], item)
		}
		items, start := Group(keys, func(g *Groups[int]) {
			for item, key := range keyOf {
				g.Add(key, item)
			}
		})
		if len(start) != keys+1 || len(items) != len(keyOf) {
			t.Fatalf("%d keys and %d items gave %d starts and %d items", keys, len(keyOf), len(start), len(items))
		}
		for key := range want {
			if got := items[start[key]:start[key+1]]; !slices.Equal(got, want[key]) {
				t.Fatalf("key %d of %d has %v, want %v", key, keys, got, want[key])
			}
		}
	}
}
