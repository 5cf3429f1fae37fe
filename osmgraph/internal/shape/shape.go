// Package shape gives OSM ways and relations their geometry.
package shape

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/rings"
)

var (
	errNodesMissing = errors.New("nodes are missing")
	errNoWays       = errors.New("none of its ways is in the source")
)

// Way returns a way's geometry. With an error it returns what is left of it, which may be nil.
func Way(data *extract.Data, w *extract.Way, enclosed bool) (orb.Geometry, error) {
	parts, whole := Present(data, w.Nodes)
	if !whole || len(parts) == 0 {
		var rest orb.Collection
		for _, nodes := range parts {
			rest = append(rest, lineShape(data, nodes, false))
		}
		return nilIfEmpty(rest), errNodesMissing
	}
	return lineShape(data, w.Nodes, enclosed), nil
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
		points[i] = data.Points[node]
	}
	return points
}

func nilIfEmpty(c orb.Collection) orb.Geometry {
	if len(c) == 0 {
		return nil
	}
	return c
}

// Relation returns a relation's area, or the shapes of its ways if it is of another type. With
// an error it returns what is left: the outer ways that are closed as areas, and the others as lines.
func Relation(data *extract.Data, r *extract.Relation) (orb.Geometry, error) {
	var fault error
	if IsAreaRelation(r.Tags) {
		area, err := Area(data, r)
		if err == nil {
			return area, nil
		}
		fault = err
	}
	linear := slices.ContainsFunc(r.Tags, IsLinear) && !IsAreaRelation(r.Tags)
	var rest orb.Collection
	for _, m := range r.Members {
		if m.Way < 0 {
			continue
		}
		shape, _ := Way(data, &data.Ways[m.Way], !linear && m.Role != "inner") // a route may well leave the source
		if parts, ok := shape.(orb.Collection); ok {
			rest = append(rest, parts...)
		} else if shape != nil {
			rest = append(rest, shape)
		}
	}
	if fault == nil && len(rest) == 0 {
		fault = errNoWays
	}
	return nilIfEmpty(rest), fault
}

// Area assembles the rings of a multipolygon or boundary relation.
func Area(data *extract.Data, r *extract.Relation) (orb.MultiPolygon, error) {
	var members []rings.Member
	lacking := 0
	for _, m := range r.Members {
		if m.Role == "subarea" || m.Role == "label" || m.Role == "admin_centre" {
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
		members = append(members, rings.Member{Points: points, Role: m.Role})
	}
	if lacking > 0 {
		return nil, fmt.Errorf("incomplete: %d of its %d ways are missing or cut", lacking, lacking+len(members))
	}
	if len(members) == 0 {
		return nil, errNoWays
	}
	return rings.Assemble(members)
}

// Present splits a way at its missing nodes.
func Present(data *extract.Data, nodes []int32) (parts [][]int32, whole bool) {
	whole = true
	start := 0
	for i, node := range nodes {
		if IsMissing(data.Points[node]) {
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
