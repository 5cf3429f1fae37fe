package geo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

// star returns a ring with corners at random distances from a point. Its longitudes wrap at 180°.
func star(r *rand.Rand, middle orb.Point, least, most float64, corners int) (ring orb.Ring) {
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
		far := least + (most-least)*r.Float64()
		ring = append(ring, wrapPoint(Move(middle, far*cos, far*sin)))
	}
	if ring = append(ring, ring[0]); r.IntN(2) == 0 {
		ring.Reverse()
	}
	return ring
}

func TestCirclesHoldWhatArithmeticSays(t *testing.T) {
	for _, middle := range []orb.Point{{9, 47}, {180, -17}, {-70, 78}} {
		// The area begins at the middle's meridian, and has 1 for each square metre.
		east := orb.MultiPolygon{wrapped(box(middle[0], middle[1]-1, middle[0]+5, middle[1]+1))}
		s := NewSpread([]orb.Point{middle}, []orb.MultiPolygon{east}, [][]float64{{NewArea(east).Size()}})
		for _, radius := range []float64{1, 1000, 50_000} {
			disc := math.Pi * radius * radius
			wantClose(t, "half a disc", s.Within(radius, middle)[0], disc/2, disc*1e-4)
		}
		inside := wrapPoint(orb.Point{middle[0] + 2, middle[1]})
		beside := wrapPoint(Move(inside, 600, 800))
		lens := 2*math.Pi/3 - math.Sqrt(3)/2 // of two unit discs, each through the other's middle
		wantClose(t, "two discs", s.Within(1000, inside, beside, inside)[0], (2*math.Pi-lens)*1e6, 50)
		low, high := s.Range(inside, 1000, 400)
		wantClose(t, "the least inside", low, math.Pi*1e6, 1)
		wantClose(t, "the most inside", high, math.Pi*1e6, 1)
	}
}

// The brute force counts the cells of a fine grid, with this package's own functions for distance and containment.
func TestASpreadAgreesWithBruteForce(t *testing.T) {
	for seed, middle := range []orb.Point{{9, 47}, {179.999, -17}, {-70, 70}, {0, 0}} {
		r := rand.New(rand.NewPCG(uint64(seed), 29))
		somewhere := func(far float64) orb.Point {
			return wrapPoint(Move(middle, far*(2*r.Float64()-1), far*(2*r.Float64()-1)))
		}
		var positions []orb.Point
		var areas []orb.MultiPolygon
		columns := make([][]float64, 2) // of the points, and of the areas
		for i := range 305 {
			at := somewhere(700)
			positions, areas, columns[0], columns[1] = append(positions, at), append(areas, nil), append(columns[0], 0), append(columns[1], 0)
			if i >= 5 {
				columns[0][i] = float64(r.IntN(9))
				continue
			}
			areas[i] = orb.MultiPolygon{{star(r, at, 250, 600, 8+40*i), star(r, at, 50, 150, 7)}, {star(r, Move(at, 800, 0), 50, 150, 9)}}
			columns[1][i] = NewArea(areas[i]).Size()
		}
		s, places := NewSpread(positions, areas, columns), []orb.Point{somewhere(300), somewhere(300), somewhere(300)}
		const radius, cell = 400, 8
		for _, places := range [][]orb.Point{places[:1], places} {
			held := func(p orb.Point) bool {
				return slices.ContainsFunc(places, func(place orb.Point) bool { return Distance(p, place) <= radius })
			}
			var points, ground float64
			var prepared []*Area
			for i, p := range positions {
				if areas[i] != nil {
					prepared = append(prepared, NewArea(areas[i]))
				} else if held(p) {
					points += columns[0][i]
				}
			}
			for x := -720.0; x < 720; x += cell {
				for y := -720.0; y < 720; y += cell {
					if p := wrapPoint(Move(middle, x, y)); held(p) {
						for _, a := range prepared {
							if a.Contains(p) {
								ground += cell * cell
							}
						}
					}
				}
			}
			got := s.Within(radius, places...)
			wantClose(t, "points", got[0], points, 0)
			wantClose(t, "areas", got[1], ground, 0.005*ground)
		}
		for _, column := range columns {
			s := NewSpread(positions, areas, [][]float64{column})
			for _, slack := range []float64{0, 3, 100, 900} {
				low, high := s.Range(places[0], radius, slack)
				for range 30 {
					sin, cos := math.Sincos(7 * r.Float64())
					if got := s.Within(radius, Move(places[0], slack*cos, slack*sin))[0]; got < low*(1-1e-6) || got > high*(1+1e-6) {
						t.Errorf("seed %d: %v lies outside %v to %v, with a slack of %v", seed, got, low, high, slack)
					}
				}
				if high-low > high*slack/50+1e-3 {
					t.Errorf("seed %d: %v to %v is too wide for a slack of %v", seed, low, high, slack)
				}
			}
		}
	}
}

func TestAnAreaWithoutSizeCountsAsItsPoint(t *testing.T) {
	s := NewSpread([]orb.Point{{1, 1}}, []orb.MultiPolygon{{{{{1, 1}, {1, 1}, {1, 1}, {1, 1}}}}}, [][]float64{{7}})
	wantClose(t, "the amount", s.Within(10, orb.Point{1, 1})[0], 7, 0)
	wantClose(t, "an empty spread", NewSpread(nil, nil, [][]float64{nil}).Within(10, orb.Point{})[0], 0, 0)
}

// BenchmarkSpread counts a ring of 3 km, where ever more areas tile one square degree.
func BenchmarkSpread(b *testing.B) {
	for _, side := range []int{32, 100, 316} {
		var positions []orb.Point
		var areas []orb.MultiPolygon
		for i := range side * side {
			x, y, step := float64(i%side), float64(i/side), 1/float64(side)
			cell := box(x*step, y*step, (x+1)*step, (y+1)*step)
			positions, areas = append(positions, cell[0][0]), append(areas, orb.MultiPolygon{cell})
		}
		s := NewSpread(positions, areas, [][]float64{slices.Repeat([]float64{1}, len(areas))})
		b.Run(fmt.Sprint(len(areas), " areas"), func(b *testing.B) {
			for r := rand.New(rand.NewPCG(1, 1)); b.Loop(); {
				s.Within(3000, orb.Point{r.Float64(), r.Float64()})
			}
		})
	}
}
