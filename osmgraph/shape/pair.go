package shape

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/quadtree"
)

// pairEnds decides which loose ends the missing ways joined, and returns each end's partner.
// Ends 2i and 2i+1 are those of chain i, and the chains are in the order of the members.
//
// Members are usually listed along the ring, so that order is trusted unless its gaps are over twice as long as those
// from joining the nearest ends. In that case the chains belong to several rings, or the list is unsorted.
func pairEnds(ends []orb.Point) []int {
	const orderBonus = 2
	ordered, nearest := pairInOrder(ends), pairNearest(ends)
	if gapLength(ends, ordered) <= orderBonus*gapLength(ends, nearest) {
		return ordered
	}
	return nearest
}

func gapLength(ends []orb.Point, partner []int) (sum float64) {
	for a, b := range partner {
		sum += planar.Distance(ends[a], ends[b]) / 2
	}
	return sum
}

// pairInOrder makes one ring of the chains, and turns each so that the gaps are shortest in sum.
func pairInOrder(ends []orb.Point) []int {
	// For a ring that enters a chain at end e, length[e] is the least sum of gaps so far, and
	// left[e] is the end by which it left the chain before. Last, it enters at end 0 again.
	n := len(ends)
	length, left := make([]float64, n+1), make([]int, n+1)
	length[1] = math.Inf(1)
	for e := 2; e <= n; e++ {
		length[e] = math.Inf(1)
		for _, exit := range []int{e&^1 - 2, e&^1 - 1} {
			if sum := length[exit^1] + planar.Distance(ends[exit], ends[e%n]); sum < length[e] {
				length[e], left[e] = sum, exit
			}
		}
	}
	partner := make([]int, n)
	for e := n; e > 1; e = left[e] ^ 1 {
		partner[e%n], partner[left[e]] = left[e], e%n
	}
	return partner
}

// A looseEnd is an end in a quadtree.
type looseEnd struct {
	at orb.Point
	id int
}

func (e looseEnd) Point() orb.Point { return e.at }

// pairNearest joins the nearest ends first. Each round looks at a few neighbours of each end.
func pairNearest(ends []orb.Point) []int {
	const neighbours = 8
	type gap struct {
		a, b   int
		length float64
	}
	partner := slices.Repeat([]int{-1}, len(ends))
	free := make([]looseEnd, len(ends))
	firstAt := map[orb.Point]int{}
	for i, p := range ends {
		free[i] = looseEnd{p, i}
		if k, found := firstAt[p]; found && partner[k] < 0 { // many ends in one place would slow the tree
			partner[i], partner[k] = k, i
		}
		firstAt[p] = i
	}
	for {
		if free = slices.DeleteFunc(free, func(e looseEnd) bool { return partner[e.id] >= 0 }); len(free) == 0 {
			return partner
		}
		tree := quadtree.New(orb.MultiPoint(ends).Bound().Pad(1))
		for _, e := range free {
			_ = tree.Add(e) // it lies within the bound
		}
		var gaps []gap
		for _, e := range free {
			for _, near := range tree.KNearest(nil, e.at, neighbours) {
				gaps = append(gaps, gap{e.id, near.(looseEnd).id, planar.Distance(e.at, near.Point())})
			}
		}
		slices.SortStableFunc(gaps, func(g, h gap) int { return cmp.Compare(g.length, h.length) })
		for _, g := range gaps {
			if g.a != g.b && partner[g.a] < 0 && partner[g.b] < 0 {
				partner[g.a], partner[g.b] = g.b, g.a
			}
		}
	}
}
