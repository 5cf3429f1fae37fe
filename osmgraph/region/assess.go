package region

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/geom"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/scenario"
)

// The code in the files assess*.go scores the places that a user gives, and says which rules they fail.
//
// What depends on the whole source is found at ingest, and stored with a region's graph. The rest is
// added when the region is solved.

const parcelTable = "parcels"

// An Assessor judges parcels on a whole source. Its methods are safe for concurrent use.
type Assessor struct {
	*scorer
	roads *geo.Index
}

// newAssessor prepares to judge parcels.
func newAssessor(m *scenario.Model) *Assessor {
	return &Assessor{newScorer(m), entranceRoads(m)}
}

// Verdicts hold what ingest finds out about a region's parcels.
type Verdicts struct {
	parcels []osmgraph.Parcel
	scores  []score
	fails   []string
}

// Judge finds each parcel's entrance and its score there, and asks every limit whether the parcel passes.
func (a *Assessor) Judge(ctx context.Context, parcels []osmgraph.Parcel, cutters []measure.Cutter) (*Verdicts, error) {
	v := &Verdicts{slices.Clone(parcels), make([]score, len(parcels)), make([]string, len(parcels))}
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
		var fails []string
		if a.findEntrance(p) > farthestRoad {
			fails = append(fails, measure.ByNoRoad)
		}
		v.scores[i], v.fails[i] = a.score(p), strings.Join(append(fails, measure.Judge(p, a.Network, cutters)...), "\n")
		p.Area = nil
	})
}

// Keep adds to the sets those edges and sites of the source that the region's graph needs for its parcels:
// the edges of the entrances, the limiting sites, and the edges that those sites join.
func (v *Verdicts) Keep(edges, sites *flat.Set) {
	for i := range v.parcels {
		if edges.Add(v.parcels[i].Entrance.Edge); v.scores[i].site >= 0 {
			edges.Add(v.scores[i].edge)
			sites.Add(v.scores[i].site)
		}
	}
}

// Store adds the parcels to a region's graph, given the source's numbers of its edges and sites.
func (v *Verdicts) Store(g *osmgraph.Graph, sourceEdges, sourceSites []int32) {
	t, n := g.Table(parcelTable), len(v.parcels)
	for _, name := range intColumns {
		t.Ints[name] = make([]int32, n)
	}
	for _, name := range floatColumns {
		t.Floats[name] = make([]float64, n)
	}
	t.Floats["free"], t.Ints["own_buildings"] = make([]float64, n), make([]int32, n)
	t.Texts["name"], t.Texts["fails"], t.Shapes = make([]string, n), v.fails, make([]orb.Geometry, n)
	for i, p := range v.parcels {
		edge, _ := slices.BinarySearch(sourceEdges, p.Entrance.Edge)
		site, found := slices.BinarySearch(sourceSites, v.scores[i].site)
		if !found {
			site = -1
		}
		t.Ints["id"][i], t.Ints["edge"][i], t.Ints["site"][i] = int32(p.ID), int32(edge), int32(site)
		t.Floats["offset"][i], t.Floats["gap"][i], t.Floats["site_distance"][i] = p.Entrance.Offset, p.Gap, v.scores[i].distance
		t.Floats["free"][i], t.Ints["own_buildings"][i] = p.Free, int32(p.OwnBuildings)
		if t.Texts["name"][i], t.Shapes[i] = p.Name, p.Shape; p.Outside {
			t.Ints["outside"][i] = 1
		}
		p.Entrance.Edge = int32(edge)
		g.Parcels = append(g.Parcels, p)
	}
}

var (
	intColumns   = []string{"id", "outside", "edge", "site"}
	floatColumns = []string{"offset", "gap", "site_distance"}
)

// Assessments reads the parcels of a region whose candidates have been narrowed, and completes their assessments.
func Assessments(ctx context.Context, s *measure.Search) ([]measure.Assessment, error) {
	t := s.Optional[parcelTable]
	if t == nil {
		return nil, nil
	}
	damaged := errors.New("the stored table of parcels does not fit the graph; run ingest on the source again")
	n := len(t.Shapes)
	if len(t.Texts["name"]) != n || len(t.Texts["fails"]) != n ||
		slices.ContainsFunc(intColumns, func(name string) bool { return len(t.Ints[name]) != n }) ||
		slices.ContainsFunc(floatColumns, func(name string) bool { return len(t.Floats[name]) != n }) {
		return nil, damaged
	}
	all := make([]measure.Assessment, n)
	for i := range all {
		edge, site := t.Ints["edge"][i], t.Ints["site"][i]
		if edge < 0 || int(edge) >= len(s.Edges) || int(site) >= len(s.Sites) || t.Shapes[i] == nil || !(t.Floats["offset"][i] >= 0) {
			return nil, damaged
		}
		a := &all[i]
		a.Parcel = osmgraph.Parcel{
			ID: int(t.Ints["id"][i]), Name: t.Texts["name"][i], Shape: t.Shapes[i], Outside: t.Ints["outside"][i] != 0,
			Entrance: osmgraph.Point{Edge: edge, Offset: min(t.Floats["offset"][i], s.Edges[edge].Length)}, Gap: t.Floats["gap"][i],
		}
		a.Free, a.OwnBuildings = math.Inf(1), -1
		if free, own := t.Floats["free"], t.Ints["own_buildings"]; len(free) == n && len(own) == n { // format 2 may lack them
			a.Free, a.OwnBuildings = free[i], int(own[i])
		}
		a.Point, a.Road, a.LandUnchecked = s.PointAt(edge, a.Entrance.Offset), *s.Edges[edge].Road, s.Info.PlotArea > 0 && math.IsInf(a.Free, 1)
		a.Score, a.Distance = math.Inf(1), t.Floats["site_distance"][i]
		if site >= 0 {
			a.Site, a.Score = &s.Sites[site], a.Distance/s.Sites[site].Sensitivity
		}
		a.Fails = strings.FieldsFunc(t.Texts["fails"][i], func(r rune) bool { return r == '\n' })
	}
	setPercentiles(s, all)
	return all, s.Assess(ctx, all)
}
