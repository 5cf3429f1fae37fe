package region

import (
	"context"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/geom"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
)

// The files assess*.go score the places that a user gives, and say which rules they fail.
//
// What depends on the whole source is found at ingest, and stored with a region's graph. Everything else is added when
// the region is solved.

// An assessor judges parcels on a whole source. Its methods are safe for concurrent use.
type assessor struct {
	*scorer
	roads *geo.Index
}

// newAssessor prepares to judge parcels.
func newAssessor(m *measure.Inputs) *assessor {
	return &assessor{newScorer(m.Model), entranceRoads(m)}
}

// verdicts hold what ingest finds out about a region's parcels.
type verdicts struct {
	parcels []osmgraph.Parcel
	// joins holds the edge that each parcel's limiting site joins.
	joins []int32
}

// Judge finds each parcel's entrance and its score there, and asks every limit whether the parcel passes.
func (a *assessor) Judge(ctx context.Context, parcels []osmgraph.Parcel, cutters []Cutter) (*verdicts, error) {
	v := &verdicts{slices.Clone(parcels), make([]int32, len(parcels))}
	return v, work.For(ctx, len(parcels), func(i int) {
		p := &v.parcels[i]
		p.Position, p.Free = geom.Centroid(p.Shape), math.Inf(1)
		const bulge = 1.001 // a long side is no geodesic, and may reach beyond its corners
		for line := range geom.Lines(p.Shape) {
			for _, corner := range line {
				p.Radius = max(p.Radius, bulge*geo.Distance(p.Position, corner))
			}
		}
		if polygons := geom.Polygons(p.Shape); len(polygons) > 0 {
			p.Area = geo.NewArea(polygons)
		}
		if a.findEntrance(p) > osmgraph.FarthestRoad {
			p.Fails = []string{osmgraph.ByNoRoad}
		}
		score := a.score(p)
		p.LimitingSite, p.Distance, v.joins[i] = score.site, score.distance, score.edge
		p.Slope = a.slopeOf(p)
		p.Fails = append(p.Fails, judge(p, a.Network, cutters)...)
		p.Clearance = a.ClearanceOf(p)
		p.Area = nil
	})
}

// Keep adds to the sets those edges and sites of the source that the region's graph needs for its parcels:
// the edges of the entrances, the limiting sites, and the edges that those sites join.
func (v *verdicts) Keep(edges, sites *flat.Set) {
	for i, p := range v.parcels {
		if edges.Add(p.Entrance.Edge); p.LimitingSite >= 0 {
			edges.Add(v.joins[i])
			sites.Add(p.LimitingSite)
		}
	}
}

// Renumbered returns the parcels with their edges and sites numbered as in a region's graph. sourceEdges and
// sourceSites hold the source's number for each edge and site of that graph.
func (v *verdicts) Renumbered(sourceEdges, sourceSites []int32) []osmgraph.Parcel {
	for i := range v.parcels {
		p := &v.parcels[i]
		edge, _ := slices.BinarySearch(sourceEdges, p.Entrance.Edge)
		p.Entrance.Edge = int32(edge)
		if site, found := slices.BinarySearch(sourceSites, p.LimitingSite); found {
			p.LimitingSite = int32(site)
		}
	}
	return v.parcels
}
