// Package shape gives OSM ways and relations their geometry.
//
// An area that is cut or broken is closed in four steps. Its ways are joined into chains (chain.go),
// the chains' loose ends are paired (pair.go), each gap is filled with a line that keeps outside the
// extract (close.go), and the rings are sorted into shells and holes (nest.go).
package shape

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract"
)

var (
	errNodesMissing = errors.New("nodes are missing")
	errIncomplete   = errors.New("incomplete")
	errNoWays       = errors.New("none of its ways is in the source")
)

// Way returns the geometry of the i-th way. If it returns an error, it also returns as much as it could
// build, which may be nil. That is the parts that are present, as lines, and the likely area if the way is
// closed and enclosed is true.
func (a *Areas) Way(i int, enclosed bool) (orb.Geometry, error) {
	data, w := a.Data, &a.Ways[i]
	if len(w.Nodes) > 0 && !data.LacksAny(w.Nodes) {
		return lineShape(data, w.Nodes, enclosed), nil
	}
	parts, _ := Present(data, w.Nodes)
	var area orb.MultiPolygon
	if enclosed && len(parts) > 0 && isClosed(w.Nodes) {
		area = a.closeArea([]chain{{nodes: w.Nodes, closed: true}}, true)
	}
	return withArea(appendLines(nil, data, w.Nodes), area), errNodesMissing
}

// appendLines appends the parts of a way that are present.
func appendLines(shapes orb.Collection, data *extract.Data, nodes []int32) orb.Collection {
	parts, _ := Present(data, nodes)
	for _, part := range parts {
		shapes = append(shapes, lineShape(data, part, false))
	}
	return shapes
}

func lineShape(data *extract.Data, nodes []int32, enclosed bool) orb.Geometry {
	points := pointsOf(data, nodes)
	switch {
	case len(points) == 1:
		return points[0]
	case enclosed && len(points) > 3 && points[0] == points[len(points)-1]:
		return orb.Polygon{orb.Ring(points)}
	}
	return points
}

func pointsOf(data *extract.Data, nodes []int32) orb.LineString {
	points := make(orb.LineString, len(nodes))
	for i, node := range nodes {
		points[i] = data.Point(node)
	}
	return points
}

// withArea returns some shapes and an area as one geometry, or nil if there is nothing.
func withArea(shapes orb.Collection, area orb.MultiPolygon) orb.Geometry {
	if len(area) > 0 {
		shapes = append(shapes, area)
	}
	if len(shapes) == 0 {
		return nil
	}
	return shapes
}

// Areas is an extract whose relations are each assembled at most once, although a park may be both a site
// and a boundary. Any number of goroutines may use it. They share the shapes, and must not change them.
type Areas struct {
	*extract.Data
	assembled []func() (orb.MultiPolygon, error)
	// extent measures the extract the first time that one of its areas needs closing.
	extent func() *extent
}

// NewAreas returns the Areas of an extract, and assembles none yet.
func NewAreas(data *extract.Data) *Areas {
	a := &Areas{data, make([]func() (orb.MultiPolygon, error), len(data.Relations)), sync.OnceValue(func() *extent { return extentOf(data) })}
	for i := range a.assembled {
		a.assembled[i] = sync.OnceValues(func() (orb.MultiPolygon, error) { return assemble(data, &data.Relations[i]) })
	}
	return a
}

// Of returns the area that the ways of the extract's i-th relation enclose.
func (a *Areas) Of(i int) (orb.MultiPolygon, error) { return a.assembled[i]() }

// Relation returns the area of the i-th relation, or the shapes of its ways if it is not an area relation. If it
// returns an error, it also returns as much as it could build, which may be nil. That is the parts that are present, as
// lines, and the area that they most likely enclose.
func (a *Areas) Relation(i int) (orb.Geometry, error) {
	data, r := a.Data, &a.Relations[i]
	if !IsAreaRelation(r.Tags) {
		return a.memberShapes(r)
	}
	area, err := a.Of(i)
	if err == nil {
		return area, nil
	}
	var lines orb.Collection
	for _, m := range r.Members {
		if m.Way >= 0 {
			lines = appendLines(lines, data, data.Ways[m.Way].Nodes)
		}
	}
	return withArea(lines, a.closeArea(chainsOf(data, r), errors.Is(err, errIncomplete))), err
}

// memberShapes returns the shapes of the ways of a relation such as a route or a site.
func (a *Areas) memberShapes(r *extract.Relation) (orb.Geometry, error) {
	linear := slices.ContainsFunc(r.Tags, IsLinear)
	var shapes orb.Collection
	for _, m := range r.Members {
		if m.Way < 0 {
			continue
		}
		shape, _ := a.Way(int(m.Way), !linear && m.Role != "inner") // a route may well leave the source
		if parts, ok := shape.(orb.Collection); ok {
			shapes = append(shapes, parts...)
		} else if shape != nil {
			shapes = append(shapes, shape)
		}
	}
	if len(shapes) == 0 {
		return nil, errNoWays
	}
	return shapes, nil
}

// assemble joins the ways of a multipolygon or boundary relation into rings.
func assemble(data *extract.Data, r *extract.Relation) (orb.MultiPolygon, error) {
	var members []ringMember
	lacking := 0
	for _, m := range r.Members {
		if !boundsArea(m) {
			continue
		}
		if m.Way < 0 {
			lacking++
			continue
		}
		points := pointsOf(data, data.Ways[m.Way].Nodes)
		if slices.ContainsFunc(points, IsMissing) {
			lacking++
			continue
		}
		members = append(members, points)
	}
	if lacking > 0 {
		return nil, fmt.Errorf("%w: %d of its %d ways are missing or cut", errIncomplete, lacking, lacking+len(members))
	}
	if len(members) == 0 {
		return nil, errNoWays
	}
	return assembleRings(members)
}

// Present splits a way at its missing nodes.
func Present(data *extract.Data, nodes []int32) (parts [][]int32, whole bool) {
	whole = true
	start := 0
	for i, node := range nodes {
		if data.Lacks(node) {
			if i > start {
				parts = append(parts, nodes[start:i])
			}
			start, whole = i+1, false
		}
	}
	if start < len(nodes) {
		parts = append(parts, nodes[start:])
	}
	return parts, whole
}

// IsMissing reports whether a position is that of a node which the source lacks.
func IsMissing(p orb.Point) bool { return math.IsNaN(p[0]) }

// IsAreaRelation reports whether a relation's ways are meant to form rings.
func IsAreaRelation(tags osm.Tags) bool {
	kind := tags.Find("type")
	return kind == "multipolygon" || kind == "boundary"
}

// IsLinear reports whether a tag names a line, even on a closed way.
func IsLinear(tag osm.Tag) bool {
	switch tag.Key {
	case "barrier", "route":
		return true
	case "highway":
		return tag.Value != "services" && tag.Value != "rest_area"
	case "railway":
		return tag.Value != "station" && tag.Value != "platform"
	case "waterway":
		return tag.Value != "riverbank" && tag.Value != "dock" && tag.Value != "boatyard"
	case "natural":
		return slices.Contains([]string{"coastline", "cliff", "ridge", "arete", "tree_row"}, tag.Value)
	case "power":
		return tag.Value == "line" || tag.Value == "minor_line" || tag.Value == "cable"
	case "man_made":
		return tag.Value == "pipeline" || tag.Value == "embankment" || tag.Value == "cutline"
	}
	return false
}
