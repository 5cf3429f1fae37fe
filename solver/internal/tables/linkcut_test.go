package tables

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 83)) }

// parents is a naive forest, with -1 at the roots.
type parents []int32

// randomTree is rooted at 0. It is a path if spread is 1, and gets bushier as that grows.
func randomTree(r *rand.Rand, n, spread int) parents {
	p := parents{-1}
	for v := 1; v < n; v++ {
		p = append(p, int32(v-1-r.IntN(min(v, spread))))
	}
	return p
}

// path lists v and its ancestors, without the root.
func (p parents) path(v int32) (path []int32) {
	for ; p[v] >= 0; v = p[v] {
		path = append(path, v)
	}
	return path
}

func TestWideMatchesBigIntegers(t *testing.T) {
	exact := func(w wide) *big.Int {
		x := new(big.Int).SetUint64(w.Hi)
		return x.Lsh(x, 64).Add(x, new(big.Int).SetUint64(w.Lo))
	}
	words, modulus := []uint64{0, 1, 1 << 63, math.MaxUint64}, new(big.Int).Lsh(big.NewInt(1), 128)
	for i := range 256 {
		a, b := wide{words[i&3], words[i>>2&3]}, wide{words[i>>4&3], words[i>>6]}
		sum, difference := new(big.Int).Add(exact(a), exact(b)), new(big.Int).Sub(exact(a), exact(b))
		if a.Less(b) != (difference.Sign() < 0) || exact(a.Plus(b)).Cmp(sum.Mod(sum, modulus)) != 0 ||
			exact(a.Minus(b)).Cmp(difference.Mod(difference, modulus)) != 0 {
			t.Errorf("%v and %v: sum %v, difference %v, less %t", a, b, a.Plus(b), a.Minus(b), a.Less(b))
		}
	}
}

func TestForestMatchesNaiveForest(t *testing.T) {
	var f forest
	for seed := range 200 {
		r := seeded(seed)
		n := 1 + r.IntN(80)
		naive, length := randomTree(r, n, 1+seed%5), make([]float64, n)
		f.Reset(n)
		for v := int32(1); int(v) < n; v++ {
			length[v] = float64(r.IntN(100))
			f.Plant(v, naive[v], length[v])
		}
		for step := range 500 {
			switch v, parent := r.Int32N(int32(n)), r.Int32N(int32(n)); {
			case r.IntN(10) == 0:
				naive[v] = -1
				f.Cut(v)
			case naive[parent] >= 0 && !slices.ContainsFunc(naive.path(parent), func(x int32) bool { return x == v || naive[x] == v }),
				naive[parent] < 0 && parent != v:
				// A huge length must leave no trace in the sums that it is no longer part of.
				naive[v], length[v] = parent, []float64{0, 1e-9, 3, 1e75}[r.IntN(4)]
				f.Move(v, parent, length[v])
			}
			v, want := r.Int32N(int32(n)), 0.0
			for _, x := range naive.path(v) {
				want += length[x]
			}
			if got := f.Depth(v); !(math.Abs(got-want) <= 1e-14*want) {
				t.Fatalf("seed %d, step %d: vertex %d has depth %g, want %g", seed, step, v, got, want)
			}
		}
	}
}

// A naiveCotree keeps each edge at its child.
type naiveCotree struct {
	parents
	slot []int32
	arc  []arc
}

// exchange cuts the edge above face cut, makes child the root of that part, and hangs it from parent.
func (c *naiveCotree) exchange(cut, child, parent int32, a arc) {
	slot := c.slot[cut]
	c.parents[cut] = -1
	for v := child; v >= 0; {
		above, oldSlot, old := c.parents[v], c.slot[v], c.arc[v]
		c.parents[v], c.slot[v], c.arc[v] = parent, slot, a
		v, parent, slot, a = above, v, oldSlot, arc{old.Dart ^ 1, old.Down, old.Up}
	}
}

func TestCotreeMatchesNaiveTree(t *testing.T) {
	var c cotree
	for seed := range 200 {
		r := seeded(seed)
		n := 2 + r.Int32N(80)
		// Using few values makes ties, and these values need carries between the two words.
		slack := func() wide { return wide{r.Uint64N(3), r.Uint64N(2) << 63} }
		randomArc := func() arc { return arc{r.Int32N(1000), slack(), slack()} }
		naive := naiveCotree{randomTree(r, int(n), 1+seed%5), make([]int32, n), make([]arc, n)}
		c.Reset(int(n))
		for v := int32(1); v < n; v++ {
			naive.slot[v], naive.arc[v] = v, randomArc()
			c.Plant(v, v, naive.parents[v], naive.arc[v])
		}
		for step := range 300 {
			face := 1 + r.Int32N(n-1)
			path := naive.path(face)
			best := face
			for _, v := range path {
				if naive.arc[v].Up.Less(naive.arc[best].Up) {
					best = v
				}
			}
			c.Expose(face)
			if least, slot := c.Least(), c.Leafmost(); least != naive.arc[best].Up || slot != naive.slot[best] {
				t.Fatalf("seed %d, step %d: %v in slot %d, want %v in %d", seed, step, least, slot, naive.arc[best].Up, naive.slot[best])
			}
			amount := slack().min(c.Least())
			c.Shift(amount)
			for _, v := range path {
				naive.arc[v].Up, naive.arc[v].Down = naive.arc[v].Up.Minus(amount), naive.arc[v].Down.Plus(amount)
			}
			cut, child, parent := path[r.IntN(len(path))], r.Int32N(n), r.Int32N(n)
			if slices.Contains(naive.path(child), cut) && !slices.Contains(naive.path(parent), cut) {
				a := randomArc()
				c.Exchange(naive.slot[cut], child, parent, a)
				naive.exchange(cut, child, parent, a)
			} else if got := c.Arc(naive.slot[cut]); got != naive.arc[cut] {
				t.Fatalf("seed %d, step %d: got %+v, want %+v", seed, step, got, naive.arc[cut])
			}
		}
	}
}

// Visiting a path in order, again and again, takes quadratic time if splaying only rotates to the root.
func TestRotationsAreLogarithmic(t *testing.T) {
	const n, rounds = 1 << 12, 3
	var f forest
	var c cotree
	f.Reset(n)
	c.Reset(n)
	for v := int32(1); v < n; v++ {
		f.Plant(v, v-1, 1)
		c.Plant(v, v, v-1, arc{})
	}
	for range rounds {
		c.Expose(n - 1)
		for v := int32(1); v < n; v++ {
			f.Depth(n - v)
			c.Arc(v)
		}
	}
	if limit := int64(rounds * n * math.Log2(n)); f.Rotations > limit || c.Rotations > limit {
		t.Errorf("%d and %d rotations, want at most %d", f.Rotations, c.Rotations, limit)
	}
}
