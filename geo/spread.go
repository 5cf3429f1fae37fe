package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// A Spread holds amounts that lie at points, or evenly over areas, and adds up those within circles. Of n items it
// examines only those near a circle's rim, which are about √n. A radius may be up to 50 km. Any number of goroutines
// may use it.
type Spread struct {
	// The items are in the order of a Hilbert curve. numbers has the caller's number of each.
	numbers []int32
	items   ballTree
	patches []*patch // nil for a point, or if there are only points
	// before has a list of prefix sums for each column: entry i is the sum of the amounts before item i, and the last
	// entry is the total.
	before [][]float64
}

// NewSpread prepares an item for each position. Each column has an amount for each item, 0 or more. If areas is not
// nil, it has an entry for each item too. An item whose entry covers at least a square metre is spread evenly over that
// area, which must fit in a hemisphere.
func NewSpread(positions []orb.Point, areas []orb.MultiPolygon, columns [][]float64) *Spread {
	curve := newFillingCurve(len(positions))
	for i, p := range positions {
		curve.Place(i, p[0], p[1])
	}
	s := &Spread{numbers: make([]int32, len(positions))}
	for i, rank := range curve.Ranks() {
		s.numbers[rank] = int32(i)
	}
	if areas != nil {
		s.patches = make([]*patch, len(positions))
	}
	globes := make([]globe, len(positions))
	for rank, i := range s.numbers {
		if areas != nil && areas[i] != nil {
			s.patches[rank], globes[rank] = newPatch(areas[i])
		}
		if s.patch(rank) == nil {
			globes[rank].middle = inSpace(positions[i][0], positions[i][1])
		}
	}
	s.items = newBallTree(globes)
	for _, amounts := range columns {
		sums := make([]float64, len(positions)+1)
		for rank, i := range s.numbers {
			sums[rank+1] = sums[rank] + amounts[i]
		}
		s.before = append(s.before, sums)
	}
	return s
}

func (s *Spread) patch(rank int) *patch {
	if s.patches == nil {
		return nil
	}
	return s.patches[rank]
}

// Near visits every item that comes within a radius of p. It may also visit some areas that are farther away.
func (s *Spread) Near(p orb.Point, radius float64, visit func(item int32)) {
	chord := maxChord(radius)
	s.items.Divide(band{inSpace(p[0], p[1]), chord, chord}, func(from, to, where int) {
		for ; where != beyondBand && from < to; from++ {
			visit(s.numbers[from])
		}
	})
}

// Within returns, for each column, the sum of the amounts within a radius of any of the points. An amount that lies in
// several circles counts once.
func (s *Spread) Within(radius float64, points ...orb.Point) []float64 {
	sums, chord := make([]float64, len(s.before)), chordOf(radius)
	add := func(from, to int, share float64) {
		for k, before := range s.before {
			sums[k] += share * (before[to] - before[from])
		}
	}
	for i, p := range points {
		if slices.Contains(points[:i], p) {
			continue
		}
		// The circles are all the same size, so each can count just the ground that is nearer to its own middle than to
		// any other. The rivals are the middles of the circles that overlap this one.
		t := tangentAt(p)
		var rivals []vec
		for _, other := range points {
			if at := inSpace(other[0], other[1]); other != p && at.Sub(t.middle).Norm() <= 2*chord {
				rivals = append(rivals, at)
			}
		}
		s.items.Divide(band{t.middle, chord, chord}, func(from, to, where int) {
			if where == withinBand && rivals == nil {
				add(from, to, 1)
				return
			}
			for rank := from; where != beyondBand && rank < to; rank++ {
				add(rank, rank+1, s.ownShare(rank, &t, chord, rivals))
			}
		})
	}
	return sums
}

// ownShare returns the share of an item that lies in a circle and is not nearer to a rival. If the item is a point, the
// caller must have checked that it lies in the circle.
func (s *Spread) ownShare(rank int, t *tangent, chord float64, rivals []vec) float64 {
	if p := s.patch(rank); p != nil && rivals == nil {
		return p.overlap(t, chord) / p.size()
	} else if p != nil {
		return p.ownOverlap(t, chord, rivals) / p.size()
	}
	at := s.items[0][rank].middle
	own := at.Sub(t.middle).Norm()
	for _, rival := range rivals {
		// If two middles are equally near, the one with the lower coordinates gets the item.
		other, lower := at.Sub(rival).Norm(), slices.Compare([]float64{rival.X, rival.Y, rival.Z}, []float64{t.middle.X, t.middle.Y, t.middle.Z}) < 0
		if other < own || other == own && lower {
			return 0
		}
	}
	return 1
}

// Range considers all circles of the given radius whose middles are at most slack metres from p. It returns a lower and
// an upper bound on the first column's sum in any of them. The bounds are equal if all those circles lie in one area
// and meet no other item.
func (s *Spread) Range(p orb.Point, radius, slack float64) (low, high float64) {
	t, before := tangentAt(p), s.before[0]
	inner, outer := chordOf(max(radius-slack, 0)), chordOf(radius+slack)
	size := func(chord float64) float64 { return math.Pi * squaredRadius(chord) }
	// Every such circle holds the inner one, and lies in the outer one.
	overInner, underOuter := size(chordOf(radius))-size(inner), size(outer)-size(chordOf(radius))
	s.items.Divide(band{t.middle, inner, outer}, func(from, to, where int) {
		amount := before[to] - before[from]
		switch p := s.patch(from); {
		case where == beyondBand:
		case where == withinBand:
			low, high = low+amount, high+amount
		case p == nil || slack > radius:
			high += amount
		default:
			least, most := p.overlap(&t, inner), p.overlap(&t, outer)
			low, high = low+amount/p.size()*max(least, most-underOuter), high+amount/p.size()*min(most, least+overInner)
		}
	})
	return min(low, high), high
}
