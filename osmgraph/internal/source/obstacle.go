package source

import (
	"cmp"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// An Obstacle keeps candidates away from the shapes of one rule, each by its own setback.
type Obstacle struct {
	// Reason is what removed road is put down to.
	Reason string
	*setbackTree
}

// A setbackTree indexes shapes whose setbacks may differ. Mostly they are all equal, and the tree is one
// node. Otherwise a node settles what is within its least setback or beyond its greatest, and asks its
// two halves about the rest. The halves are built when they are first needed.
type setbackTree struct {
	Shapes          *geo.Index
	least, greatest float64
	halves          func() [2]*setbackTree
}

// newSetbackTree takes shapes in the order of their setbacks. One setback stands for all, if they are equal.
func newSetbackTree(shapes []orb.Geometry, setbacks []float64) *setbackTree {
	t := &setbackTree{Shapes: geo.NewIndex(shapes), least: setbacks[0], greatest: setbacks[len(setbacks)-1]}
	if t.least < t.greatest {
		t.halves = sync.OnceValue(func() [2]*setbackTree {
			split, _ := slices.BinarySearch(setbacks, setbacks[len(setbacks)/2]) // equal setbacks stay together
			if split == 0 {
				split = slices.IndexFunc(setbacks, func(s float64) bool { return s > t.least })
			}
			return [2]*setbackTree{newSetbackTree(shapes[:split], setbacks[:split]), newSetbackTree(shapes[split:], setbacks[split:])}
		})
	}
	return t
}

// sortBySetback returns shapes and their setbacks in the order of the setbacks.
func sortBySetback(shapes []orb.Geometry, setbackOf func(i int) float64) (sorted []orb.Geometry, setbacks []float64) {
	order := make([]int, len(shapes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(setbackOf(a), setbackOf(b)) })
	for _, i := range order {
		sorted, setbacks = append(sorted, shapes[i]), append(setbacks, setbackOf(i))
	}
	return sorted, setbacks
}

// Greatest returns the greatest setback.
func (t *setbackTree) Greatest() float64 { return t.greatest }

// MayReach reports false only if all of a box is clear of every setback, widened by a margin.
func (t *setbackTree) MayReach(box orb.Bound, margin float64) bool {
	return t.Shapes.MayReach(box, t.greatest+margin)
}

// Within returns the parts of among, which are offsets on a line, that lie within some shape's
// setback, widened by a margin.
func (t *setbackTree) Within(line orb.LineString, among []geo.Interval, margin float64) []geo.Interval {
	possible := t.Shapes.Within(line, among, t.greatest+margin)
	if t.halves == nil || len(possible) == 0 {
		return possible
	}
	unsure := geo.Subtract(possible, t.Shapes.Within(line, possible, t.least+margin))
	for i := 0; i < 2 && len(unsure) > 0; i++ {
		unsure = geo.Subtract(unsure, t.halves()[i].Within(line, unsure, margin))
	}
	return geo.Subtract(possible, unsure)
}
