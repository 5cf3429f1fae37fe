package decode

import (
	"fmt"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// The types of a MultiPatch's parts.
const (
	triangleStrip = iota
	triangleFan
	outerRing
	innerRing
	firstRing // of a polygon whose further rings are plainRings
	plainRing
)

// patch returns the ground under a MultiPatch, which is a 3D surface. kinds holds the type of each part.
func patch(parts [][]orb.Point, kinds []byte) (orb.Geometry, error) {
	var faces []orb.Polygon
	takesHoles := false // whether the last face began with a firstRing
	for i, p := range parts {
		switch kind := count(kinds[4*i:]); {
		case kind == triangleStrip || kind == triangleFan:
			for k := 2; k < len(p); k++ {
				a, b := p[k-2], p[k-1]
				if kind == triangleFan {
					a = p[0]
				} else if k%2 == 1 {
					a, b = b, a // so that all of a strip's triangles face the same way
				}
				faces = append(faces, orb.Polygon{{a, b, p[k], a}})
			}
			takesHoles = false
		case kind > plainRing:
			return nil, fmt.Errorf("the shape is damaged: a part's type is %d", kind)
		case !hasInside(p):
		case kind == innerRing && faces != nil, kind == plainRing && takesHoles:
			faces[len(faces)-1] = append(faces[len(faces)-1], p)
		default:
			faces, takesHoles = append(faces, orb.Polygon{p}), kind == firstRing
		}
	}
	return geom.Footprint(faces), nil
}
