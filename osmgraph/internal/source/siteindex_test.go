package source

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/internal/graph"
)

func TestSiteIndexFindsTheSameWhateverItBorrows(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	somewhere := func() orb.Point { return orb.Point{10 + r.Float64()/20, 50 + r.Float64()/20} }
	sites := make([]graph.Site, 60)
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
		borrowed.shapes = geo.NewIndex(shapes)
		x := newSiteIndex(sites, borrowed)
		for range 100 {
			p, margin := somewhere(), 300*float64(r.IntN(3))
			least := math.Inf(1)
			for _, s := range sites {
				least = min(least, geo.Distance(p, s.Shape.(orb.Point)))
			}
			got, want := map[int32]bool{}, map[int32]bool{}
			for i, s := range sites {
				if geo.Distance(p, s.Shape.(orb.Point)) <= least+margin {
					want[int32(i)] = true
				}
			}
			if x.Nearest(p, margin, func(i int32) { got[i] = true }); !maps.Equal(got, want) {
				t.Fatalf("share %g, margin %g: got %v, want %v", share, margin, got, want)
			}
			if x.HoldsAny(p, least-0.1) || !x.HoldsAny(p, least+0.1) {
				t.Fatalf("share %g: the nearest site is not at %g m", share, least)
			}
		}
	}
}
