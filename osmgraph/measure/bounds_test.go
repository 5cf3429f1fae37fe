package measure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/geo"
	"outskirts/osmgraph"
)

// A staircase is a field on one edge that has a value for each 10 m. It is NaN where it has none.
type staircase []float64

func (s staircase) step(offset float64) int { return min(int(offset/10), len(s)-1) }

func (s staircase) bounds(field Field, ranges *int) Bounds {
	return Bounds{
		At: func(p osmgraph.Point) float64 { return s[s.step(p.Offset)] },
		Range: func(_ int32, part geo.Interval) (low, high float64) {
			*ranges++
			low, high = math.Inf(1), math.Inf(-1)
			for _, value := range s[s.step(part.From) : s.step(part.To)+1] {
				value = field.Cost(field.Cost(value)) // the worst, if it is NaN
				low, high = min(low, value), max(high, value)
			}
			return low, high
		},
		Tolerance: func(float64) float64 { return 1 },
	}
}

func holds(parts []geo.Interval, offset float64) bool {
	return slices.ContainsFunc(parts, func(p geo.Interval) bool { return p.From <= offset && offset <= p.To })
}

func TestBoundsOfAFieldWithJumpsAndGaps(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 1))
		field, stairs, ranges := Field{Name: "steps", Greatest: seed%2 == 1}, make(staircase, 200), 0
		for i := range stairs {
			if stairs[i] = float64(r.IntN(60)); r.IntN(5) == 0 {
				stairs[i] = math.NaN()
			}
		}
		profile, err := stairs.bounds(field, &ranges).Profile(t.Context(), field, []osmgraph.Span{{To: 2000}})
		if err != nil {
			t.Fatal(err)
		}
		first, last, limit := r.IntN(90), 110+r.IntN(90), float64(r.IntN(60))
		among, least := []osmgraph.Span{{From: 10*float64(first) + 1, To: 10*float64(last) + 9}}, math.Inf(1)
		for _, value := range stairs[first : last+1] {
			least = min(least, field.Cost(value))
		}
		tied, _ := profile.Best(among)
		kept, _ := profile.Within(limit)
		before := ranges
		if _, _ = profile.Best(among); ranges > before {
			t.Errorf("seed %d: the same search took %d more ranges", seed, ranges-before)
		}
		for i, value := range stairs {
			cost, allowed := field.Cost(value), first <= i && i <= last
			for _, offset := range []float64{10*float64(i) + 0.002, 10*float64(i) + 9.998} {
				if holds(kept(0), offset) != (cost <= field.Cost(limit)) {
					t.Errorf("seed %d: the limit %g is wrong about %g", seed, limit, value)
				}
			}
			middle := osmgraph.Point{Offset: 10*float64(i) + 5}
			if holds(tied(0), middle.Offset) != (allowed && cost == least) {
				t.Errorf("seed %d: the search is wrong about %g, where the best is %g", seed, value, field.Cost(least))
			}
			if err := profile.Certify(t.Context(), among, middle); (err == nil) != (cost <= least+1) {
				t.Errorf("seed %d: the certificate says %v of %g, where the best is %g", seed, err, value, field.Cost(least))
			}
		}
		for _, part := range kept(0) {
			for _, end := range []float64{part.From, part.To} {
				if value := stairs[stairs.step(end)]; field.Cost(value) > field.Cost(limit) {
					t.Errorf("seed %d: a cut at %g has %g, beyond the limit of %g", seed, end, value, limit)
				}
			}
		}
	}
}

func TestBoundsFindANarrowDipInALevelField(t *testing.T) {
	at := func(offset float64) float64 { return min(50, 49.7+math.Abs(offset-777.7)) }
	profile, err := Bounds{
		At: func(p osmgraph.Point) float64 { return at(p.Offset) },
		Range: func(_ int32, part geo.Interval) (float64, float64) {
			return at(middleOf(part)) - (part.To-part.From)/2, at(middleOf(part)) + (part.To-part.From)/2
		},
		Tolerance: func(float64) float64 { return 0.1 },
	}.Profile(t.Context(), Field{}, []osmgraph.Span{{To: 1000}})
	if err != nil {
		t.Fatal(err)
	}
	all := []osmgraph.Span{{To: 1000}}
	tied, _ := profile.Best(all)
	if parts := tied(0); len(parts) == 0 || parts[0].From < 777.6 || parts[len(parts)-1].To > 777.8 {
		t.Errorf("the best road is %v", parts)
	}
	for offset, passes := range map[float64]bool{777.7: true, 777.79: true, 777.82: false, 100: false} {
		if err := profile.Certify(t.Context(), all, osmgraph.Point{Offset: offset}); (err == nil) != passes {
			t.Errorf("at %g the certificate says %v", offset, err)
		}
	}
	// All of a level road ties.
	tied, _ = profile.Best([]osmgraph.Span{{From: 10, To: 700}})
	if got := osmgraph.Length(tied(0)); math.Abs(got-690) > 1e-3 {
		t.Errorf("%g m tie, want 690", got)
	}
}
