package scenario

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/osmgraph"
)

func listOf(sites []osmgraph.Site) *osmgraph.SiteList {
	list := &osmgraph.SiteList{}
	for _, s := range sites {
		list.Add(s)
	}
	return list
}

func TestSiteIndexFindsTheSameWhateverItBorrows(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	somewhere := func() orb.Point { return orb.Point{10 + r.Float64()/20, 50 + r.Float64()/20} }
	sites := make([]osmgraph.Site, 60)
	for i := range sites {
		sites[i].Shape = somewhere()
	}
	for _, share := range []float64{0, 0.1, 0.9, 1} {
		var borrowed sitePart
		var shapes []orb.Geometry
		for i, s := range sites {
			if r.Float64() < share {
				borrowed.sites, shapes = append(borrowed.sites, int32(i)), append(shapes, s.Shape)
			}
		}
		index := geo.NewIndex(shapes)
		borrowed.shapes = func() *geo.Index { return index }
		x := newSiteIndex(listOf(sites), borrowed)
		for range 100 {
			p := somewhere()
			least := math.Inf(1)
			for _, s := range sites {
				least = min(least, geo.Distance(p, s.Shape.(orb.Point)))
			}
			if got := x.distanceAtMost(p, 50); got < least || got > 1.01*(least+50) {
				t.Fatalf("share %g: got %g m as a bound on %g m", share, got, least)
			}
			if x.HoldsAny(p, least-0.1) || !x.HoldsAny(p, least+0.1) {
				t.Fatalf("share %g: the nearest site is not at %g m", share, least)
			}
		}
	}
}

func TestNearestVisitsTheNearestSiteOfEveryPoint(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 1))
	for _, extent := range []float64{0.05, 0.5, 5, 60} { // degrees
		somewhere := func() orb.Point { return orb.Point{10 + extent*r.Float64(), 10 + extent*r.Float64()} }
		sites := make([]osmgraph.Site, 300)
		for i := range sites {
			sites[i].Shape = somewhere()
		}
		circles, middle := make([]osmgraph.Circle, 40), somewhere()
		for i := range circles {
			circles[i] = osmgraph.Circle{Center: geo.Move(middle, extent*2e4*r.Float64(), extent*2e4*r.Float64()), Radius: 300 * r.Float64()}
		}
		visited := flat.NewSet(len(sites))
		index := newSiteIndex(listOf(sites), sitePart{})
		if err := (&Model{Source: &Source{SiteIndex: index}, guarded: index}).NearestSites(t.Context(), circles, visited.Share); err != nil {
			t.Fatal(err)
		}
		for _, c := range circles {
			north, east := math.Sincos(2 * math.Pi * r.Float64())
			p, distances := geo.Move(c.Center, c.Radius*east, c.Radius*north), make([]float64, len(sites))
			for i, s := range sites {
				distances[i] = geo.Distance(p, s.Shape.(orb.Point))
			}
			if nearest := slices.Index(distances, slices.Min(distances)); !visited.Has(int32(nearest)) {
				t.Errorf("extent %g: site %d is the nearest to %v, but was not visited", extent, nearest, p)
			}
		}
		if count := len(visited.Number()); count > len(sites)*2/3 {
			t.Errorf("extent %g: %d of %d sites were visited", extent, count, len(sites))
		}
	}
}
