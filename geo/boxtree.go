package geo

import "math"

// The files boxtree*.go implement a static, packed hierarchy of integer boxes in up to three dimensions.
// It adds a third to the memory of its leaves, and any number of goroutines may search it.

const fanout = 4

// cuboid is a closed box. Coordinates stay within ±6e8, so that squared gaps fit an int64.
type cuboid struct{ Min, Max [3]int32 }

// Add widens b to hold c.
func (b *cuboid) Add(c *cuboid) {
	b.Min[0], b.Max[0] = min(b.Min[0], c.Min[0]), max(b.Max[0], c.Max[0])
	b.Min[1], b.Max[1] = min(b.Min[1], c.Min[1]), max(b.Max[1], c.Max[1])
	b.Min[2], b.Max[2] = min(b.Min[2], c.Min[2]), max(b.Max[2], c.Max[2])
}

// Meets reports whether b and c share a point.
func (b *cuboid) Meets(c *cuboid) bool {
	return b.Min[0] <= c.Max[0] && c.Min[0] <= b.Max[0] &&
		b.Min[1] <= c.Max[1] && c.Min[1] <= b.Max[1] &&
		b.Min[2] <= c.Max[2] && c.Min[2] <= b.Max[2]
}

// squaredGap returns the square of the distance between two ranges.
func squaredGap(min1, max1, min2, max2 int32) int64 {
	gap := int64(max(min1-max2, min2-max1, 0))
	return gap * gap
}

// boxTree is one level of the hierarchy: box i holds the fanout boxes of the level below that start at fanout*i. The
// zero boxTree is empty.
type boxTree struct {
	boxes []cuboid
	below *boxTree
}

// newBoxTree builds a tree on leaves, which it keeps. Searches are fast when leaves that are close in the list are
// close in space; see fillingCurve.
func newBoxTree(leaves []cuboid) boxTree {
	t := boxTree{boxes: leaves}
	for len(t.boxes) > fanout {
		below := t
		t = boxTree{boxes: make([]cuboid, (len(below.boxes)+fanout-1)/fanout), below: &below}
		for i := range below.boxes {
			if i%fanout == 0 {
				t.boxes[i/fanout] = below.boxes[i]
			} else {
				t.boxes[i/fanout].Add(&below.boxes[i])
			}
		}
	}
	return t
}

// Meeting visits the leaves that meet q, in order.
func (t *boxTree) Meeting(q cuboid, visit func(leaf int)) { t.meeting(0, &q, visit) }

func (t *boxTree) meeting(first int, q *cuboid, visit func(leaf int)) {
	for i := first; i < min(first+fanout, len(t.boxes)); i++ {
		switch {
		case !t.boxes[i].Meets(q):
		case t.below == nil:
			visit(i)
		default:
			t.below.meeting(i*fanout, q, visit)
		}
	}
}

// boxProbe is the part of space that lies within some range of a box.
type boxProbe struct {
	Box          cuboid
	Skip         func(cuboid) bool // if set, it can rule out a box that is in range, and all below it
	squaredRange int64
}

// SetRange sets the range, in the boxes' unit. It may be infinite.
func (p *boxProbe) SetRange(r float64) {
	p.squaredRange = math.MaxInt64
	if r < 3e9 {
		p.squaredRange = int64(r*r) + 1
	}
}

// Reaches reports whether some point of b is in range of some point of p's box.
func (p *boxProbe) Reaches(b *cuboid) bool {
	q := &p.Box
	return squaredGap(b.Min[0], b.Max[0], q.Min[0], q.Max[0])+squaredGap(b.Min[1], b.Max[1], q.Min[1], q.Max[1])+
		squaredGap(b.Min[2], b.Max[2], q.Min[2], q.Max[2]) <= p.squaredRange
}

// Holds reports whether every point of b is in range of every point of p's box.
func (p *boxProbe) Holds(b *cuboid) bool {
	var sum int64
	for axis := range b.Min {
		span := int64(max(b.Max[axis]-p.Box.Min[axis], p.Box.Max[axis]-b.Min[axis]))
		sum += span * span
	}
	return sum < p.squaredRange
}

// Stop ends the search that uses p.
func (p *boxProbe) Stop() { p.squaredRange = -1 }

// Search visits the leaves that are in p's range, depth first and the nearer branch first. The visitor may
// shrink or stop p, which prunes the rest of the search.
func (t *boxTree) Search(p *boxProbe, visit func(leaf int)) { t.search(0, p, visit) }

func (t *boxTree) search(first int, p *boxProbe, visit func(leaf int)) {
	var (
		gaps  [fanout]int64
		order [fanout]int
		n     int
	)
	q, boxes := &p.Box, t.boxes[first:min(first+fanout, len(t.boxes))]
	for i := range boxes {
		b := &boxes[i]
		gap := squaredGap(b.Min[0], b.Max[0], q.Min[0], q.Max[0]) + squaredGap(b.Min[1], b.Max[1], q.Min[1], q.Max[1]) +
			squaredGap(b.Min[2], b.Max[2], q.Min[2], q.Max[2])
		if gap > p.squaredRange {
			continue
		}
		k := n
		for ; k > 0 && gaps[k-1] > gap; k-- {
			gaps[k], order[k] = gaps[k-1], order[k-1]
		}
		gaps[k], order[k] = gap, first+i
		n++
	}
	for k := 0; k < n && gaps[k] <= p.squaredRange; k++ {
		switch {
		case p.Skip != nil && p.Skip(t.boxes[order[k]]):
		case t.below == nil:
			visit(order[k])
		default:
			t.below.search(order[k]*fanout, p, visit)
		}
	}
}

// Reached visits the leaves that are in p's range, in order, and says whether p holds each. Below a box
// that p holds it tests nothing, so it is quicker than Search where very many leaves are in range.
func (t *boxTree) Reached(p *boxProbe, visit func(leaf int, held bool)) { t.reached(0, p, visit) }

func (t *boxTree) reached(first int, p *boxProbe, visit func(leaf int, held bool)) {
	for i := first; i < min(first+fanout, len(t.boxes)); i++ {
		switch b := &t.boxes[i]; {
		case !p.Reaches(b):
		case p.Holds(b):
			from, to := i, i+1
			for level := t.below; level != nil; level = level.below {
				from, to = from*fanout, min(to*fanout, len(level.boxes))
			}
			for leaf := from; leaf < to; leaf++ {
				visit(leaf, true)
			}
		case t.below == nil:
			visit(i, false)
		default:
			t.below.reached(i*fanout, p, visit)
		}
	}
}
