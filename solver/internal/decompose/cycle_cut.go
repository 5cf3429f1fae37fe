package decompose

import (
	"errors"
	"math"
)

// A cutMeasure is the quantity that a cut balances between its two sides.
type cutMeasure uint8

// An open corner counts for the side of its dart, and a hole for the side of one of its open corners.
const (
	byEdges cutMeasure = iota
	byOpenCorners
	byHoles
)

// A cutRequest describes a cut.
type cutRequest struct {
	// Balance is the measure to balance. The piece must have at least two edges, or at least three of any
	// other measure.
	Balance cutMeasure
	// Root is a corner of the face from which the search starts. Curves through that face are favored.
	Root int32
	// GuaranteedOnly skips the attempt with a plain breadth-first tree.
	GuaranteedOnly bool
}

// Cut rearranges p into two connected pieces, p.Slice(0, left) and the rest, in linear time.
//
// If p has m edges, the two sides share at most 2√m + 4 vertices. Each side gains at most one open corner for each
// shared vertex, and these corners all lie in one hole. If the balanced measure totals w, each side gets at least
// (w-1)/4 of it for byEdges, and at least (w-2)/4 for the other measures.
func (c *cutter) Cut(p cutPiece, r cutRequest) (left int, err error) {
	want := c.weigh(p, r.Balance)
	c.invert(p)
	scale := math.Sqrt(float64(len(p.Names)))
	c.search(p, r.Root)
	best := noCurve
	if !r.GuaranteedOnly {
		want.longest = int32(scale) + 1
		best = c.choose(p, r.Root, want)
	}
	if best == noCurve {
		want.longest = int32(2*scale) + 4
		c.splice(p, r.Root, want.total)
		best = c.choose(p, r.Root, want)
	}
	if best == noCurve {
		return 0, errors.New("found no short balanced cycle, though every plane graph has one; please report this")
	}
	c.markSides(p, best)
	return c.partition(p), nil
}

// invert fills prev.
func (c *cutter) invert(p cutPiece) {
	for dart, after := range p.Next {
		c.prev[after] = int32(dart)
	}
}

// choose returns the best fundamental cycle of the current spanning tree.
func (c *cutter) choose(p cutPiece, root int32, want requirement) curve {
	c.growCotree(p, root)
	return c.cheapest(p, want)
}

// weigh sets the weight of each edge by the measure, and returns a balance that some cycle is sure to achieve. That
// balance follows from removing a centroid of the cotree: all weight but its own lies in at most four branches.
func (c *cutter) weigh(p cutPiece, measure cutMeasure) requirement {
	weight := c.weight[:len(p.Names)]
	var total, heaviest int32 = 0, 2
	switch measure {
	case byEdges:
		for e := range weight {
			weight[e] = 1
		}
		total, heaviest = int32(len(weight)), 1
	case byOpenCorners:
		for e := range weight {
			weight[e] = p.Open[2*e] + p.Open[2*e+1]
			total += int32(weight[e])
		}
	case byHoles:
		clear(weight)
		c.eachHole(p, func(corner, _ int32) {
			weight[corner>>1]++
			total++
		})
	}
	return requirement{total: total, lightest: (total - heaviest + 3) / 4}
}
