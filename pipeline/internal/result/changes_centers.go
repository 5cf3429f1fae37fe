package result

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// A Shift compares two centers.
type Shift struct {
	Distance      float64 `json:"moved_m"`
	PreviousScore float64 `json:"previous_score"`
	ScoreChange   float64 `json:"score_change"`
	// HaulShift is nil unless both centers have a mean haul, and MinutesShift unless both have it in minutes.
	*HaulShift
	*MinutesShift
	// Clearance is that of the later center, if it has one. Figures has the figures that differ, except the mean hauls.
	Clearance *float64      `json:"clearance_m,omitempty"`
	Figures   []FigureShift `json:"figures,omitempty"`
	// haul has the mean hauls that differ.
	haul []FigureShift
}

// A HaulShift compares the mean hauls of two centers in metres.
type HaulShift struct {
	PreviousHaul float64 `json:"previous_haul_mean_m"`
	HaulChange   float64 `json:"haul_mean_change_m"`
}

// A MinutesShift compares the mean hauls of two centers in minutes.
type MinutesShift struct {
	PreviousMinutes float64 `json:"previous_haul_mean_min"`
	MinutesChange   float64 `json:"haul_mean_change_min"`
}

// A Listed is a center of a shortlist.
type Listed struct {
	Rank  int     `json:"rank"`
	Lon   float64 `json:"lon"`
	Lat   float64 `json:"lat"`
	Score float64 `json:"score"`
	Road  string  `json:"road"`
}

// An Altered is a center that both shortlists have, but with another rank, position, score or other figure.
type Altered struct {
	Listed
	PreviousRank int `json:"previous_rank"`
	Shift
}

// A ShortlistChange compares two lists of centers. Left has the ranks and scores of the earlier list.
type ShortlistChange struct {
	Entered []Listed  `json:"entered,omitempty"`
	Left    []Listed  `json:"left,omitempty"`
	Altered []Altered `json:"altered,omitempty"`
}

const (
	// A center has moved when it is more than this many metres away, which is the accuracy of setbacks.
	leastMove = 0.1
	// A center within this many metres of an earlier one counts as the same center, which has moved.
	sameCenter = 100
	// A score has changed when it differs by more than this share, which is the tolerance of the certificate.
	leastChange = 1e-9
)

// compareShortlists pairs each center with an earlier one, and lists the differences. It first pairs the centers that
// have not moved, then those within sameCenter of each other, and then those within reach metres.
func compareShortlists(before, now []Center, reach float64) (c ShortlistChange) {
	earlier, kept := slices.Repeat([]int{-1}, len(now)), make([]bool, len(before))
	for _, within := range []float64{leastMove, sameCenter, reach} {
		for i := range now {
			for k := 0; k < len(before) && earlier[i] < 0; k++ {
				if !kept[k] && isWithin(&before[k], &now[i], within) {
					earlier[i], kept[k] = k, true
				}
			}
		}
	}
	for i, k := range earlier {
		if k < 0 {
			c.Entered = append(c.Entered, listed(now[i]))
		} else if s := shift(before[k], now[i]); s.differs() || before[k].Rank != now[i].Rank {
			c.Altered = append(c.Altered, Altered{listed(now[i]), before[k].Rank, *s})
		}
	}
	for k := range before {
		if !kept[k] {
			c.Left = append(c.Left, listed(before[k]))
		}
	}
	return c
}

// isWithin reports whether two centers are at most some metres apart. It compares the latitudes first, which avoids
// nearly all the geodesic calculations for long lists.
func isWithin(a, b *Center, metres float64) bool {
	const leastDegree = 110_000 // metres, along a meridian
	return math.Abs(a.Lat-b.Lat)*leastDegree <= metres && distance(a, b) <= metres
}

func distance(a, b *Center) float64 {
	return geo.Distance(orb.Point{a.Lon, a.Lat}, orb.Point{b.Lon, b.Lat})
}

func listed(c Center) Listed { return Listed{c.Rank, c.Lon, c.Lat, c.Score, c.Road()} }

func (c ShortlistChange) count() int { return len(c.Entered) + len(c.Left) + len(c.Altered) }

func shift(a, b Center) *Shift {
	s := &Shift{Distance: distance(&a, &b), PreviousScore: a.Score, ScoreChange: b.Score - a.Score}
	s.haul, s.Figures = divide(shiftsOf(a.Measures, b.Measures), FigureShift.isMeanHaul)
	if v := b.Measure(measure.Clearance.Name); v.State == layer.Set {
		s.Clearance = &v.Real
	}
	compare := func(f measure.Field) (previous, change float64, both bool) {
		was, is := a.Measure(f.Name), b.Measure(f.Name)
		return was.Real, is.Real - was.Real, was.State == layer.Set && is.State == layer.Set
	}
	if previous, change, both := compare(measure.MeanHaul); both {
		s.HaulShift = &HaulShift{previous, change}
	}
	if previous, change, both := compare(measure.MeanMinutes); both {
		s.MinutesShift = &MinutesShift{previous, change}
	}
	return s
}

// divide returns the shifts that pass a test, and the others.
func divide(shifts []FigureShift, test func(FigureShift) bool) (passing, others []FigureShift) {
	for _, f := range shifts {
		if test(f) {
			passing = append(passing, f)
		} else {
			others = append(others, f)
		}
	}
	return passing, others
}

func (s *Shift) differs() bool  { return s.moved() || s.rescored() || len(s.haul)+len(s.Figures) > 0 }
func (s *Shift) moved() bool    { return s.Distance > leastMove }
func (s *Shift) rescored() bool { return math.Abs(s.ScoreChange) > leastChange*s.PreviousScore }
