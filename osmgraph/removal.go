package osmgraph

import (
	"cmp"
	"slices"
)

// A Removal is the length of road that one rule or limit removed from a region's candidates.
type Removal struct {
	Rule   string  `json:"rule"`
	Length float64 `json:"length_m"`
}

// Removals returns the total length of the region's candidate spans, and the length of road that each rule
// or limit removed, the longest first.
func (g *Graph) Removals() (candidates float64, removed []Removal) {
	for _, s := range g.Spans {
		if s.RemovedBy == "" {
			candidates += s.To - s.From
			continue
		}
		i := slices.IndexFunc(removed, func(r Removal) bool { return r.Rule == s.RemovedBy })
		if i < 0 {
			i, removed = len(removed), append(removed, Removal{Rule: s.RemovedBy})
		}
		removed[i].Length += s.To - s.From
	}
	slices.SortStableFunc(removed, func(a, b Removal) int { return cmp.Compare(b.Length, a.Length) })
	return candidates, removed
}

// These are the reasons for removing road, or for ruling out a parcel, that have no job key of their own. Packages rule
// and measure define the other reasons.
const (
	ByCoverage  = "outside_coverage"
	ByNoSite    = "network_without_site"
	ByTruck     = "truck"
	ByPlot      = "plot"
	BySlope     = "slope"
	ByNoTerrain = "no_terrain"
	ByUnserved  = "unserved"
	ByNoRoad    = "no_road"
)
