package osmgraph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/travel"
)

func TestDemandJoinsTheNearestRoadFromEveryBand(t *testing.T) {
	s, r := newSketch(), rand.New(rand.NewPCG(1, 2))
	s.home(0, 0)
	for y := 0.0; y < 300e3; y += 60e3 { // rungs that reach far out from a long road
		s.road(0, y, 0, y+60e3)
		s.road(0, y, 100e3, y)
	}
	source := s.open(t, plainRules())
	points := make([]orb.Point, 70_000)
	for i := range points {
		points[i] = s.at(120e3*r.Float64(), 300e3*r.Float64())
	}
	points[0] = s.at(0, -900e3)
	joints := slices.Repeat([]travel.Joint{travel.NoJoint}, len(points))
	must(t, travel.New(source.Network, nil, nil, 0).Join(t.Context(), points, joints))
	roads, _ := source.Index(func(int32) bool { return true })
	for i, p := range points {
		if hit, _ := roads.Nearest(p); int(joints[i].Edge) != hit.Shape || joints[i].Gap != hit.Distance {
			t.Fatalf("%v joins at %v, want %v", p, joints[i], hit)
		}
	}
}
