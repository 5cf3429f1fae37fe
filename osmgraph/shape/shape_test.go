package shape

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/internal/geom"
	"outskirts/osmgraph/extract"
)

// A drawing is an extract on the equator, in units of 0.001° from a meridian.
type drawing struct {
	extract.Data
	lon    float64
	nodeAt map[orb.Point]int32
}

// gone stands for both coordinates of a missing node.
const gone = 9999

func (d *drawing) point(x, y float64) orb.Point {
	return orb.Point{geom.Wrap(d.lon + x/1000), y / 1000}
}

func (d *drawing) coord(x, y float64) extract.Coord {
	p := d.point(x, y)
	return extract.Coord{Lon: int32(math.Round(p[0] * 1e7)), Lat: int32(math.Round(p[1] * 1e7))}
}

// way adds a way through x, y pairs, and returns it as a member with a role.
func (d *drawing) way(role string, xy ...float64) extract.Member {
	var w extract.Way
	for i := 0; i < len(xy); i += 2 {
		at := orb.Point{xy[i], xy[i+1]}
		if _, known := d.nodeAt[at]; !known {
			d.nodeAt[at], d.Coords = int32(len(d.Coords)), append(d.Coords, extract.Missing)
			if at[0] != gone {
				d.Coords[len(d.Coords)-1] = d.coord(at[0], at[1])
			}
		}
		w.Nodes = append(w.Nodes, d.nodeAt[at])
	}
	d.Ways = append(d.Ways, w)
	return extract.Member{Way: int32(len(d.Ways) - 1), Role: role}
}

func (d *drawing) outer(xy ...float64) extract.Member { return d.way("outer", xy...) }
func (d *drawing) inner(xy ...float64) extract.Member { return d.way("inner", xy...) }

func square(x, y, side float64) []float64 {
	return []float64{x, y, x + side, y, x + side, y + side, x, y + side, x, y}
}

// newDrawing fills a country, which lies within 100 by 100 units, with a grid of roads and houses.
func newDrawing(lon float64, country func(x, y float64) bool) *drawing {
	d := &drawing{lon: lon, nodeAt: map[orb.Point]int32{}}
	for i := range 21 * 21 {
		x, y := float64(i%21*5), float64(i/21*5)
		if !country(x, y) {
			continue
		}
		d.Nodes = append(d.Nodes, extract.Node{At: d.coord(x, y)})
		for _, next := range []orb.Point{{x + 5, y}, {x, y + 5}} {
			if max(next[0], next[1]) <= 100 && country(next[0], next[1]) {
				road := d.way("", x, y, next[0], next[1])
				d.Ways[road.Way].Tags = osm.Tags{{Key: "highway", Value: "road"}}
			}
		}
	}
	return d
}

func (d *drawing) relation(members ...extract.Member) (orb.Geometry, error) {
	d.Relations = []extract.Relation{{Tags: osm.Tags{{Key: "type", Value: "multipolygon"}}, Members: members}}
	return NewAreas(&d.Data).Relation(0)
}

var absent = extract.Member{Way: -1, Role: "outer"}

func everywhere(_, _ float64) bool { return true }

func TestCutAndBrokenAreas(t *testing.T) {
	type members = []extract.Member
	in := func(x, y, left, bottom, side float64) bool {
		return x > left && x < left+side && y > bottom && y < bottom+side
	}
	for name, c := range map[string]struct {
		country, want func(x, y float64) bool
		draw          func(d *drawing) members
	}{
		"at an edge": {everywhere, func(x, y float64) bool { return x > 72 && y > 22 && y < 62 }, func(d *drawing) members {
			return members{d.outer(104, 22, 72, 22, 72, 62, 104, 62), absent}
		}},
		"in a corner": {everywhere, func(x, y float64) bool { return x > 62 && y > 52 }, func(d *drawing) members {
			return members{d.outer(62, 103, 62, 52), d.outer(103, 52, 62, 52), absent}
		}},
		"a straight line across a corner": {everywhere, func(x, y float64) bool { return x+y < 42 }, func(d *drawing) members {
			return members{d.outer(-2, 44, 44, -2), absent}
		}},
		"nodes missing": {everywhere, func(x, y float64) bool { return x > 62 && y > 52 }, func(d *drawing) members {
			return members{d.outer(gone, 1, 62, 100, 62, 52, 100, 52, gone, 2), d.outer(gone, 1, gone, 3, gone, 2)}
		}},
		"at a concave border": {
			func(x, y float64) bool { return x <= 50 || y <= 50 },
			func(x, y float64) bool { return x > 42 && y > 42 && x < 82 && y < 82 },
			func(d *drawing) members { return members{d.outer(52, 82, 42, 82, 42, 42, 82, 42, 82, 52), absent} },
		},
		"in a bay, where the chord crosses a cape": {
			func(x, y float64) bool { return y <= 50 || x >= 45 && x <= 55 && y <= 70 },
			func(_, _ float64) bool { return false },
			func(d *drawing) members {
				return members{d.outer(22, 62, 22, 52, 42, 52, 42, 72, 58, 72, 58, 52, 78, 52, 78, 62), absent}
			},
		},
		"two banks": {everywhere, func(_, y float64) bool { return y > 42 && y < 57 }, func(d *drawing) members {
			return members{d.outer(-3, 42, 50, 42, 108, 42), absent, d.outer(-9, 57, 102, 57), absent}
		}},
		"two rings at opposite edges": {everywhere, func(x, y float64) bool { return (x < 12 || x > 88) && y > 42 && y < 57 }, func(d *drawing) members {
			return members{d.outer(-3, 42, 12, 42, 12, 57, -3, 57), absent, d.outer(103, 42, 88, 42, 88, 57, 103, 57), absent}
		}},
		"whole and cut rings and holes": {everywhere, func(x, y float64) bool {
			return in(x, y, 2, 2, 10) || in(x, y, 67, 37, 5) || x > 52 && y > 22 && y < 82 && !in(x, y, 62, 32, 15) && !in(x, y, 92, 57, 15)
		}, func(d *drawing) members {
			return members{d.outer(square(2, 2, 10)...), d.outer(104, 22, 52, 22, 52, 82, 104, 82), absent,
				d.inner(square(62, 32, 15)...), d.outer(square(67, 37, 5)...), d.inner(108, 57, 92, 57, 92, 72, 108, 72), absent}
		}},
		"a neighbour's scrap": {everywhere, func(x, _ float64) bool { return x > 97 }, func(d *drawing) members {
			return members{d.outer(300, -200, 97, -10, 97, 110, 300, 400), absent, absent}
		}},
		"a reserve around the country": {everywhere, func(_, _ float64) bool { return false }, func(d *drawing) members {
			return members{d.outer(110, -3, -3, -3, -3, 103, 110, 103), absent}
		}},
		"the country is a hole": {everywhere, func(_, _ float64) bool { return false }, func(d *drawing) members {
			return members{absent, d.inner(square(-2, -2, 104)...)}
		}},
		"only a small hole": {everywhere, func(_, _ float64) bool { return false }, func(d *drawing) members {
			return members{absent, d.inner(square(22, 22, 10)...)}
		}},
		"a hole shows the side": {everywhere, func(x, y float64) bool { return x > 32 && !in(x, y, 42, 12, 45) }, func(d *drawing) members {
			return members{d.outer(32, -3, 32, 103), absent, d.inner(square(42, 12, 45)...)}
		}},
		"left open by mistake": {everywhere, func(x, y float64) bool { return in(x, y, 22, 22, 40) }, func(d *drawing) members {
			return members{d.outer(22, 22, 62, 22), d.outer(62, 22, 62, 62, 22, 62)}
		}},
		"crosses itself": {everywhere, func(x, y float64) bool { return math.Abs(y-42) < math.Abs(x-44) && x > 24 && x < 64 }, func(d *drawing) members {
			return members{d.outer(24, 22, 64, 62, 64, 22, 24, 62, 24, 22)}
		}},
		"overlapping rings": {everywhere, func(x, y float64) bool { return in(x, y, 22, 22, 30) || in(x, y, 42, 42, 30) }, func(d *drawing) members {
			return members{d.outer(square(22, 22, 30)...), d.outer(square(42, 42, 30)...)}
		}},
	} {
		for _, lon := range []float64{10, 179.93} {
			t.Run(fmt.Sprint(name, " at ", lon), func(t *testing.T) {
				d := newDrawing(lon, c.country)
				drawn := c.draw(d)
				shape, err := d.relation(drawn...)
				if err == nil {
					t.Error("no error")
				}
				d.check(t, shape, c.country, c.want)
				index := geo.NewIndex([]orb.Geometry{shape})
				for _, m := range drawn {
					if m.Way < 0 {
						continue
					}
					for _, p := range pointsOf(&d.Data, d.Ways[m.Way].Nodes) {
						if !IsMissing(p) && !index.Any(p, 1) {
							t.Errorf("the node at %v keeps no setback", p)
						}
					}
				}
			})
		}
	}
}

// check compares a shape with the wanted one at every junction of the country's roads.
func (d *drawing) check(t *testing.T, shape orb.Geometry, country, want func(x, y float64) bool) {
	t.Helper()
	index := geo.NewIndex([]orb.Geometry{shape})
	var wrong []orb.Point
	for i := range 21 * 21 {
		if x, y := float64(i%21*5), float64(i/21*5); country(x, y) && index.Any(d.point(x, y), 0) != want(x, y) {
			wrong = append(wrong, orb.Point{x, y})
		}
	}
	if len(wrong) > 0 {
		t.Errorf("%d junctions are on the wrong side, such as %v", len(wrong), wrong[:min(len(wrong), 5)])
	}
}

func TestCutWay(t *testing.T) {
	d := newDrawing(10, everywhere)
	band := d.outer(gone, 1, 0, 42, 100, 42, gone, 2, 100, 57, 0, 57, gone, 1)
	open := d.outer(gone, 1, 0, 42, 100, 42, 100, 57)
	shape, err := NewAreas(&d.Data).Way(int(band.Way), true)
	if err == nil || shape.Dimensions() != 2 {
		t.Fatalf("got %v, %v", shape, err)
	}
	d.check(t, shape, func(x, _ float64) bool { return x > 0 && x < 100 }, func(_, y float64) bool { return y > 42 && y < 57 })
	for way, enclosed := range map[int32]bool{band.Way: false, open.Way: true} {
		if shape, err := NewAreas(&d.Data).Way(int(way), enclosed); err == nil || shape.Dimensions() != 1 {
			t.Errorf("a line became %v, %v", shape, err)
		}
	}
}

func TestOnlyTownMayBeCut(t *testing.T) {
	d := newDrawing(10, everywhere)
	d.Nodes = slices.DeleteFunc(d.Nodes, func(n extract.Node) bool { return n.At.Point()[0] < 10.078 || n.At.Point()[1] < 0.078 })
	shape, _ := d.relation(d.outer(77, 103, 77, 77, 103, 77), absent)
	d.check(t, shape, everywhere, func(x, y float64) bool { return x > 77 && y > 77 })
}

func TestRandomRelationsGiveValidShapes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	d := newDrawing(179.95, everywhere)
	for range fixture.Rounds(300) {
		members := []extract.Member{absent}[:rng.IntN(2)]
		for range rng.IntN(8) {
			var xy []float64
			for range rng.IntN(6) {
				xy = append(xy, []float64{gone, 0, 30, 60, 120}[rng.IntN(5)], float64(rng.IntN(3)*55))
			}
			members = append(members, d.way([]string{"outer", "inner", ""}[rng.IntN(3)], xy...))
		}
		shape, _ := d.relation(members...)
		parts, _ := shape.(orb.Collection)
		for _, part := range parts {
			area, _ := part.(orb.MultiPolygon)
			for _, polygon := range area {
				for _, ring := range polygon {
					if b := ring.Bound(); !ring.Closed() || !(b.Min[0] >= -180 && b.Max[0] <= 180) {
						t.Fatalf("bad ring %v", ring)
					}
				}
			}
		}
	}
}

// BenchmarkManyMembers closes an unsorted ring that lacks every other way.
func BenchmarkManyMembers(b *testing.B) {
	for _, n := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			d := newDrawing(10, everywhere)
			members := []extract.Member{absent}
			for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(n) {
				y0, x0 := math.Sincos(2 * math.Pi * float64(i) / float64(n))
				y1, x1 := math.Sincos(2 * math.Pi * (float64(i) + 0.6) / float64(n))
				members = append(members, d.outer(50+40*x0, 50+40*y0, 50+40*x1, 50+40*y1))
			}
			for b.Loop() {
				if shape, _ := d.relation(members...); shape.Dimensions() != 2 {
					b.Fatal("no area")
				}
			}
		})
	}
}
