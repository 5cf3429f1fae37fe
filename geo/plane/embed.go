package plane

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// ErrTooManyCrossings marks a drawing that is too far from planar to be embedded.
var ErrTooManyCrossings = errors.New("too many crossings")

// spareCrossings is how many more crossings than segments a drawing may have. Roads have about
// one for every thousand segments.
const spareCrossings = 1 << 20

// Embed finds how a drawing lies in the plane. It guarantees that:
//   - the result passes Check, however degenerate the drawing, and depends on the drawing alone;
//   - edges that cross properly get exactly their crossings, and edges that stay apart get none;
//   - lines that touch or overlap are moved apart by an infinitesimal amount, and get the crossings
//     that remain: an odd number where one passes through the other, else an even number;
//   - loops without bends cross nothing, and straight parallel edges do not cross each other.
//
// With n segments and k crossings it takes O((n+k) log n) expected time and O(n+k) memory, whatever
// their shape. When k passes n + 2^20 it stops with an error that wraps ErrTooManyCrossings.
// It refuses coordinates beyond MaxCoordinate, and over 2^28 vertices or segments.
func Embed(ctx context.Context, d Drawing) (*Embedding, error) {
	return embed(ctx, &d, nudgeBits)
}

func embed(ctx context.Context, d *Drawing, bits uint) (*Embedding, error) {
	if err := d.validate(); err != nil {
		return nil, err
	}
	lines := newLineSet(d)
	for seed := uint64(0); ; seed++ {
		g := &geometry{seed: seed, bits: bits}
		next, meetings, err := runSweep(ctx, lines, g, spareCrossings+len(d.Ends)+len(d.Bends))
		if err != nil {
			return nil, err
		}
		if g.tied {
			continue
		}
		passages, err := placeMeetings(ctx, lines, g, meetings)
		if err != nil {
			return nil, err
		}
		if !g.tied {
			lines.addUndrawn(next)
			return &Embedding{Next: next, Crossings: lines.crossings(meetings, passages)}, nil
		}
	}
}

// A place is where a meeting lies on one of its two segments.
type place struct {
	fraction float64
	// order counts the earlier passages of the edge. The meeting uses one order number for each edge of the bundle that
	// it crosses.
	order int32
}

// placeMeetings returns the place of side k of meeting i at index 2i+k.
func placeMeetings(ctx context.Context, l *lineSet, g *geometry, meetings []meeting) ([]place, error) {
	on := func(side int32) segmentID { return meetings[side>>1][side&1] }
	cutOf := func(side int32) cut {
		a, b, c, d := l.start(on(side)), l.end(on(side)), l.start(on(side^1)), l.end(on(side^1))
		return g.cutBy(&a, &b, &c, &d)
	}
	places := make([]place, 2*len(meetings))
	sides := make([]int32, len(places))
	for side := range int32(len(sides)) {
		if side%stepsPerPoll == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		c := cutOf(side)
		sides[side], places[side].fraction = side, c.fraction()
	}
	slices.SortFunc(sides, func(a, b int32) int {
		if a == b || ctx.Err() != nil { // Calling everything equal ends the sort quickly.
			return 0
		}
		if c := cmp.Compare(on(a).number, on(b).number); c != 0 {
			return c
		}
		if p, q := places[a].fraction, places[b].fraction; math.Abs(p-q) > fractionGap {
			return cmp.Compare(p, q)
		}
		p, q := cutOf(a), cutOf(b)
		return g.compareCuts(&p, &q)
	})
	edge, order := int32(-1), int32(0)
	for _, side := range sides {
		if on(side).edge != edge {
			edge, order = on(side).edge, 0
		}
		places[side].order = order
		order += int32(l.bundleSize(on(side ^ 1).edge))
	}
	return places, ctx.Err()
}

// crossings turns each meeting into the crossings of every edge of one bundle with every edge of
// the other.
func (l *lineSet) crossings(meetings []meeting, places []place) []Crossing {
	total := 0
	passages := map[int32]int32{} // of each drawn edge that has a bundle
	for _, m := range meetings {
		total += l.bundleSize(m[0].edge) * l.bundleSize(m[1].edge)
		for k, s := range m {
			if l.bundleSize(s.edge) > 1 {
				passages[s.edge] += int32(l.bundleSize(m[1-k].edge))
			}
		}
	}
	passage := func(s segmentID, p place, member, step int) (Passage, bool) {
		p.order += int32(step)
		edge, reversed := l.member(s.edge, member)
		if reversed {
			p = place{1 - p.fraction, passages[s.edge] - 1 - p.order}
		}
		if edge != s.edge {
			s = l.segmentAt(2 * edge)
		}
		return Passage{Edge: edge, Order: p.order, At: l.position(s, p.fraction)}, reversed
	}
	crossings := slices.Grow([]Crossing(nil), total)
	for k, m := range meetings {
		sizeA, sizeB := l.bundleSize(m[0].edge), l.bundleSize(m[1].edge)
		for i := range sizeA {
			for j := range sizeB {
				// B meets the bundle of A from its right, and A meets that of B from its left.
				a, reversedA := passage(m[0], places[2*k], i, sizeB-1-j)
				b, reversedB := passage(m[1], places[2*k+1], j, i)
				if reversedA != reversedB {
					a, b = b, a
				}
				crossings = append(crossings, Crossing{a, b})
			}
		}
	}
	return crossings
}
