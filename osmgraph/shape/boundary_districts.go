package shape

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/extract"
)

// Districts returns the complete administrative boundaries of one level, sorted by name. The
// warning, unless empty, names those of that level which belong to the source but cannot be used.
func (s *Catalog) Districts(level int, coverage *Area) (areas []*Area, warning string, err error) {
	var broken []*boundary
	others := map[int]int{}
	for _, b := range s.boundaries {
		switch {
		case b.level == level && b.fault == nil:
			areas = append(areas, &b.Area)
		case b.level == level:
			broken = append(broken, b)
		case b.level > 0 && b.fault == nil:
			others[b.level]++
		}
	}
	if own := slices.DeleteFunc(slices.Clone(broken), isNeighbourOf(coverage)); len(own) > 0 {
		warning = fmt.Sprintf("boundaries of admin_level %d that are incomplete or broken in %s get no region: %s", level, s.name(), list(own))
	}
	if len(areas) > 0 {
		slices.SortStableFunc(areas, func(a, b *Area) int { return cmp.Compare(a.Name, b.Name) })
		return areas, warning, nil
	}
	var levels []string
	for _, l := range slices.Sorted(maps.Keys(others)) {
		levels = append(levels, fmt.Sprintf("%d at level %d", others[l], l))
	}
	next := "it has none at any level, so split by a file"
	if len(levels) > 0 {
		next = "it has " + strings.Join(levels, ", ")
	}
	if len(broken) > 0 {
		next += "; incomplete or broken are " + list(broken)
	}
	return nil, "", fmt.Errorf("%s: no complete administrative boundary of admin_level %d; %s", s.path, level, next)
}

// name returns the source's name without folders.
func (s *Catalog) name() string {
	var names []string
	for _, f := range s.files {
		names = append(names, filepath.Base(f.Path))
	}
	return extract.Name(names)
}

// A BrokenDistrict is an administrative boundary that is incomplete or broken.
type BrokenDistrict struct {
	Name string
	Err  error
	// Inside says that it seems to belong to the extract, and is not a scrap of a neighbour.
	Inside bool
}

// BrokenDistricts returns the boundaries of one level that Districts cannot use.
func (s *Catalog) BrokenDistricts(level int, coverage *Area) (broken []BrokenDistrict) {
	isNeighbour := isNeighbourOf(coverage)
	for _, b := range s.where(func(b *boundary) bool { return b.level == level && b.fault != nil }) {
		_, err := s.usable(b)
		broken = append(broken, BrokenDistrict{b.Name, err, !isNeighbour(b)})
	}
	return broken
}

// isNeighbourOf returns a function that tells whether an unusable boundary is just a scrap of a
// neighbouring district. If the coverage comes from a relation, a neighbour is a boundary with no way well
// inside the coverage. Otherwise, every boundary that the source has cut off counts as a neighbour.
func isNeighbourOf(coverage *Area) func(*boundary) bool {
	if coverage == nil || !relationOrigin.MatchString(coverage.Origin) {
		return func(b *boundary) bool { return b.clipped }
	}
	const margin = 200 // metres; two sides often draw their common border a little differently
	var rings []orb.Geometry
	for _, polygon := range coverage.Shape {
		for _, ring := range polygon {
			rings = append(rings, orb.LineString(ring))
		}
	}
	area, border := geo.NewArea(coverage.Shape), geo.NewIndex(rings)
	return func(b *boundary) bool {
		return !slices.ContainsFunc(b.samples, func(p orb.Point) bool { return area.Contains(p) && !border.Any(p, margin) })
	}
}
