package draw

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestNorthIsUpAndEastIsRight(t *testing.T) {
	if p := ProjectAbout(orb.Point{179.9, 60}, nil).At(orb.Point{-179.9, 60.1}); p[0] <= 0 || p[1] >= 0 {
		t.Errorf("a point to the north-east lies at %v", p)
	}
}

func TestBetweenLeadsFromOneProjectionToAnother(t *testing.T) {
	from, to := ProjectAbout(orb.Point{179.5, 62}, nil), ProjectAbout(orb.Point{-178, 61}, nil)
	p := orb.Point{179.7, 62.1}
	if off := planar.Distance(SimilarityBetween(from, to, from.Origin()).Apply(from.At(p)), to.At(p)); off > 10 {
		t.Errorf("a point 15 km from the origin is %g m off", off)
	}
}
