package boundary

import (
	"outskirts/geo"
	"outskirts/osmgraph/internal/graph"
)

// CoveredShare is the part of a source's roads that a boundary must hold to be its coverage.
const CoveredShare = 0.8

// Coverage returns the area that the source seems to cover: its largest complete administrative
// boundary that holds 80% of the roads, else the box in its header, else nil.
func (s *Catalog) Coverage(roads *graph.Blocks) *Area {
	total := roads.Length()
	var best *Area
	bestSize := 0.0
	for _, b := range s.boundaries {
		if b.level == 0 || b.fault != nil {
			continue
		}
		area := geo.NewArea(b.Shape)
		if !roads.Holds(area, CoveredShare*total) {
			continue
		}
		if size := area.Size(); size > bestSize {
			best, bestSize = &b.Area, size
		}
	}
	if best == nil && s.box != nil {
		best = Box(s.box.Min[0], s.box.Min[1], s.box.Max[0], s.box.Max[1])
		best.Name, best.Origin = "", "the box in the file's header"
		// Some tools write a box of zeros, or leave one that is not the data's.
		if !roads.Holds(geo.NewArea(best.Shape), total/100) {
			return nil
		}
	}
	return best
}
