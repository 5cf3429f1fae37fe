package decode

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// maxNestingSteps bounds the boxes and sides that are compared to match one shape's holes with its shells.
const maxNestingSteps = 2_000_000_000

type ring struct {
	orb.Ring
	area  float64 // positive if it runs counterclockwise
	bound orb.Bound
	runs  []run // built on the first call of holds

	shell   *ring // nil unless it is a hole
	polygon int   // for a shell, its place in the result
}

// A run is a sequence of consecutive sides of a ring: those that start at the corners from to to-1. low and high are
// the range of y that they span.
type run struct {
	from, to  int
	low, high float64
}

// polygons sorts the rings of one shape, which come in any order, into shells and their holes. Shells should
// run clockwise and holes the other way, but many writers ignore that. So a ring is a hole if the smallest
// ring around it is a shell, and otherwise a shell.
func polygons(parts [][]orb.Point) (orb.Geometry, error) {
	var rings []*ring
	for _, r := range parts {
		if hasInside(r) {
			rings = append(rings, &ring{Ring: r, area: planar.Area(orb.Ring(r)), bound: orb.Ring(r).Bound()})
		}
	}
	if err := nest(rings); err != nil {
		return nil, err
	}
	var result orb.MultiPolygon
	for _, r := range rings {
		if r.shell == nil {
			r.polygon, result = len(result), append(result, orb.Polygon{r.Ring})
		}
	}
	for _, r := range rings {
		if r.shell != nil {
			result[r.shell.polygon] = append(result[r.shell.polygon], r.Ring)
		}
	}
	switch len(result) {
	case 0:
		return nil, nil
	case 1:
		return result[0], nil
	}
	return result, nil
}

func hasInside(r []orb.Point) bool { return len(r) > 3 || len(r) == 3 && r[0] != r[2] }

func (r *ring) size() float64 { return math.Abs(r.area) }

// nest gives each hole its shell. It sweeps from west to east, so it meets a ring after all rings around it.
func nest(rings []*ring) error {
	steps := 0
	var open []*ring // those that the sweep has entered and not left
	for _, r := range slices.SortedStableFunc(slices.Values(rings), func(a, b *ring) int {
		return cmp.Or(cmp.Compare(a.bound.Min[0], b.bound.Min[0]), cmp.Compare(b.size(), a.size()))
	}) {
		open = slices.DeleteFunc(open, func(o *ring) bool { return o.bound.Max[0] < r.bound.Min[0] })
		var around *ring
		for _, o := range slices.Backward(open) {
			if steps++; steps > maxNestingSteps {
				return errors.New("the shape has too many rings to match its holes with them, unless it is split into single parts")
			}
			// A ring that is drawn twice is not its own hole, even if rounding makes one copy smaller.
			if o.size() > r.size()*(1+1e-9) && (around == nil || o.size() < around.size()) && o.surrounds(r, &steps) {
				around = o
			}
		}
		if around != nil && around.shell == nil {
			r.shell = around
		}
		open = append(open, r)
	}
	return nil
}

// surrounds reports whether inner lies in r. Rings may touch at corners, so it tests the middles of inner's sides. If
// the two wind opposite ways, inner is meant as a hole, so it is enough that two of three sample sides lie inside. If
// they wind alike, they may be shells that overlap, so every side must lie inside.
func (r *ring) surrounds(inner *ring, steps *int) bool {
	if !r.bound.Contains(inner.bound.Min) || !r.bound.Contains(inner.bound.Max) {
		return false
	}
	sides := len(inner.Ring) - 1
	tests, mayFail := sides, 0
	if r.area*inner.area < 0 {
		tests, mayFail = 3, 1
	}
	for i := 0; i < tests && mayFail >= 0 && *steps <= maxNestingSteps; i++ {
		a, b := inner.Ring[i*sides/tests], inner.Ring[i*sides/tests+1]
		if a != b && !r.holds(orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}, steps) {
			mayFail--
		}
	}
	return mayFail >= 0
}

// holds reports whether p lies in the ring, by counting the sides that a ray from p to the east crosses. It skips the
// runs that lie above or below p, so a coast of a million corners takes a few thousand steps.
func (r *ring) holds(p orb.Point, steps *int) (inside bool) {
	n := len(r.Ring)
	if r.runs == nil {
		for from, length := 0, int(math.Sqrt(float64(n))); from < n; from += length {
			to := min(from+length, n)
			box := r.Ring[from:to].Bound().Extend(r.Ring[to%n])
			r.runs = append(r.runs, run{from, to, box.Min[1], box.Max[1]})
		}
	}
	*steps += len(r.runs)
	for _, run := range r.runs {
		if p[1] < run.low || p[1] > run.high {
			continue
		}
		*steps += run.to - run.from
		for i := run.from; i < run.to; i++ {
			a, b := r.Ring[i], r.Ring[(i+1)%n]
			if (a[1] > p[1]) != (b[1] > p[1]) && p[0] < a[0]+(p[1]-a[1])/(b[1]-a[1])*(b[0]-a[0]) {
				inside = !inside
			}
		}
	}
	return inside
}
