package geo

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

// blockOf returns a small line, and the plain bound of its wrapped points.
func (s scene) blockOf() (orb.LineString, orb.Bound) {
	l := orb.LineString{s.point()}
	for range 4 {
		l = append(l, s.step(l[0], 0.08*s.Float64(), 7*s.Float64()))
	}
	l = wrapped(l)
	return l, l.Bound()
}

func TestSideAgreesWithInside(t *testing.T) {
	inScenes(t, func(t *testing.T, s scene) {
		area := NewArea(wrapped(orb.MultiPolygon{s.polygon(5), s.polygon(6), s.polygon(100)}))
		seen := map[int]int{}
		for range 600 {
			l, b := s.blockOf()
			side := area.Side(b)
			seen[side]++
			switch side {
			case 1:
				wantShares(t, l, area.Inside(l), 0, 1)
			case -1:
				wantShares(t, l, area.Inside(l))
			}
		}
		if seen[1] == 0 || seen[-1] < 200 {
			t.Errorf("too few sure answers: %v", seen)
		}
	})
}

func TestManyPointsAgreesWithContains(t *testing.T) {
	inScenes(t, func(t *testing.T, s scene) {
		shape := wrapped(orb.MultiPolygon{s.polygon(5), s.polygon(100)})
		area := NewArea(shape)
		contains, points := area.ManyPoints(), slices.Clone(shape[1][0])
		for range 600 {
			points = append(points, s.point())
		}
		for _, p := range points {
			if contains(p) != area.Contains(p) {
				t.Errorf("%v: got %v", p, contains(p))
			}
		}
	})
}

func TestMayReachMissesNothing(t *testing.T) {
	inScenes(t, func(t *testing.T, s scene) {
		x, cleared := indexOf(s.shapes()), 0
		for i := range 600 {
			l, b := s.blockOf()
			radius := s.size * 0.05 * float64(i%3)
			if x.MayReach(b, radius) {
				continue
			}
			cleared++
			if hit, _ := x.Nearest(l); hit.Distance <= radius {
				t.Fatalf("%v is cleared for %v m, but %+v is near", b, radius, hit)
			}
		}
		if cleared < 50 {
			t.Errorf("only %d boxes are cleared", cleared)
		}
	})
}

func TestBlocksByArithmetic(t *testing.T) {
	holed := orb.Polygon{box(170, -9, 180, 9)[0], box(172, -1, 174, 1)[0]}
	area, x := NewArea(orb.MultiPolygon{holed}), NewIndex([]orb.Geometry{holed})
	for name, c := range map[string]struct {
		box  orb.Polygon
		side int
	}{
		"deep inside":     {box(176, 4, 177, 5), 1},
		"in the hole":     {box(172.9, -0.1, 173.1, 0.1), -1},
		"around the hole": {box(171, -2, 175, 2), 0},
		"around it all":   {box(160, -20, 180, 20), 0},
		"touching":        {box(169, 0, 170, 1), 0},
		"touching at 180": {box(-180, 0, -179, 1), 0},
		"across 180":      {box(-179, 40, 179, 41), 0},
		"far away":        {box(0, 0, 1, 1), -1},
	} {
		b := c.box.Bound()
		if side, reach := area.Side(b), x.MayReach(b, 10); side != c.side || reach != (c.side >= 0) {
			t.Errorf("%s: Side = %d, MayReach = %v, want side %d", name, side, reach, c.side)
		}
	}
}
